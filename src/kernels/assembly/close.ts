/** Bounded edit distance from one query to sixteen rows at once, one to each byte. It is Ukkonen's band, as in `lanes.ts`. */
import { LANE_KEPT, LANE_QUERY, LANE_ROOM, LANE_ROWS, LONGEST_IN_LANES } from '../layout';

const FAR: i8 = 127;
/** The band, and the band a line earlier. A vector for each position of the rows follows, with room on both sides. */
const BAND: i32 = LANE_ROOM * 4;
const EARLIER: i32 = BAND + 16 * (LONGEST_IN_LANES + 2);
const COLUMNS: i32 = EARLIER + 16 * (LONGEST_IN_LANES + 2);

function low(a: v128, b: v128): v128 {
  return i8x16.shuffle(a, b, 0, 16, 1, 17, 2, 18, 3, 19, 4, 20, 5, 21, 6, 22, 7, 23);
}

function high(a: v128, b: v128): v128 {
  return i8x16.shuffle(a, b, 8, 24, 9, 25, 10, 26, 11, 27, 12, 28, 13, 29, 14, 30, 15, 31);
}

export function keepClose(count: i32, queryLength: i32, length: i32, edits: i32, swaps: bool): i32 {
  const lead = length - queryLength;
  const slack = (edits - abs(lead)) >> 1;
  const lowest = min(0, lead) - slack;
  const width = 16 * (abs(lead) + 2 * slack + 1);
  const last = 16 * (lead - lowest);
  const far = i8x16.splat(FAR);
  const one = i8x16.splat(1);
  const tooMany = i8x16.splat(i8(edits + 1));
  let kept = 0;
  for (let first = 0, words = LANE_ROWS * 4; first < count; first += 16) {
    for (let at = 0; at < 16 * length; at += 64, words += 64) {
      let a = v128.load(words);
      let b = v128.load(words, 16);
      let c = v128.load(words, 32);
      let d = v128.load(words, 48);
      for (let turn = 0; turn < 2; turn++) {
        const e = low(a, c);
        const f = high(a, c);
        const g = low(b, d);
        const h = high(b, d);
        a = low(e, g);
        b = high(e, g);
        c = low(f, h);
        d = high(f, h);
      }
      v128.store(at, a, COLUMNS);
      v128.store(at, b, COLUMNS + 16);
      v128.store(at, c, COLUMNS + 32);
      v128.store(at, d, COLUMNS + 48);
    }
    for (let cell = 0, diagonal = lowest; cell <= width; cell += 16, diagonal++) {
      v128.store(cell, i8x16.splat(diagonal < 0 || cell === width ? FAR : i8(diagonal)), BAND);
      v128.store(cell, far, EARLIER);
    }
    let close = -1;
    for (let line = 0; line < queryLength && close !== 0; line++) {
      const letter = v128.load8_splat(line, LANE_QUERY * 4);
      const columns = COLUMNS + 16 * (line + lowest);
      let left = far;
      let corner = v128.load(0, BAND);
      for (let cell = 0; cell < width; cell += 16) {
        const above = v128.load(cell, BAND + 16);
        const column = v128.load(columns + cell);
        let least = i8x16.min_s(i8x16.add(corner, i8x16.eq(letter, column)), above);
        if (swaps) {
          const before = v128.load8_splat(line, LANE_QUERY * 4 - 1);
          const swapped = v128.and(i8x16.eq(letter, v128.load(columns + cell - 16)), i8x16.eq(before, column));
          least = i8x16.min_s(least, v128.or(v128.load(cell, EARLIER), v128.andnot(far, swapped)));
          v128.store(cell, corner, EARLIER);
        }
        left = i8x16.add_sat_s(i8x16.min_s(least, left), one);
        v128.store(cell, left, BAND);
        corner = above;
      }
      // The diagonal that ends in the last cell never falls.
      if (line + lead >= -1) close = i8x16.bitmask(i8x16.gt_s(tooMany, v128.load(last, BAND)));
    }
    for (close &= 0xffff; close !== 0; close &= close - 1) {
      store<i32>(4 * kept, first + ctz(close), LANE_KEPT * 4);
      kept += i32(first + ctz(close) < count);
    }
  }
  return kept;
}
