/** Bounded edit distance from one query to sixteen rows at once, one to each byte. It may keep a row that is too far, and never drops one that is not. */
import { CANDIDATES, LONGEST_IN_LANES, MOST_CANDIDATES, QUERY, TABLES } from '../lookup-layout';
import { Search, scratchOf } from './search';

const FAR: i8 = 127;
/** The band, and the band a line earlier. A vector for each position of the rows follows, with room on both sides. */
const BAND: i32 = TABLES;
const EARLIER: i32 = BAND + 16 * (LONGEST_IN_LANES + 2);
const COLUMNS: i32 = EARLIER + 16 * (LONGEST_IN_LANES + 2);
const HALF_TURNED: i32 = COLUMNS + 32 * LONGEST_IN_LANES;
const PLACES: i32 = HALF_TURNED + 256;

function low(a: v128, b: v128): v128 {
  return i8x16.shuffle(a, b, 0, 16, 1, 17, 2, 18, 3, 19, 4, 20, 5, 21, 6, 22, 7, 23);
}

function high(a: v128, b: v128): v128 {
  return i8x16.shuffle(a, b, 8, 24, 9, 25, 10, 26, 11, 27, 12, 28, 13, 29, 14, 30, 15, 31);
}

/** Two of the four rounds of interleaving that turn sixteen rows into sixteen columns. */
function interleave(a: v128, b: v128, c: v128, d: v128, out: i32): void {
  const e = low(a, c);
  const f = high(a, c);
  const g = low(b, d);
  const h = high(b, d);
  v128.store(out, low(e, g));
  v128.store(out, high(e, g), 16);
  v128.store(out, low(f, h), 32);
  v128.store(out, high(f, h), 48);
}

/** Writes a vector for each position of the sixteen rows that are listed at `rows`. */
function transpose(scratch: i32, rows: i32, origin: i32, length: i32): void {
  const half = scratch + HALF_TURNED;
  for (let at = 0; at < length; at += 16) {
    for (let i = 0; i < 4; i++) {
      const a = v128.load(origin + at + length * load<i32>(rows + 4 * i));
      const b = v128.load(origin + at + length * load<i32>(rows + 4 * i, 16));
      const c = v128.load(origin + at + length * load<i32>(rows + 4 * i, 32));
      const d = v128.load(origin + at + length * load<i32>(rows + 4 * i, 48));
      inline.always(interleave(a, b, c, d, half + 64 * i));
    }
    for (let i = 0; i < 4 && at + 4 * i < length; i++) {
      const from = half + 16 * i;
      const out = scratch + COLUMNS + 16 * at + 64 * i;
      inline.always(interleave(v128.load(from), v128.load(from, 64), v128.load(from, 128), v128.load(from, 192), out));
    }
  }
}

/** For each column and each code's low five bits, the places in the band where the query has it. */
function listPlaces(scratch: i32, queryLength: i32, length: i32, lowest: i32): void {
  const codes = i8x16(0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15);
  const highest = i8x16.splat(-128);
  let low = i32x4.splat(0);
  let high = low;
  for (let column = -7; column < length; column++) {
    const place = column + lowest + 7;
    const code = u32(place) < u32(queryLength) ? load<u8>(scratch + place, QUERY) & 31 : 32;
    const own = v128.xor(i8x16.splat(i8(code)), codes);
    low = v128.bitselect(i8x16.eq(own, i8x16.splat(0)), i16x8.shr_u(low, 1), highest);
    high = v128.bitselect(i8x16.eq(own, i8x16.splat(16)), i16x8.shr_u(high, 1), highest);
    v128.store(scratch + 32 * max(0, column), low, PLACES);
    v128.store(scratch + 32 * max(0, column), high, PLACES + 16);
  }
}

