/** What MgOpt and DSk share: a heap over the small inputs, probes into the large ones, and the descending search. */

import type { Cursor } from '../bitmap/cursor.js';
import type { Sink } from '../bitmap/sink.js';
import { keepShape } from '../keep-shape.js';
import type { Algorithm } from './algorithm.js';
import { MinHeap } from './heap.js';
import { Inputs } from './inputs.js';

export class SplitInputs {
  /** The next row of each small input. */
  readonly heap: MinHeap;
  private readonly cursors: Cursor[];
  private readonly smallCount: number;
  private readonly to: number;

  constructor(inputs: Inputs, largeCount: number) {
    this.cursors = inputs.smallestFirst();
    this.smallCount = inputs.count - largeCount;
    this.to = inputs.to;
    this.heap = new MinHeap(this.smallCount);
    for (let input = 0; input < this.smallCount; input++) this.pushFrom(input, inputs.from * 32);
  }

  /** Puts a small input on the heap at its first row from `row` on, if it has one. */
  pushFrom(input: number, row: number): void {
    const next = this.cursors[input].nextRow(row, this.to);
    if (next >= 0) this.heap.push(next, input);
  }

  /** Whether `needed` of the large inputs hold the row. Stops as soon as that is certain either way. */
  largeInputsHold(row: number, needed: number): boolean {
    const { cursors } = this;
    let missing = needed;
    for (let i = this.smallCount; missing > 0 && missing <= cursors.length - i; i++) {
      if (cursors[i].has(row)) missing--;
    }
    return missing <= 0;
  }
}

keepShape(new SplitInputs(new Inputs(), 0));

/** Barbay and Kenyon's Opt-threshold for an algorithm that cannot count: try T = N, N − 1, ... until enough rows come. */
export function withDescendingSearch(threshold: Algorithm['threshold']): Algorithm {
  return {
    threshold,
    optimize(inputs, leaders) {
      for (let t = inputs.count; t >= 1 && !leaders.satisfied; t--) {
        const sink: Sink = {
          word: (index, bits) => leaders.offer(index, 1, bits, t),
          ones: (index, count) => leaders.offer(index, count, -1, t),
        };
        leaders.clear();
        inputs.rewind();
        threshold(inputs, t, sink);
      }
    },
  };
}
