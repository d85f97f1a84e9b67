/** Reads the lists of prefixes, which `indexer/prefixes.ts` describes. `filter/prefix-plan.ts` has the reasoning. */
import { ROW_BITS } from '../codes';
import {
  BLOCK_CLASSES,
  BLOCK_ROWS,
  CANDIDATES,
  GRAM_HASHES,
  GRAM_WEIGHTS,
  MATCHES,
  MOST_CANDIDATES,
  MOST_MATCHES,
  MOST_PREFIX_GRAMS,
  PREFIX_BLOCK,
  SIZE_CLASSES,
  SORTING,
  TABLES,
  TYPED,
} from '../lookup-layout';
import { ITEM, mergeSort } from './merge-sort';

/** What a row of each size class must share. */
const NEEDED: i32 = TABLES;
/** For each four bits of a signature and each of their values, the weight of the query's grams that have those bits. */
const NIBBLE_WEIGHTS: i32 = NEEDED + SIZE_CLASSES;
/** The ranks of the query's grams as they come, and a vector of NO_RANK after them. */
const RANKS: i32 = NIBBLE_WEIGHTS + 128;
/** Its grams from the commonest up. Where a repeat or an unknown one would stand, there is one of no weight. */
const SORTED: i32 = RANKS + 4 * MOST_PREFIX_GRAMS + 16;
/** By a rank of sixteen bits, its place among those. For any other rank it has whatever was left there. */
const PLACES: i32 = MATCHES;
const GRAM: i32 = 16;
/** So much of each list is asked for at once, so that the cache misses overlap. More would often go unread. */
const TOUCHED_BYTES: i32 = 640;
const NO_RANK: i32 = 0x7fffffff;

@unmanaged
class Gram {
  /** Higher for a rarer gram. */
  rank: i32;
  from: i32;
  to: i32;
  weight: i32;
}

function isSame(gram: i32, other: i32, q: i32): bool {
  let difference = 0;
  for (let at = 0; at < 4 * q; at += 4) difference |= load<i32>(gram + at) ^ load<i32>(other + at);
  return difference === 0;
}

/** Where a gram of this rank is among SORTED, if it is there. Counting takes no branch that could be mispredicted. */
function placeOf(scratch: i32, count: i32, rank: i32): Gram {
  let lower = 0;
  for (let at = 0; at < count; at += 4)
    lower += popcnt(i32x4.bitmask(i32x4.lt_s(v128.load(scratch + 4 * at, RANKS), i32x4.splat(rank))));
  return changetype<Gram>(scratch + SORTED + GRAM * lower);
}

export function findGrams(scratch: i32, slots: i32, mask: i32, records: i32, q: i32, step: i32, count: i32): i32 {
  assert(count <= MOST_PREFIX_GRAMS);
  let distinct = 0;
  for (let at = scratch; at < scratch + 4 * count; at += 4)
    store<i32>(at, load<i32>(records + 4 * load<i32>(slots + 4 * (load<i32>(at, GRAM_HASHES) & mask))), RANKS);
  for (let number = 0; number < count; number++) {
    const at = scratch + 4 * number;
    const gram = scratch + TYPED + 4 * step * number;
    let slot = load<i32>(at, GRAM_HASHES);
    let record = 0;
    do record = load<i32>(slots + 4 * (slot++ & mask));
    while (record !== 0 && !isSame(gram, records + 4 * record - 4, q));
    const fields = records + 4 * (record - 1 + q);
    store<i32>(at, fields, GRAM_HASHES);
    store<i32>(at, record === 0 ? NO_RANK : load<i32>(fields), RANKS);
    v128.store(scratch + GRAM * number, i32x4(NO_RANK, 0, 0, 0), SORTED);
    if (record !== 0) continue;
    let earlier = scratch + TYPED;
    while (!isSame(gram, earlier, q)) earlier += 4 * step;
    distinct += i32(earlier === gram);
  }
  v128.store(scratch + 4 * count, i32x4.splat(NO_RANK), RANKS);
  store<i32>(scratch + GRAM * count, NO_RANK, SORTED);
  for (let at = scratch; at < scratch + 4 * count; at += 4) {
    const rank = load<i32>(at, RANKS);
    if (rank === NO_RANK) continue;
    const gram = placeOf(scratch, count, rank);
    distinct += i32(gram.rank !== rank);
    v128.store(changetype<i32>(gram), v128.load(load<i32>(at, GRAM_HASHES)));
    gram.weight = load<i32>(at, GRAM_WEIGHTS);
    store<u8>(scratch + (rank & 0xffff), (changetype<i32>(gram) - scratch - SORTED) >> ctz(GRAM), PLACES);
  }
  return distinct;
}

function listNeeded(scratch: i32, least: f32, fixed: f32, perClass: f32, perRoot: f32): void {
  let sizes = f32x4(0, 1, 2, 3);
  for (let at = scratch; at < scratch + SIZE_CLASSES; at += 4, sizes = f32x4.add(sizes, f32x4.splat(4))) {
    const byClass = f32x4.add(f32x4.splat(fixed), f32x4.mul(f32x4.splat(perClass), sizes));
    const needed = f32x4.add(byClass, f32x4.mul(f32x4.splat(perRoot), f32x4.sqrt(sizes)));
    const whole = f32x4.pmin(f32x4.ceil(f32x4.pmax(needed, f32x4.splat(least))), f32x4.splat(255));
    // Adding 2²³ leaves a whole number in a float's lowest byte.
    const bytes = i8x16.swizzle(f32x4.add(whole, f32x4.splat(0x800000)), i32x4.splat(0x0c080400));
    v128.store32_lane(at, bytes, 0, NEEDED);
  }
}

