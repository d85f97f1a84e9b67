/**
 * Rows set in at least `t` inputs, by the Looped recurrence (Kaser and Lemire):
 * atLeast[j] |= atLeast[j - 1] & input.
 *
 * O(N·T) word operations, so it wins only for small t. The T temporaries are plain words for one block at a time,
 * stored side by side, and only an input's non-zero words touch them:
 *
 *   levels: | word 0: C1 C2 .. CT | word 1: C1 C2 .. CT | ...
 */
import { lowestBit } from '../bitmap/words.js';
import { type Algorithm, GATHER_WORDS, gatheredBits, gatheredOffsets } from './algorithm.js';
import type { Inputs } from './inputs.js';

/** Room for the temporaries: a full block up to T = 16, and narrower blocks beyond. */
const sharedLevels = new Int32Array(16 * GATHER_WORDS);
/** One bit per word of the block, set once that word has a row at the top level. */
const reached = new Int32Array(GATHER_WORDS / 32);

function levelsFor(t: number): Int32Array {
  return t <= sharedLevels.length ? sharedLevels : new Int32Array(t);
}

function blockEnd(inputs: Inputs, from: number, levels: Int32Array, t: number): number {
  return Math.min(from + Math.min(GATHER_WORDS, Math.floor(levels.length / t)), inputs.to);
}

function addBlock(inputs: Inputs, from: number, to: number, levels: Int32Array, t: number): void {
  levels.fill(0, 0, (to - from) * t);
  for (let i = 0; i < inputs.count; i++) {
    const gathered = inputs.cursors[i].gather(from, to, gatheredOffsets, gatheredBits);
    for (let g = 0; g < gathered; g++) {
      const offset = gatheredOffsets[g];
      const top = offset * t + t - 1;
      // Each level lies within the one below, so once nothing rises past a level, nothing changes above it.
      let rising = gatheredBits[g];
      for (let level = offset * t; rising !== 0; level++) {
        const before = levels[level];
        levels[level] = before | rising;
        if (level === top) {
          reached[offset >>> 5] |= 1 << (offset & 31);
          break;
        }
        rising &= before;
      }
    }
  }
}

export const looped: Algorithm = {
  threshold(inputs, t, sink) {
    const levels = levelsFor(t);
    for (let from = inputs.nextBusyWord(inputs.from); from < inputs.to; ) {
      const to = blockEnd(inputs, from, levels, t);
      addBlock(inputs, from, to, levels, t);
      for (let group = 0; group * 32 < to - from; group++) {
        for (let marks = reached[group]; marks !== 0; marks &= marks - 1) {
          const offset = group * 32 + lowestBit(marks);
          sink.word(from + offset, levels[offset * t + t - 1]);
        }
        reached[group] = 0;
      }
      from = inputs.nextBusyWord(to);
    }
  },

  optimize(inputs, leaders) {
    const n = inputs.count;
    const levels = levelsFor(n);
    for (let from = inputs.nextBusyWord(inputs.from); from < inputs.to; ) {
      const to = blockEnd(inputs, from, levels, n);
      addBlock(inputs, from, to, levels, n);
      reached.fill(0);
      for (let index = from, first = 0; index < to; index++, first += n) {
        for (let count = leaders.floor; count <= n && levels[first + count - 1] !== 0; count++) {
          const exactly = levels[first + count - 1] & ~(count < n ? levels[first + count] : 0);
          if (exactly !== 0) leaders.offer(index, 1, exactly, count);
        }
      }
      from = inputs.nextBusyWord(to);
    }
  },
};
