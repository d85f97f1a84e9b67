/**
 * Uncompressed bitmaps of a few thousand rows, kept in the kernels' own memory. A join asks one tile thousands of
 * threshold queries before it goes on, so nothing is decoded or copied and the bitmaps stay in the cache. The queries run
 * on the bit-sliced counter.
 */
import { LIST_BITS, LIST_OFFSETS, LIST_WORDS, SLICES, STRIDE, TILE, TILE_WORDS } from '../../kernels/layout.js';
import { kernels } from '../../kernels/load.js';
import { IntList } from '../../support/int-list.js';
import { bitLength, lowestBit } from '../ewah/words.js';

/** Rows in one vector. A tile's bitmaps are whole vectors. */
export const VECTOR_ROWS = 128;

export class Tile {
  /** The rows that the last query found, ascending. */
  readonly found = new IntList();
  private readonly kernels = kernels();
  private readonly memory = this.kernels.memory;
  /** Words in each bitmap. */
  private width = 0;
  /** The last query's first word and its number of slices. */
  private from = 0;
  private depth = 0;

  /** How many bitmaps of this many rows fit. */
  static room(rows: number): number {
    return Math.floor(TILE_WORDS / (4 * Math.ceil(rows / VECTOR_ROWS)));
  }

  /** Starts again with empty bitmaps, which must fit. */
  reset(bitmaps: number, rows: number): void {
    this.width = 4 * Math.ceil(rows / VECTOR_ROWS);
    this.kernels.clear(TILE, bitmaps * this.width);
  }

  set(bitmap: number, row: number): void {
    this.memory[TILE + bitmap * this.width + (row >> 5)] |= 1 << row;
  }

  /** 1 or 0. */
  holds(bitmap: number, row: number): number {
    return (this.memory[TILE + bitmap * this.width + (row >> 5)] >>> row) & 1;
  }

  /** Finds the rows in [fromRow, toRow) that are in at least `t` of the first `count` bitmaps of `inputs`: all, if t <= 0. */
  atLeast(inputs: Int32Array, count: number, t: number, fromRow: number, toRow: number): IntList {
    const { memory, width, found } = this;
    found.length = 0;
    if (t > count) return found;
    const from = (fromRow >> 7) << 2;
    const words = ((toRow + 31) >> 5) - from;
    this.from = from;
    this.depth = bitLength(count);
    for (let done = 0; done < count; done += LIST_WORDS) {
      const listed = Math.min(LIST_WORDS, count - done);
      for (let i = 0; i < listed; i++) memory[LIST_OFFSETS + i] = TILE + inputs[done + i] * width + from;
      this.kernels.tally(listed, done, words, this.depth);
    }
    for (let row = fromRow; t <= 0 && row < toRow; row++) found.push(row);
    for (let i = 0, listed = t <= 0 ? 0 : this.kernels.exceeding(t - 1, words, this.depth); i < listed; i++) {
      const first = (from + memory[LIST_OFFSETS + i]) << 5;
      for (let bits = memory[LIST_BITS + i]; bits !== 0; bits &= (bits - 1) | 0) {
        const row = first + lowestBit(bits);
        if (row >= fromRow && row < toRow) found.push(row);
      }
    }
    return found;
  }

  /** How many of the last query's inputs hold a row that it found. */
  countOf(row: number): number {
    const { memory } = this;
    let count = 0;
    for (let slice = 0, at = SLICES + (row >> 5) - this.from; slice < this.depth; slice++, at += STRIDE) {
      count |= ((memory[at] >>> row) & 1) << slice;
    }
    return count;
  }
}
