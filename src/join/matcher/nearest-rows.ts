/** Compares one record with the stored rows that come nearest. It changes nothing. */
import { FULL_WEIGHT } from '../../kernels/neighbour-layout.js';
import { upTo } from '../../support/counting-sort.js';
import { Correction } from '../auto/answers.js';
import { NO_ROW } from '../auto/corpus.js';
import { FULL_COSINE, RIVALS } from '../auto/crowding.js';
import { Evidence } from '../auto/evidence.js';
import { ALWAYS_KEPT, edgesAt, FAR_BEHIND, type Graph, KEPT_IN_ONE_TABLE } from '../auto/graph.js';
import { Explainer, NO_EDGE, type Reason } from '../auto/reasons.js';
import { chanceOf } from '../auto/regression.js';
import { EQUAL } from '../auto/relation.js';
import type { Rows } from '../auto/rows.js';
import { type AllowedPairs, allowedPairs, withNatures } from '../auto/study.js';
import { runAtOnce } from '../core/steps.js';
import { NONE } from './postings.js';
import type { StoredRecords } from './stored-records.js';
import type { Probe, StoredRows } from './stored-rows.js';

/** Reading a proposed row takes most of the time, so only so many more are proposed than can be kept. */
const SPARE_ROWS = 4;

export interface NearRow {
  row: number;
  cosine: number;
  score: number;
  /** Per column, how its cell stands to the record's. */
  relations: number[];
  reasons(): Reason[];
}

export interface Nearest {
  /** The stored row that the record equals in all that is compared, or NONE. It is among `near` unless it is vague. */
  equal: number;
  near: NearRow[];
}

/** From each variant of one row to every other row of its block. */
function edgesFrom({ corpus, features }: Rows, own: number): Graph {
  const { starts, features: numbers, weights, featureCount } = features;
  const { mainRows = upTo(corpus.count), blocks } = corpus;
  const ownWeights = new Uint16Array(featureCount);
  const [lefts, rights, cosines]: number[][] = [[], [], []];
  for (let row = 0; row < corpus.count; row++) {
    if (mainRows[row] !== own) continue;
    ownWeights.fill(0);
    for (let at = starts[row]; at < starts[row + 1]; at++) ownWeights[numbers[at]] = weights[at];
    for (let other = 0; other < corpus.count; other++) {
      let product = 0;
      for (let at = starts[other]; at < starts[other + 1]; at++) product += ownWeights[numbers[at]] * weights[at];
      if (product === 0 || mainRows[other] === own || blocks[other] !== blocks[row]) continue;
      lefts.push(row);
      rights.push(other);
      cosines.push(product / FULL_WEIGHT ** 2);
    }
  }
  const ends = { lefts: new Int32Array(lefts), rights: new Int32Array(rights) };
  return { count: lefts.length, ...ends, cosines: new Float32Array(cosines), mutual: new Int32Array(0) };
}

/** The nearest edges first, and as many as a whole table would keep, or else `wanted`. */
function nearestEdges(rows: Rows, own: number, wanted: number): Omit<AllowedPairs, 'best'> {
  const { graph, compared } = allowedPairs(rows, edgesFrom(rows, own), false);
  const { cosines, lefts, rights } = graph;
  const { firstIds } = rows.corpus;
  const edges = upTo(graph.count)
    .filter((edge) => rows.ruleSet?.surelyPasses(firstIds[lefts[edge]], firstIds[rights[edge]]) ?? true)
    .sort((a, b) => cosines[b] - cosines[a])
    .filter(
      (edge, rank, [first]) =>
        rank < Math.max(ALWAYS_KEPT, wanted) ||
        (rank < KEPT_IN_ONE_TABLE && cosines[edge] >= FAR_BEHIND * cosines[first]),
    );
  const kept = (all: Graph): Graph => ({ ...all, count: edges.length, ...edgesAt(all, edges) });
  return { graph: kept(graph), compared: kept(compared) };
}

/** `wanted` is the number of rows that must be scored, if so many come near. */
export function findNearest(stored: StoredRows, records: StoredRecords, probe: Probe, wanted = 0): Nearest {
  const { model } = stored.learning;
  const [fewest, most] = [Math.max(ALWAYS_KEPT, wanted), Math.max(KEPT_IN_ONE_TABLE, wanted)];
  const proposed = stored.index.propose(probe.rows, probe.block, fewest + SPARE_ROWS, most + SPARE_ROWS);
  if (proposed.length === 0) return { equal: NONE, near: [] };
  const table = stored.tableOf([probe.record, ...proposed.map((row) => records.at(stored.firstOf(row)))]);
  const rows = stored.read(table, probe.rows);
  const { corpus, features } = rows;
  const [own, ...others] = corpus.sides[0].rowOf;
  if (own === NO_ROW) return { equal: NONE, near: [] };
  const equal = proposed[others.indexOf(own)] ?? NONE;
  const { graph, compared } = nearestEdges(rows, own, wanted);

  const rivals = stored.recall?.crowding(corpus, features, false) ?? new Int16Array(corpus.count * RIVALS);
  for (let row = 0; stored.recall === undefined && row < corpus.count; row++) {
    const main = corpus.mainRows?.[row] ?? row;
    if (main === own)
      rivals.set(
        graph.cosines.subarray(0, RIVALS).map((cosine) => Math.round(FULL_COSINE * cosine)),
        row * RIVALS,
      );
    else if (main !== NO_ROW) stored.neighbours.readRivals(proposed[others.indexOf(main)], equal, rivals, row * RIVALS);
  }
  const columnPairs = withNatures(corpus, model.columnPairs);
  const comparing = { features, columnPairs, sided: false, rivals, typicalRivals: model.typicalRivals };
  const evidence = new Evidence(comparing, graph, compared);
  runAtOnce(evidence.score(stored.scorer));
  const logOdds = new Correction(evidence, [], model.correction).taught([]);
  let explainer: Explainer | undefined;
  const reasonsOf = (edge: number) => (): Reason[] => {
    explainer ??= new Explainer(corpus, evidence, model.statistics);
    return explainer.reasons(own, edge);
  };
  const otherEnds = graph.lefts.map((left, edge) => left + graph.rights[edge] - own);
  const near = proposed.flatMap((row, at): NearRow[] => {
    const edge = otherEnds.indexOf(others[at]);
    if (stored.isVague(row)) return [];
    if (others[at] === own)
      return [{ row, cosine: 1, score: 1, relations: columnPairs.map(() => EQUAL), reasons: reasonsOf(NO_EDGE) }];
    const score = Math.fround(chanceOf(logOdds[edge]));
    const relations = columnPairs.map((_, column) => evidence.relationOf(edge, column));
    return edge < 0 ? [] : [{ row, cosine: graph.cosines[edge], score, relations, reasons: reasonsOf(edge) }];
  });
  return { equal, near };
}
