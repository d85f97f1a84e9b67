/**
 * Bounded edit distance for eight pairs at once, one to each 16-bit lane. It is Ukkonen's band of the plain dynamic
 * program: the pairs have the same two lengths and the same bound, so they all take the same steps.
 */
const LANES: i32 = 8;
const PAIR: i32 = 12;
const FAR: i16 = 0x3fff;

/** Turns eight characters of the eight texts listed at `texts`, from byte `at` on, into a vector for each position. */
function transpose(texts: i32, at: i32, out: i32): void {
  const t0 = v128.load(load<i32>(texts, 0) + at);
  const t1 = v128.load(load<i32>(texts, 4) + at);
  const t2 = v128.load(load<i32>(texts, 8) + at);
  const t3 = v128.load(load<i32>(texts, 12) + at);
  const t4 = v128.load(load<i32>(texts, 16) + at);
  const t5 = v128.load(load<i32>(texts, 20) + at);
  const t6 = v128.load(load<i32>(texts, 24) + at);
  const t7 = v128.load(load<i32>(texts, 28) + at);
  inline.always(storeFour(low(t0, t1), low(t2, t3), low(t4, t5), low(t6, t7), out));
  inline.always(storeFour(high(t0, t1), high(t2, t3), high(t4, t5), high(t6, t7), out + 64));
}

function low(a: v128, b: v128): v128 {
  return i16x8.shuffle(a, b, 0, 8, 1, 9, 2, 10, 3, 11);
}

function high(a: v128, b: v128): v128 {
  return i16x8.shuffle(a, b, 4, 12, 5, 13, 6, 14, 7, 15);
}

function storeFour(a: v128, b: v128, c: v128, d: v128, out: i32): void {
  const ab = i32x4.shuffle(a, b, 0, 4, 1, 5);
  const cd = i32x4.shuffle(c, d, 0, 4, 1, 5);
  const laterAb = i32x4.shuffle(a, b, 2, 6, 3, 7);
  const laterCd = i32x4.shuffle(c, d, 2, 6, 3, 7);
  v128.store(out, i64x2.shuffle(ab, cd, 0, 2));
  v128.store(out, i64x2.shuffle(ab, cd, 1, 3), 16);
  v128.store(out, i64x2.shuffle(laterAb, laterCd, 0, 2), 32);
  v128.store(out, i64x2.shuffle(laterAb, laterCd, 1, 3), 48);
}

/**
 * Keeps the pairs from `pairs` to `end` that are within `edits`, gives each its distance, and returns their new end.
 * Needs lengths that differ by at most `edits`, and at `room` a vector for each character of both texts, three for each
 * edit, and 32 more.
 *
 *   room: | places of 8 probes, of 8 rows | band | band a line earlier | probes' columns | rows' columns |
 */
export function verifyPairs(
  pairs: i32,
  end: i32,
  probeTexts: i32,
  probeLength: i32,
  rowTexts: i32,
  rowLength: i32,
  edits: i32,
  swaps: bool,
  room: i32,
): i32 {
  const lead = rowLength - probeLength;
  const slack = (edits - abs(lead)) >> 1;
  const lowest = min(0, lead) - slack;
  const width = 16 * (abs(lead) + 2 * slack + 1);
  const band = room + 64;
  const earlier = width + 16;
  const last = band + 16 * (lead - lowest);
  const probes = band + 2 * earlier;
  const rows = probes + 16 * (probeLength + LANES);
  const far = i16x8.splat(FAR);
  const one = i16x8.splat(1);
  const bound = i16x8.splat(i16(edits));
  let kept = pairs;
  for (; pairs < end; pairs += LANES * PAIR) {
    for (let lane = 0; lane < LANES; lane++) {
      const pair = min(pairs + lane * PAIR, end - PAIR);
      store<i32>(room + 4 * lane, probeTexts + 2 * probeLength * load<i32>(pair));
      store<i32>(room + 4 * lane, rowTexts + 2 * rowLength * load<i32>(pair, 4), 32);
    }
    for (let cell = band, diagonal = lowest; cell < band + width; cell += 16, diagonal++) {
      v128.store(cell, i16x8.splat(diagonal < 0 ? FAR : i16(diagonal)));
      v128.store(cell + earlier, far);
    }
    v128.store(band + width, far);
    for (let line = 0, turned = 0; line < probeLength; line++) {
      if ((line & 7) === 0) {
        // The diagonal that ends in the last cell never falls.
        if (line + lead >= 0 && i16x8.all_true(i16x8.gt_s(v128.load(last), bound))) break;
        transpose(room, 2 * line, probes + 16 * line);
        for (const wanted = min(rowLength, line + LANES + max(0, lead) + slack); turned < wanted; turned += LANES)
          transpose(room + 32, 2 * turned, rows + 16 * turned);
      }
      const letter = v128.load(probes + 16 * line);
      const before = v128.load(probes + 16 * line - 16);
      let column = rows + 16 * (line + lowest);
      let left = far;
      for (let cell = band; cell < band + width; cell += 16, column += 16) {
        const corner = v128.load(cell);
        let least = i16x8.min_s(i16x8.add(corner, i16x8.eq(letter, v128.load(column))), v128.load(cell, 16));
        if (swaps) {
          const swapped = v128.and(i16x8.eq(letter, v128.load(column - 16)), i16x8.eq(before, v128.load(column)));
          least = i16x8.min_s(least, v128.or(v128.load(cell + earlier), v128.andnot(far, swapped)));
          v128.store(cell + earlier, corner);
        }
        left = i16x8.add_sat_s(i16x8.min_s(least, left), one);
        v128.store(cell, left);
      }
    }
    for (let pair = pairs, at = last; pair < min(end, pairs + LANES * PAIR); pair += PAIR, at += 2) {
      const distance = i32(load<i16>(at));
      store<u64>(kept, load<u64>(pair));
      store<i32>(kept, distance, 8);
      kept += PAIR * i32(distance <= edits);
    }
  }
  return kept;
}
