/**
 * A text's rarest grams, as in Chaudhuri, Ganti and Kaushik's prefix filter. Any choice gives the right answer, so rarity
 * comes from a sample's counts, by hash, in a table small enough for the cache.
 */
import { IntList } from '../int-list.js';
import { hashGrams } from './gram-hash.js';
import { pad } from './grams.js';

export const RARITY_SLOTS = 2 ** 19;
const COMMONEST = 255;

export class RareGrams {
  private readonly q: number;
  private readonly counts: Uint8Array;
  private readonly padded = new IntList();
  private readonly hashes = new IntList();
  private readonly slots = new IntList();
  /** The hashes of the last text's distinct grams. */
  private readonly distinct = new IntList();
  private readonly gramsWithCount = new Int32Array(COMMONEST + 1);

  /** `counts` has RARITY_SLOTS items. */
  constructor(q: number, counts: Uint8Array) {
    this.q = q;
    this.counts = counts;
  }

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

  /** Appends the hashes of the last text's `wanted` rarest grams, or of all if it has fewer. */
  appendRarest(wanted: number, out: IntList): void {
    const { counts, gramsWithCount } = this;
    const { items, length } = this.distinct;
    gramsWithCount.fill(0);
    for (let i = 0; i < length; i++) gramsWithCount[counts[items[i] & (RARITY_SLOTS - 1)]]++;
    let [limit, tied] = [0, Math.min(wanted, length)];
    while (tied > gramsWithCount[limit]) tied -= gramsWithCount[limit++];
    for (let i = 0; i < length; i++) {
      const count = counts[items[i] & (RARITY_SLOTS - 1)];
      if (count < limit || (count === limit && tied-- > 0)) out.push(items[i]);
    }
  }
}

function isSameGram(padded: Int32Array, a: number, b: number, q: number): boolean {
  for (let i = 0; i < q; i++) if (padded[a + i] !== padded[b + i]) return false;
  return true;
}
