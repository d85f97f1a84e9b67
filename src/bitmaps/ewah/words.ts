/**
 * EWAH with 32-bit words. A marker describes a run of clean words and counts the literal words that follow it:
 *
 *    31            17 16               1    0
 *   | literals (15)  | run length (16)  | fill |
 */

export const MAX_RUN = 0xffff;
export const MAX_LITERALS = 0x7fff;
export const ONE_LITERAL = 1 << 17;
/** Rows are unsigned 32-bit integers. */
export const MAX_ROW = 0xffffffff;
/** A word index past every row. */
export const END_WORD = 1 << 28;

export function runLength(marker: number): number {
  return (marker >>> 1) & MAX_RUN;
}

export function literalCount(marker: number): number {
  return marker >>> 17;
}

export function popcount(bits: number): number {
  let n = (bits - ((bits >>> 1) & 0x55555555)) | 0;
  n = (n & 0x33333333) + ((n >>> 2) & 0x33333333);
  return Math.imul((n + (n >>> 4)) & 0x0f0f0f0f, 0x01010101) >>> 24;
}

/** The position of the lowest set bit. Needs one. */
export function lowestBit(bits: number): number {
  return 31 - Math.clz32(bits & -bits);
}

/** How many bits it takes to write `value`. */
export function bitLength(value: number): number {
  return 32 - Math.clz32(value);
}

/** `bits` less its `count` lowest set bits, for a count from 0 to 3. x & (x − 1) drops one, and x & (x − 0) none. */
export function withoutLowest(bits: number, count: number): number {
  const once = bits & ((bits - ((count + 3) >> 2)) | 0);
  const twice = once & ((once - (count >> 1)) | 0);
  return twice & ((twice - ((count + 1) >> 2)) | 0);
}
