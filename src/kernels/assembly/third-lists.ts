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
import {
  AFTER_FIRST,
  BEFORE_LAST,
  CANDIDATES,
  FIRST,
  LAST,
  LETTERS,
  LIST_FIELDS,
  LISTS,
  QUERY,
  TYPED,
} from '../lookup-layout';
import { Search, scratchOf } from './search';
import { middlePassing, outerPassing } from './signatures';
import { bothSides, bucketOf, cutOf, hashCodes, letterOf, mix, tagOf } from './thirds';

export const LIST: i32 = 4 * LIST_FIELDS;
/** Past this many cache lines of one list, the processor has noticed the stream and fetches ahead by itself. */
const PREFETCHED_LINES: i32 = 16;

@unmanaged
export class List {
  size: i32;
  group: i32;
  part: i32;
  place: i32;
  /** The address of its bucket, and then of its entries. */
  start: i32;
  tag: i32;
  /** Of the query's letters outside the third; and how far an entry's may differ, as `signatures.ts` takes it. */
  signature: i32;
  missing: i32;
  extra: i32;
  /** Where row 0 would have its codes, if it had this length. */
  origin: i32;
  length: i32;
  edits: i32;
  firstRow: i32;
  rowCount: i32;
}

/** Fills in the list at `at`, and starts the next as a copy of it. */
function add(search: Search, at: i32, part: i32, place: i32, hash: i32, signature: i32): i32 {
  const list = changetype<List>(at);
  const next = changetype<List>(at + LIST);
  list.part = part;
  list.place = place;
  list.start = search.thirdStarts + 4 * (list.firstRow + bucketOf(hash, list.rowCount));
  list.tag = tagOf(hash);
  list.signature = signature;
  next.group = list.group;
  next.missing = list.missing;
  next.extra = list.extra;
  next.origin = list.origin;
  next.length = list.length;
  next.edits = list.edits;
  next.firstRow = list.firstRow;
  next.rowCount = list.rowCount;
  return at + LIST;
}

function lettersBefore(search: Search, place: i32): i32 {
  return load<i32>(scratchOf(search) + 8 * place, LETTERS);
}

function lettersFrom(search: Search, place: i32): i32 {
  return load<i32>(scratchOf(search) + 8 * place, LETTERS + 4);
}

function listLetters(search: Search, length: i32): void {
  const scratch = scratchOf(search);
  const classes = search.classes;
  for (let place = 0, before = 0, after = 0; place <= length; place++) {
    store<i32>(scratch + 8 * place, before, LETTERS);
    store<i32>(scratch + 8 * (length - place), after, LETTERS + 4);
    before |= letterOf(load<u8>(scratch + place, QUERY), classes);
    after |= letterOf(load<u8>(scratch + length - place, QUERY - 1), classes);
  }
}

/** The middle third stands `shift` later in the query, which has `lead` characters more in all. */
function addMiddle(search: Search, at: i32, part: i32, middle: i32, last: i32, shift: i32, lead: i32): i32 {
  const from = middle + shift;
  const to = last + shift;
  if (from < 0 || to > search.length) return at;
  const query = scratchOf(search) + QUERY;
  const list = changetype<List>(at);
  list.missing = (-i32(shift >= 0) & 0xffff) | (-i32(lead >= shift) << 16);
  list.extra = (-i32(shift <= 0) & 0xffff) | (-i32(lead <= shift) << 16);
  const hash = inline.always(hashCodes(MIDDLE_SEED, query, from, to));
  return add(search, at, part, from, hash, bothSides(lettersBefore(search, from), lettersFrom(search, to)));
}

/** The outer thirds again, with a swap across their cut undone. */
function addSwapped(search: Search, at: i32, middle: i32, end: i32): i32 {
  const query = scratchOf(search) + QUERY;
  if (middle > 0 && middle < search.length) {
    const hash = mix(hashCodes(FIRST_SEED, query, 0, middle - 1), load<u8>(query + middle));
    const moved = letterOf(load<u8>(query + middle - 1), search.classes);
    at = add(search, at, FIRST, 0, hash, moved | lettersFrom(search, middle + 1));
  }
  if (end <= 0 || end >= search.length) return at;
  const hash = hashCodes(mix(LAST_SEED, load<u8>(query + end - 1)), query, end + 1, search.length);
  return add(
    search,
    at,
    LAST,
    end,
    hash,
    letterOf(load<u8>(query + end), search.classes) | lettersBefore(search, end - 1),
  );
}

