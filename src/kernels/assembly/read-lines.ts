/** Splits a block of UTF-8 into lines and normalizes them, sixteen bytes at a time. Only plain ASCII is taken. */
import { AS_NORMALIZED, LEFT_OUT, LONGEST_DERIVED, LOWERS, TIDIES_SPACES, TITLE_CASE, UPPER_CASE } from '../codes';
import { letters } from './bytes';

function places(bytes: v128, byte: i32): i32 {
  return i8x16.bitmask(i8x16.eq(bytes, i8x16.splat(i8(byte))));
}

export function readLines(
  text: i32,
  size: i32,
  count: i32,
  rules: i32,
  codes: i32,
  firstCode: i32,
  spans: i32,
  spellings: i32,
  refused: i32,
  totals: i32,
): i32 {
  const end = text + size;
  const lowering = i8x16.splat(rules & LOWERS ? 32 : 0);
  const tidying = rules & TIDIES_SPACES ? -1 : 0;
  let written = 0;
  let longest = 0;
  let refusals = 0;
  let line = 0;
  store<u8>(end, 10);
  for (; text <= end && line < count; line++) {
    let faults = i32(u32(load<u8>(text)) - 33 > 93);
    let notSame = 0;
    let notTitle = 0;
    let notUpper = 0;
    let afterLetter = 0;
    let afterSpace = 0;
    let length = 0;
    let taken: i32;
    do {
      const bytes = v128.load(text + length);
      taken = ctz(places(bytes, 10) | 0x10000);
      const inside = (1 << taken) - 1;
      const capitals = letters(bytes, 65);
      const upper = i8x16.bitmask(capitals) & inside;
      const lower = i8x16.bitmask(letters(bytes, 97)) & inside;
      const spaces = places(bytes, 32);
      const untidy = i8x16.bitmask(i8x16.lt_s(bytes, i8x16.splat(32))) | (spaces & ((spaces << 1) | afterSpace));
      faults |= (i8x16.bitmask(bytes) | (untidy & tidying)) & inside;
      notSame |= upper;
      notUpper |= lower;
      notTitle |= upper ^ ((upper | lower) & ~(((upper | lower) << 1) | afterLetter));
      afterLetter = (upper | lower) >> 15;
      afterSpace = spaces >> 15;
      v128.store(codes + written + length, v128.or(bytes, v128.and(capitals, lowering)));
      length += taken;
    } while (taken === 16);
    faults |= i32(load<u8>(text + length - 1) === 32) & tidying;
    if (spellings !== 0) {
      const isSame = notSame === 0 || (rules & LOWERS) === 0;
      store<i32>(spellings + 4 * line, isSame ? AS_NORMALIZED : notTitle === 0 ? TITLE_CASE : UPPER_CASE);
      faults |= i32(length > LONGEST_DERIVED || (!isSame && notTitle !== 0 && notUpper !== 0));
    }
    text += length + 1;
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
  return line === count && text > end ? refusals : -1;
}
