/**
 * The pairs one edit apart among rows of one length, and between those and rows one longer.
 *
 * Two such rows are equal outside any *hole* that holds their first difference. So rows that are equal outside a hole are
 * grouped by its second half, for the pairs that differ in the first; and by its first half, for the others. Each group is
 * then a smaller case of the same, with half the hole. A stretch that all rows share costs one pass, and a pair is met
 * only in the hole of its first difference.
 *
 *   item: | row, and three bits: LONGER and its two sides | parity: a bit for each class of letters that it has an odd number of |
 */
import { commonStart, hashBytes, isSwap } from './bytes';

export const LEFT: i32 = 1;
export const RIGHT: i32 = 2;
const LONGER: i32 = 4;
const ITEM: i32 = 8;
/** Up to this many rows, comparing all their pairs takes less than grouping them again. */
const FEW_ROWS: i32 = 48;

@unmanaged
class Pairing {
  length: i32;
  /** Where row 0 would have its codes, if it had the length or one more. */
  origin: i32;
  longerOrigin: i32;
  /** 1 if a swap is one edit, which then reaches one past the hole. */
  swaps: i32;
  buckets: i32;
  /** Per item, the address of its bucket. */
  ownBuckets: i32;
  roomEnd: i32;
  /** Where the next pair of rows goes. */
  next: i32;
  full: i32;
}

function textOf(pairing: Pairing, item: i32): i32 {
  const isLonger = (item >> 2) & 1;
  return select(pairing.longerOrigin, pairing.origin, isLonger) + (item >> 3) * (pairing.length + isLonger);
}

/** Adds the pair if the rows are one edit apart, and first differ in [from, to). */
function compare(pairing: Pairing, item: i32, partner: i32, from: i32, to: i32): void {
  const length = pairing.length;
  const next = pairing.next;
  const a = pairing.origin + (item >> 3) * length;
  const b = textOf(pairing, partner);
  const isLonger = (partner >> 2) & 1;
  const first = inline.always(commonStart(a, b, length));
  let rest = first + 1 - isLonger;
  if (pairing.swaps) rest += i32(first + 2 <= length) & i32(isSwap(a + first, b + first)) & ~isLonger;
  const same = inline.always(commonStart(a + rest, b + rest + isLonger, length - rest));
  const isWanted = ((item & (partner >> 1)) | (partner & (item >> 1))) & LEFT & i32(next <= pairing.full);
  store<i32>(next, item >> 3);
  store<i32>(next, partner >> 3, 4);
  pairing.next = next + (8 & -(i32(u32(first - from) < u32(to - from)) & i32(rest + same >= length) & isWanted));
}

/** An edit changes at most two bits of a parity, so only pairs that close are compared. */
function compareAll(pairing: Pairing, items: i32, end: i32, from: i32, to: i32): void {
  const ones = i32x4.splat(-1);
  // The longer rows come last, and are paired with each other at their own length.
  for (let one = items; one < end - ITEM && (load<i32>(one) & LONGER) === 0; one += ITEM) {
    const parity = v128.load32_splat(one, 4);
    for (let four = one + ITEM; four < end; four += 4 * ITEM) {
      let flips = v128.xor(parity, i32x4.shuffle(v128.load(four), v128.load(four, 16), 1, 3, 5, 7));
      flips = v128.and(flips, i32x4.add(flips, ones));
      flips = v128.and(flips, i32x4.add(flips, ones));
      let close = i32x4.bitmask(i32x4.eq(flips, i32x4.splat(0))) & ~(-1 << min(4, (end - four) >> 3));
      for (; close !== 0; close &= close - 1)
        compare(pairing, load<i32>(one), load<i32>(four + ITEM * ctz(close)), from, to);
    }
  }
}

/** Finds each item's bucket by the characters [from, to), which lie `shift` later in a longer row, and adds up the buckets' sizes. */
function count(pairing: Pairing, items: i32, end: i32, from: i32, to: i32, shift: i32, bits: i32): void {
  const buckets = pairing.buckets;
  const length = pairing.length;
  const origin = pairing.origin + from;
  const lead = pairing.longerOrigin - pairing.origin + shift;
  for (let at = buckets; at < buckets + (4 << bits); at += 16) v128.store(at, i32x4.splat(0));
  for (let at = items, own = pairing.ownBuckets; at < end; at += ITEM, own += 4) {
    const row = load<i32>(at) >> 3;
    const text = origin + row * length + ((lead + row) & ((load<i32>(at) << 29) >> 31));
    const bucket = buckets + 4 * (inline.always(hashBytes(text, to - from)) >>> (32 - bits));
    store<i32>(own, bucket);
    store<i32>(bucket, load<i32>(bucket) + ITEM);
  }
}

