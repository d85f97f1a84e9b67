/** The judgement of two tables, as the edges of any other join. */
import { inEdgeBatches } from '../join/edges.js';
import type { Keep } from '../join/options.js';
import { idsByRow, NO_ROW } from './corpus.js';
import type { Judged } from './judge-one.js';
import { CLOSE_CALL } from './model.js';
import { findPartners, type Partners } from './partners.js';
import { Accepted, NO_EDGE } from './reasons.js';
import { type Judging, type Study, study } from './study.js';
import type { Table } from './table.js';

/** Log-odds this close are a tie: the rows differ only in what was not compared, or by as much as each other. */
const TIED = 0.01;

function countTies(
  { corpus: { repeats }, evidence: { graph } }: Study,
  { merits }: Partners,
  matches: Int32Array,
): number {
  const chosen = new Map(Array.from(matches, (edge) => [graph.lefts[edge], edge]));
  const tied = new Set<number>();
  graph.lefts.forEach((row, edge) => {
    const best = chosen.get(row);
    if (best === edge ? repeats[graph.rights[edge]] > 1 : best !== undefined && merits[best] - merits[edge] < TIED)
      tied.add(row);
  });
  return [...tied].reduce((sum, row) => sum + repeats[row], 0);
}

export async function judgeTwo(left: Table, right: Table, keep: Keep, judging: Judging): Promise<Judged> {
  const { minScore } = judging;
  const studied = await study([left, right], judging);
  const { corpus, evidence, report } = studied;
  const found = await findPartners(studied, keep, minScore);
  const { choices, scores } = found;
  const { lefts, rights } = evidence.graph;
  const [leftRows, rightRows] = corpus.sides.map(({ rowOf }) => rowOf);
  const [leftIds, rightIds] = corpus.sides.map(idsByRow);

  const chosen = new Uint8Array(evidence.graph.count);
  const scoreOf = (edge: number): number => scores[edge];
  /** Per left id. Equal rows are used up from their lowest id. */
  const [edges, partners] = [new Int32Array(left.count).fill(NO_EDGE), new Int32Array(left.count)];
  const used = new Int32Array(corpus.count);
  const close = { taken: 0, left: 0 };
  choices.edges.forEach((edge, at) => {
    chosen[edge] = 1;
    const score = scoreOf(edge);
    if (Math.abs(score - minScore) < CLOSE_CALL) close[score >= minScore ? 'taken' : 'left'] += choices.counts[at];
    for (let count = 0; count < choices.counts[at] && score >= minScore; count++) {
      const id = leftIds(lefts[edge])[used[lefts[edge]]++];
      edges[id] = edge;
      partners[id] = rightIds(rights[edge])[keep === 'one-to-one' ? used[rights[edge]]++ : 0];
    }
  });
  const matches = evidence.edgesWhere((edge) => (keep === 'all' || chosen[edge] === 1) && scoreOf(edge) >= minScore);
  // A rule that cannot be read for sure is an error only for a pair that would match.
  for (const edge of matches) studied.allows?.(lefts[edge], rights[edge]);
  const accepted = new Accepted(studied, found, matches);
  const partnersOf = (id: number): [number, number][] => {
    if (keep !== 'all') return edges[id] === NO_EDGE ? [] : [[partners[id], scoreOf(edges[id])]];
    return [...(leftRows[id] === NO_ROW ? [] : accepted.edgesOf(leftRows[id]))].flatMap((edge) =>
      Array.from(rightIds(rights[edge]), (partner): [number, number] => [partner, scoreOf(edge)]),
    );
  };
  report(1);
  return {
    summary: accepted.summary(close, keep === 'best' ? countTies(studied, found, matches) : 0),
    pairs: () => inEdgeBatches(left.count, partnersOf),
    reasons: (a, b) => accepted.reasons(leftRows[a], rightRows[b]),
  };
}
