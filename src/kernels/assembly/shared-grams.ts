/**
 * Counts the distinct grams that rows share with a short query, with no hashing. Each code has a mask of its places in the
 * padded query, so the places where a row's gram stands are the AND of its codes' masks, each shifted to the gram's start.
 */
import { CANDIDATES, MOST_CANDIDATES, QUERY, TABLES } from '../lookup-layout';
import { Search, scratchOf } from './search';

/** The masks of the codes; and then those of one padded text's characters. */
const BY_CODE: i32 = TABLES;
const BY_PLACE: i32 = BY_CODE + 8 * 256;
/** A longer row is read in pieces of this many grams. */
const PIECE: i32 = 64;

function setMasks(scratch: i32, length: i32, q: i32): void {
  assert(length + 2 * (q - 1) < 64);
  for (let at = scratch; at < scratch + 8 * 256; at += 32) {
    v128.store(at, i32x4.splat(0), BY_CODE);
    v128.store(at, i32x4.splat(0), BY_CODE + 16);
  }
  for (let at = 0; at < length; at++) {
    const mask = scratch + 8 * i32(load<u8>(scratch + at, QUERY));
    store<u64>(mask, load<u64>(mask, BY_CODE) | (u64(1) << u64(q - 1 + at)), BY_CODE);
  }
}

/** Writes the masks of a padded text's characters [from, to). */
function listMasks(scratch: i32, queryLength: i32, q: i32, text: i32, length: i32, from: i32, to: i32): void {
  const startMarks = (u64(1) << u64(q - 1)) - 1;
  for (let at = from; at < to; at++) {
    const place = at - q + 1;
    const own = load<u64>(scratch + 8 * i32(load<u8>(text + place)), BY_CODE);
    const mark = select(startMarks, startMarks << u64(q - 1 + queryLength), place < 0);
    store<u64>(scratch + 8 * (at - from), select(own, mark, u32(place) < u32(length)), BY_PLACE);
  }
}

function placesOfGram(scratch: i32, gram: i32, q: i32): u64 {
  let places = u64(-1);
  for (let i = 0; i < q; i++) places &= load<u64>(scratch + 8 * (gram + i), BY_PLACE) >> u64(i);
  return places;
}

/** A bit for each of the query's grams that no equal one comes before. */
function firstGrams(scratch: i32, length: i32, q: i32): u64 {
  setMasks(scratch, length, q);
  listMasks(scratch, length, q, scratch + QUERY, length, 0, length + 2 * (q - 1));
  let firsts: u64 = 0;
  for (let gram = 0; gram < length + q - 1; gram++) {
    const places = inline.always(placesOfGram(scratch, gram, q));
    firsts |= places & (0 - places);
  }
  return firsts;
}

export function countGrams(search: Search, length: i32, q: i32): i32 {
  return i32(popcnt(firstGrams(scratchOf(search), length, q)));
}

export function countShared(search: Search, queryLength: i32, q: i32, count: i32): void {
  assert(count <= MOST_CANDIDATES);
  const scratch = scratchOf(search);
  const end = scratch + 8 * count;
  let touched = 0;
  // Each row gives way to the address of its codes, and its length.
  for (let at = scratch, group = 0, text = search.codes; at < end; at += 8) {
    const row = load<i32>(at, CANDIDATES);
    for (; row >= load<i32>(search.firstRows + 4 * group, 4); group++) {
      const rows = load<i32>(search.firstRows + 4 * group, 4) - load<i32>(search.firstRows + 4 * group);
      text += rows * load<i32>(search.lengths + 4 * group);
    }
    const length = load<i32>(search.lengths + 4 * group);
    store<i32>(at, text + length * (row - load<i32>(search.firstRows + 4 * group)), CANDIDATES);
    store<i32>(at, length, CANDIDATES + 4);
    touched += load<u8>(load<i32>(at, CANDIDATES));
  }
  search.touched = touched;
  const firsts = firstGrams(scratch, queryLength, q);
  for (let at = scratch; at < end; at += 8) {
    const length = load<i32>(at, CANDIDATES + 4);
    let shared: u64 = 0;
    for (let from = 0; from < length + q - 1; from += PIECE) {
      const grams = min(PIECE, length + q - 1 - from);
      listMasks(scratch, queryLength, q, load<i32>(at, CANDIDATES), length, from, from + grams + q - 1);
      for (let gram = 0; gram < grams; gram++) shared |= inline.always(placesOfGram(scratch, gram, q));
    }
    store<i32>(at, i32(popcnt(shared & firsts)), CANDIDATES);
  }
}