/** The weight that one byte of each of sixteen signatures may share with the query. `tables` has those of its two halves. */
function weigh(bytes: v128, tables: i32): v128 {
  const low = i8x16.swizzle(v128.load(tables), v128.and(bytes, i8x16.splat(15)));
  return i8x16.add(low, i8x16.swizzle(v128.load(tables, 16), v128.and(i16x8.shr_u(bytes, 4), i8x16.splat(15))));
}

export function screenPrefixes(
  scratch: i32,
  entries: i32,
  gramCount: i32,
  least: f32,
  fixed: f32,
  perClass: f32,
  perRoot: f32,
): i32 {
  const grams = scratch + SORTED;
  const end = grams + GRAM * gramCount;
  const tables = scratch + NIBBLE_WEIGHTS;
  let touched = 0;
  for (let line = 0; line < TOUCHED_BYTES; line += 64) {
    for (let at = grams + GRAM * (gramCount >> 2); at < end; at += GRAM) {
      const gram = changetype<Gram>(at);
      touched += load<i32>(
        entries + min(PREFIX_BLOCK * (gram.from >> 4) + line, PREFIX_BLOCK * (gram.to >> 4) + BLOCK_ROWS),
      );
    }
  }
  store<i32>(scratch, touched, CANDIDATES);
  listNeeded(scratch, least, fixed, perClass, perRoot);
  for (let at = tables; at < tables + 128; at += 16) v128.store(at, i8x16.splat(0));
  let count = 0;
  for (let at = grams, left = 0; at < end; at += GRAM) {
    const gram = changetype<Gram>(at);
    const table = tables + 4 * (gram.rank & 28);
    const bit = i8x16.splat(i8(i32(1) << (gram.rank & 3)));
    const hasBit = i8x16.eq(v128.and(i8x16(0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15), bit), bit);
    v128.store(table, i8x16.add(v128.load(table), v128.and(hasBit, i8x16.splat(i8(gram.weight)))));
    // This gram and the commoner ones are all that a row can share, if it has no rarer one.
    left += gram.weight;
    assert(left <= 255);
    for (let entry = gram.from; entry < gram.to; entry = (entry | 15) + 1) {
      const block = entries + PREFIX_BLOCK * (entry >> 4);
      const smallest = i32(load<u8>(block + (entry & 15), BLOCK_CLASSES));
      if (i32(load<u8>(scratch + smallest, NEEDED)) > left) break;
      // A row that is over 15 classes larger gets 0 here, and so passes.
      const larger = i8x16.sub(v128.load(block, BLOCK_CLASSES), i8x16.splat(i8(smallest)));
      const needed = i8x16.swizzle(v128.load(scratch + smallest, NEEDED), larger);
      const most = i8x16.add(
        i8x16.add(weigh(v128.load(block), tables), weigh(v128.load(block, 16), tables + 32)),
        i8x16.add(weigh(v128.load(block, 32), tables + 64), weigh(v128.load(block, 48), tables + 96)),
      );
      const own = (-1 << (entry & 15)) & ((1 << min(16, gram.to - (entry & ~15))) - 1);
      for (let lanes = i8x16.bitmask(i8x16.ge_u(most, needed)) & own; lanes !== 0; lanes &= lanes - 1) {
        const sizeClass = i32(load<u8>(block + ctz(lanes), BLOCK_CLASSES));
        const row = load<i32>(block + 4 * ctz(lanes), BLOCK_ROWS);
        store<i32>(scratch + 4 * count++, (sizeClass << ROW_BITS) | row, CANDIDATES);
        if (count === MOST_CANDIDATES) return count;
      }
    }
  }
  return count;
}

export function countShared(scratch: i32, starts: i32, ranks: i32, rankBytes: i32, gramCount: i32, count: i32): i32 {
  const end = scratch + 4 * count;
  const rows = (1 << ROW_BITS) - 1;
  let touched = 0;
  for (let at = scratch; at < end; at += 4)
    touched += load<i32>(ranks + rankBytes * load<i32>(starts + 4 * (load<i32>(at, CANDIDATES) & rows)));
  store<i32>(scratch, touched, SORTING);
  let kept = 0;
  for (let at = scratch; at < end && kept < MOST_MATCHES; at += 4) {
    const word = load<i32>(at, CANDIDATES);
    const start = starts + 4 * (word & rows);
    let shared = 0;
    for (let own = load<i32>(start); own < load<i32>(start, 4); own++) {
      const rank = rankBytes === 2 ? i32(load<u16>(ranks + 2 * own)) : load<i32>(ranks + 4 * own);
      const gram =
        rankBytes === 2
          ? changetype<Gram>(scratch + SORTED + GRAM * min(gramCount, i32(load<u8>(scratch + rank, PLACES))))
          : placeOf(scratch, gramCount, rank);
      shared += gram.weight & -i32(gram.rank === rank);
    }
    store<i32>(scratch + ITEM * kept, shared, SORTING);
    store<i32>(scratch + ITEM * kept, word & rows, SORTING + 4);
    store<i32>(scratch + ITEM * kept, load<i32>(start, 4) - load<i32>(start), SORTING + 8);
    kept += i32(shared >= i32(load<u8>(scratch + (word >>> ROW_BITS), NEEDED)));
  }
  mergeSort(scratch + SORTING, kept, scratch + MATCHES);
  return kept;
}
