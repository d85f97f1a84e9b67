/** What MgOpt and DSk share: a heap over the small inputs, probes into the large ones, and the descending search. */
import { keepShape } from '../../support/keep-shape.js';
import type { Cursor } from '../ewah/cursor.js';
import type { Algorithm } from './algorithm.js';
import { MinHeap } from './heap.js';
import { Inputs } from './inputs.js';

export class SplitInputs {
  /** The next row of each small input. */
  readonly heap: MinHeap;
  /** The total weight of the large inputs. */
  readonly largeWeight: number;
  private readonly cursors: Cursor[];
  private readonly smallCount: number;
  private readonly to: number;

  /** Sets the largest inputs aside, as many as weigh `mostWeight` or less together. */
  constructor(inputs: Inputs, mostWeight: number) {
    const cursors = inputs.smallestFirst();
    let smallCount = inputs.count;
    let largeWeight = 0;
    while (smallCount > 0 && largeWeight + cursors[smallCount - 1].weight <= mostWeight) {
      largeWeight += cursors[--smallCount].weight;
    }
    this.cursors = cursors;
    this.smallCount = smallCount;
    this.largeWeight = largeWeight;
    this.to = inputs.to;
    this.heap = new MinHeap(smallCount);
    for (let input = 0; input < smallCount; input++) this.pushFrom(input, inputs.from * 32);
  }

  /** The weight of the input at the top of the heap. */
  get topWeight(): number {
    return this.cursors[this.heap.topItem].weight;
  }

  /** Puts a small input on the heap at its first row from `row` on, if it has one. */
  pushFrom(input: number, row: number): void {
    const next = this.cursors[input].nextRow(row, this.to);
    if (next >= 0) this.heap.push(next, input);
  }

  /** Whether the large inputs that hold the row weigh `needed`. Stops as soon as that is certain either way. */
  largeInputsHold(row: number, needed: number): boolean {
    const { cursors } = this;
    let missing = needed;
    for (let i = this.smallCount, untried = this.largeWeight; missing > 0 && missing <= untried; i++) {
      if (cursors[i].has(row)) missing -= cursors[i].weight;
      untried -= cursors[i].weight;
    }
    return missing <= 0;
  }
}

keepShape(new SplitInputs(new Inputs(), 0));

/**
 * Barbay and Kenyon's Opt-threshold for an algorithm that cannot count: try T = N, N − 1, ... until enough rows come.
 * Weights leave too many values of T for that, so there it bisects.
 */
export function withDescendingSearch(threshold: Algorithm['threshold']): Algorithm {
  return {
    threshold,
    optimize(inputs, leaders) {
      const hasEnough = (t: number): boolean => {
        leaders.reset(leaders.wanted);
        inputs.rewind();
        threshold(inputs, t, {
          word: (index, bits) => leaders.offer(index, 1, bits, t),
          ones: (index, count) => leaders.offer(index, count, -1, t),
        });
        return leaders.satisfied;
      };
      let [reached, highest] = [0, inputs.total];
      while (reached < highest) {
        const t = inputs.weighted ? Math.ceil((reached + highest) / 2) : highest;
        if (hasEnough(t)) reached = t;
        else highest = t - 1;
      }
      if (reached > 0 && !leaders.satisfied) hasEnough(reached);
    },
  };
}
