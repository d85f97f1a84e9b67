/**
 * ScanCount (Li, Lu and Lu): one counter per row, raised by the input's weight for every set bit, then
 * compared with T.
 *
 * O(r + B) for r rows and B set bits. The counters cover one block of rows at a time, as Kaser and Lemire suggest,
 * so memory does not grow with r. `sparse-scancount.ts` is the form for few set bits.
 */
import { LIST_BITS, LIST_OFFSETS } from '../../kernels/layout.js';
import { kernels } from '../../kernels/load.js';
import { lowestBit } from '../ewah/words.js';
import type { Algorithm } from './algorithm.js';
import type { Inputs } from './inputs.js';
import { listWords } from './staging.js';

type Counters = Uint8Array | Uint16Array | Uint32Array;

/** With 8-bit counters, a block of this many words fills the first-level cache. */
const BLOCK_WORDS = 1024;
const BLOCK_ROWS = BLOCK_WORDS * 32;
const storage = new ArrayBuffer(BLOCK_ROWS * 4);
const bytes = new Uint8Array(storage, 0, BLOCK_ROWS);
const shorts = new Uint16Array(storage, 0, BLOCK_ROWS);
const integers = new Uint32Array(storage);

/** The narrowest counters that can hold a count of `n`. */
function countersFor(n: number): Counters {
  if (n <= 0xff) return bytes;
  return n <= 0xffff ? shorts : integers;
}

function countBlock(inputs: Inputs, from: number, to: number, counters: Counters): void {
  const kernel = kernels();
  const { memory } = kernel;
  counters.fill(0, 0, (to - from) * 32);
  for (let i = 0; i < inputs.count; i++) {
    const { weight } = inputs.cursors[i];
    const listed = listWords(kernel, inputs.cursors[i], from, to, inputs.to - inputs.from);
    for (let item = 0; item < listed; item++) {
      const firstRow = memory[LIST_OFFSETS + item] * 32;
      for (let bits = memory[LIST_BITS + item]; bits !== 0; bits &= bits - 1) {
        counters[firstRow + lowestBit(bits)] += weight;
      }
    }
  }
}

function forEachBlock(inputs: Inputs, scan: (counters: Counters, from: number, to: number) => void): void {
  const counters = countersFor(inputs.total);
  for (let from = inputs.nextBusyWord(inputs.from); from < inputs.to; ) {
    const to = Math.min(from + BLOCK_WORDS, inputs.to);
    countBlock(inputs, from, to, counters);
    scan(counters, from, to);
    from = inputs.nextBusyWord(to);
  }
}

export const scanCount: Algorithm = {
  threshold(inputs, t, sink) {
    forEachBlock(inputs, (counters, from, to) => {
      for (let index = from, row = 0; index < to; index++) {
        let bits = 0;
        for (let bit = 0; bit < 32; bit++) bits |= ((t - 1 - counters[row++]) >>> 31) << bit;
        if (bits !== 0) sink.word(index, bits);
      }
    });
  },

  optimize(inputs, leaders) {
    forEachBlock(inputs, (counters, from, to) => {
      for (let row = 0; row < (to - from) * 32; row++) {
        if (counters[row] >= leaders.floor) leaders.offerRow(from * 32 + row, counters[row]);
      }
    });
  },
};
