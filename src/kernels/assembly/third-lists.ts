/**
 * Screens a whole-row search within two edits, after Li, Deng, Wang and Feng's Pass-Join. A row's first third starts the
 * query, or its last third ends it. Or else both have an edit, and its middle third is whole and at most one place off.
 *
 *   row     | mich | ael s | mith |
 *   query   | mic  | ael s | myth |
 *
 * Within one edit, any two thirds are enough, and the two with the shortest lists are read. A swap across a cut spoils the
 * thirds on both sides of it, so the outer one is also looked up with that swap undone.
 */
import { FIRST_SEED, LAST_SEED, MIDDLE_SEED } from '../codes';
import { AFTER_FIRST, BEFORE_LAST, FIRST, LAST, LIST_FIELDS, LISTS, QUERY, TYPED } from '../lookup-layout';
import { Search, scratchOf } from './search';
import { bucketOf, cutOf, hashCodes, mix, signatureOf, tagOf } from './thirds';

export const LIST: i32 = 4 * LIST_FIELDS;
/** Past this many bytes of one list, the processor has noticed the stream and fetches ahead by itself. */
const PREFETCHED: i32 = 256;

@unmanaged
export class List {
  size: i32;
  group: i32;
  part: i32;
  place: i32;
  /** The address of its bucket, and then of its entries. */
  start: i32;
  tag: i32;
  /** Where row 0 would have its codes, if it had this length. */
  origin: i32;
  length: i32;
  edits: i32;
  firstRow: i32;
  rowCount: i32;
}

/** Fills in the list at `at`, and starts the next as a copy of it. */
function add(search: Search, at: i32, part: i32, place: i32, hash: i32): i32 {
  const list = changetype<List>(at);
  const next = changetype<List>(at + LIST);
  list.part = part;
  list.place = place;
  list.start = search.thirdStarts + 4 * (list.firstRow + bucketOf(hash, list.rowCount));
  list.tag = tagOf(hash);
  next.group = list.group;
  next.origin = list.origin;
  next.length = list.length;
  next.edits = list.edits;
  next.firstRow = list.firstRow;
  next.rowCount = list.rowCount;
  return at + LIST;
}

function addMiddle(search: Search, at: i32, part: i32, from: i32, to: i32): i32 {
  if (from < 0 || to > search.length) return at;
  const query = scratchOf(search) + QUERY;
  return add(search, at, part, from, inline.always(hashCodes(MIDDLE_SEED, query, from, to)));
}

function addGroup(search: Search, at: i32, rowLength: i32, edits: i32): i32 {
  const query = scratchOf(search) + QUERY;
  const length = search.length;
  const lead = length - rowLength;
  const middle = cutOf(rowLength, 1);
  const last = cutOf(rowLength, 2);
  const end = last + lead;
  const swaps = search.swaps && abs(lead) < edits;
  if (middle <= length) at = add(search, at, FIRST, 0, inline.always(hashCodes(FIRST_SEED, query, 0, middle)));
  if (swaps && middle > 0 && middle < length)
    at = add(search, at, FIRST, 0, mix(hashCodes(FIRST_SEED, query, 0, middle - 1), load<u8>(query + middle)));
  if (end >= 0) at = add(search, at, LAST, end, inline.always(hashCodes(LAST_SEED, query, end, length)));
  if (swaps && end > 0 && end < length)
    at = add(search, at, LAST, end, hashCodes(mix(LAST_SEED, load<u8>(query + end - 1)), query, end + 1, length));
  if (edits < 2) {
    at = addMiddle(search, at, AFTER_FIRST, middle + lead, last + lead);
    return addMiddle(search, at, BEFORE_LAST, middle, last);
  }
  for (let shift = max(-1, lead - 1); shift <= min(1, lead + 1); shift++)
    at = addMiddle(search, at, AFTER_FIRST, middle + shift, last + shift);
  return at;
}

/** Empties the lists of one group that a search within one edit can do without, and returns where the next group's start. */
function keepShortest(from: i32, end: i32): i32 {
  let outer = 0;
  let early = 0;
  let late = 0;
  let to = from;
  for (; to < end && changetype<List>(to).group === changetype<List>(from).group; to += LIST) {
    const list = changetype<List>(to);
    outer += list.size & -(i32(list.part === FIRST) | i32(list.part === LAST));
    early += list.size & -i32(list.part <= AFTER_FIRST);
    late += list.size & -i32(list.part >= BEFORE_LAST);
  }
  const inner = select((1 << FIRST) | (1 << AFTER_FIRST), (1 << BEFORE_LAST) | (1 << LAST), early <= late);
  const kept = select((1 << FIRST) | (1 << LAST), inner, outer <= min(early, late));
  for (; from < to; from += LIST) changetype<List>(from).size &= -((kept >> changetype<List>(from).part) & 1);
  return to;
}

