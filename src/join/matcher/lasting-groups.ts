/**
 * Each record's group number. When a group splits, the part with its oldest record keeps the number. When groups merge, the
 * lowest of their numbers stays. Any other part gets a number that has never been used.
 */
import { IntList } from '../../support/int-list.js';
import { NONE } from './postings.js';

const NO_NUMBER = 0;

export class LastingGroups {
  readonly numbers: IntList;
  /** Per id, the next one in the ring of its group. Only changes need it, so it is made for the first. */
  private rings: IntList | undefined;

  constructor(
    public nextNumber = 1,
    numbers?: Int32Array,
  ) {
    this.numbers = numbers === undefined ? new IntList() : IntList.of(numbers);
  }

  /** Makes room for a new id. It is alone, and has no number until `renumber`. */
  admit(id: number): void {
    if (id < this.numbers.length) return;
    this.numbers.push(NO_NUMBER);
    this.rings?.push(id);
  }

  /** Needs `makeRings`. The ids of its group. Those that were removed since `renumber` are still among them. */
  membersOf(id: number): number[] {
    const { items } = this.rings as IntList;
    const members = [id];
    for (let next = items[id]; next !== id; next = items[next]) members.push(next);
    return members;
  }

  /**
   * Takes whole groups, as ascending ids, and for each the place among them of the first id of its new group. Returns the ids
   * whose number has changed.
   */
  renumber(ids: Int32Array, firsts: Int32Array): number[] {
    const [numbers, rings] = [this.numbers.items, this.rings?.items];
    const [given, inherited] = [new Set([NO_NUMBER]), new Int32Array(ids.length)];
    ids.forEach((id, at) => {
      if (given.size === given.add(numbers[id]).size) return;
      inherited[firsts[at]] = Math.min(inherited[firsts[at]] || numbers[id], numbers[id]);
    });
    const changed: number[] = [];
    ids.forEach((id, at) => {
      inherited[firsts[at]] ||= this.nextNumber++;
      if (numbers[id] !== inherited[firsts[at]]) changed.push(id);
      numbers[id] = inherited[firsts[at]];
      if (rings === undefined) return;
      const first = ids[firsts[at]];
      rings[id] = rings[first];
      rings[first] = id;
    });
    return changed;
  }

  /** `ids` has each id's new number. */
  packed(ids: Int32Array): Int32Array {
    return this.numbers.view().filter((_, id) => ids[id] !== NONE);
  }

  /** Of whole groups that are to be grouped so: the oldest id of each part that would leave its group's oldest. */
  partedBy(ids: Int32Array, firsts: Int32Array): number[] {
    const parts = new Map<number, Set<number>>();
    return [...ids].filter((id, at) => {
      const number = this.numbers.items[id];
      const own = parts.get(number) ?? new Set([firsts[at]]);
      parts.set(number, own);
      return number !== NO_NUMBER && own.size < own.add(firsts[at]).size;
    });
  }

  makeRings(records: { has(id: number): boolean }): void {
    if (this.rings !== undefined) return;
    const rings = new Int32Array(this.numbers.length);
    const firsts = new Map<number, number>();
    this.numbers.view().forEach((number, id) => {
      if (!records.has(id)) return;
      const first = firsts.get(number) ?? id;
      firsts.set(number, first);
      rings[id] = rings[first];
      rings[first] = id;
    });
    this.rings = IntList.of(rings);
  }
}