function addGroup(search: Search, at: i32, rowLength: i32, edits: i32): i32 {
  const query = scratchOf(search) + QUERY;
  const length = search.length;
  const lead = length - rowLength;
  const middle = cutOf(rowLength, 1);
  const last = cutOf(rowLength, 2);
  const end = last + lead;
  changetype<List>(at).missing = edits - max(0, -lead);
  changetype<List>(at).extra = edits - max(0, lead);
  if (middle <= length)
    at = add(search, at, FIRST, 0, inline.always(hashCodes(FIRST_SEED, query, 0, middle)), lettersFrom(search, middle));
  if (end >= 0)
    at = add(
      search,
      at,
      LAST,
      end,
      inline.always(hashCodes(LAST_SEED, query, end, length)),
      lettersBefore(search, end),
    );
  if (search.swaps && abs(lead) < edits) at = addSwapped(search, at, middle, end);
  if (edits < 2) {
    at = addMiddle(search, at, AFTER_FIRST, middle, last, lead, lead);
    return addMiddle(search, at, BEFORE_LAST, middle, last, 0, lead);
  }
  for (let shift = max(-1, lead - 1); shift <= min(1, lead + 1); shift++)
    at = addMiddle(search, at, AFTER_FIRST, middle, last, shift, lead);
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
export function planLists(search: Search, length: i32, bounds: i32, swaps: bool): i32 {
  const lists = scratchOf(search) + LISTS;
  search.length = length;
  search.swaps = swaps;
  listLetters(search, length);
  let end = lists;
  let text = search.codes;
  for (let group = 0; group < search.groupCount; group++) {
    const rowLength = load<i32>(search.lengths + 4 * group);
    if (rowLength > length + 2) break;
    const firstRow = load<i32>(search.firstRows + 4 * group);
    const rowCount = load<i32>(search.firstRows + 4 * group, 4) - firstRow;
    text += rowCount * rowLength;
    if (rowLength < length - 2) continue;
    const list = changetype<List>(end);
    list.group = group;
    list.length = rowLength;
    list.edits = (bounds >> (2 * (rowLength - length + 2))) & 3;
    list.firstRow = firstRow;
    list.rowCount = rowCount;
    list.origin = text - (firstRow + rowCount) * rowLength;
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
  let lines = scratchOf(search) + CANDIDATES;
  for (let at = lists; at < end; at += LIST) {
    const list = changetype<List>(at);
    const first = i32x4.add(i32x4.splat(list.start), i32x4(0, 64, 128, 192));
    for (let four = 0; four < PREFETCHED_LINES / 4; four++)
      v128.store(lines + 16 * four, i32x4.add(first, i32x4.splat(256 * four)));
    lines += (4 * min(PREFETCHED_LINES, ((list.start & 63) + 4 * list.size + 67) >> 6)) & -i32(list.size > 0);
    entries += list.size;
  }
  let touched = 0;
  for (let at = scratchOf(search) + CANDIDATES; at < lines; at += 4) touched += load<u8>(load<i32>(at));
  search.touched = touched;
  return entries;
}

/** A bit for each of up to 64 entries from `from` on whose signature passes. */
export function passing(list: List, from: i32, count: i32): u64 {
  const signatures = list.start + 4 * from;
  return list.part === FIRST || list.part === LAST
    ? outerPassing(signatures, count, list.signature, list.missing, list.extra)
    : middlePassing(signatures, count, list.signature, list.missing, list.extra);
}

/**
 * Lists the rows that pass among the entries [from, to), each with its list. Returns the
 * end of the candidates, and stops once that is past `full`.
 */
export function screen(list: List, from: i32, to: i32, end: i32, full: i32): i32 {
  for (; from < to && end <= full; from += 64) {
    for (let left = passing(list, from, min(64, to - from)); left !== 0; left &= left - 1) {
      const row = load<i32>(list.start + 4 * (list.size + from + i32(ctz(left)))) ^ list.tag;
      // An entry of another third has another tag, which puts it out of range. So does a forged row.
      store<i32>(end, row);
      store<List>(end, list, 4);
      end += 8 * i32(u32(row - list.firstRow) < u32(list.rowCount));
    }
  }
  return end;
}
