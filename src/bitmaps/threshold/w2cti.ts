/**
 * w2CtI (Kaser and Lemire): merge the inputs, smallest first, into a sorted list of rows with counts, and drop a
 * row as soon as the inputs still to come cannot lift it to T.
 *
 * O(B(N − T)) time and O(B) memory for B set bits.
 */
import { overLimit } from '../../support/checks.js';
import { IntList } from '../../support/int-list.js';
import type { Cursor } from '../ewah/cursor.js';
import { sinkRow } from '../ewah/sink.js';
import type { Algorithm } from './algorithm.js';
import { Cutoff } from './cutoff.js';
import type { Inputs } from './inputs.js';

/** Two lists of this many rows take 2 GB. */
export const MAX_LISTED_ROWS = 2 ** 27;

/** Merges one input into `tally`, which alternates rows and counts, and keeps the counts of `least` or more. */
function merge(tally: IntList, cursor: Cursor, inputs: Inputs, least: number, out: IntList): void {
  const { items, length } = tally;
  const { weight } = cursor;
  const keep = (row: number, count: number): void => {
    if (count < least) return;
    out.push(row);
    out.push(count);
  };
  out.length = 0;
  if (least > weight) {
    // No new row can stay, so the input is only probed.
    for (let i = 0; i < length; i += 2) keep(items[i], items[i + 1] + (cursor.has(items[i] >>> 0) ? weight : 0));
    return;
  }
  if (Math.max(cursor.cardinality, length / 2) > MAX_LISTED_ROWS) {
    const rows = cursor.cardinality + length / 2;
    throw overLimit('The number of rows that w2cti would list', rows, MAX_LISTED_ROWS, 'Use the hybrid algorithm.');
  }
  let i = 0;
  for (let row = cursor.nextRow(inputs.from * 32, inputs.to); row >= 0; row = cursor.nextRow(row + 1, inputs.to)) {
    for (; i < length && items[i] >>> 0 < row; i += 2) keep(items[i], items[i + 1]);
    if (i < length && items[i] >>> 0 === row) {
      keep(row, items[i + 1] + weight);
      i += 2;
    } else {
      keep(row, weight);
    }
  }
  for (; i < length; i += 2) keep(items[i], items[i + 1]);
}

/** Merges every input. `target` gives the count that a row must still be able to reach. */
function mergeAll(inputs: Inputs, target: (tally: IntList) => number): IntList {
  let tally = new IntList();
  let spare = new IntList();
  let toCome = inputs.total;
  for (const cursor of inputs.smallestFirst()) {
    toCome -= cursor.weight;
    merge(tally, cursor, inputs, target(tally) - toCome, spare);
    [tally, spare] = [spare, tally];
  }
  return tally;
}

/** The largest count that `wanted` rows have already reached, or 1. */
function countReached({ items, length }: IntList, wanted: number): number {
  const cutoff = new Cutoff();
  cutoff.reset(wanted);
  for (let i = 1; i < length; i += 2) if (items[i] > cutoff.floor) cutoff.add(items[i], 1);
  return cutoff.floor;
}

export const w2cti: Algorithm = {
  threshold(inputs, t, sink) {
    const { items, length } = mergeAll(inputs, () => t);
    for (let i = 0; i < length; i += 2) sinkRow(sink, items[i]);
  },

  optimize(inputs, leaders) {
    const { items, length } = mergeAll(inputs, (tally) => countReached(tally, leaders.wanted));
    for (let i = 0; i < length; i += 2) leaders.offerRow(items[i], items[i + 1]);
  },
};
