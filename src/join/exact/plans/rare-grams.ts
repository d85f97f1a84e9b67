/**
 * Picks a text's rarest grams. Any order gives the right answer if all texts use it, so rarity comes from a sample's counts,
 * by hash, in a table small enough for the cache.
 */
import { IntList } from '../../../support/int-list.js';
import { hashGrams } from '../../../text/gram-hash.js';
import { pad } from '../../../text/grams.js';

export const RARITY_SLOTS = 2 ** 19;
const COMMONEST = 255;
/** So many bits of their hashes order the grams of one count. */
const TIE_BITS = 4;

export class RareGrams {
  private readonly padded = new IntList();
  private readonly hashes = new IntList();
  private readonly slots = new IntList();
  /** The hashes of the last text's distinct grams. */
  private readonly distinct = new IntList();
  private readonly gramsWithRank = new Int32Array((COMMONEST + 1) << TIE_BITS);

  /** `counts` has RARITY_SLOTS items. */
  constructor(
    private readonly q: number,
    private readonly counts: Uint8Array,
  ) {}

  /** Takes up a text, and returns its number of distinct grams. */
  read(points: IntList): number {
    const { q } = this;
    const count = pad(points, q, this.padded);
    const padded = this.padded.items;
    const hashes = this.hashes.resize(count);
    hashGrams(padded, 0, 1, count, q, hashes, 0);
    const mask = 2 ** (32 - Math.clz32(4 * count)) - 1;
    const slots = this.slots.resize(mask + 1).fill(-1, 0, mask + 1);
    const distinct = this.distinct.resize(count);
    let size = 0;
    for (let at = 0; at < count; at++) {
      let slot = hashes[at] & mask;
      while (slots[slot] >= 0 && !(hashes[slots[slot]] === hashes[at] && isSameGram(padded, slots[slot], at, q)))
        slot = (slot + 1) & mask;
      if (slots[slot] >= 0) continue;
      slots[slot] = at;
      distinct[size++] = hashes[at];
    }
    this.distinct.length = size;
    return size;
  }

  /** Counts the last text's grams into the sample. */
  count(): void {
    for (const hash of this.distinct.view()) {
      const slot = hash & (RARITY_SLOTS - 1);
      this.counts[slot] = Math.min(COMMONEST, this.counts[slot] + 1);
    }
  }

  /** Appends the hashes of the last text's `wanted` rarest grams, and of any that tie with those. Needs it to have so many. */
  appendRarest(wanted: number, out: IntList): void {
    const { counts, gramsWithRank } = this;
    const { items, length } = this.distinct;
    const ranks = this.hashes.items;
    gramsWithRank.fill(0);
    for (let i = 0; i < length; i++) {
      ranks[i] = (counts[items[i] & (RARITY_SLOTS - 1)] << TIE_BITS) | (items[i] >>> (32 - TIE_BITS));
      gramsWithRank[ranks[i]]++;
    }
    let limit = 0;
    for (let taken = 0; taken < wanted; ) taken += gramsWithRank[limit++];
    const rarest = out.reserve(length + 1);
    let end = out.length;
    for (let i = 0; i < length; i++) {
      rarest[end] = items[i];
      end += (ranks[i] - limit) >>> 31;
    }
    out.length = end;
  }
}

function isSameGram(padded: Int32Array, a: number, b: number, q: number): boolean {
  for (let i = 0; i < q; i++) if (padded[a + i] !== padded[b + i]) return false;
  return true;
}
