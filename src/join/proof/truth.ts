/** How well a judgement agrees with known groups: precision, recall and F1 over pairs, and its worst errors. */
import type { Table } from '../core/table.js';
import type { Outcome } from './outcome.js';

/** Two rows, by their positions. */
export interface ScoredPair {
  left: number;
  right: number;
  /** From 0 to 1. Null if the two were not near enough to be compared. */
  score: number | null;
}

/** Counted over pairs. Where there are none to count, a share is 1. */
export interface Accuracy {
  precision: number;
  recall: number;
  f1: number;
  pairs: { found: number; true: number; right: number };
  /** The rows whose truth is blank. Their pairs are not counted. */
  unlabelled: number;
  /** The wrong matches with the highest scores, and the missed ones with the lowest. No two are of one group. */
  wrong: ScoredPair[];
  missed: ScoredPair[];
}

const WORST_ERRORS = 5;
/** Of a large group's parts, and of each one's rows, so many are looked at for its error. */
const TRIED = 8;

function listBy<Key>(ids: Iterable<number>, keyOf: (id: number) => Key): Map<Key, number[]> {
  const lists = new Map<Key, number[]>();
  for (const id of ids) (lists.get(keyOf(id)) ?? (lists.set(keyOf(id), []).get(keyOf(id)) as number[])).push(id);
  return lists;
}

function pairsIn(lists: Iterable<number[]>): number {
  return [...lists].reduce((sum, { length }) => sum + (length * (length - 1)) / 2, 0);
}

function byScore(a: ScoredPair, b: ScoredPair): number {
  return (a.score ?? -1) - (b.score ?? -1);
}

/** The nearest two rows across some parts, which are what joined them or should have. */
function nearestAcross({ judgement }: Outcome, parts: [number[], number[]][]): ScoredPair[] {
  const pairs = parts.flatMap(([lefts, rights]) =>
    lefts
      .slice(0, TRIED)
      .flatMap((left) =>
        rights.slice(0, TRIED).map((right) => ({ left, right, score: judgement.scoreOf(left, right) ?? null })),
      ),
  );
  return pairs.sort((a, b) => byScore(b, a)).slice(0, 1);
}

type Counted = Pick<Accuracy, 'pairs' | 'wrong' | 'missed'>;

function inOneTable(outcome: Outcome, groups: Int32Array, labels: string[]): Counted {
  const ids = [...labels.keys()].filter((id) => labels[id] !== '');
  const [groupOf, labelOf] = [(id: number) => groups[id], (id: number) => labels[id]];
  const [found, known] = [[...listBy(ids, groupOf).values()], [...listBy(ids, labelOf).values()]];
  const errors = (lists: number[][], keyOf: (id: number) => unknown): ScoredPair[] =>
    lists.flatMap((own) => {
      const parts = [...listBy(own, keyOf).values()].slice(0, TRIED);
      return nearestAcross(
        outcome,
        parts.flatMap((part, at) => parts.slice(at + 1).map((other): [number[], number[]] => [part, other])),
      );
    });
  const right = found.reduce((sum, own) => sum + pairsIn(listBy(own, labelOf).values()), 0);
  return {
    pairs: { found: pairsIn(found), true: pairsIn(known), right },
    wrong: errors(found, labelOf),
    missed: errors(known, groupOf),
  };
}

function inTwoTables(outcome: Outcome, [lefts, rights]: string[][]): Counted {
  const partners = listBy(rights.keys(), (id) => rights[id]);
  partners.delete('');
  const found = Array.from({ length: outcome.count }, (_, at) => outcome.pairAt(at)).filter(
    ([a, b]) => lefts[a] !== '' && rights[b] !== '',
  );
  const wrong = found.filter(([a, b]) => lefts[a] !== rights[b]);
  const missedBy = (left: number): number[] =>
    (partners.get(lefts[left]) ?? []).slice(0, TRIED).filter((right) => !outcome.has(left, right));
  const known = lefts.reduce((sum, label) => sum + (partners.get(label)?.length ?? 0), 0);
  return {
    pairs: { found: found.length, true: known, right: found.length - wrong.length },
    wrong: wrong.flatMap(([a, b]) => nearestAcross(outcome, [[[a], [b]]])),
    missed: lefts.flatMap((_, left) => nearestAcross(outcome, [[[left], missedBy(left)]])),
  };
}

/** Rows are one thing if they are equal in the column at `places`, one for each table. */
export function compareWithTruth(outcome: Outcome, tables: readonly Table[], places: readonly number[]): Accuracy {
  const labels = tables.map((table, side) =>
    Array.from({ length: table.count }, (_, id) => table.cells(id)[places[side]].trim()),
  );
  const { pairs, wrong, missed } = outcome.groups
    ? inOneTable(outcome, outcome.groups, labels[0])
    : inTwoTables(outcome, labels);
  const shareOf = (part: number, all: number): number => (all === 0 ? 1 : part / all);
  return {
    precision: shareOf(pairs.right, pairs.found),
    recall: shareOf(pairs.right, pairs.true),
    f1: shareOf(2 * pairs.right, pairs.found + pairs.true),
    pairs,
    unlabelled: labels.flat().filter((label) => label === '').length,
    wrong: wrong.sort((a, b) => byScore(b, a)).slice(0, WORST_ERRORS),
    missed: missed.sort(byScore).slice(0, WORST_ERRORS),
  };
}
