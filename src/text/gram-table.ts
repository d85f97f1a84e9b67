import { overLimit } from '../support/checks.js';
import { IntList } from '../support/int-list.js';
import { MAX_DISTINCT_GRAMS } from '../support/limits.js';
import { keepAlive } from '../support/prefetch.js';
import { hashGram, hashGrams } from './gram-hash.js';

export const NO_GRAM = -1;
/** A table with fewer words than this stays in the cache by itself. */
const CACHED_WORDS = 2 ** 14;

/**
 * A hash table of grams in two typed arrays, so that it can be saved and shared as it is. A slot holds a record's
 * offset plus one, or zero. A record holds the gram itself, so there are no false hits, and then the owner's fields:
 *
 *   | q code points | field 0 | field 1 | ...
 */
export class GramTable {
  readonly q: number;
  readonly stride: number;
  readonly records: IntList;
  slots: Int32Array;
  private mask: number;

  /** `slots` must have a power of two as its length, and at least one zero. */
  constructor(q: number, fields: number, slots: Int32Array = new Int32Array(64), records?: Int32Array) {
    this.q = q;
    this.stride = q + fields;
    this.slots = slots;
    this.mask = slots.length - 1;
    this.records = records === undefined ? new IntList() : IntList.of(records);
  }

  get size(): number {
    return this.records.length / this.stride;
  }

  /** Grams are numbered from 0, in the order that they came. */
  numberOf(record: number): number {
    return (record / this.stride) | 0;
  }

  /** Empties the table and sizes it for `expected` grams, keeping its memory. */
  clear(expected: number): void {
    const capacity = 1 << (32 - Math.clz32(3 * expected + 8));
    if (this.slots.length < capacity) this.slots = new Int32Array(capacity);
    else this.slots.fill(0, 0, capacity);
    this.mask = capacity - 1;
    this.records.length = 0;
  }

  /** The offset of the record for the gram at `points[at]`, or NO_GRAM. */
  find(points: Int32Array, at: number): number {
    return this.slots[this.slotOf(points, at)] - 1;
  }

  /** `find` for `count` grams that start `step` apart from `points[from]` on. The records go to `out`, from item `first`. */
  findAll(points: Int32Array, from: number, step: number, count: number, out: Int32Array, first = 0): void {
    this.warm(points, from, step, count, out, first);
    for (let i = 0; i < count; i++)
      out[first + i] = this.slots[this.slotOf(points, from + i * step, out[first + i])] - 1;
  }

  /** Like `findAll` for the grams numbered `from` to `to`, but makes a record with zeroed fields for each new one. */
  addAll(points: Int32Array, step: number, from: number, to: number, out: Int32Array): void {
    this.warm(points, from * step, step, to - from, out, from);
    for (let at = from; at < to; at++) {
      const slot = this.slotOf(points, at * step, out[at]);
      out[at] = this.slots[slot] === 0 ? this.insert(slot, points, at * step) : this.slots[slot] - 1;
    }
  }

  /** Writes the grams' hashes, and reads their slots and records in a loop with no branch, so that the cache misses overlap. */
  private warm(points: Int32Array, from: number, step: number, count: number, hashes: Int32Array, first: number): void {
    const { slots, mask } = this;
    const keys = this.records.items;
    hashGrams(points, from, step, count, this.q, hashes, first);
    if (this.records.length < CACHED_WORDS) return;
    let read = 0;
    for (let i = 0; i < count; i++) read ^= keys[slots[hashes[first + i] & mask]];
    keepAlive(read);
  }

  private slotOf(points: Int32Array, at: number, hash = hashGram(points, at, this.q)): number {
    const { q, slots, mask } = this;
    const keys = this.records.items;
    for (let slot = hash & mask; ; slot = (slot + 1) & mask) {
      const record = slots[slot] - 1;
      if (record === NO_GRAM) return slot;
      let difference = 0;
      for (let i = 0; i < q; i++) difference |= keys[record + i] ^ points[at + i];
      if (difference === 0) return slot;
    }
  }

  private insert(slot: number, points: Int32Array, at: number): number {
    const { records, q, stride } = this;
    const record = records.length;
    const items = records.reserve(stride);
    for (let i = 0; i < stride; i++) items[record + i] = i < q ? points[at + i] : 0;
    records.length += stride;
    this.slots[slot] = record + 1;
    if (2 * records.length > this.mask * stride) this.grow();
    if (records.length > MAX_DISTINCT_GRAMS * stride) {
      throw overLimit('The number of distinct grams', this.size, MAX_DISTINCT_GRAMS, 'Use a smaller q.');
    }
    return record;
  }

  private grow(): void {
    const { items, length } = this.records;
    this.slots = new Int32Array(2 * (this.mask + 1));
    this.mask = this.slots.length - 1;
    for (let record = 0; record < length; record += this.stride) this.slots[this.slotOf(items, record)] = record + 1;
  }
}
