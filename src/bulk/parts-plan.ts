/**
 * The plan for rows that may have a few edits. A length at a time and a key at a time, the rows go into a hash table
 * small enough for the cache, and every probe of a fitting length is looked up in it.
 */
import { popcount } from '../bitmap/words.js';
import { IntList, lowerBound } from '../int-list.js';
import type { EditBound } from './edit-bound.js';
import { chanceOf, hashOf, informationOf, type Key, keysOf, placesOf } from './keys.js';
import { slotOf, upTo } from './packed-rows.js';
import type { Hits } from './window.js';

/** The places for a key grow with the cube of the edits, so rows that may have more are left to the position plan. */
export const MAX_PART_EDITS = 10;
/** Nanoseconds to put a row in a table, to look a probe up, and for each row that it meets there. Only the ratios matter. */
const ENTRY_COST = 20;
const LOOKUP_COST = 25;
const MEETING_COST = 5;
const FINE_BITS = 4;

/** The probes of one length, and the edits that they may have from the current rows. */
interface Partners {
  probes: Int32Array;
  length: number;
  edits: number;
}

export class PartsPlan {
  private readonly hits: Hits;
  private readonly bound: EditBound;
  /** Bucket b has the entries from `heads[b]` to `heads[b + 1]`. An entry is a row's parity, and then the row. */
  private readonly heads = new IntList();
  private readonly entries = new IntList();
  private readonly slots = new IntList();
  /** A bit for each sixteenth of a bucket that has an entry. Most lookups end here, at a branch that is easy to predict. */
  private readonly present = new IntList();
  private bits = 1;

  constructor(hits: Hits, bound: EditBound) {
    this.hits = hits;
    this.bound = bound;
  }

  /** Answers for the table's groups up to `toGroup`. */
  run(toGroup: number): void {
    const { hits, bound } = this;
    const { table, own } = hits;
    const { sorted, starts } = hits.probesByLength();
    for (let group = 0; group < toGroup; group++) {
      const length = table.lengths[group];
      const partners: Partners[] = [];
      for (let other = lowerBound(own.lengths, length - bound.edits(length, 0)); other < own.lengths.length; other++) {
        const probeLength = own.lengths[other];
        if (probeLength > bound.longestMatch(length)) break;
        const probes = sorted.subarray(starts[probeLength], starts[probeLength + 1]);
        if (probes.length > 0) partners.push({ probes, length: probeLength, edits: bound.edits(length, probeLength) });
      }
      if (partners.length > 0) this.joinGroup(group, partners);
    }
  }

  private joinGroup(group: number, partners: Partners[]): void {
    const { table } = this.hits;
    const [length, from, to] = [table.lengths[group], table.firstRows[group], table.firstRows[group + 1]];
    const rows = this.hits.wanted(upTo(to - from, from));
    if (rows.length === 0) return;
    for (const key of this.chooseKeys(informationOf(table, from, to, length), rows, partners)) {
      const lookups = partners.map((some) => ({
        some,
        places: Int32Array.from(placesOf(key, length, some.length, some.edits)),
      }));
      if (lookups.every(({ places }) => places.length === 0)) continue;
      this.index(rows, key);
      for (const { some, places } of lookups) {
        // An edit changes the parity of two classes of letters, or of one if it changes the length.
        if (places.length > 0) this.lookUp(some, key, places, 2 * some.edits - Math.abs(some.length - length));
      }
    }
  }

  /** Longer keys meet fewer rows by chance, but there are more of them. With none at all, every row is met once. */
  private chooseKeys(information: Float64Array, rows: Int32Array, partners: Partners[]): Key[] {
    const { table } = this.hits;
    const length = information.length - 1;
    const { edits } = partners[partners.length - 1];
    const most = Math.max(0, Math.min(2, length - edits));
    if (forced !== undefined) return keysOf(information, edits, Math.min(forced, most), this.bound.swaps);
    let best: Key[] = [];
    let least = Number.POSITIVE_INFINITY;
    for (let whole = 0; whole <= most && least > rows.length * ENTRY_COST * (edits + 1); whole++) {
      const keys = keysOf(information, edits, whole, this.bound.swaps);
      let cost = 0;
      for (let at = 0; at < keys.length && cost < least; at++) {
        const placesFor = (some: Partners): number => placesOf(keys[at], length, some.length, some.edits).length / 2;
        const lookups = partners.reduce((sum, some) => sum + some.probes.length * placesFor(some), 0);
        const met = (chanceOf(table, rows, keys[at]) * rows.length) / table.blockCount;
        cost += rows.length * ENTRY_COST + lookups * (LOOKUP_COST + met * MEETING_COST);
      }
      if (cost < least) [best, least] = [keys, cost];
    }
    return best;
  }

  private index(rows: Int32Array, { spans }: Key): void {
    const { points, starts, blocks, parities } = this.hits.table;
    const [from, to, secondFrom, secondTo] = spans;
    const bits = 32 - Math.clz32(rows.length);
    const heads = this.heads.resize((1 << bits) + 2).fill(0, 0, (1 << bits) + 2);
    const slots = this.slots.resize(rows.length);
    const present = this.present.resize(1 << (bits - 1)).fill(0, 0, 1 << (bits - 1));
    const entries = this.entries.resize(2 * rows.length);
    for (let i = 0; i < rows.length; i++) {
      const start = starts[rows[i]];
      const fine = slotOf(
        hashOf(points, blocks[rows[i]], start + from, to - from, start + secondFrom, secondTo - secondFrom),
        bits + FINE_BITS,
      );
      present[fine >> 5] |= 1 << fine;
      slots[i] = fine >> FINE_BITS;
      heads[slots[i] + 2] += 2;
    }
    for (let slot = 2; slot < (1 << bits) + 2; slot++) heads[slot] += heads[slot - 1];
    for (let i = 0; i < rows.length; i++) {
      const at = heads[slots[i] + 1];
      heads[slots[i] + 1] = at + 2;
      entries[at] = parities[rows[i]];
      entries[at + 1] = rows[i];
    }
    this.bits = bits;
  }

  private lookUp({ probes, edits }: Partners, { spans }: Key, places: Int32Array, mostFlips: number): void {
    const { hits, bits } = this;
    const { points, starts, blocks, parities } = hits.own;
    const { lastIds, blocks: rowBlocks } = hits.table;
    const { rows } = hits.window;
    const heads = this.heads.items;
    const entries = this.entries.items;
    const present = this.present.items;
    const firstLength = spans[1] - spans[0];
    const secondLength = spans[3] - spans[2];
    for (let i = 0; i < probes.length && probes[i] < hits.live; i++) {
      const probe = probes[i];
      const own = rows[probe];
      const start = starts[own];
      const block = blocks[own];
      const parity = parities[own];
      for (let place = 0; place < places.length; place += 2) {
        const fine = slotOf(
          hashOf(points, block, start + places[place], firstLength, start + places[place + 1], secondLength),
          bits + FINE_BITS,
        );
        if ((present[fine >> 5] & (1 << fine)) === 0) continue;
        const slot = fine >> FINE_BITS;
        for (let at = heads[slot], stop = heads[slot + 1]; at < stop; at += 2) {
          if (popcount(parity ^ entries[at]) > mostFlips) continue;
          const row = entries[at + 1];
          if (lastIds[row] > hits.afterId(probe) && rowBlocks[row] === block)
            this.bound.verify(hits, probe, row, edits);
        }
      }
    }
  }
}

let forced: number | undefined;

/** Lets tests reach keys of this many parts on data too small to call for them. */
export function forceKeys(whole: number | undefined): void {
  forced = whole;
}
