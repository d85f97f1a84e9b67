/**
 * RBMrg, or RunningBitmapMerge (Kaser and Lemire). With k inputs in a run of ones and D in dirty words:
 *
 *   1.  T − k <= 0      ones, without reading a dirty word
 *   2.  T − k > D       zeros, with no dirty word read
 *   3.  otherwise       a (T − k)-threshold over the dirty words: (a) OR or AND at the extremes, (b) ScanCount when
 *                       T − k >= 128, (c) Looped or ScanCount, by the number β of set bits
 *
 * Longer stretches of case 3 go to the SIMD counter. O(RunCount · log N) time and O(N) memory.
 * With weights, k and D are total weights, and a word of case 3 goes to ScanCount.
 * The paper's pseudo-code stops when its shortest input ends. Here an input that has ended is an endless run of zeros.
 */
import { keepShape, UNUSED } from '../../support/keep-shape.js';
import type { Sink } from '../ewah/sink.js';
import { lowestBit, popcount } from '../ewah/words.js';
import type { Algorithm } from './algorithm.js';
import { sliceCounter } from './slice-counter.js';
import { type Judge, SHORT_STRETCH, type Stretch, sweep } from './sweep.js';

const ALWAYS_SCAN_FROM = 128;
const counters = new Int32Array(32);
const levels = new Int32Array(ALWAYS_SCAN_FROM);

function scanCountWord({ dirty, dirtyCount }: Stretch, index: number, t: number): number {
  counters.fill(0);
  let result = 0;
  for (let i = 0; i < dirtyCount; i++) {
    const { weight } = dirty[i];
    for (let bits = dirty[i].wordAt(index); bits !== 0; bits &= bits - 1) {
      const bit = lowestBit(bits);
      counters[bit] += weight;
      if (counters[bit] >= t) result |= 1 << bit;
    }
  }
  return result;
}

function loopedWord({ dirty, dirtyCount }: Stretch, index: number, t: number): number {
  levels.fill(0, 0, t);
  for (let i = 0; i < dirtyCount; i++) {
    const bits = dirty[i].wordAt(index);
    for (let j = Math.min(t - 1, i); j > 0; j--) levels[j] |= levels[j - 1] & bits;
    levels[0] |= bits;
  }
  return levels[t - 1];
}

/** Case 3 for one word. */
function thresholdWord(stretch: Stretch, index: number, t: number): number {
  const weighted = stretch.dirtyWeight > stretch.dirtyCount;
  if (weighted || (t >= ALWAYS_SCAN_FROM && t < stretch.dirtyCount)) return scanCountWord(stretch, index, t);
  let any = 0;
  let all = -1;
  let beta = 0;
  for (let i = 0; i < stretch.dirtyCount; i++) {
    const bits = stretch.dirty[i].wordAt(index);
    any |= bits;
    all &= bits;
    beta += popcount(bits);
  }
  if (t === 1) return any;
  if (t === stretch.dirtyCount) return all;
  return 2 * beta >= stretch.dirtyCount * t ? loopedWord(stretch, index, t) : scanCountWord(stretch, index, t);
}

class ThresholdJudge implements Judge {
  constructor(
    private readonly t: number,
    private readonly sink: Sink,
  ) {}

  settle({ from, to, ones, dirtyWeight }: Stretch): boolean {
    if (this.t <= ones) this.sink.ones(from, to - from);
    return this.t <= ones || this.t - ones > dirtyWeight;
  }

  decide(stretch: Stretch): void {
    const { from, to } = stretch;
    const needed = this.t - stretch.ones;
    if (to - from < SHORT_STRETCH) {
      for (let index = from; index < to; index++) this.sink.word(index, thresholdWord(stretch, index, needed));
    } else {
      stretch.count();
      sliceCounter.atLeast(needed, this.sink);
    }
  }
}

keepShape(new ThresholdJudge(1, UNUSED));

export const rbMrg: Algorithm = {
  threshold(inputs, t, sink) {
    sweep(inputs, new ThresholdJudge(t, sink));
  },

  optimize(inputs, leaders) {
    sweep(inputs, {
      settle({ from, to, ones, dirtyWeight }) {
        if (dirtyWeight === 0) leaders.offer(from, to - from, -1, ones);
        return dirtyWeight === 0 || ones + dirtyWeight < leaders.floor;
      },
      decide(stretch) {
        stretch.count();
        sliceCounter.offerBest(leaders, stretch.ones);
      },
    });
  },
};
