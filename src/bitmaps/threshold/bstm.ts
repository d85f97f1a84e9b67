/**
 * BSTM (Rinfret, O'Neil and O'Neil, as adapted by Kaser and Lemire): add each input to a bit-sliced accumulator,
 * propagating the carry until it is empty, then compare the slices with T − 1 from the top down.
 *
 * O(N log N) operations per word, and about 2N when counts stay low. The paper lets j_max pass the last slice; here
 * the comparison starts from the last slice that a count of N needs. A weighted input is added at the slices of its
 * weight's set bits.
 */
import { BLOCK_WORDS } from '../../kernels/layout.js';
import type { Algorithm } from './algorithm.js';
import type { Inputs } from './inputs.js';
import { sliceCounter } from './slice-counter.js';

/** Counts the block that starts at `from`, and returns where the next one starts. */
function accumulate(inputs: Inputs, from: number): number {
  const to = Math.min(from + BLOCK_WORDS, inputs.to);
  sliceCounter.begin(from, to, inputs.total);
  for (let i = 0; i < inputs.count; i++) sliceCounter.ripple(inputs.cursors[i], inputs.to - inputs.from);
  return inputs.nextBusyWord(to);
}

export const bstm: Algorithm = {
  threshold(inputs, t, sink) {
    for (let from = inputs.nextBusyWord(inputs.from); from < inputs.to; ) {
      from = accumulate(inputs, from);
      sliceCounter.atLeast(t, sink);
    }
  },

  optimize(inputs, leaders) {
    for (let from = inputs.nextBusyWord(inputs.from); from < inputs.to; ) {
      from = accumulate(inputs, from);
      sliceCounter.offerBest(leaders, 0);
    }
  },
};
