/** Kernels on uncompressed blocks, in 128-bit SIMD. */
import { ADDENDS, LIST_BITS, LIST_OFFSETS, SLICES, STAGE, STRIDE, TRAY, ZERO_SLOT } from '../layout';
import { saveCursor } from './cursor';

const STRIDE_BYTES: i32 = STRIDE * 4;

export function expand(
  slot: i32,
  at: i32,
  width: i32,
  fill: i32,
  runEnd: i32,
  literalEnd: i32,
  base: i32,
  staged: i32,
): void {
  const out = (TRAY + slot * STRIDE) * 4;
  while (true) {
    // Sixteen words are written whatever the stretch's length, so that short stretches take no branch.
    // The next stretch overwrites the excess.
    const clean = i32x4.splat(fill);
    const runStop = max(at, min(runEnd, width));
    let to = out + at * 4;
    do {
      v128.store(to, clean);
      v128.store(to, clean, 16);
      v128.store(to, clean, 32);
      v128.store(to, clean, 48);
      to += 64;
    } while (to < out + runStop * 4);
    if (runStop === width) {
      at = width;
      break;
    }

    at = min(literalEnd, width);
    let from = (STAGE + base + runStop) * 4;
    to = out + runStop * 4;
    do {
      v128.store(to, v128.load(from));
      v128.store(to, v128.load(from, 16), 16);
      v128.store(to, v128.load(from, 32), 32);
      v128.store(to, v128.load(from, 48), 48);
      from += 64;
      to += 64;
    } while (to < out + at * 4);

    const position = base + literalEnd;
    if (at === width || position >= staged) break;
    const marker = load<i32>((STAGE + position) * 4);
    const nextRunEnd = literalEnd + ((marker >>> 1) & 0xffff);
    const literals = marker >>> 17;
    if (position + min(literals, width - nextRunEnd) >= staged) break;
    fill = -(marker & 1);
    runEnd = nextRunEnd;
    literalEnd = runEnd + literals;
    base = position + 1 - runEnd;
  }
  saveCursor(fill, runEnd, literalEnd, base, at);
}

function sum(a: v128, b: v128, c: v128): v128 {
  return v128.xor(v128.xor(a, b), c);
}

function carry(a: v128, b: v128, c: v128): v128 {
  return v128.or(v128.and(a, b), v128.and(v128.xor(a, b), c));
}

export function fold(slots: i32, first: i32, width: i32, depth: i32): void {
  for (let slot = 0; slot < 8; slot++)
    store<i32>(slot * 4, (slots >>> slot) & 1 ? TRAY + slot * STRIDE : ZERO_SLOT, ADDENDS * 4);
  addEight(ADDENDS * 4, first, width, depth);
}

export function tally(listed: i32, added: i32, width: i32, depth: i32): void {
  for (let at = 0; added === 0 && at < width * 4; at += 16) {
    for (let slice = 0; slice < depth; slice++) v128.store(at + slice * STRIDE_BYTES, i32x4.splat(0), SLICES * 4);
  }
  for (let item = listed; (item & 7) !== 0; item++) store<i32>(item * 4, ZERO_SLOT, LIST_OFFSETS * 4);
  for (let item = 0; item < listed; item += 8)
    addEight((LIST_OFFSETS + item) * 4, 0, width, min(depth, 32 - clz(added + item + 8)));
}

/** Adds eight inputs, whose places stand at byte `places`, to the slices from `first` on. */
function addEight(places: i32, first: i32, width: i32, depth: i32): void {
  const slot0 = load<i32>(places, 0) * 4;
  const slot1 = load<i32>(places, 4) * 4;
  const slot2 = load<i32>(places, 8) * 4;
  const slot3 = load<i32>(places, 12) * 4;
  const slot4 = load<i32>(places, 16) * 4;
  const slot5 = load<i32>(places, 20) * 4;
  const slot6 = load<i32>(places, 24) * 4;
  const slot7 = load<i32>(places, 28) * 4;
  for (let at = 0; at < width * 4; at += 16) {
    const low = at + first * STRIDE_BYTES;
    let ones = v128.load(low, SLICES * 4);
    let twos = v128.load(low, SLICES * 4 + STRIDE_BYTES);
    const fours = v128.load(low, SLICES * 4 + 2 * STRIDE_BYTES);

    let a = v128.load(slot0 + at);
    let b = v128.load(slot1 + at);
    let twosLeft = carry(a, b, ones);
    ones = sum(a, b, ones);
    a = v128.load(slot2 + at);
    b = v128.load(slot3 + at);
    let twosRight = carry(a, b, ones);
    ones = sum(a, b, ones);
    const foursLeft = carry(twosLeft, twosRight, twos);
    twos = sum(twosLeft, twosRight, twos);

    a = v128.load(slot4 + at);
    b = v128.load(slot5 + at);
    twosLeft = carry(a, b, ones);
    ones = sum(a, b, ones);
    a = v128.load(slot6 + at);
    b = v128.load(slot7 + at);
    twosRight = carry(a, b, ones);
    ones = sum(a, b, ones);
    const foursRight = carry(twosLeft, twosRight, twos);
    twos = sum(twosLeft, twosRight, twos);

    v128.store(low, ones, SLICES * 4);
    v128.store(low, twos, SLICES * 4 + STRIDE_BYTES);
    v128.store(low, sum(foursLeft, foursRight, fours), SLICES * 4 + 2 * STRIDE_BYTES);
    let ripple = carry(foursLeft, foursRight, fours);
    for (let slice = first + 3; slice < depth; slice++) {
      const address = at + slice * STRIDE_BYTES;
      const old = v128.load(address, SLICES * 4);
      v128.store(address, v128.xor(old, ripple), SLICES * 4);
      ripple = v128.and(old, ripple);
    }
  }
}

export function exceeding(bound: i32, width: i32, depth: i32): i32 {
  let found = 0;
  for (let at = 0; at < width; at += 8) {
    let greaterLow = i32x4.splat(0);
    let greaterHigh = greaterLow;
    let equalLow = i32x4.splat(-1);
    let equalHigh = equalLow;
    for (let slice = depth - 1; slice >= 0; slice--) {
      const address = at * 4 + slice * STRIDE_BYTES;
      const low = v128.load(address, SLICES * 4);
      const high = v128.load(address, SLICES * 4 + 16);
      if ((bound >>> slice) & 1) {
        equalLow = v128.and(equalLow, low);
        equalHigh = v128.and(equalHigh, high);
      } else {
        greaterLow = v128.or(greaterLow, v128.and(equalLow, low));
        greaterHigh = v128.or(greaterHigh, v128.and(equalHigh, high));
        equalLow = v128.andnot(equalLow, low);
        equalHigh = v128.andnot(equalHigh, high);
      }
    }
    if (!v128.any_true(v128.or(greaterLow, greaterHigh))) continue;
    const first = found;
    v128.store(first * 4, greaterLow, LIST_BITS * 4);
    v128.store(first * 4, greaterHigh, LIST_BITS * 4 + 16);
    for (let lane = 0; lane < min(8, width - at); lane++) {
      const bits = load<i32>((first + lane) * 4, LIST_BITS * 4);
      store<i32>(found * 4, bits, LIST_BITS * 4);
      store<i32>(found * 4, at + lane, LIST_OFFSETS * 4);
      found += i32(bits !== 0);
    }
  }
  return found;
}

export function clear(from: i32, count: i32): void {
  memory.fill(from * 4, 0, count * 4);
}
