/** The distinct texts of a join's table, normalized and sorted by length, in memory that threads share. */
import type { IntList } from '../../../support/int-list.js';

/** Code points. They take 32 bits each only if one needs more than 16. */
export type Points = Uint16Array | Int32Array;

/** Ids with one text and one block are one row. Rows of one length form a group. */
export interface PackedRows {
  count: number;
  /** Row r has the code points from `starts[r]` to `starts[r + 1]`. */
  points: Points;
  starts: Int32Array;
  /** Per row: its block, its lowest and highest id, and a bit for each class of letters that it has an odd number of. */
  blocks: Int32Array;
  firstIds: Int32Array;
  lastIds: Int32Array;
  parities: Int32Array;
  /** Per group: its length and its first row. The second has one more item, the end. */
  lengths: Int32Array;
  firstRows: Int32Array;
}

export const NO_ROW = -1;
/** Up to this many characters, a loop copies faster than making a view does. */
export const SHORT_COPY = 100;

export function mixPoint(hash: number, point: number): number {
  return (Math.imul(hash, 0x2c9277b5) + point) | 0;
}

/** The slot for a hash in a table of 2^bits slots. Needs bits >= 1. */
export function slotOf(hash: number, bits: number): number {
  return Math.imul(hash ^ (hash >>> 15), 0x9e3779b1) >>> (32 - bits);
}

export function lengthOf({ starts }: PackedRows, row: number): number {
  return starts[row + 1] - starts[row];
}

/** Replaces the list's contents with the code points [from, to). */
export function copyPoints(points: Points, from: number, to: number, out: IntList): IntList {
  const items = out.resize(to - from);
  if (to - from > SHORT_COPY) items.set(points.subarray(from, to));
  else for (let at = from; at < to; at++) items[at - from] = points[at];
  return out;
}

export function readRow({ points, starts }: PackedRows, row: number, out: IntList): IntList {
  return copyPoints(points, starts[row], starts[row + 1], out);
}

/** The items in a stable order by their keys, which lie in [0, keyCount); and where each key's items start. */
export function sortByKey(
  items: Int32Array,
  keyCount: number,
  keyOf: (item: number) => number,
): { sorted: Int32Array; starts: Int32Array } {
  const { sorted, starts } = orderOfKeys(keysOf(items, keyOf), keyCount);
  for (let i = 0; i < sorted.length; i++) sorted[i] = items[sorted[i]];
  return { sorted, starts };
}

/**
 * The places of the keys in a stable order by key, and where each key starts. Negative keys are left out. Each loop is a
 * function, because V8 compiles a function again for every long loop that it meets in it.
 */
export function orderOfKeys(keys: Int32Array, keyCount: number): { sorted: Int32Array; starts: Int32Array } {
  const starts = addUp(countKeys(keys, new Int32Array(keyCount + 2)));
  return { sorted: placeKeys(keys, starts, new Int32Array(starts[keyCount + 1])), starts };
}

function keysOf(items: Int32Array, keyOf: (item: number) => number): Int32Array {
  const keys = new Int32Array(items.length);
  for (let i = 0; i < keys.length; i++) keys[i] = keyOf(items[i]);
  return keys;
}

function countKeys(keys: Int32Array, counts: Int32Array): Int32Array {
  for (let i = 0; i < keys.length; i++) if (keys[i] >= 0) counts[keys[i] + 2]++;
  return counts;
}

function addUp(counts: Int32Array): Int32Array {
  for (let key = 1; key < counts.length; key++) counts[key] += counts[key - 1];
  return counts;
}

function placeKeys(keys: Int32Array, next: Int32Array, sorted: Int32Array): Int32Array {
  for (let i = 0; i < keys.length; i++) if (keys[i] >= 0) sorted[next[keys[i] + 1]++] = i;
  return sorted;
}

/** `count` numbers in a row. */
export function upTo(count: number, first = 0, numbers: Int32Array = new Int32Array(count)): Int32Array {
  for (let i = 0; i < count; i++) numbers[i] = first + i;
  return numbers;
}
