/**
 * Splits a block of UTF-16 into lines and normalizes them. Plain ASCII goes sixteen units at a time, and other letters
 * through a table. A line is refused if it has a unit with no code, or untidy spaces, or may be blank.
 */
import {
  AS_NORMALIZED,
  ASKED,
  LEFT_OUT,
  LONGEST_DERIVED,
  LOWERS,
  TABLED_UNITS,
  TIDIES_SPACES,
  TITLE_CASE,
  UPPER_CASE,
} from '../codes';
import { letters } from './bytes';

function places(bytes: v128, byte: i32): i32 {
  return i8x16.bitmask(i8x16.eq(bytes, i8x16.splat(i8(byte))));
}

/** As `indexer/strings.ts` does. */
function putNumber(at: i32, number: i32): i32 {
  for (; number >= 0x80; number >>= 7) store<u8>(at++, number | 0x80);
  store<u8>(at, number);
  return at + 1;
}

export function readLines(
  text: i32,
  size: i32,
  count: i32,
  rules: i32,
  table: i32,
  codes: i32,
  firstCode: i32,
  spans: i32,
  spellings: i32,
  originals: i32,
  firstOriginal: i32,
  refused: i32,
  totals: i32,
): i32 {
  const end = text + 2 * size;
  const lowering = i8x16.splat(rules & LOWERS ? 32 : 0);
  const tidying = rules & TIDIES_SPACES ? -1 : 0;
  const widest = i16x8.splat(255);
  let written = 0;
  let stored = originals;
  let longest = 0;
  let refusals = 0;
  let line = 0;
  store<u16>(end, 10);
  for (; text <= end && line < count; line++) {
    let untidy = 0;
    let controls = 0;
    let beyondAscii = 0;
    let notSame = 0;
    let notTitle = 0;
    let notUpper = 0;
    let afterLetter = 0;
    let afterSpace = 1;
    let length = 0;
    let taken: i32;
    do {
      const units = text + 2 * length;
      const bytes = i8x16.narrow_i16x8_u(
        i16x8.min_u(v128.load(units), widest),
        i16x8.min_u(v128.load(units, 16), widest),
      );
      taken = ctz(places(bytes, 10) | 0x10000);
      const inside = (1 << taken) - 1;
      const capitals = letters(bytes, 65);
      const upper = i8x16.bitmask(capitals) & inside;
      const lower = i8x16.bitmask(letters(bytes, 97)) & inside;
      const spaces = places(bytes, 32);
      untidy |= spaces & ((spaces << 1) | afterSpace) & inside;
      controls |= i8x16.bitmask(i8x16.lt_u(bytes, i8x16.splat(32))) & inside;
      beyondAscii |= i8x16.bitmask(bytes) & inside;
      notSame |= upper;
      notUpper |= lower;
      notTitle |= upper ^ ((upper | lower) & ~(((upper | lower) << 1) | afterLetter));
      afterLetter = (upper | lower) >> 15;
      afterSpace = spaces >> 15;
      v128.store(codes + written + length, v128.or(bytes, v128.and(capitals, lowering)));
      length += taken;
    } while (taken === 16);
    untidy = (untidy | controls | i32(length > 0 && load<u16>(text + 2 * length - 2) === 32)) & tidying;
    let faults = untidy | i32(load<u16>(text) <= 32 || load<u16>(text) === 127);
    for (let at = 0; beyondAscii && at < length; at++) {
      const unit = i32(load<u16>(text + 2 * at));
      if (unit < 0x80) continue;
      const entry = table + min(unit, TABLED_UNITS);
      const code = max(i32(load<u8>(entry)), ASKED);
      store<u8>(entry, code);
      store<u8>(codes + written + at, code);
      faults |= i32(code === ASKED);
    }
    if (spellings !== 0) {
      const isSame = notSame === 0 || (rules & LOWERS) === 0;
      let spelling = isSame ? AS_NORMALIZED : notTitle === 0 ? TITLE_CASE : UPPER_CASE;
      if (
        beyondAscii | controls | untidy ||
        length > LONGEST_DERIVED ||
        (!isSame && notTitle !== 0 && notUpper !== 0)
      ) {
        spelling = firstOriginal + stored - originals;
        for (let at = -1; at < length; at++) stored = putNumber(stored, at < 0 ? length : load<u16>(text + 2 * at));
      }
      store<i32>(spellings + 4 * line, spelling);
    }
    text += 2 * length + 2;
    store<i32>(spans + 8 * line, firstCode + written);
    store<i32>(spans + 8 * line, faults ? LEFT_OUT : length, 4);
    if (faults) {
      store<i32>(refused + 4 * refusals++, line);
    } else {
      written += length;
      longest = max(longest, length);
    }
  }
  store<i32>(totals, written);
  store<i32>(totals, longest, 4);
  store<i32>(totals, stored - originals, 8);
  return line === count && text > end ? refusals : -1;
}
