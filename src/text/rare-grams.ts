/**
 * The prefix filter (Chaudhuri, Ganti and Kaushik), with a threshold. Put all grams in one order, the rarest first. If a
 * match lacks at most d of a text's grams, then the first T grams that the two share are among the first d + T of each.
 * A join of long texts therefore indexes, and looks up, only that prefix.
 *
 * Any order gives the right answer. This one comes from a sample's counts in a table small enough for the cache.
 */
import { IntList } from '../int-list.js';
import { hashGrams } from './gram-hash.js';

export const RARITY_SLOTS = 2 ** 19;
/** A gram's key is its count, then a few bits of its hash, which keep the ties small. */
const TIE_BITS = 3;
const KEYS = 256 << TIE_BITS;

/** It is plain data, so that workers can share it. */
export interface GramOrder {
  /** By hash, up to 255. */
  counts: Uint8Array;
  /** The least part of its own grams that a text shares with any match. */
  sharedPart: number;
  /** T. Higher lets fewer unrelated pairs through, and makes prefixes longer. */
  threshold: number;
}

const hashes = new IntList();
const keys = new IntList();
const distinct = new IntList();
const seen = new IntList();
const gramsWithKey = new Int32Array(KEYS);

export function countGrams(padded: Int32Array, count: number, q: number, counts: Uint8Array): void {
  hashGrams(padded, 0, 1, count, q, hashes.resize(count), 0);
  for (let at = 0; at < count; at++) {
    const slot = hashes.items[at] & (RARITY_SLOTS - 1);
    counts[slot] = Math.min(255, counts[slot] + 1);
  }
}

/** Lists the first position of each distinct gram. */
function findDistinct(padded: Int32Array, count: number, q: number): void {
  const mask = 2 ** (32 - Math.clz32(4 * count)) - 1;
  const slots = seen.resize(mask + 1).fill(0, 0, mask + 1);
  const hash = hashes.items;
  const positions = distinct.resize(count);
  let size = 0;
  for (let at = 0; at < count; at++) {
    let slot = hash[at] & mask;
    while (slots[slot] > 0 && !(hash[slots[slot] - 1] === hash[at] && isSameGram(padded, slots[slot] - 1, at, q)))
      slot = (slot + 1) & mask;
    if (slots[slot] > 0) continue;
    slots[slot] = at + 1;
    positions[size++] = at;
  }
  distinct.length = size;
}

/**
 * Writes the prefix of a text's `count` grams to `out`, as q code points each, and returns the number of distinct grams
 * in the whole text. Grams with equal keys are in or out together, so the order needs no tie-break.
 */
export function selectRareGrams(padded: Int32Array, count: number, q: number, order: GramOrder, out: IntList): number {
  hashGrams(padded, 0, 1, count, q, hashes.resize(count), 0);
  findDistinct(padded, count, q);
  const { items: positions, length: size } = distinct;
  const { counts } = order;
  const key = keys.resize(size);
  for (let i = 0; i < size; i++) {
    const hash = hashes.items[positions[i]];
    key[i] = (counts[hash & (RARITY_SLOTS - 1)] << TIE_BITS) | (hash >>> (32 - TIE_BITS));
  }
  gramsWithKey.fill(0);
  for (let i = 0; i < size; i++) gramsWithKey[key[i]]++;
  const wanted = Math.min(size, size - Math.ceil(order.sharedPart * size) + order.threshold);
  let [keyEnd, selected] = [0, 0];
  while (selected < wanted) selected += gramsWithKey[keyEnd++];
  for (let i = 0, kept = 0; i < size; i++) {
    positions[kept] = positions[i];
    kept += (key[i] - keyEnd) >>> 31;
  }
  const grams = out.resize(selected * q);
  for (let i = 0; i < selected; i++) for (let j = 0; j < q; j++) grams[i * q + j] = padded[positions[i] + j];
  return size;
}

function isSameGram(padded: Int32Array, a: number, b: number, q: number): boolean {
  for (let i = 0; i < q; i++) if (padded[a + i] !== padded[b + i]) return false;
  return true;
}
