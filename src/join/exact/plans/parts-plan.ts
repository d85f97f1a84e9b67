/**
 * The plan for rows that may have a few edits. A length at a time and a key at a time, the rows go into a hash table
 * small enough for the cache, and every probe of a fitting length is looked up in it.
 */
import { lowerBound } from '../../../support/int-list.js';
import type { EditBound } from './edit-bound.js';
import { chanceOf, informationOf, type Key, keysOf, placesOf } from './keys.js';
import { type Group, type Partners, type PartsTable, PlainParts } from './parts-table.js';
import { SimdParts } from './simd-parts.js';
import { MAX_SUBSEQUENCE_LENGTH, subsequenceCost } from './subsequence-plan.js';
import type { Hits } from './window.js';

/** Nanoseconds to put a row in a table, to look a probe up, and for each row that it meets there. `subsequenceCost` is in the same unit. */
const ENTRY_COST = 12;
const LOOKUP_COST = 10;
const MEETING_COST = 1;
/** Beyond this many edits, ever more of the rows that are met pass the parity test, and have to be verified. */
const SELECTIVE_EDITS = 3;
/** To put a row in a tile, or to ask one for a probe of another length. */
const TILE_COST = 30;

export class PartsPlan {
  constructor(
    private readonly hits: Hits,
    private readonly bound: EditBound,
  ) {}

  /** Answers for the table's groups up to `toGroup`. Returns the lengths that it has left, because the subsequence plan costs less for them. */
  run(toGroup: number): Set<number> {
    const left = new Set<number>();
    const { hits, bound } = this;
    const { table, own } = hits;
    const { sorted, starts } = hits.probesByLength();
    const parts = SimdParts.for(hits, bound, starts, toGroup) ?? new PlainParts(hits, bound);
    for (let group = 0; group < toGroup; group++) {
      const length = table.lengths[group];
      const partners: Partners[] = [];
      for (let other = lowerBound(own.lengths, length - bound.edits(length, 0)); other < own.lengths.length; other++) {
        const probeLength = own.lengths[other];
        if (probeLength > bound.longestMatch(length)) break;
        const probes = sorted.subarray(starts[probeLength], starts[probeLength + 1]);
        const [edits, lead] = [bound.edits(length, probeLength), Math.abs(probeLength - length)];
        if (probes.length > 0 && lead <= edits)
          partners.push({ probes, length: probeLength, edits, flips: 2 * edits - lead });
      }
      const [from, to] = [table.firstRows[group], table.firstRows[group + 1]];
      const wanted = partners.length === 0 ? 0 : countAbove(table.lastIds, from, to, hits.afterId(0));
      if (wanted === 0) continue;
      const rows = { from, to, length, wanted };
      const keys = this.chooseKeys(rows, partners, parts instanceof SimdParts && length <= MAX_SUBSEQUENCE_LENGTH);
      if (keys === undefined) left.add(length);
      else this.joinGroup(parts, rows, partners, keys);
    }
    return left;
  }

  private joinGroup(parts: PartsTable, group: Group, partners: Partners[], keys: Key[]): void {
    parts.open(group, partners);
    for (const key of keys) {
      const lookups = partners
        .map((some) => ({ some, places: placesOf(key, group.length, some.length, some.edits) }))
        .filter(({ places }) => places.length > 0);
      if (lookups.length > 0) parts.index(key);
      for (const { some, places } of lookups) parts.lookUp(some, places);
    }
  }

  /**
   * Longer keys meet fewer rows by chance, but there are more of them. With none at all, every row is met once.
   * With `mayLeave`, returns undefined where the subsequence plan is cheaper.
   */
  private chooseKeys({ from, to, length, wanted }: Group, partners: Partners[], mayLeave: boolean): Key[] | undefined {
    const { table } = this.hits;
    const { edits } = partners[partners.length - 1];
    const most = Math.max(0, Math.min(2, length - edits));
    const information = informationOf(table, from, to, length);
    const forced = this.hits.window.criteria.forced?.keys;
    if (forced === 'none' && mayLeave) return undefined;
    if (typeof forced === 'number') return keysOf(information, edits, Math.min(forced, most), this.bound.swaps);
    const costIfLeft = (some: Partners): number =>
      some.probes.length * subsequenceCost(wanted / table.blockCount, length, some.edits);
    const meeting = MEETING_COST * Math.max(1, edits / SELECTIVE_EDITS);
    let best: Key[] | undefined;
    let least = mayLeave
      ? partners.reduce((sum, some) => sum + costIfLeft(some), (wanted + this.hits.live) * TILE_COST)
      : Number.POSITIVE_INFINITY;
    for (let whole = 0; whole <= most && least > wanted * ENTRY_COST * (edits + 1); whole++) {
      const keys = keysOf(information, edits, whole, this.bound.swaps);
      const lookups: number[] = [];
      let cost = keys.length * wanted * ENTRY_COST;
      for (let at = 0; at < keys.length && cost < least; at++) {
        const placesFor = (some: Partners): number => placesOf(keys[at], length, some.length, some.edits).length / 2;
        lookups.push(partners.reduce((sum, some) => sum + some.probes.length * placesFor(some), 0));
        cost += lookups[at] * LOOKUP_COST;
      }
      for (let at = 0; at < keys.length && cost < least; at++)
        cost += (lookups[at] * chanceOf(table, from, to, keys[at]) * wanted * meeting) / table.blockCount;
      if (cost < least) [best, least] = [keys, cost];
    }
    return best;
  }
}

function countAbove(ids: Int32Array, from: number, to: number, afterId: number): number {
  let count = 0;
  for (let row = from; row < to; row++) count += (afterId - ids[row]) >>> 31;
  return count;
}
