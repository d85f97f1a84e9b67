/**
 * The index of half rows: the longest grams there are, each anchored at one end of a row of one length. One edit leaves
 * one half whole, so a few tiny bitmaps answer the commonest lookup.
 *
 * Halves are hashed into one bucket per row of their length group, and each bucket is an EWAH bitmap that starts at the
 * group's first word. Halves that share a bucket only let a few more rows through.
 */
import { sinkRow } from '../bitmap/sink.js';
import { EwahWriter } from '../bitmap/writer.js';
import { IntList } from '../int-list.js';
import type { Rows } from './rows.js';

export interface HalfSections {
  /** Per bucket, where its words start; and one more item, the end. */
  halfStarts: Int32Array;
  halfWords: Int32Array;
}

export const LEFT = 0x243f6a88;
export const RIGHT = 0x13198a2e;

export function leftLength(rowLength: number): number {
  return rowLength >> 1;
}

/** Continues a hash, which starts as LEFT or RIGHT, over some codes. */
export function hashCodes(hash: number, codes: Uint8Array, from: number, to: number): number {
  let next = hash;
  for (let at = from; at < to; at++) next = Math.imul(next ^ codes[at], 0x9e3779b1) ^ (next >>> 15);
  return next;
}

export function bucketOf(hash: number, rows: Rows, group: number): number {
  const first = rows.firstRows[group];
  return first + ((Math.imul(hash ^ (hash >>> 16), 0x85ebca6b) >>> 1) % (rows.firstRows[group + 1] - first));
}

export function indexHalves(rows: Rows): HalfSections {
  const { codes } = rows.text;
  const halfStarts = new Int32Array(rows.count + 1);
  const writer = new EwahWriter(new IntList(new Int32Array(4 * rows.count)));
  // Each bucket's halves form a chain, lowest row first. Half 2r is the left one of the group's row r; 0 ends a chain.
  const [heads, links] = [new IntList(), new IntList()];
  for (let group = 0; group < rows.lengths.length; group++) {
    const [first, length] = [rows.firstRows[group], rows.lengths[group]];
    const count = rows.firstRows[group + 1] - first;
    const head = heads.resize(count).fill(0, 0, count);
    const link = links.resize(2 * count);
    for (let half = 2 * count - 1; half >= 0; half--) {
      const start = rows.startOf(first + (half >> 1), group);
      const middle = start + leftLength(length);
      const hash = half & 1 ? hashCodes(RIGHT, codes, middle, start + length) : hashCodes(LEFT, codes, start, middle);
      const bucket = bucketOf(hash, rows, group) - first;
      link[half] = head[bucket];
      head[bucket] = half + 1;
    }
    for (let bucket = 0; bucket < count; bucket++) {
      writer.restart();
      for (let next = head[bucket]; next !== 0; next = link[next - 1])
        sinkRow(writer, (first & 31) + ((next - 1) >> 1));
      writer.flush();
      halfStarts[first + bucket + 1] = writer.out.length;
    }
  }
  return { halfStarts, halfWords: writer.out.view() };
}
