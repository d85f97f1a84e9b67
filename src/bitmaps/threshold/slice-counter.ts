import type { Kernels } from '../../kernels/kernels.js';
import { LIST_BITS, LIST_OFFSETS, SLICES, STRIDE, TRAY_SLOTS } from '../../kernels/layout.js';
import { kernels } from '../../kernels/load.js';
import type { Cursor } from '../ewah/cursor.js';
import type { Sink } from '../ewah/sink.js';
import { bitLength, lowestBit, popcount } from '../ewah/words.js';
import type { Leaders } from './leaders.js';
import { expandWords, listWords, sendList } from './staging.js';

/**
 * Counts, for one block of at most `BLOCK_WORDS` words, the weight of the inputs that hold each row. The counts are
 * bit-sliced: slice j holds bit j of every count, and an input is added at the slices of its weight's set bits. The
 * slices live in the kernels' memory, so a thread has one counter.
 */
class SliceCounter {
  private kernels!: Kernels;
  private from = 0;
  private width = 0;
  private depth = 0;
  private added = 0;
  private waiting = 0;
  /** The weights of the inputs that wait in the tray. */
  private readonly weights = new Int32Array(TRAY_SLOTS);

  /** Starts on the words [from, to), for inputs that weigh up to `total` together. */
  begin(from: number, to: number, total: number): void {
    this.kernels = kernels();
    this.from = from;
    this.width = to - from;
    this.depth = bitLength(total);
    this.added = 0;
    this.waiting = 0;
    for (let slice = 0; slice < this.depth; slice++) this.kernels.clear(SLICES + slice * STRIDE, this.width);
  }

  /** Adds an input's non-zero words, carrying until the carry is empty. Best for sparse inputs. The query covers `span` words. */
  ripple(cursor: Cursor, span: number): void {
    this.kernels.ripple(listWords(this.kernels, cursor, this.from, this.from + this.width, span), cursor.weight);
    this.added += cursor.weight;
  }

  /** Decompresses an input into the tray, which the carry-save kernel adds eight at a time. Best for dense inputs. */
  carrySave(cursor: Cursor): void {
    expandWords(this.kernels, cursor, this.from, this.from + this.width, this.waiting);
    this.weights[this.waiting] = cursor.weight;
    this.added += cursor.weight;
    if (++this.waiting === TRAY_SLOTS) this.fold();
  }

  private fold(): void {
    const { weights, waiting } = this;
    let slices = 0;
    for (let slot = 0; slot < waiting; slot++) slices |= weights[slot];
    for (; slices !== 0; slices &= slices - 1) {
      const slice = lowestBit(slices);
      let slots = 0;
      for (let slot = 0; slot < waiting; slot++) slots |= ((weights[slot] >>> slice) & 1) << slot;
      this.kernels.fold(slots, slice, this.width, bitLength(this.added));
    }
    this.waiting = 0;
  }

  /** Lists the words that have a row with a count of `t` or more, and returns how many there are. */
  private select(t: number): number {
    this.fold();
    return t > this.added ? 0 : this.kernels.exceeding(t - 1, this.width, this.depth);
  }

  /** Sends the rows with a count of `t` or more. Needs t >= 1. */
  atLeast(t: number, sink: Sink): void {
    sendList(this.kernels, this.select(t), this.from, sink);
  }

  /** Flips, in one word per offset, the rows with a count of `t` or more. Needs t >= 1. */
  toggleAtLeast(t: number, words: Int32Array): void {
    const found = this.select(t);
    const { memory } = this.kernels;
    for (let i = 0; i < found; i++) words[memory[LIST_OFFSETS + i]] ^= memory[LIST_BITS + i];
  }

  /** Offers the block's best rows to the leaders. Every row also has `ones` from inputs that were not added. */
  offerBest(leaders: Leaders, ones: number): void {
    let least = Math.max(0, leaders.floor - ones);
    if (least > 0 && this.select(least) === 0) return;
    // The block's own best T, one binary digit at a time (Rinfret, O'Neil and O'Neil).
    for (let step = 1 << (this.depth - 1); step > 0; step >>= 1) {
      if (this.hasRows(least + step, leaders.wanted)) least += step;
    }
    const { memory } = this.kernels;
    const found = least === 0 ? this.width : this.select(least);
    for (let i = 0; i < found; i++) {
      if (least === 0) this.offerWord(i, -1, leaders, ones);
      else this.offerWord(memory[LIST_OFFSETS + i], memory[LIST_BITS + i], leaders, ones);
    }
  }

  private hasRows(t: number, wanted: number): boolean {
    const found = this.select(t);
    let rows = 0;
    for (let i = 0; i < found && rows < wanted; i++) rows += popcount(this.kernels.memory[LIST_BITS + i]);
    return rows >= wanted;
  }

  /** Offers the rows `bits` of one word, in groups of equal count. */
  private offerWord(offset: number, bits: number, leaders: Leaders, ones: number): void {
    for (let left = bits; left !== 0; ) {
      const row = left & -left;
      let equal = left;
      let count = 0;
      for (let slice = 0; slice < this.depth; slice++) {
        const sliceBits = this.kernels.memory[SLICES + slice * STRIDE + offset];
        if ((sliceBits & row) !== 0) count |= 1 << slice;
        equal &= (sliceBits & row) !== 0 ? sliceBits : ~sliceBits;
      }
      leaders.offer(this.from + offset, 1, equal, count + ones);
      left &= ~equal;
    }
  }
}

export const sliceCounter = new SliceCounter();
