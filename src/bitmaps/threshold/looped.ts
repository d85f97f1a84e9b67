/**
 * Rows set in at least `t` inputs, by the Looped recurrence (Kaser and Lemire):
 * atLeast[j] |= atLeast[j - 1] & input.
 *
 * O(N·T) word operations, so it wins only for small t. The T temporaries are plain words for one block at a time.
 * Only an input's non-zero words touch them, and only until nothing rises any higher. An input of weight w lifts
 * its rows from atLeast[j - w].
 */
import type { Kernels } from '../../kernels/kernels.js';
import { LEVEL_WORDS, LEVELS, LIST_BITS, LIST_OFFSETS, LIST_WORDS } from '../../kernels/layout.js';
import { kernels } from '../../kernels/load.js';
import { overLimit } from '../../support/checks.js';
import type { Algorithm } from './algorithm.js';
import type { Inputs } from './inputs.js';
import { listWords, sendList } from './staging.js';

/** Blocks narrow as T grows, to keep all levels within this many words, and so in the second-level cache. */
const CACHED_LEVEL_WORDS = 2 ** 16;

/** Each unit of T is a level, so a weighted query with a higher T goes to the bit-sliced counter, which has log T. */
export const MAX_WEIGHTED_LEVELS = 64;

export function loopedBlockWords(levels: number): number {
  return Math.min(LIST_WORDS, Math.ceil(CACHED_LEVEL_WORDS / levels));
}

/** The kernels' `raise`, by `weight` levels at once. */
function raiseBy(kernel: Kernels, listed: number, width: number, levels: number, weight: number): void {
  const { memory } = kernel;
  let topped = 0;
  for (let item = 0; item < listed; item++) {
    const offset = memory[LIST_OFFSETS + item];
    const bits = memory[LIST_BITS + item];
    for (let level = levels; level >= 0; level--) {
      const rising = level < weight ? bits : bits & memory[LEVELS + (level - weight) * width + offset];
      if (level < levels) {
        memory[LEVELS + level * width + offset] |= rising;
      } else if (rising !== 0) {
        memory[LIST_OFFSETS + topped] = offset;
        memory[LIST_BITS + topped++] = rising;
      }
    }
  }
  kernel.raise(topped, width, 0);
}

/** Runs the recurrence on the block from word `from`, with `levels` temporaries below the top one. Returns its width. */
function addBlock(kernel: Kernels, inputs: Inputs, from: number, levels: number): number {
  if (levels > LEVEL_WORDS)
    throw overLimit('The threshold for looped', levels, LEVEL_WORDS, 'Use the hybrid algorithm.');
  const width = Math.min(loopedBlockWords(levels), inputs.to - from);
  kernel.clear(LEVELS, levels * width);
  for (let i = 0; i < inputs.count; i++) {
    const cursor = inputs.cursors[i];
    const listed = listWords(kernel, cursor, from, from + width, inputs.to - inputs.from);
    if (cursor.weight === 1) kernel.raise(listed, width, levels);
    else raiseBy(kernel, listed, width, levels, cursor.weight);
  }
  return width;
}

export const looped: Algorithm = {
  threshold(inputs, t, sink) {
    const kernel = kernels();
    for (let from = inputs.nextBusyWord(inputs.from); from < inputs.to; ) {
      const width = addBlock(kernel, inputs, from, t - 1);
      sendList(kernel, kernel.drain(width), from, sink);
      from = inputs.nextBusyWord(from + width);
    }
  },

  optimize(inputs, leaders) {
    const kernel = kernels();
    const n = inputs.total;
    for (let from = inputs.nextBusyWord(inputs.from); from < inputs.to; ) {
      const width = addBlock(kernel, inputs, from, n);
      const atLeast = (count: number, offset: number): number =>
        count > n ? 0 : kernel.memory[LEVELS + (count - 1) * width + offset];
      for (let offset = 0; offset < width; offset++) {
        for (let count = leaders.floor; atLeast(count, offset) !== 0; count++) {
          const exactly = atLeast(count, offset) & ~atLeast(count + 1, offset);
          if (exactly !== 0) leaders.offer(from + offset, 1, exactly, count);
        }
      }
      from = inputs.nextBusyWord(from + width);
    }
  },
};
