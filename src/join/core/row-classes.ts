/** Rows that are equal for some stage form a class, and that stage works on each class once. */
import { orderOfKeys } from '../../support/counting-sort.js';
import { GramTable } from '../../text/gram-table.js';

/** The class of a row that matches nothing. */
export const NO_CLASS = -1;
/** Pairs of numbers that are hashed in one go. */
const PAIRS_AT_ONCE = 1024;

/** Numbers the distinct pairs of a class and a value, as they first appear. What is in NO_CLASS stays there. */
export function splitClasses(classes: Int32Array, values: Int32Array): Int32Array {
  const table = new GramTable(2, 0);
  const [pairs, records] = [new Int32Array(2 * PAIRS_AT_ONCE), new Int32Array(PAIRS_AT_ONCE)];
  const split = new Int32Array(classes.length);
  for (let from = 0; from < classes.length; from += PAIRS_AT_ONCE) {
    const count = Math.min(PAIRS_AT_ONCE, classes.length - from);
    for (let at = 0; at < count; at++) {
      pairs[2 * at] = classes[from + at];
      pairs[2 * at + 1] = values[from + at];
    }
    table.addAll(pairs, 2, 0, count, records);
    for (let at = 0; at < count; at++) split[from + at] = classes[from + at] === NO_CLASS ? NO_CLASS : records[at] / 2;
  }
  return split;
}

export class RowClasses {
  /** Per id. */
  readonly classes: Int32Array;
  /** The ids of class c, ascending, are the members from `starts[c]` to `starts[c + 1]`. */
  readonly members: Int32Array;
  readonly starts: Int32Array;

  constructor(classes: Int32Array, count = classes.reduce((most, own) => Math.max(most, own + 1), 0)) {
    this.classes = classes;
    ({ sorted: this.members, starts: this.starts } = orderOfKeys(classes, count));
  }

  idsOf(number: number): Int32Array {
    return this.members.subarray(this.starts[number], this.starts[number + 1]);
  }

  /** The ids that are in one class with this one. Needs an id that has a class. */
  equalTo(id: number): Int32Array {
    return this.idsOf(this.classes[id]);
  }

  /** The id that stands for this one's class in an edge. */
  firstOf(id: number): number {
    return this.classes[id] === NO_CLASS ? id : this.members[this.starts[this.classes[id]]];
  }

  isFirst(id: number): boolean {
    return this.classes[id] !== NO_CLASS && this.firstOf(id) === id;
  }

  /** Needs an id that has a class. */
  lastOf(id: number): number {
    return this.members[this.starts[this.classes[id] + 1] - 1];
  }

  firstIds(): Int32Array {
    return this.classes.map((_, id) => this.firstOf(id));
  }
}
