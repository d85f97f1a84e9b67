/** Kernels on lists of non-zero words. Their loops use masks in place of branches, which sparse data would mispredict. */
import { LEVELS, LIST_BITS, LIST_OFFSETS, MARKS, SLICES, STAGE, STRIDE, TOP_LEVEL } from '../layout';
import { saveCursor } from './cursor';

/** `end` is the list's length in bytes, here and below. */
function listOnes(end: i32, from: i32, to: i32): i32 {
  for (let at = from; at < to; at++, end += 4) {
    store<i32>(end, at, LIST_OFFSETS * 4);
    store<i32>(end, -1, LIST_BITS * 4);
  }
  return end;
}

/** Lists the staged words from byte `next` on. It writes eight whatever the count, so that most markers take no branch. */
function listLiterals(end: i32, at: i32, next: i32, count: i32): i32 {
  const stop = end + count * 4;
  let offsets = i32x4.add(i32x4.splat(at), i32x4(0, 1, 2, 3));
  do {
    v128.store(end, offsets, LIST_OFFSETS * 4);
    v128.store(end, i32x4.add(offsets, i32x4.splat(4)), LIST_OFFSETS * 4 + 16);
    v128.store(end, v128.load(next, STAGE * 4), LIST_BITS * 4);
    v128.store(end, v128.load(next, STAGE * 4 + 16), LIST_BITS * 4 + 16);
    offsets = i32x4.add(offsets, i32x4.splat(8));
    next += 32;
    end += 32;
  } while (end < stop);
  return stop;
}

export function list(
  listed: i32,
  at: i32,
  width: i32,
  fill: i32,
  runEnd: i32,
  literalEnd: i32,
  base: i32,
  staged: i32,
): i32 {
  let onesEnd = fill & runEnd;
  let end = listOnes(listed * 4, at, min(onesEnd, width));
  at = max(at, runEnd);
  let literals = literalEnd - at;
  let next = base + at;
  while (at + literals < width && next + literals < staged) {
    end = listLiterals(end, at, next * 4, literals);
    const marker = load<i32>((next + literals) * 4, STAGE * 4);
    const run = (marker >>> 1) & 0xffff;
    at += literals;
    next += literals + 1;
    if (marker & 1) {
      onesEnd = at + run;
      end = listOnes(end, at, min(onesEnd, width));
    }
    at += run;
    literals = marker >>> 17;
  }
  const last = max(0, min(literals, min(width - at, staged - next)));
  if (last > 0) end = listLiterals(end, at, next * 4, last);
  saveCursor(onesEnd > width ? -1 : 0, at + last, at + literals, next - at, at + last);
  return end / 4;
}

/** Adds the list to one level, by OR or by exclusive or, and keeps in the list only what carries over. */
function carryOver(end: i32, level: i32, exclusive: i32): i32 {
  let kept = 0;
  for (let item = 0; item < end; item += 4) {
    const offset = load<i32>(item, LIST_OFFSETS * 4);
    const bits = load<i32>(item, LIST_BITS * 4);
    const before = load<i32>(level + offset * 4);
    const carry = before & bits;
    store<i32>(level + offset * 4, (before | bits) ^ (carry & exclusive));
    store<i32>(kept, offset, LIST_OFFSETS * 4);
    store<i32>(kept, carry, LIST_BITS * 4);
    kept += i32(carry !== 0) << 2;
  }
  return kept;
}

/** Adds the list times `weight` to the slices of the weight's digits, and keeps in the list only what carries beyond. */
function addDigits(end: i32, weight: i32): i32 {
  const first = ctz(weight);
  let kept = 0;
  for (let item = 0; item < end; item += 4) {
    const offset = load<i32>(item, LIST_OFFSETS * 4);
    const bits = load<i32>(item, LIST_BITS * 4);
    let carry = 0;
    let address = (SLICES + first * STRIDE + offset) * 4;
    for (let digits = weight >>> first; digits !== 0; digits >>>= 1, address += STRIDE * 4) {
      const before = load<i32>(address);
      const added = bits & -(digits & 1);
      store<i32>(address, before ^ added ^ carry);
      carry = (before & added) | ((before ^ added) & carry);
    }
    store<i32>(kept, offset, LIST_OFFSETS * 4);
    store<i32>(kept, carry, LIST_BITS * 4);
    kept += i32(carry !== 0) << 2;
  }
  return kept;
}

export function ripple(listed: i32, weight: i32): void {
  let end = listed * 4;
  let slice = 31 - clz(weight);
  if (weight & (weight - 1)) {
    end = addDigits(end, weight);
    slice++;
  }
  for (; end > 0; slice++) end = carryOver(end, (SLICES + slice * STRIDE) * 4, -1);
}

export function raise(listed: i32, width: i32, levels: i32): void {
  let end = listed * 4;
  for (let level = 0; level < levels && end > 0; level++) end = carryOver(end, (LEVELS + level * width) * 4, 0);
  for (let item = 0; item < end; item += 4) {
    const offset = load<i32>(item, LIST_OFFSETS * 4);
    const mark = (offset >>> 5) * 4;
    store<i32>(offset * 4, load<i32>(offset * 4, TOP_LEVEL * 4) | load<i32>(item, LIST_BITS * 4), TOP_LEVEL * 4);
    store<i32>(mark, load<i32>(mark, MARKS * 4) | (1 << offset), MARKS * 4);
  }
}

export function drain(width: i32): i32 {
  let end = 0;
  for (let first = 0; first < width; first += 64) {
    for (let marks = load<u64>(first / 8, MARKS * 4); marks !== 0; marks &= marks - 1, end += 4) {
      const offset = first + i32(ctz(marks));
      store<i32>(end, offset, LIST_OFFSETS * 4);
      store<i32>(end, load<i32>(offset * 4, TOP_LEVEL * 4), LIST_BITS * 4);
      store<i32>(offset * 4, 0, TOP_LEVEL * 4);
    }
    store<u64>(first / 8, 0, MARKS * 4);
  }
  return end / 4;
}
