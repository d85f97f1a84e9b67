/** An entry's original text, and how close it is to the query as that was typed. */
import { AS_NORMALIZED, LONGEST_DERIVED, UPPER_CASE } from '../codes';
import { MASKS, TYPED } from '../lookup-layout';
import { letters } from './bytes';
import { Search, scratchOf } from './search';

/** The most units that one word of Myers's algorithm takes. */
export const LONGEST_PATTERN: i32 = 64;

function derive(codes: i32, length: i32, spelling: i32, out: i32): void {
  const shift = i8x16.splat(spelling === AS_NORMALIZED ? 0 : 32);
  let before = i32x4.splat(0);
  for (let at = 0; at < length; at += 16) {
    const bytes = v128.load(codes + at);
    const lower = letters(bytes, 97);
    const inWord = i8x16.shuffle(before, lower, 15, 16, 17, 18, 19, 20, 21, 22, 23, 24, 25, 26, 27, 28, 29, 30);
    const spelt = i8x16.sub(bytes, v128.and(shift, spelling === UPPER_CASE ? lower : v128.andnot(lower, inWord)));
    v128.store(out + 2 * at, i16x8.extend_low_i8x16_u(spelt));
    v128.store(out + 2 * at, i16x8.extend_high_i8x16_u(spelt), 16);
    before = lower;
  }
}

/** Writes the text as UTF-16, and returns its length; or −1 if that is over `room`. `indexer/strings.ts` stores them. */
export function spell(search: Search, spelling: i32, codes: i32, length: i32, out: i32, room: i32): i32 {
  if (spelling < 0) {
    if (length > min(room, LONGEST_DERIVED)) return -1;
    derive(codes, length, spelling, out);
    return length;
  }
  // The first number is the length, and the others are the units.
  for (let at = spelling, unit = -1; unit < length; unit++) {
    let value = 0;
    for (let shift = 0, byte = 0x80; byte >= 0x80; shift += 7) {
      if (at >= search.originalsSize || shift > 21) return -1;
      byte = load<u8>(search.originals + at++);
      value |= (byte & 0x7f) << shift;
    }
    if (unit >= 0) store<u16>(out + 2 * unit, value);
    else if (value > room) return -1;
    else length = value;
  }
  return length;
}

function within(unit: i32, first: i32, last: i32): bool {
  return u32(unit - first) <= u32(last - first);
}

/** Whether NFC leaves a text of such units as it is: the common letters of the common scripts, without any marks. */
function isComposed(unit: i32): bool {
  return (
    unit < 0x300 ||
    within(unit, 0x388, 0x482) ||
    within(unit, 0x48a, 0x58f) ||
    within(unit, 0x5d0, 0x5f4) ||
    within(unit, 0x621, 0x64a) ||
    within(unit, 0x671, 0x6d5) ||
    within(unit, 0x1e00, 0x1eff) ||
    within(unit, 0x2002, 0x20cf) ||
    within(unit, 0x3041, 0x3096) ||
    within(unit, 0x309b, 0x9fff) ||
    within(unit, 0xac00, 0xd7a3)
  );
}

/** Whether each unit is one character, which `composes` would not change. */
export function isMeasurable(text: i32, length: i32, composes: bool): bool {
  for (let at = 0; at < length; at++) {
    const unit = i32(load<u16>(text + 2 * at));
    if (composes ? !isComposed(unit) : within(unit, 0xd800, 0xdfff)) return false;
  }
  return true;
}

/** Sets the masks of the typed query's places by low and by high byte; or, called again, clears them. */
export function toggleMasks(search: Search, length: i32): void {
  const scratch = scratchOf(search);
  for (let at = 0; at < length; at++) {
    const low = scratch + 8 * i32(load<u8>(scratch + 2 * at, TYPED));
    const high = scratch + 8 * i32(load<u8>(scratch + 2 * at, TYPED + 1));
    store<u64>(low, load<u64>(low, MASKS) ^ (u64(1) << u64(at)), MASKS);
    store<u64>(high, load<u64>(high, MASKS + 2048) ^ (u64(1) << u64(at)), MASKS + 2048);
  }
}

/** Myers's Levenshtein distance from the typed query, whose masks must be set. */
export function closeness(search: Search, typedLength: i32, text: i32, length: i32): i32 {
  const scratch = scratchOf(search);
  let plus = u64(-1);
  let minus = u64(0);
  for (let at = 0; at < length; at++) {
    const low = load<u64>(scratch + 8 * i32(load<u8>(text + 2 * at)), MASKS);
    const equal = (low & load<u64>(scratch + 8 * i32(load<u8>(text + 2 * at, 1)), MASKS + 2048)) | minus;
    const level = (((equal & plus) + plus) ^ plus) | equal;
    const rises = ((minus | ~(level | plus)) << 1) | 1;
    minus = rises & level;
    plus = ((plus & level) << 1) | ~(rises | level);
  }
  const inside = typedLength === 0 ? u64(0) : u64(-1) >> u64(64 - typedLength);
  return length + i32(popcnt(plus & inside)) - i32(popcnt(minus & inside));
}
