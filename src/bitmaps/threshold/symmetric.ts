import { BLOCK_WORDS } from '../../kernels/layout.js';
import { lowerBound } from '../../support/int-list.js';
import type { Sink } from '../ewah/sink.js';
import type { Inputs } from './inputs.js';
import { sliceCounter } from './slice-counter.js';
import { sweep } from './sweep.js';

const blockWords = new Int32Array(BLOCK_WORDS);

/**
 * Any symmetric function, on RBMrg's sweep: the rows whose count c has `accepted[c]`.
 *
 * The function is the exclusive or of one threshold for each count at which its answer flips, so it costs one count
 * of the dirty words plus one comparison per flip.
 */
export function symmetricSweep(inputs: Inputs, accepted: readonly boolean[], sink: Sink): void {
  const flips = accepted.flatMap((answer, count) => (count > 0 && answer !== accepted[count - 1] ? [count] : []));
  sweep(inputs, {
    settle({ from, to, ones, dirtyCount }) {
      if (flips[lowerBound(flips, ones + 1)] <= ones + dirtyCount) return false;
      if (accepted[ones]) sink.ones(from, to - from);
      return true;
    },
    decide(stretch) {
      const { from, to, ones, dirtyCount } = stretch;
      stretch.count();
      blockWords.fill(accepted[ones] ? -1 : 0, 0, to - from);
      for (let i = lowerBound(flips, ones + 1); flips[i] <= ones + dirtyCount; i++) {
        sliceCounter.toggleAtLeast(flips[i] - ones, blockWords);
      }
      for (let index = from; index < to; index++) sink.word(index, blockWords[index - from]);
    },
  });
}