/** Finds the lists for the query's codes, starts loading them, and returns their number of entries. */
export function planLists(search: Search, length: i32, group: i32, firstCode: i32, bounds: i32, swaps: bool): i32 {
  const lists = scratchOf(search) + LISTS;
  search.length = length;
  search.swaps = swaps;
  search.signature = signatureOf(scratchOf(search) + QUERY, length, search.classes);
  let end = lists;
  for (let text = search.codes + firstCode; group < search.groupCount; group++) {
    const rowLength = load<i32>(search.lengths + 4 * group);
    if (rowLength > length + 2) break;
    assert(rowLength >= length - 2);
    const list = changetype<List>(end);
    list.group = group;
    list.length = rowLength;
    list.edits = (bounds >> (2 * (rowLength - length + 2))) & 3;
    list.firstRow = load<i32>(search.firstRows + 4 * group);
    list.rowCount = load<i32>(search.firstRows + 4 * group, 4) - list.firstRow;
    list.origin = text - list.firstRow * rowLength;
    text += list.rowCount * rowLength;
    if (abs(rowLength - length) <= list.edits) end = addGroup(search, end, rowLength, list.edits);
  }
  assert(end + LIST <= scratchOf(search) + TYPED);
  search.listsEnd = end;
  // This loop has no branch, so that its cache misses overlap.
  for (let at = lists; at < end; at += LIST) {
    const list = changetype<List>(at);
    const first = load<i32>(list.start);
    list.size = (load<i32>(list.start, 4) - first) >> 1;
    list.start = search.thirdWords + 4 * first;
  }
  for (let at = lists; at < end; ) at = changetype<List>(at).edits < 2 ? keepShortest(at, end) : at + LIST;
  let entries = 0;
  let touched = 0;
  for (let at = lists; at < end; at += LIST) {
    const list = changetype<List>(at);
    const last = max(0, 8 * min(list.size, PREFETCHED / 8) - 8);
    const start = select(list.start, at, list.size > 0);
    touched += load<i32>(start) + load<i32>(start + min(64, last)) + load<i32>(start + min(128, last));
    touched += load<i32>(start + last);
    entries += list.size;
  }
  search.touched = touched;
  return entries;
}

/** Clears the lowest bit of each lane where `step` is −1, and none where it is 0. */
function withoutLowest(bits: v128, step: v128): v128 {
  return v128.and(bits, i32x4.add(bits, step));
}

/** A bit for each of up to 64 entries from `from` on that passes the test of `verify/signature-check.ts`. */
export function passing(search: Search, list: List, from: i32, count: i32): u64 {
  const mostMissing = list.edits - max(0, list.length - search.length);
  const mostExtra = list.edits - max(0, search.length - list.length);
  const oneMissing = i32x4.splat(-i32(mostMissing > 0));
  const twoMissing = i32x4.splat(-i32(mostMissing > 1));
  const oneExtra = i32x4.splat(-i32(mostExtra > 0));
  const twoExtra = i32x4.splat(-i32(mostExtra > 1));
  const signature = i32x4.splat(search.signature);
  const entries = list.start + 8 * from;
  let passed: u64 = 0;
  for (let i = 0; i < count; i += 4) {
    const own = i32x4.shuffle(v128.load(entries + 8 * i), v128.load(entries + 8 * i, 16), 1, 3, 5, 7);
    const missing = withoutLowest(withoutLowest(v128.andnot(signature, own), oneMissing), twoMissing);
    const extra = withoutLowest(withoutLowest(v128.andnot(own, signature), oneExtra), twoExtra);
    passed |= u64(i32x4.bitmask(i32x4.eq(v128.or(missing, extra), i32x4.splat(0)))) << u64(i);
  }
  return passed & (u64(-1) >> u64(64 - count));
}

/**
 * Lists the rows that pass among the entries [from, to), each with its list, and starts loading their texts. Returns the
 * end of the candidates, and stops once that is past `full`.
 */
export function screen(search: Search, list: List, from: i32, to: i32, end: i32, full: i32): i32 {
  let touched = 0;
  for (; from < to && end <= full; from += 64) {
    for (let left = passing(search, list, from, min(64, to - from)); left !== 0; left &= left - 1) {
      const row = load<i32>(list.start + 8 * (from + i32(ctz(left)))) ^ list.tag;
      // An entry of another third has another tag, which puts it out of range. So does a forged row.
      if (u32(row - list.firstRow) >= u32(list.rowCount)) continue;
      touched += load<u8>(list.origin + row * list.length);
      store<i32>(end, row);
      store<List>(end, list, 4);
      end += 8;
    }
  }
  search.touched = touched;
  return end;
}
