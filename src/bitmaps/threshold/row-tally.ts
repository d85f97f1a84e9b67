import type { Cursor } from '../ewah/cursor.js';
import { literalCount, lowestBit, runLength } from '../ewah/words.js';
import type { Inputs } from './inputs.js';

/** A wider block visits each input less often, and its counters stray further from the cache. A power of two. */
export const TALLY_WORDS = 2 ** 15;
const TALLY_ROWS = 32 * TALLY_WORDS;

/**
 * A counter for each row of one wide block, and a list of the rows that were touched. Rows count from the block's
 * start. Whoever reads the list sets its counters back to zero, so no step goes through the whole block.
 */
export class RowTally {
  /** A row is listed once for each input that holds it. Looking for repeats would make the cache misses wait in turn. */
  readonly touched = new Int32Array(TALLY_ROWS);
  length = 0;
  private readonly integers = new Int32Array(TALLY_ROWS);
  private readonly shorts = new Uint16Array(this.integers.buffer, 0, TALLY_ROWS);
  counters: Int32Array | Uint16Array = this.shorts;

  /** Counts the block that starts at word `from`, and returns where the next one starts. */
  count(inputs: Inputs, from: number): number {
    const to = Math.min(from + TALLY_WORDS, inputs.to);
    this.counters = inputs.total <= 0xffff ? this.shorts : this.integers;
    this.length = 0;
    for (let i = 0; i < inputs.count; i++) this.add(inputs.cursors[i], from, to);
    if (this.length > TALLY_ROWS) {
      // The list has wrapped around. With so many set bits, going through every row costs no more.
      this.length = (to - from) * 32;
      for (let row = 0; row < this.length; row++) this.touched[row] = row;
    }
    return inputs.nextBusyWord(to);
  }

  /** Walks the markers itself, because nearly every set bit of a sparse bitmap has its own. */
  private add(cursor: Cursor, from: number, to: number): void {
    cursor.seek(from);
    const { counters, touched } = this;
    const { words, end, weight } = cursor;
    let { fill, runEnd, literalEnd, base } = cursor;
    let { length } = this;
    for (let index = from; ; ) {
      if (fill !== 0) {
        for (let row = (index - from) * 32, stop = (Math.min(runEnd, to) - from) * 32; row < stop; row++) {
          counters[row] += weight;
          touched[length++ & (TALLY_ROWS - 1)] = row;
        }
      }
      index = Math.max(index, runEnd);
      for (const stop = Math.min(literalEnd, to); index < stop; index++) {
        for (let bits = words[base + index]; bits !== 0; bits &= (bits - 1) | 0) {
          const row = ((index - from) << 5) | lowestBit(bits);
          counters[row] += weight;
          touched[length++ & (TALLY_ROWS - 1)] = row;
        }
      }
      const position = base + literalEnd;
      if (literalEnd >= to || position >= end) break;
      const marker = words[position];
      fill = -(marker & 1) | 0;
      runEnd = literalEnd + runLength(marker);
      literalEnd = runEnd + literalCount(marker);
      base = position + 1 - runEnd;
    }
    cursor.fill = fill;
    cursor.runEnd = runEnd;
    cursor.literalEnd = literalEnd;
    cursor.base = base;
    this.length = length;
  }
}
