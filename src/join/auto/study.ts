/** From the rows of one or two tables to their likeliest pairs, ready to be compared. */
import { FAILS } from '../../text/metrics/pair-scorer.js';
import type { Steps } from '../core/steps.js';
import { type Answer, answersOf } from './answers.js';
import { type ColumnPair, chooseColumnPairs } from './column-pairs.js';
import type { Comparing } from './compare.js';
import { type Corpus, NO_ROW } from './corpus.js';
import { measureCrowding, RIVALS, recallCrowding, type SavedCrowding } from './crowding.js';
import { Evidence } from './evidence.js';
import { edgesWhere, findGraph, type Graph } from './graph.js';
import { quantilesOf } from './learn.js';
import type { Model } from './model.js';
import type { Reading } from './quantities.js';
import type { Judging, Rows } from './rows.js';
import { bestOfVariants } from './variants.js';

export interface Study extends Rows {
  evidence: Evidence;
  answers: Answer[];
  crowding: SavedCrowding;
  /** With variants: for each edge's left end and then its right, the values that it was compared by. */
  names?: (string | undefined)[][];
  /** With rules: whether two rows meet them. */
  allows?(left: number, right: number): boolean;
  /** The part of a model that reads and compares rows as here, but for what it keeps of each word and row. */
  describe(): Pick<Model, 'tables' | 'columnPairs' | 'scripts' | 'typicalRivals'>;
}

export interface AllowedPairs {
  /** The edges between the rows themselves; and between their nearest variants, as they were found and in a fixed order. */
  graph: Graph;
  best: Graph;
  compared: Graph;
}

/** The edges that may be matches. Unless the model is `sided`, the order of their ends does not depend on the tables. */
export function allowedPairs({ corpus, isVague, ruleSet }: Rows, found: Graph, sided: boolean): AllowedPairs {
  const { firstIds, mainRows, hashes } = corpus;
  const allowed = edgesWhere(found, (edge) => {
    const [a, b] = [found.lefts[edge], found.rights[edge]];
    if (isVague[mainRows?.[a] ?? a] || isVague[mainRows?.[b] ?? b]) return false;
    return ruleSet?.mayPass(firstIds[a], firstIds[b]) ?? true;
  });
  const best = mainRows ? bestOfVariants(corpus, allowed) : allowed;
  const mains = (rows: Int32Array): Int32Array => (mainRows ? rows.map((row) => mainRows[row]) : rows);
  const [lefts, rights] = [best.lefts.slice(), best.rights.slice()];
  for (let edge = 0; !sided && edge < best.count; edge++)
    if (hashes[lefts[edge]] > hashes[rights[edge]]) [lefts[edge], rights[edge]] = [rights[edge], lefts[edge]];
  return {
    graph: { ...best, lefts: mains(best.lefts), rights: mains(best.rights) },
    best,
    compared: { ...best, lefts, rights },
  };
}

export function withNatures({ sides }: Corpus, columnPairs: readonly ColumnPair[]): Comparing['columnPairs'] {
  return columnPairs.map(({ left, right }) => {
    const both = [sides[0].columns[left], sides[sides.length - 1].columns[right]];
    return {
      left,
      right,
      identifying: both.every(({ reading }) => reading?.identifies),
      ruled: both.every(({ ruled }) => ruled),
    };
  });
}

/** `widen` may add edges to those that are found. */
export function* study(
  rows: Rows,
  { model, decisions }: Judging,
  report: (share: number) => void,
  widen = (graph: Graph) => graph,
): Steps<Study> {
  const { features, scripts, layouts, isVague, ruleSet } = rows;
  const sides = rows.corpus.sides.map((side) => ({
    ...side,
    rowOf: side.rowOf.map((row) => (isVague[row] ? NO_ROW : row)),
  }));
  const corpus = { ...rows.corpus, sides };
  const { firstIds, aliases } = corpus;
  const found = widen(yield* findGraph(corpus, features, report));
  const columnPairs = model?.columnPairs ?? chooseColumnPairs(corpus, features, found);
  const sided = (model?.tables ?? sides).length > 1;
  const { graph, best, compared } = allowedPairs(rows, found, sided);
  const answers = answersOf(corpus, graph, decisions);
  const crowding = model?.crowding ?? measureCrowding(corpus, features, graph, answers);
  const rivals = recallCrowding(crowding)(corpus, features, sided);
  // Only a model's rows can be unmet.
  const typicalRivals = model?.typicalRivals ?? [];
  const comparing = { features, columnPairs: withNatures(corpus, columnPairs), sided, rivals, typicalRivals };
  return {
    ...rows,
    corpus,
    answers,
    crowding,
    evidence: new Evidence(comparing, graph, compared),
    names: aliases && [best.lefts, best.rights].map((ends) => Array.from(ends, (row) => aliases[row])),
    allows: ruleSet && ((a, b) => ruleSet.scoreOf(firstIds[a], firstIds[b]) !== FAILS),
    describe: () => ({
      tables: layouts.map((layout, side) => ({
        ...layout,
        readings: sides[side].columns.map(({ reading }) => reading as Reading),
      })),
      columnPairs,
      scripts,
      typicalRivals: Array.from(
        { length: RIVALS },
        (_, rank) => quantilesOf(rivals, 0, sides[0].to, Math.min(rank + 1, RIVALS - 1), [0.5])[0],
      ),
    }),
  };
}
