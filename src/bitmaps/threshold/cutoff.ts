import { keepShape } from '../../support/keep-shape.js';
import { MinHeap } from './heap.js';

const FIRST_CAPACITY = 64;

/** The largest count that `wanted` of the rows seen so far reach. Its memory does not depend on the size of the counts. */
export class Cutoff {
  wanted = 1;
  /** That count, or 1 while there are too few rows. It only rises. */
  floor = 1;
  private held = 0;
  /** The best rows in batches, keyed by count. An item is a batch's rows less one, so that 2³² of them fit. */
  private readonly best = new MinHeap(FIRST_CAPACITY);

  reset(wanted: number): void {
    this.wanted = wanted;
    this.floor = 1;
    this.held = 0;
    this.best.size = 0;
  }

  get satisfied(): boolean {
    return this.held >= this.wanted;
  }

  /** Notes `rows` more rows, at least one, that have this count. */
  add(count: number, rows: number): void {
    if (count <= this.floor && this.satisfied) return;
    const { best } = this;
    best.reserve();
    best.push(count, rows - 1);
    this.held += rows;
    while (this.held - (best.topItem >>> 0) > this.wanted) this.held -= (best.pop() >>> 0) + 1;
    if (this.satisfied) this.floor = best.topKey | 0;
  }
}

keepShape(new Cutoff());
