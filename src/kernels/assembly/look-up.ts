/** A lookup within two edits from end to end, and its first steps by themselves for the searches that rank elsewhere. */
import { LOWERS, TIDIES_SPACES } from '../codes';
import {
  CANDIDATES,
  CODED,
  GIVES_WAY,
  HITS,
  LISTS,
  MOST_CANDIDATES,
  MOST_MATCHES,
  NEEDS_CODES,
  QUERY,
  RESULT,
  ROWS_MET,
  SWAPS,
  TYPED,
} from '../lookup-layout';
import { HIT, Hit, rank } from './rank';
import { Search, scratchOf } from './search';
import { LIST, List, passing, planLists, screen } from './third-lists';
import { LONGEST_SHORT, TOO_FAR, withinTwo, withinTwoShort } from './two-edits';

/** Comparing a candidate takes about as long as screening this many entries, and one more for each character. */
const ENTRIES_PER_CANDIDATE: i32 = 32;
/** With more candidates than this, most are not matches, and fetching their ids would be wasted. */
const LIKELY_MATCHES: i32 = 8;

/** Gives the query's characters beyond ASCII their codes, as `indexer/alphabet.ts` does. Returns whether all have their own. */
function encode(search: Search, length: i32): bool {
  const scratch = scratchOf(search);
  for (let at = 0; at < length; at++) {
    const unit = i32(load<u16>(scratch + 2 * at, TYPED));
    if (unit < 128) continue;
    let own = 0;
    while (own < search.ownCount && load<i32>(search.ownPoints + 4 * own) !== unit) own++;
    // Half of an astral character is no character.
    if (own === search.ownCount || u32(unit - 0xd800) < 0x800) return false;
    store<u8>(scratch + at, 128 + own, QUERY);
  }
  return true;
}

/** Normalizes the typed query. Returns whether that changed it, or NEEDS_CODES if that takes more than rules for ASCII. */
function fold(search: Search, length: i32, flags: i32): i32 {
  const scratch = scratchOf(search);
  const lowering = flags & LOWERS ? 32 : 0;
  let units = 0;
  let untidy = 0;
  let changed = 0;
  let before = 32;
  for (let at = 0; at < length; at++) {
    const unit = i32(load<u16>(scratch + 2 * at, TYPED));
    const shift = lowering & -i32(u32(unit - 65) < 26);
    store<u8>(scratch + at, unit + shift, QUERY);
    units |= unit;
    untidy |= i32(unit < 32) | i32(((unit ^ 32) | (before ^ 32)) === 0);
    changed |= shift;
    before = unit;
  }
  if (units > 127) return (flags & LOWERS) === 0 && encode(search, length) ? 0 : NEEDS_CODES;
  return flags & TIDIES_SPACES && (untidy || before === 32) ? NEEDS_CODES : changed;
}

/** Keeps the candidates that are within their list's bound, each with its verdict in the low bits of its list. */
function verify(search: Search, end: i32): i32 {
  const query = scratchOf(search) + QUERY;
  const length = search.length;
  const swaps = search.swaps;
  let kept = scratchOf(search) + CANDIDATES;
  let touched = 0;
  for (let at = kept; at < end; at += 8)
    touched += load<u8>(load<List>(at, 4).origin + load<i32>(at) * load<List>(at, 4).length);
  search.touched = touched;
  for (let at = kept; at < end; at += 8) {
    const row = load<i32>(at);
    const list = load<List>(at, 4);
    const text = list.origin + row * list.length;
    const rowLength = list.length;
    const edits = list.edits;
    const verdict =
      length > LONGEST_SHORT
        ? withinTwo(query, length, text, rowLength, edits, swaps)
        : withinTwoShort(query, length, text, rowLength, edits, swaps);
    store<i32>(kept, row);
    store<i32>(kept, changetype<i32>(list) | verdict, 4);
    kept += 8 * i32(verdict !== TOO_FAR);
  }
  return kept;
}

