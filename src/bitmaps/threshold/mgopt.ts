/**
 * MgOpt (Sarawagi and Kirpal): a row in none of the N − T + 1 smallest inputs cannot reach T. Merge those with a
 * heap, and look each of their rows up in the T − 1 largest, skipping the rest of them. With weights, the large inputs are
 * those that together weigh less than T.
 *
 * O(B′(log(N − T) + T)) for B′ set bits in the small inputs, plus the markers of the large ones. O(N) memory.
 */
import { sinkRow } from '../ewah/sink.js';
import { SplitInputs, withDescendingSearch } from './set-aside.js';

export const mgOpt = withDescendingSearch((inputs, t, sink) => {
  const split = new SplitInputs(inputs, t - 1);
  const { heap } = split;
  while (heap.size > 0) {
    const row = heap.topKey;
    let count = 0;
    while (heap.size > 0 && heap.topKey === row) {
      count += split.topWeight;
      split.pushFrom(heap.pop(), row + 1);
    }
    if (split.largeInputsHold(row, t - count)) sinkRow(sink, row);
  }
});
