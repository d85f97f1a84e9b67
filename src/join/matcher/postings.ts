/**
 * A hash table from a fingerprint to two counts and a list that can grow. It is two flat arrays, which a file holds as they are:
 *
 *   records: | low | high | holders | uses | start | length | ...      entries: | list | list | room | list | ...
 *
 * A list that has no room behind it moves to the end, with as much room again.
 */
import { corrupt } from '../../indexer/parts.js';
import { IntList } from '../../support/int-list.js';
import { keepAlive } from '../../support/prefetch.js';

export const NONE = -1;
export const HOLDERS = 2;
export const USES = 3;
export const START = 4;
export const LENGTH = 5;
const FIELDS = 6;
const ROOM = -1;

export class Postings {
  readonly records: IntList;
  readonly entries: IntList;
  /** A record's place plus one, or 0. */
  private slots: Int32Array = new Int32Array(0);

  constructor(records: Int32Array = new Int32Array(0), entries: Int32Array = new Int32Array(0)) {
    [this.records, this.entries] = [IntList.of(records), IntList.of(entries)];
    let end = 0;
    for (let at = 0; at < records.length && records[at + START] === end; at += FIELDS) end += records[at + LENGTH];
    if (end !== entries.length || records.length % FIELDS !== 0) throw corrupt('its lists do not add up');
    this.expect(0);
  }

  /** Makes room for so many more fingerprints. */
  expect(count: number): void {
    const { length } = this.records;
    const items = this.records.reserve(FIELDS * count);
    const wanted = 1.5 * (length / FIELDS + count) + 1;
    if (wanted <= this.slots.length) return;
    const slots = new Int32Array(2 ** Math.ceil(Math.log2(wanted)));
    const mask = slots.length - 1;
    for (let at = 0; at < length; at += FIELDS) {
      let slot = items[at] & mask;
      while (slots[slot] !== 0) slot = (slot + 1) & mask;
      slots[slot] = at + 1;
    }
    this.slots = slots;
  }

  /** The place of its record, or NONE. */
  find(fingerprint: number): number {
    return this.slots[this.slotOf(fingerprint)] - 1;
  }

  /** `find` for each. Their slots, and then their records, are first read in loops with no branch, so that the cache misses overlap. */
  findAll(fingerprints: Float64Array): Int32Array {
    const { slots } = this;
    const { items } = this.records;
    const places = new Int32Array(fingerprints.length);
    for (let at = 0; at < places.length; at++) places[at] = slots[fingerprints[at] & (slots.length - 1)];
    let read = 0;
    for (let at = 0; at < places.length && items.length > 0; at++) read ^= items[places[at]];
    keepAlive(read);
    for (let at = 0; at < places.length; at++) places[at] = this.find(fingerprints[at]);
    return places;
  }

  /** Like `find`, but it makes an empty record for a new one. */
  add(fingerprint: number): number {
    this.expect(1);
    const { records, slots } = this;
    const slot = this.slotOf(fingerprint);
    if (slots[slot] === 0) {
      records.items[records.length] = fingerprint;
      records.items[records.length + 1] = fingerprint / 2 ** 32;
      slots[slot] = records.length + 1;
      records.length += FIELDS;
    }
    return slots[slot] - 1;
  }

  listAt(at: number): Int32Array {
    const { items } = this.records;
    return this.entries.items.subarray(items[at + START], at === NONE ? 0 : items[at + START] + items[at + LENGTH]);
  }

  /** An entry that ends the list already is not added again. `expected` is how many more are to come, if that is known. */
  append(at: number, entry: number, expected = 0): void {
    const { entries } = this;
    const { items } = this.records;
    const length = items[at + LENGTH];
    let end = items[at + START] + length;
    if (length > 0 && entries.items[end - 1] === entry) return;
    if (length === 0 || end === entries.length || entries.items[end] !== ROOM) {
      const [start, size] = [entries.length, length + Math.max(1, length, expected)];
      const all = entries.reserve(size);
      if (length > 0) all.copyWithin(start, end - length, end);
      for (let free = start + length; free < start + size; free++) all[free] = ROOM;
      entries.length += size;
      items[at + START] = start;
      end = start + length;
    }
    entries.items[end] = entry;
    items[at + LENGTH]++;
  }

  /** The two arrays, with each entry's new number, and without those that have NONE or the records that are then empty. */
  packed(numbers: Int32Array): Int32Array[] {
    const [from, items] = [this.entries.items, this.records.items];
    const [records, entries] = [this.records.length, this.entries.length].map((length) => new Int32Array(length));
    let [kept, end] = [0, 0];
    for (let at = 0; at < this.records.length; at += FIELDS) {
      const start = end;
      for (let entry = items[at + START], stop = entry + items[at + LENGTH]; entry < stop; entry++)
        if (numbers[from[entry]] !== NONE) entries[end++] = numbers[from[entry]];
      if (end === start && items[at + HOLDERS] === 0 && items[at + USES] === 0) continue;
      for (let field = 0; field < START; field++) records[kept + field] = items[at + field];
      records[kept + START] = start;
      records[kept + LENGTH] = end - start;
      kept += FIELDS;
    }
    return [records.subarray(0, kept), entries.subarray(0, end)];
  }

  private slotOf(fingerprint: number): number {
    const { slots } = this;
    const { items } = this.records;
    const low = fingerprint | 0;
    const high = (fingerprint / 2 ** 32) | 0;
    let slot = low & (slots.length - 1);
    while (slots[slot] !== 0 && (items[slots[slot] - 1] !== low || items[slots[slot]] !== high))
      slot = (slot + 1) & (slots.length - 1);
    return slot;
  }
}

/** For each of `count` things, its number among those that are kept, or NONE. */
export function numberKept(count: number, isKept: (number: number) => boolean): Int32Array {
  let next = 0;
  return new Int32Array(count).map((_, number) => (isKept(number) ? next++ : NONE));
}
