import { lowerBound } from '../support/int-list.js';
import { sharedInts } from './parts.js';

/**
 * A row with several names has an entry for each, and those have consecutive ids. This lists the entries that are not
 * their row's first, which turns an entry's id into its row's and back. Without aliases, the two are the same.
 */
export class Aliases {
  count: number;

  constructor(
    /** Ascending, in shared memory. Only ever added to, so a view of the first `count` stays good. */
    private ids: Int32Array = new Int32Array(0),
  ) {
    this.count = ids.length;
  }

  view(): Int32Array {
    return this.ids.subarray(0, this.count);
  }

  add(id: number): void {
    if (this.count === this.ids.length) {
      const larger = sharedInts(2 * this.count + 16);
      larger.set(this.ids);
      this.ids = larger;
    }
    this.ids[this.count++] = id;
  }

  rowOf(id: number): number {
    return id - lowerBound(this.ids, id + 1, 0, this.count);
  }

  /** The id of a row's first name. Its others follow, up to the first of the next row. */
  firstOf(row: number): number {
    let low = 0;
    for (let high = this.count; low < high; ) {
      const middle = (low + high) >>> 1;
      if (this.ids[middle] - middle <= row) low = middle + 1;
      else high = middle;
    }
    return row + low;
  }
}
