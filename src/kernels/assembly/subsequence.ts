/**
 * The longest common subsequence of one probe with 128 rows at once, a bit to a row. It is Crochemore, Iliopoulos, Pinzon
 * and Reid's bit-vector step, turned on its side: a vector is one cell of the dynamic program for all the rows.
 *
 * `flat` says that the subsequence does not grow from the column before, and `grown` that it grows from the line before.
 */

/**
 * For `count` vectors of rows, writes to `out` the rows that leave at most `allowed` of the probe's characters unmatched,
 * counting only matches on the diagonals from `lowest` to `highest`. Returns whether there are any.
 *
 * The rows' bitmaps start at `bitmaps`, and a vector's take `stride` bytes. `lines` lists, for each character of the probe
 * and one more, where among those its class has a bitmap for each of the `columns`. `room` needs `columns` + 32 vectors.
 */
export function keepBySubsequence(
  bitmaps: i32,
  stride: i32,
  count: i32,
  columns: i32,
  lines: i32,
  length: i32,
  lowest: i32,
  highest: i32,
  allowed: i32,
  room: i32,
  out: i32,
): bool {
  const none = i32x4.splat(0);
  const all = i32x4.splat(-1);
  // A bit-sliced count of the unmatched characters, which starts so that it overflows past `allowed`.
  const slices = room + 16 * (32 - clz(allowed | 1));
  let any = none;
  for (; count > 0; count--, bitmaps += stride, out += 16) {
    for (let slice = room, start = ~allowed; slice < slices; slice += 16, start >>= 1)
      v128.store(slice, i32x4.splat(-(start & 1)));
    let alive = all;
    for (let line = 0, reached = 0; line < length && v128.any_true(alive); line += 2) {
      const stop = 16 * min(columns, line + highest + 2);
      for (; reached < stop; reached += 16) v128.store(slices + reached, all);
      const upper = bitmaps + load<i32>(lines + 4 * line);
      const lower = bitmaps + load<i32>(lines + 4 * line, 4);
      let grown = none;
      let grownBelow = none;
      for (let at = 16 * max(0, line + lowest); at < stop; at += 16) {
        const flat = v128.load(slices + at);
        const equal = v128.load(upper + at);
        const equalBelow = v128.load(lower + at);
        const flatBelow = v128.or(v128.andnot(flat, equal), grown);
        grown = v128.and(flat, v128.or(equal, grown));
        v128.store(slices + at, v128.or(v128.andnot(flatBelow, equalBelow), grownBelow));
        grownBelow = v128.and(flatBelow, v128.or(equalBelow, grownBelow));
      }
      if (line + 1 === length) grownBelow = all;
      const ones = v128.load(room);
      const oneMissed = v128.xor(grown, grownBelow);
      let carry = v128.or(v128.not(v128.or(grown, grownBelow)), v128.and(oneMissed, ones));
      v128.store(room, v128.xor(ones, oneMissed));
      for (let slice = room + 16; slice < slices; slice += 16) {
        const before = v128.load(slice);
        v128.store(slice, v128.xor(before, carry));
        carry = v128.and(before, carry);
      }
      alive = v128.andnot(alive, carry);
    }
    v128.store(out, alive);
    any = v128.or(any, alive);
  }
  return v128.any_true(any);
}