/** Makes a hit of each entry of the rows, which several lists may have given. Returns how many, or GIVES_WAY. */
function expand(search: Search, end: i32): i32 {
  const scratch = scratchOf(search);
  const first = scratch + CANDIDATES;
  const bits = min(32 - clz((end - first) >> 1), ctz(2 * MOST_MATCHES));
  let count = 0;
  let fits = true;
  for (let at = first; at < end; at += 8) {
    const row = load<i32>(at);
    let slot = (row * 0x9e3779b1) >>> (32 - bits);
    let met = load<i32>(scratch + 4 * slot, ROWS_MET);
    for (; met !== 0 && met !== row + 1; met = load<i32>(scratch + 4 * slot, ROWS_MET))
      slot = (slot + 1) & ((1 << bits) - 1);
    if (met !== 0) continue;
    let entry = load<i32>(search.firstEntries + 4 * row);
    const stop = load<i32>(search.firstEntries + 4 * row, 4);
    fits = stop - entry <= MOST_MATCHES - count;
    if (!fits) break;
    store<i32>(scratch + 4 * slot, row + 1, ROWS_MET);
    const list = changetype<List>(load<i32>(at, 4) & ~7);
    for (; entry < stop; entry++) {
      const hit = changetype<Hit>(scratch + HITS + HIT * count++);
      hit.entry = entry;
      hit.codes = list.origin + row * list.length;
      hit.length = list.length;
      hit.verdict = load<i32>(at, 4) & 7;
      hit.slot = slot;
    }
  }
  for (let number = 0; number < count; number++)
    store<i32>(scratch + 4 * changetype<Hit>(scratch + HITS + HIT * number).slot, 0, ROWS_MET);
  return fits ? count : GIVES_WAY;
}

/** Starts loading the way to the candidates' ids. Few rows have several entries, so a guess at their place is near enough. */
function touchEntries(search: Search, end: i32): void {
  let touched = 0;
  for (let at = scratchOf(search) + CANDIDATES; at < end; at += 8) {
    const row = load<i32>(at);
    const guess = i32(f32(row) * search.entriesPerRow);
    touched += load<i32>(search.firstEntries + 4 * row) + load<i32>(search.entries + 8 * guess);
  }
  search.touched = touched;
}

export function lookUp(
  search: Search,
  typedLength: i32,
  length: i32,
  bounds: i32,
  flags: i32,
  limit: i32,
  budget: i32,
): i32 {
  const scratch = scratchOf(search);
  const changed = flags & CODED ? 1 : fold(search, length, flags);
  if (changed === NEEDS_CODES) return NEEDS_CODES;
  budget -= planLists(search, length, bounds, (flags & SWAPS) !== 0);
  if (budget < 0) return GIVES_WAY;
  const first = scratch + CANDIDATES;
  const full = first + 8 * min(MOST_CANDIDATES, budget / (ENTRIES_PER_CANDIDATE + length));
  let end = first;
  for (let at = scratch + LISTS; at < search.listsEnd; at += LIST) {
    const list = changetype<List>(at);
    if (list.size > 0) end = screen(list, 0, list.size, end, full);
  }
  assert(end <= scratch + ROWS_MET);
  if (end > full) return GIVES_WAY;
  if (end <= first + 8 * LIKELY_MATCHES) touchEntries(search, end);
  end = verify(search, end);
  touchEntries(search, end);
  const count = expand(search, end);
  return count <= 0 ? count : rank(search, count, limit, typedLength, flags, changed === 0);
}

export function findLists(search: Search, length: i32, bounds: i32, swaps: bool): i32 {
  const entries = planLists(search, length, bounds, swaps);
  store<i32>(scratchOf(search), (search.listsEnd - scratchOf(search) - LISTS) / LIST, RESULT);
  return entries;
}

export function samplePassing(search: Search, step: i32): i32 {
  let passed = 0;
  for (let at = scratchOf(search) + LISTS; at < search.listsEnd; at += LIST) {
    const list = changetype<List>(at);
    for (let entry = 0; entry + step <= list.size; entry += step) passed += i32(passing(list, entry, 1));
  }
  return passed;
}

export function screenList(search: Search, number: i32, from: i32, to: i32, verifies: bool): i32 {
  const first = scratchOf(search) + CANDIDATES;
  const list = changetype<List>(scratchOf(search) + LISTS + LIST * number);
  assert(to - from <= MOST_CANDIDATES && to <= list.size);
  const end = screen(list, from, to, first, first + 8 * MOST_CANDIDATES);
  return ((verifies ? verify(search, end) : end) - first) >> 3;
}
