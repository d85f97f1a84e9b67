/** Comparing and interleaving bytes, sixteen at a time. Reads may pass the end of a text by that many. */

/** How many first bytes two texts share, up to `most`. */
export function commonStart(a: i32, b: i32, most: i32): i32 {
  let at = 0;
  let same: i32;
  do {
    same = ctz(~i8x16.bitmask(i8x16.eq(v128.load(a + at), v128.load(b + at))));
    at += same;
  } while (same === 16 && at < most);
  return min(at, most);
}

/** How many last bytes two texts that end at `a` and `b` share, up to `most`. */
export function commonEnd(a: i32, b: i32, most: i32): i32 {
  let at = 0;
  let same: i32;
  do {
    same = clz(~(i8x16.bitmask(i8x16.eq(v128.load(a - at - 16), v128.load(b - at - 16))) << 16));
    at += same;
  } while (same === 16 && at < most);
  return min(at, most);
}

/** Whether the first two bytes of one text are those of the other, swapped. */
export function isSwap(a: i32, b: i32): bool {
  return (i32(load<u8>(a)) ^ load<u8>(b, 1)) + (i32(load<u8>(a, 1)) ^ load<u8>(b)) === 0;
}

/** Ones in the lanes that hold one of the 26 letters from `first` on. */
export function letters(bytes: v128, first: i32): v128 {
  return i8x16.lt_u(i8x16.sub(bytes, i8x16.splat(i8(first))), i8x16.splat(26));
}

/** The first of `count` ascending integers that is `target` or more; `count` if none is. */
export function lowerBound(values: i32, count: i32, target: i32): i32 {
  let low = 0;
  while (low < count) {
    const middle = (low + count) >>> 1;
    if (load<i32>(values + 4 * middle) < target) low = middle + 1;
    else count = middle;
  }
  return low;
}

/** The last of `count` ascending integers that is `target` or less, as the first must be. It has no branch on their values. */
export function lastAtMost(values: i32, count: i32, target: i32): i32 {
  let low = 0;
  for (; count > 1; count -= count >> 1)
    low += (count >> 1) & -i32(load<i32>(values + 4 * (low + (count >> 1))) <= target);
  return low;
}

const MIX: u64 = (u64(0x9e3779b9) << 32) | 0x7f4a7c15;

export function hashBytes(text: i32, length: i32): i32 {
  let hash: u64 = 0;
  let at = 0;
  for (; at + 8 <= length; at += 8) hash = rotl<u64>((hash ^ load<u64>(text + at)) * MIX, 32);
  hash = (hash ^ (load<u64>(text + at) & ~(u64(-1) << (u64(length) << 3)))) * MIX;
  return i32(((hash ^ (hash >> 32)) * MIX) >> 32);
}
