import type { Sink } from '../bitmaps/ewah/sink.js';
import { lowestBit } from '../bitmaps/ewah/words.js';
import { IntList, sortInts } from '../support/int-list.js';

/** A sink that lists rows, keeping only those in a range and, if there is a mask, in the mask. */
export class Candidates implements Sink {
  readonly rows = new IntList();
  mask: Int32Array | undefined;
  from = 0;
  to = 0;

  word(index: number, bits: number): void {
    const first = index * 32;
    let kept = this.mask === undefined ? bits : bits & this.mask[index];
    if (first < this.from) kept &= -1 << (this.from - first);
    if (first + 32 > this.to) kept &= ~(-1 << (this.to - first));
    const { rows } = this;
    const items = rows.reserve(32);
    let { length } = rows;
    if (kept === -1) for (let row = first; row < first + 32; row++) items[length++] = row;
    else for (; kept !== 0; kept &= kept - 1) items[length++] = first + lowestBit(kept);
    rows.length = length;
  }

  /** Sorts rows that were added by hand, and drops repeats and those outside the range or the mask. */
  tidy(): void {
    const { rows, mask } = this;
    const { items, length } = rows;
    sortInts(items, length);
    let kept = 0;
    for (let i = 0, least = this.from; i < length && items[i] < this.to; i++) {
      const row = items[i];
      if (row < least || (mask !== undefined && (mask[row >> 5] & (1 << row)) === 0)) continue;
      items[kept++] = row;
      least = row + 1;
    }
    rows.length = kept;
  }

  ones(index: number, count: number): void {
    for (let i = 0; i < count; i++) this.word(index + i, -1);
  }
}
