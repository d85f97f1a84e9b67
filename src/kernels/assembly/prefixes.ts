/** Reads the lists of prefixes, which `indexer/prefixes.ts` describes. `filter/prefix-plan.ts` has the reasoning. */
import { ROW_BITS } from '../codes';
import { CANDIDATES, INPUTS, MOST_CANDIDATES, MOST_PREFIX_GRAMS, SIZE_CLASSES, TABLES } from '../lookup-layout';

/** For each byte of a signature, the weight of the query's grams whose bits it has. Then what each size class needs. */
const WEIGHTS: i32 = TABLES;
const NEEDED: i32 = WEIGHTS + 4 * 256 * 2;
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

function addWeight(scratch: i32, gram: Gram): void {
  const table = scratch + 512 * ((gram.rank >> 3) & 3);
  const bit = i16x8.splat(i16(1) << i16(gram.rank & 7));
  const weight = i16x8.splat(i16(gram.weight));
  let bytes = i16x8(0, 1, 2, 3, 4, 5, 6, 7);
  for (let at = table; at < table + 512; at += 16, bytes = i16x8.add(bytes, i16x8.splat(8))) {
    const added = v128.and(weight, i16x8.eq(v128.and(bytes, bit), bit));
    v128.store(at, i16x8.add(v128.load(at, WEIGHTS), added), WEIGHTS);
  }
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

/** `left` is the weight of this gram and of the commoner ones, which is all that a row can share if it has no rarer one. */
function read(scratch: i32, entries: i32, gram: Gram, left: i32, count: i32): i32 {
  for (let at = gram.from, to = gram.to; at < to && count < MOST_CANDIDATES; at++) {
    const word = load<i32>(entries + 8 * at);
    const needed = load<i32>(scratch + 4 * (word >>> ROW_BITS), NEEDED);
    if (needed > left) break;
    const signature = load<i32>(entries + 8 * at, 4);
    let most = i32(load<u16>(scratch + 2 * (signature & 255), WEIGHTS));
    most += load<u16>(scratch + 2 * ((signature >>> 8) & 255), WEIGHTS + 512);
    most += load<u16>(scratch + 2 * ((signature >>> 16) & 255), WEIGHTS + 1024);
    most += load<u16>(scratch + 2 * (signature >>> 24), WEIGHTS + 1536);
    if (most >= needed) store<i32>(scratch + 4 * count++, word & ((1 << ROW_BITS) - 1), CANDIDATES);
  }
  return count;
}

export function screenPrefixes(
  scratch: i32,
  directory: i32,
  entries: i32,
  gramCount: i32,
  least: f64,
  fixed: f64,
  perClass: f64,
  perRoot: f64,
): i32 {
  assert(gramCount <= MOST_PREFIX_GRAMS);
  const grams = scratch + INPUTS;
  const end = grams + GRAM * gramCount;
  sortCommonestFirst(grams, end, directory);
  let touched = 0;
  for (let at = grams + GRAM * (gramCount >> 1); at < end; at += GRAM)
    touched += load<i32>(entries + 8 * changetype<Gram>(at).from);
  store<i32>(scratch, touched, CANDIDATES);
  for (let size = 0; size < SIZE_CLASSES; size++) {
    const needed = max(least, fixed + perClass * f64(size) + perRoot * sqrt(f64(size)));
    store<i32>(scratch + 4 * size, i32(ceil(needed)), NEEDED);
  }
  for (let at = scratch + WEIGHTS; at < scratch + NEEDED; at += 16) v128.store(at, i32x4.splat(0));
  let count = 0;
  for (let at = grams, left = 0; at < end; at += GRAM) {
    const gram = changetype<Gram>(at);
    addWeight(scratch, gram);
    left += gram.weight;
    assert(left <= 0xffff);
    if (left >= load<i32>(scratch, NEEDED)) count = read(scratch, entries, gram, left, count);
  }
  return count;
}