/** Hyyrö's bit-parallel band, of eight diagonals from `lowest` on, on five bits of each code. Returns a bit for each close row. */
function closeByBits(scratch: i32, length: i32, lead: i32, lowest: i32, edits: i32): i32 {
  const last = i8x16.splat(i8(1) << i8(lead - lowest));
  const lowSeven = i8x16.splat(127);
  const lowFive = i8x16.splat(31);
  const sixteen = i8x16.splat(16);
  let plus = i8x16.splat(i8(-1) << i8(-lowest));
  let minus = v128.not(plus);
  let distance = i8x16.splat(i8(abs(lead) + length));
  for (let at = 0; at < 16 * length; at += 16) {
    const codes = v128.and(v128.load(scratch + at, COLUMNS), lowFive);
    const early = i8x16.swizzle(v128.load(scratch + 2 * at, PLACES), codes);
    const equal = v128.or(early, i8x16.swizzle(v128.load(scratch + 2 * at, PLACES + 16), v128.xor(codes, sixteen)));
    const level = v128.or(v128.xor(i8x16.add(v128.and(equal, plus), plus), plus), v128.or(equal, minus));
    const notRising = v128.andnot(v128.or(level, plus), minus);
    const below = v128.and(i16x8.shr_u(level, 1), lowSeven);
    plus = v128.or(v128.and(level, plus), v128.andnot(notRising, below));
    minus = v128.andnot(below, notRising);
    distance = i8x16.add(distance, i8x16.eq(v128.and(level, last), last));
  }
  return i8x16.bitmask(i8x16.le_u(distance, i8x16.splat(i8(edits))));
}

/** Ukkonen's band of `width` bytes from the diagonal `lowest` on, as in `lanes.ts`. Returns a bit for each close row. */
function closeByCells(
  scratch: i32,
  queryLength: i32,
  lead: i32,
  lowest: i32,
  width: i32,
  edits: i32,
  swaps: bool,
): i32 {
  const last = 16 * (lead - lowest);
  const far = i8x16.splat(FAR);
  const one = i8x16.splat(1);
  const tooMany = i8x16.splat(i8(edits + 1));
  for (let cell = 0, diagonal = lowest; cell <= width; cell += 16, diagonal++) {
    v128.store(scratch + cell, i8x16.splat(diagonal < 0 || cell === width ? FAR : i8(diagonal)), BAND);
    v128.store(scratch + cell, far, EARLIER);
  }
  let close = 0xffff;
  for (let line = 0; line < queryLength && close !== 0; line++) {
    const letter = v128.load8_splat(scratch + line, QUERY);
    const columns = scratch + COLUMNS + 16 * (line + lowest);
    let left = far;
    let corner = v128.load(scratch, BAND);
    for (let cell = 0; cell < width; cell += 16) {
      const above = v128.load(scratch + cell, BAND + 16);
      const column = v128.load(columns + cell);
      let least = i8x16.min_s(i8x16.add(corner, i8x16.eq(letter, column)), above);
      if (swaps) {
        const before = v128.load8_splat(scratch + line, QUERY - 1);
        const swapped = v128.and(i8x16.eq(letter, v128.load(columns + cell - 16)), i8x16.eq(before, column));
        least = i8x16.min_s(least, v128.or(v128.load(scratch + cell, EARLIER), v128.andnot(far, swapped)));
        v128.store(scratch + cell, corner, EARLIER);
      }
      left = i8x16.add_sat_s(i8x16.min_s(least, left), one);
      v128.store(scratch + cell, left, BAND);
      corner = above;
    }
    // The diagonal that ends in the last cell never falls.
    if (line + lead >= -1) close = i8x16.bitmask(i8x16.gt_s(tooMany, v128.load(scratch + last, BAND)));
  }
  return close;
}

export function keepClose(
  search: Search,
  count: i32,
  origin: i32,
  queryLength: i32,
  length: i32,
  edits: i32,
  swaps: bool,
): i32 {
  assert(count <= MOST_CANDIDATES && max(edits, max(length, queryLength)) <= LONGEST_IN_LANES);
  const scratch = scratchOf(search);
  const rows = scratch + CANDIDATES;
  let touched = 0;
  for (let i = 0; i < count; i++) touched += load<u8>(origin + length * load<i32>(rows + 4 * i));
  search.touched = touched;
  for (let i = count; (i & 15) !== 0; i++) store<i32>(rows + 4 * i, load<i32>(rows));
  const lead = length - queryLength;
  const slack = (edits - abs(lead)) >> 1;
  const diagonals = abs(lead) + 2 * slack + 1;
  const byBits = diagonals <= 8 && !swaps;
  if (byBits) listPlaces(scratch, queryLength, length, min(0, -lead) - slack);
  let kept = 0;
  for (let first = 0; first < count; first += 16) {
    transpose(scratch, rows + 4 * first, origin, length);
    let close = byBits
      ? closeByBits(scratch, length, -lead, min(0, -lead) - slack, edits)
      : closeByCells(scratch, queryLength, lead, min(0, lead) - slack, 16 * diagonals, edits, swaps);
    for (; close !== 0; close &= close - 1) {
      store<i32>(rows + 4 * kept, load<i32>(rows + 4 * (first + ctz(close))));
      kept += i32(first + ctz(close) < count);
    }
  }
  return kept;
}
