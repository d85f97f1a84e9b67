/**
 * ScanCount for few set bits: it reads and clears only the counters that it touched, and sorts only the rows that win.
 *
 * O(B + W log W) for B set bits and W winners, whatever the number of rows, plus a visit to each input for every
 * million rows.
 */
import { IntList, sortInts } from '../../support/int-list.js';
import { sinkRow } from '../ewah/sink.js';
import type { Algorithm } from './algorithm.js';
import { RowTally } from './row-tally.js';

/** The histogram has 16 buckets for each power of two, so it serves counts of any size. */
const BUCKETS = 16 * 28;

const rowsInBucket = new Int32Array(BUCKETS);
/** The count of each touched row. It is 0 where the list repeats a row. */
const counts = new IntList();
/** Made at the first use, since most threads never need its megabytes. */
let threadTally: RowTally | undefined;

/** A count's five leading binary digits, after the number of digits that follow them. */
function bucketOf(count: number): number {
  const dropped = 27 - Math.clz32(count | 16);
  return (dropped << 4) + (count >>> dropped);
}

function leastCountIn(bucket: number): number {
  return bucket < 32 ? bucket : (16 + (bucket & 15)) << ((bucket >> 4) - 1);
}

/** Clears the counters. Moves the rows that reached `t` to the front of the list, in order, and returns their number. */
function takeAtLeast({ counters, touched, length }: RowTally, t: number): number {
  let kept = 0;
  for (let i = 0; i < length; i++) {
    const row = touched[i];
    if (counters[row] >= t) touched[kept++] = row;
    counters[row] = 0;
  }
  sortInts(touched, kept);
  return kept;
}

/** Moves the counters into `counts`. Returns a count a little below the one that `wanted` rows reach, or else 1. */
function takeCounts({ counters, touched, length }: RowTally, wanted: number): number {
  const taken = counts.resize(length);
  let digits = 0;
  rowsInBucket.fill(0);
  for (let i = 0; i < length; i++) {
    const row = touched[i];
    const count = counters[row];
    counters[row] = 0;
    taken[i] = count;
    digits |= count;
  }
  // A loop of its own, or each step would wait for the cache miss of the one before.
  for (let i = 0; i < length; i++) rowsInBucket[bucketOf(taken[i])]++;
  let bucket = Math.max(1, bucketOf(digits));
  for (let rows = rowsInBucket[bucket]; bucket > 1 && rows < wanted; ) rows += rowsInBucket[--bucket];
  return leastCountIn(bucket);
}

/** Like `takeAtLeast` after `takeCounts`, but it puts the counts of those rows back in their counters. */
function restoreAtLeast({ counters, touched, length }: RowTally, least: number): number {
  const taken = counts.items;
  let kept = 0;
  for (let i = 0; i < length; i++) {
    if (taken[i] < least) continue;
    counters[touched[i]] = taken[i];
    touched[kept++] = touched[i];
  }
  sortInts(touched, kept);
  return kept;
}

export const sparseScanCount: Algorithm = {
  threshold(inputs, t, sink) {
    threadTally ??= new RowTally();
    const tally = threadTally;
    for (let from = inputs.nextBusyWord(inputs.from); from < inputs.to; ) {
      const firstRow = from * 32;
      from = tally.count(inputs, from);
      const winners = takeAtLeast(tally, t);
      for (let i = 0; i < winners; i++) sinkRow(sink, firstRow + tally.touched[i]);
    }
  },

  optimize(inputs, leaders) {
    threadTally ??= new RowTally();
    const tally = threadTally;
    for (let from = inputs.nextBusyWord(inputs.from); from < inputs.to; ) {
      const firstRow = from * 32;
      from = tally.count(inputs, from);
      const winners = restoreAtLeast(tally, Math.max(leaders.floor, takeCounts(tally, leaders.wanted)));
      const { counters, touched } = tally;
      for (let i = 0; i < winners; i++) {
        leaders.offerRow(firstRow + touched[i], counters[touched[i]]);
        counters[touched[i]] = 0;
      }
    }
  },
};
