/** How many of a query's letters each row has, as bit slices: for every 128 rows, one vector for each bit of the count. */
import { CANDIDATES, COUNTS, INPUTS, MOST_CANDIDATES, RESULT } from '../lookup-layout';
import { Search, scratchOf } from './search';

function majority(a: v128, b: v128, c: v128): v128 {
  return v128.or(v128.and(a, b), v128.and(v128.xor(a, b), c));
}

export function countLetters(search: Search, planeCount: i32, from: i32, to: i32): void {
  const planes = scratchOf(search) + INPUTS;
  const size = 16 * (32 - clz(planeCount));
  const none = i32x4.splat(0);
  for (let block = from; block < to; block++) {
    const slices = scratchOf(search) + COUNTS + size * block;
    const bits = search.planes + 16 * block;
    let ones = planeCount & 1 ? v128.load(bits + 4 * load<i32>(planes + 4 * planeCount - 4)) : none;
    let twos = none;
    let fours = none;
    let eights = none;
    for (let slice = 64; slice < size; slice += 16) v128.store(slices + slice, none);
    for (let plane = 0; plane + 1 < planeCount; plane += 2) {
      const a = v128.load(bits + 4 * load<i32>(planes + 4 * plane));
      const b = v128.load(bits + 4 * load<i32>(planes + 4 * plane, 4));
      const toTwos = majority(a, b, ones);
      const toFours = v128.and(twos, toTwos);
      const toEights = v128.and(fours, toFours);
      let carry = v128.and(eights, toEights);
      ones = v128.xor(v128.xor(a, b), ones);
      twos = v128.xor(twos, toTwos);
      fours = v128.xor(fours, toFours);
      eights = v128.xor(eights, toEights);
      for (let slice = 64; plane >= 14 && slice < size; slice += 16) {
        const before = v128.load(slices + slice);
        v128.store(slices + slice, v128.xor(before, carry));
        carry = v128.and(before, carry);
      }
    }
    if (size > 0) v128.store(slices, ones);
    if (size > 16) v128.store(slices, twos, 16);
    if (size > 32) v128.store(slices, fours, 32);
    if (size > 48) v128.store(slices, eights, 48);
  }
}

export function listCounted(search: Search, planeCount: i32, from: i32, to: i32, count: i32, orMore: bool): i32 {
  const scratch = scratchOf(search);
  const depth = 32 - clz(planeCount);
  let listed = 0;
  let block = from >> 7;
  for (; block << 7 < to && listed < MOST_CANDIDATES / 8; block++) {
    let equal = i32x4.splat(-1);
    let greater = i32x4.splat(0);
    for (let slice = depth - 1; slice >= 0; slice--) {
      const zeros = i32x4.splat(((count >>> slice) & 1) - 1);
      const bits = v128.load(scratch + 16 * (block * depth + slice), COUNTS);
      greater = v128.or(greater, v128.and(equal, v128.and(bits, zeros)));
      equal = v128.and(equal, v128.xor(bits, zeros));
    }
    if (orMore) equal = v128.or(equal, greater);
    let rows = i64x2.extract_lane(equal, 0);
    for (let first = block << 7; first < (block + 1) << 7; first += 64, rows = i64x2.extract_lane(equal, 1)) {
      for (; rows !== 0; rows &= rows - 1) {
        const row = first + i32(ctz(rows));
        store<i32>(scratch + 4 * listed, row, CANDIDATES);
        listed += i32(u32(row - from) < u32(to - from));
      }
    }
  }
  store<i32>(scratch, block << 7, RESULT);
  return listed;
}
