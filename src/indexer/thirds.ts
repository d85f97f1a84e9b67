/**
 * The index of thirds of rows: the longest grams there are, each at its place in a row of one length. Two edits leave one
 * third whole, so a few short lists answer the commonest lookups.
 *
 * Thirds are hashed into one bucket per row of their length group. A bucket is a list and not a bitmap, so that each row's
 * signature can lie beside it, where testing it costs no cache miss:
 *
 *   | 6 more bits of the hash, the row (26 bits) | its signature | ...
 */
import { IntList } from '../support/int-list.js';
import type { Rows } from './rows.js';

export interface ThirdSections {
  /** Per bucket, where its words start; and one more item, the end. */
  thirdStarts: Int32Array;
  thirdWords: Int32Array;
}

export const WORDS_PER_ROW = 6;
export const ROW_BITS = 26;
/** What the hash of each third starts as. */
export const SEEDS = [0x243f6a88, 0x13198a2e, 0x03707344];

/** Where a third starts, for 0 to 2; and for 3, where the row ends. */
export function cutOf(rowLength: number, third: number): number {
  return ((rowLength * third + 1) / 3) | 0;
}

/** Continues a hash over some codes. */
export function hashCodes(hash: number, codes: Uint8Array, from: number, to: number): number {
  let next = hash;
  for (let at = from; at < to; at++) next = Math.imul(next ^ codes[at], 0x9e3779b1) ^ (next >>> 15);
  return next;
}

/** Its bucket among the `count` of its group. */
export function bucketOf(hash: number, count: number): number {
  return (((Math.imul(hash ^ (hash >>> 16), 0x85ebca6b) >>> 6) * count) / 2 ** 26) | 0;
}

export function tagOf(hash: number): number {
  return Math.imul(hash, 0xc2b2ae35) & (-1 << ROW_BITS);
}

export function indexThirds(rows: Rows, signatures: Int32Array): ThirdSections {
  const thirdStarts = new Int32Array(rows.count + 1);
  const thirdWords = new Int32Array(WORDS_PER_ROW * rows.count);
  const list = new IntList();
  for (let group = 0; group < rows.lengths.length; group++) {
    const first = rows.firstRows[group];
    const count = rows.firstRows[group + 1] - first;
    const hashes = list.resize(3 * count);
    const ends = thirdStarts.subarray(first, first + count).fill(0);
    hashGroup(rows, group, hashes, ends);
    for (let bucket = 0, end = WORDS_PER_ROW * first; bucket < count; bucket++) {
      end += ends[bucket];
      ends[bucket] = end;
    }
    // Filling from the back leaves each bucket's end at its start, and its rows ascending.
    for (let i = 3 * count - 1; i >= 0; i--) {
      const bucket = bucketOf(hashes[i], count);
      const row = first + ((i / 3) | 0);
      ends[bucket] -= 2;
      thirdWords[ends[bucket]] = tagOf(hashes[i]) | row;
      thirdWords[ends[bucket] + 1] = signatures[row];
    }
  }
  thirdStarts[rows.count] = thirdWords.length;
  return { thirdStarts, thirdWords };
}

/** Also counts the words of each bucket. */
function hashGroup(rows: Rows, group: number, hashes: Int32Array, sizes: Int32Array): void {
  const { codes } = rows.text;
  const length = rows.lengths[group];
  for (let i = 0, start = rows.startOf(rows.firstRows[group], group); i < 3 * sizes.length; start += length) {
    for (let third = 0; third < 3; third++, i++) {
      hashes[i] = hashCodes(SEEDS[third], codes, start + cutOf(length, third), start + cutOf(length, third + 1));
      sizes[bucketOf(hashes[i], sizes.length)] += 2;
    }
  }
}
