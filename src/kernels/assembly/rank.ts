/** Turns a lookup's rows into matches, in the order that `search/ranking.ts` gives. */
import { AS_NORMALIZED } from '../codes';
import {
  BY_SCORE,
  COMPOSES,
  GIVES_WAY,
  HITS,
  MATCH_CLOSENESS,
  MATCH_DISTANCE,
  MATCH_END,
  MATCH_ENTRY,
  MATCH_FIELDS,
  MATCH_ID,
  MATCH_IS_SWAP,
  MATCH_LENGTH,
  MATCH_RANK,
  MATCHES,
  MERGES,
  MOST_UNITS,
  NARROW_TEXTS,
  RESULT,
  SORTING,
  SWAPS,
  TEXTS,
  TYPED,
} from '../lookup-layout';
import { ITEM, mergeSort } from './merge-sort';
import { Search, scratchOf } from './search';
import { closeness, isMeasurable, LONGEST_PATTERN, spell, toggleMasks } from './spell';
import { ONE_SWAP } from './two-edits';

export const HIT: i32 = 32;
/** A sort key has a byte for the closeness. */
const LONGEST_MEASURED: i32 = 255;

/** An entry that matches. */
@unmanaged
export class Hit {
  entry: i32;
  codes: i32;
  length: i32;
  /** What `withinTwo` said. */
  verdict: i32;
  /** Its row's slot among those met. */
  slot: i32;
  rank: i32;
  closeness: i32;
}

function hitAt(search: Search, number: i32): Hit {
  return changetype<Hit>(scratchOf(search) + HITS + HIT * number);
}

function distanceOf(hit: Hit): i32 {
  return min(2, hit.verdict);
}

function spellingOf(search: Search, hit: Hit): i32 {
  return load<i32>(search.entries + 8 * hit.entry, 4);
}

/** Works out each hit's rank and closeness. Returns false if one is beyond what can be measured here. */
function measure(search: Search, count: i32, typedLength: i32, flags: i32, isAsTyped: bool): bool {
  const text = scratchOf(search) + TEXTS;
  const composes = (flags & COMPOSES) !== 0;
  let hasMasks = false;
  let number = 0;
  for (; number < count; number++) {
    const hit = hitAt(search, number);
    const distance = distanceOf(hit);
    // With one or two edits, scores are in the order of twice the length over the distance.
    const first =
      flags & BY_SCORE && distance > 0 ? 0x7fff - (max(search.length, hit.length) << (2 - distance)) : distance;
    hit.rank = 2 * first + i32(hit.verdict !== ONE_SWAP);
    hit.closeness = distance;
    const spelling = spellingOf(search, hit);
    if (isAsTyped && spelling === AS_NORMALIZED && (flags & SWAPS) === 0) continue;
    if (!hasMasks) {
      if (typedLength > LONGEST_PATTERN || !isMeasurable(scratchOf(search) + TYPED, typedLength, composes)) break;
      toggleMasks(search, typedLength);
      hasMasks = true;
    }
    const length = spell(search, spelling, hit.codes, hit.length, text, LONGEST_MEASURED);
    if (length < 0 || (spelling >= 0 && !isMeasurable(text, length, composes))) break;
    hit.closeness = closeness(search, typedLength, text, length);
  }
  if (hasMasks) toggleMasks(search, typedLength);
  return number === count;
}

/** Lower for a higher weight. */
function weightKey(search: Search, hit: Hit): u64 {
  const bits = reinterpret<i64>(0.0 - load<f64>(search.weights + 8 * hit.entry));
  return u64(bits ^ ((bits >> 63) | (i64(1) << 63)));
}

function sort(search: Search, count: i32): void {
  const items = scratchOf(search) + SORTING;
  const spare = scratchOf(search) + MATCHES;
  for (let number = 0; number < count; number++) {
    const hit = hitAt(search, number);
    const major = ((search.weights === 0 ? hit.rank : 0) << 8) | hit.closeness;
    store<u64>(items + ITEM * number, (u64(major) << 32) | u64(load<u32>(search.entries + 8 * hit.entry)));
    store<Hit>(items + ITEM * number, hit, 8);
  }
  mergeSort(items, count, spare);
  // A weight comes between the rank and the closeness, and fills a key by itself.
  for (let pass = 0; search.weights !== 0 && count > 1 && pass < 2; pass++) {
    for (let item = items; item < items + ITEM * count; item += ITEM) {
      const hit = load<Hit>(item, 8);
      store<u64>(item, pass === 0 ? weightKey(search, hit) : u64(hit.rank));
    }
    mergeSort(items, count, spare);
  }
}

/** Writes the texts again with a byte to a unit, and returns whether they fit that. */
function narrow(scratch: i32, size: i32): bool {
  let all = i32x4.splat(0);
  v128.store(scratch + 2 * size, all, TEXTS);
  for (let at = 0; at < size; at += 8) {
    const units = v128.load(scratch + 2 * at, TEXTS);
    v128.store64_lane(scratch + at, i8x16.narrow_i16x8_u(units, units), 0, NARROW_TEXTS);
    all = v128.or(all, units);
  }
  return !v128.any_true(i16x8.shr_u(all, 8));
}

/** Writes the first `limit` of `count` hits as matches. Returns how many, or GIVES_WAY. */
export function rank(search: Search, count: i32, limit: i32, typedLength: i32, flags: i32, isAsTyped: bool): i32 {
  const scratch = scratchOf(search);
  if ((count > 1 || flags & MERGES) && !measure(search, count, typedLength, flags, isAsTyped)) return GIVES_WAY;
  sort(search, count);
  count = min(count, limit);
  let end = 0;
  for (let number = 0; number < count; number++) {
    const hit = load<Hit>(scratch + ITEM * number, SORTING + 8);
    const out = scratch + TEXTS + 2 * end;
    const length = spell(search, spellingOf(search, hit), hit.codes, hit.length, out, MOST_UNITS - end);
    if (length < 0) return GIVES_WAY;
    end += length;
    const match = scratch + MATCHES + 4 * MATCH_FIELDS * number;
    store<i32>(match, load<i32>(search.entries + 8 * hit.entry), 4 * MATCH_ID);
    store<i32>(match, distanceOf(hit), 4 * MATCH_DISTANCE);
    store<i32>(match, max(search.length, hit.length), 4 * MATCH_LENGTH);
    store<i32>(match, end, 4 * MATCH_END);
    store<i32>(match, hit.entry, 4 * MATCH_ENTRY);
    store<i32>(match, hit.rank, 4 * MATCH_RANK);
    store<i32>(match, i32(hit.verdict === ONE_SWAP), 4 * MATCH_IS_SWAP);
    store<i32>(match, hit.closeness, 4 * MATCH_CLOSENESS);
  }
  store<i32>(scratch, i32(narrow(scratch, end)), RESULT);
  return count;
}
