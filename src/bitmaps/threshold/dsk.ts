/**
 * DSk, or DivideSkip (Li, Lu and Lu): set the L largest inputs aside as MgOpt does, and run MergeSkip with
 * threshold T − L on the others. When too few of them hold the smallest row, the T − L − 1 that are furthest behind
 * jump to the row of the next one, because no earlier row can be in T − L of them.
 *
 * MgOpt's bounds, with more pruning when T is near N. With weights, L and T − L are amounts of weight.
 */
import { type Sink, sinkRow } from '../ewah/sink.js';
import { DSK_MU } from './fitted.js';
import type { Inputs } from './inputs.js';
import { SplitInputs, withDescendingSearch } from './set-aside.js';

/** L = T / (μ log M + 1), where M is the cardinality of the largest input. */
export function largeInputCount(t: number, largestCardinality: number, mu: number): number {
  return Math.min(t - 1, Math.floor(t / (mu * Math.log2(Math.max(largestCardinality, 2)) + 1)));
}

/** Needs 0 <= largeCount < t. */
export function divideSkip(inputs: Inputs, t: number, largeCount: number, sink: Sink): void {
  const split = new SplitInputs(inputs, largeCount);
  const { heap } = split;
  const needed = t - split.largeWeight;
  const popped = new Int32Array(heap.size);
  while (heap.size > 0) {
    const row = heap.topKey;
    let count = 0;
    let taken = 0;
    while (heap.size > 0 && (heap.topKey === row || count + split.topWeight < needed)) {
      count += split.topWeight;
      popped[taken++] = heap.pop();
    }
    let resume = row + 1;
    if (count >= needed) {
      if (split.largeInputsHold(row, t - count)) sinkRow(sink, row);
    } else {
      if (heap.size === 0) return;
      resume = heap.topKey;
    }
    for (let i = 0; i < taken; i++) split.pushFrom(popped[i], resume);
  }
}

export const dsk = withDescendingSearch((inputs, t, sink) => {
  let largest = 0;
  for (let i = 0; i < inputs.count; i++) largest = Math.max(largest, inputs.cursors[i].cardinality);
  divideSkip(inputs, t, largeInputCount(t, largest, DSK_MU), sink);
});
