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
