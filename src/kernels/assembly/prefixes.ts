/** Reads the lists of prefixes, which `indexer/prefixes.ts` describes. `filter/prefix-plan.ts` has the reasoning. */
import { ROW_BITS } from '../codes';
import { CANDIDATES, INPUTS, MOST_CANDIDATES, MOST_PREFIX_GRAMS, SIZE_CLASSES, TABLES } from '../lookup-layout';

/** What a row of each size class must share. */
const NEEDED: i32 = TABLES;
const GRAM: i32 = 16;

/** The caller fills in the first two fields. */
@unmanaged
class Gram {
  /** Its number, and then its rank, which is higher for a rarer gram. */
  rank: i32;
  weight: i32;
  from: i32;
  to: i32;
}

function sortCommonestFirst(grams: i32, end: i32, directory: i32): void {
  for (let at = grams; at < end; at += GRAM) {
    const gram = changetype<Gram>(at);
    const record = directory + 12 * gram.rank;
    gram.rank = load<i32>(record);
    gram.from = load<i32>(record, 4);
    gram.to = load<i32>(record, 8);
  }
  for (let next = grams + GRAM; next < end; next += GRAM) {
    const item = v128.load(next);
    const rank = changetype<Gram>(next).rank;
    let at = next;
    for (; at > grams && changetype<Gram>(at - GRAM).rank > rank; at -= GRAM) v128.store(at, v128.load(at - GRAM));
    v128.store(at, item);
  }
}

function listNeeded(scratch: i32, least: f32, fixed: f32, perClass: f32, perRoot: f32): void {
  let sizes = f32x4(0, 1, 2, 3);
  for (let at = scratch; at < scratch + 4 * SIZE_CLASSES; at += 16, sizes = f32x4.add(sizes, f32x4.splat(4))) {
    const byClass = f32x4.add(f32x4.splat(fixed), f32x4.mul(f32x4.splat(perClass), sizes));
    const needed = f32x4.add(byClass, f32x4.mul(f32x4.splat(perRoot), f32x4.sqrt(sizes)));
    v128.store(at, i32x4.trunc_sat_f32x4_s(f32x4.ceil(f32x4.pmax(needed, f32x4.splat(least)))), NEEDED);
  }
}

export function screenPrefixes(
  scratch: i32,
  directory: i32,
  entries: i32,
  gramCount: i32,
  least: f32,
  fixed: f32,
  perClass: f32,
  perRoot: f32,
): i32 {
  assert(gramCount <= MOST_PREFIX_GRAMS);
  const grams = scratch + INPUTS;
  const end = grams + GRAM * gramCount;
  sortCommonestFirst(grams, end, directory);
  let touched = 0;
  for (let at = grams + GRAM * (gramCount >> 1); at < end; at += GRAM)
    touched += load<i32>(entries + 8 * changetype<Gram>(at).from);
  store<i32>(scratch, touched, CANDIDATES);
  listNeeded(scratch, least, fixed, perClass, perRoot);
  // For each bit of a signature, the weight of the query's grams that have it, as slices; and what does not fit in those.
  let ones = 0;
  let twos = 0;
  let fours = 0;
  let eights = 0;
  let sixteens = 0;
  let beyond = 0;
  let count = 0;
  for (let at = grams, left = 0; at < end; at += GRAM) {
    const gram = changetype<Gram>(at);
    const bit = gram.rank & 31;
    const low = ((ones >> bit) & 1) + 2 * ((twos >> bit) & 1) + 4 * ((fours >> bit) & 1);
    const before = low + 8 * ((eights >> bit) & 1) + 16 * ((sixteens >> bit) & 1);
    const after = min(31, before + gram.weight);
    const changed = before ^ after;
    beyond += before + gram.weight - after;
    ones ^= (changed & 1) << bit;
    twos ^= ((changed >> 1) & 1) << bit;
    fours ^= ((changed >> 2) & 1) << bit;
    eights ^= ((changed >> 3) & 1) << bit;
    sixteens ^= (changed >> 4) << bit;
    // This gram and the commoner ones are all that a row can share, if it has no rarer one.
    left += gram.weight;
    if (left < load<i32>(scratch, NEEDED)) continue;
    const isHeavy = (fours | eights | sixteens) !== 0;
    for (let entry = entries + 8 * gram.from, stop = entries + 8 * gram.to; entry !== stop; entry += 8) {
      const word = load<i32>(entry);
      const needed = load<i32>(scratch + 4 * (word >>> ROW_BITS), NEEDED);
      if (needed > left) break;
      const own = load<i32>(entry, 4);
      let most = beyond + popcnt(own & ones) + 2 * popcnt(own & twos);
      if (isHeavy) most += 4 * (popcnt(own & fours) + 2 * popcnt(own & eights) + 4 * popcnt(own & sixteens));
      if (most < needed) continue;
      store<i32>(scratch + 4 * count++, word & ((1 << ROW_BITS) - 1), CANDIDATES);
      if (count === MOST_CANDIDATES) return count;
    }
  }
  return count;
}
