/** Precision, recall and F1 over pairs. In one table, every pair inside a group counts. */
import type { LabelledJoin, LabelledTable } from '../../corpora/labelled.js';
import { findDuplicateRecords, type Keep, matchRecords } from '../../src/index.js';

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

/** `merged` is the share of rows that were merged into others. */
export async function judgeTable({ records, clusters }: LabelledTable): Promise<Accuracy & { merged: number }> {
  let [correct, found, merged] = [0, 0, 0];
  for (const { ids } of await findDuplicateRecords(records)) {
    correct += equalPairs(ids.map((id) => clusters[id]));
    found += (ids.length * (ids.length - 1)) / 2;
    merged += (ids.length - 1) / records.length;
  }
  return { ...accuracy(correct, found, equalPairs(clusters)), merged };
}

export async function judgeJoin(
  { left, right, matches }: LabelledJoin,
  keep: Keep,
  minScore?: number,
): Promise<Accuracy> {
  const truth = new Set(matches.map(String));
  const found = await matchRecords(left, right, { keep, minScore });
  return accuracy(found.filter((pair) => truth.has(`${pair.left},${pair.right}`)).length, found.length, truth.size);
}