/**
 * Copies the items that are not alone in their bucket to `out`, bucket by bucket, and lists where each ends. Returns the end
 * of that list. A bucket's size gives way to the complement of its next place when its first item comes.
 */
function gather(own: i32, items: i32, end: i32, out: i32, ends: i32): i32 {
  for (let at = items; at < end; at += ITEM, own += 4) {
    const bucket = load<i32>(own);
    const state = load<i32>(bucket);
    const place = out + ((~state - out) & (state >> 31));
    const opens = (ITEM - state) >> 31;
    store<u64>(place, load<u64>(at));
    store<i32>(bucket, ~(place + ITEM));
    out += state & opens;
    store<i32>(ends, out);
    ends += 4 & opens;
  }
  return ends;
}

/** Finds the pairs whose first difference is in [from, to), among rows that are equal outside it or hash as if they were. */
function solve(pairing: Pairing, items: i32, end: i32, from: i32, to: i32, room: i32): void {
  if (to - from === 1) {
    compareAll(pairing, items, end, from, to);
    return;
  }
  let sides = 0;
  for (let at = items; at < end && sides !== (LEFT | RIGHT); at += ITEM) sides |= load<i32>(at) & (LEFT | RIGHT);
  if (sides !== (LEFT | RIGHT) || load<i32>(items) & LONGER || pairing.next > pairing.full) return;
  const middle = (from + to) >> 1;
  const bits = 32 - clz((end - items) / ITEM);
  const ends = room + end - items + ITEM;
  assert(ends + (end - items) / 4 + 4 <= pairing.roomEnd);
  for (let early = 0; early < 2; early++) {
    const keyFrom = early ? middle + pairing.swaps : from;
    const keyTo = min(pairing.length, early ? to + pairing.swaps : middle);
    const holeFrom = early ? from : middle;
    const holeTo = early ? middle : to;
    if (keyFrom >= keyTo) {
      solve(pairing, items, end, holeFrom, holeTo, room);
      continue;
    }
    count(pairing, items, end, keyFrom, keyTo, early, bits);
    const lastEnd = gather(pairing.ownBuckets, items, end, room, ends);
    for (let at = ends, start = room; at < lastEnd; start = load<i32>(at), at += 4) {
      const stop = load<i32>(at);
      if (stop - start <= FEW_ROWS * ITEM) compareAll(pairing, start, stop, holeFrom, holeTo);
      else solve(pairing, start, stop, holeFrom, holeTo, lastEnd);
    }
  }
}

export function listParities(codes: i32, length: i32, count: i32, parities: i32): void {
  for (let row = 0; row < count; row++, codes += length) {
    let parity = 0;
    let at = 0;
    for (; at + 4 <= length; at += 4) {
      const four = load<i32>(codes + at);
      parity ^= (1 << four) ^ (1 << (four >> 8)) ^ (1 << (four >> 16)) ^ (1 << (four >> 24));
    }
    for (; at < length; at++) parity ^= 1 << i32(load<u8>(codes + at));
    store<i32>(parities + 4 * row, parity);
  }
}

export function pairLengths(
  codes: i32,
  length: i32,
  firstRow: i32,
  firstLonger: i32,
  endRow: i32,
  parities: i32,
  sides: i32,
  swaps: bool,
  next: i32,
  full: i32,
  room: i32,
  roomEnd: i32,
): i32 {
  const pairing = changetype<Pairing>(room);
  pairing.length = length;
  pairing.origin = codes - firstRow * length;
  pairing.longerOrigin = pairing.origin - firstLonger;
  pairing.swaps = i32(swaps);
  pairing.buckets = room + 64;
  pairing.roomEnd = roomEnd;
  pairing.next = next;
  pairing.full = full;
  pairing.ownBuckets = pairing.buckets + 8 * (endRow - firstRow) + 16;
  const items = pairing.ownBuckets + 4 * (endRow - firstRow);
  let end = items;
  for (let row = firstRow; row < endRow; row++, end += ITEM) {
    const side = sides === 0 ? LEFT | RIGHT : i32(load<u8>(sides + row));
    store<i32>(end, (row << 3) | (row >= firstLonger ? LONGER : 0) | side);
    store<i32>(end, load<i32>(parities + 4 * (row - firstRow)), 4);
  }
  // A character that is added at the end is a difference at `length`.
  solve(pairing, items, end, 0, length + 1, end);
  return pairing.next;
}
