/** Precision, recall and F1 over pairs. In one table, every pair inside a group counts. */
import type { LabelledJoin, LabelledTable } from '../../corpora/labelled.js';
import {
  findDuplicateRecords,
  type Keep,
  type MatchRecordOptions,
  matchRecords,
  type RecordGroup,
  type RecordMatch,
  type RecordOptions,
} from '../../src/index.js';

export interface Accuracy {
  precision: number;
  recall: number;
  f1: number;
}

export function accuracy(correct: number, found: number, known: number): Accuracy {
  return { precision: correct / found, recall: correct / known, f1: (2 * correct) / (found + known) };
}

function equalPairs(labels: readonly number[]): number {
  const counts = new Map<number, number>();
  return labels.reduce((pairs, label) => {
    counts.set(label, (counts.get(label) ?? 0) + 1);
    return pairs + (counts.get(label) as number) - 1;
  }, 0);
}

/** Of a grouping that gives each row the number of a row in its group. */
export function accuracyOfLabels(labels: readonly number[], truth: readonly number[]): Accuracy {
  return accuracy(
    equalPairs(labels.map((label, id) => truth[id] * labels.length + label)),
    equalPairs(labels),
    equalPairs(truth),
  );
}

/** Scores from 0.5 to 0.7, to 0.9, and above. */
export const SCORE_BANDS = ['0.5 to 0.7', '0.7 to 0.9', 'Above 0.9'];

export interface Outcome extends Accuracy {
  /** The share of the rows that were merged into others; in a join, of the left rows that were matched. */
  merged: number;
  /** Per band of scores, the share of its matches that are right. NaN if it has none. A group counts by its share of right pairs. */
  bands: number[];
}

function bandsOf(results: { score: number; right: number }[]): number[] {
  return SCORE_BANDS.map((_, band) => {
    const own = results.filter(({ score }) => Number(score >= 0.7) + Number(score >= 0.9) === band);
    return own.reduce((sum, { right }) => sum + right, 0) / own.length;
  });
}

export async function judgeTable(
  { records, truth }: LabelledTable,
  options: RecordOptions = {},
  find = findDuplicateRecords,
): Promise<Outcome & { groups: RecordGroup[] }> {
  let [correct, found, merged] = [0, 0, 0];
  const groups = await find(records, options);
  const results = groups.map(({ ids, score }) => {
    const [right, pairs] = [equalPairs(ids.map((id) => truth[id])), (ids.length * (ids.length - 1)) / 2];
    correct += right;
    found += pairs;
    merged += (ids.length - 1) / records.length;
    return { score, right: right / pairs };
  });
  return { ...accuracy(correct, found, equalPairs(truth)), merged, bands: bandsOf(results), groups };
}

export async function judgeJoin(
  { left, right, matches }: LabelledJoin,
  keep: Keep,
  options: MatchRecordOptions = {},
): Promise<Outcome & { found: RecordMatch[] }> {
  const truth = new Set(matches.map(String));
  const found = await matchRecords(left, right, { keep, ...options });
  const results = found.map((pair) => ({ score: pair.score, right: Number(truth.has(`${pair.left},${pair.right}`)) }));
  const correct = results.filter((result) => result.right === 1).length;
  return {
    ...accuracy(correct, found.length, truth.size),
    merged: found.length / left.length,
    bands: bandsOf(results),
    found,
  };
}
