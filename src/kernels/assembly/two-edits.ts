/**
 * Edit distance up to two, by Landau and Vishkin's diagonals. An edit moves to a neighbouring diagonal, and equal
 * characters slide along it. The last slide is always on the diagonal that ends both texts, so it is made once, backwards.
 */
import { commonEnd, commonStart, isSwap } from './bytes';

/** Two edits that are one swap, when swaps do not count as one. It ranks before other distances of two. */
export const ONE_SWAP: i32 = 3;
export const TOO_FAR: i32 = 4;

/** How far into the query a slide gets from `at`, on the diagonal where the row is `shift` ahead. */
function slide(query: i32, length: i32, row: i32, rowLength: i32, at: i32, shift: i32): i32 {
  return at + inline.always(commonStart(query + at, row + at + shift, min(length, rowLength - shift) - at));
}

/** 0, 1, 2, ONE_SWAP or TOO_FAR. Needs lengths at most `edits` apart. */
export function withinTwo(query: i32, length: i32, row: i32, rowLength: i32, edits: i32, swaps: bool): i32 {
  const lead = rowLength - length;
  const shorter = min(length, rowLength);
  const start = inline.always(commonStart(query, row, shorter));
  // From here in the query on, it ends as the row does.
  const tail = length - inline.always(commonEnd(query + length, row + rowLength, shorter));
  if (lead === 0 && start === length) return 0;
  if (edits === 0) return TOO_FAR;
  if (abs(lead) < 2 && start + i32(lead <= 0) >= tail) return 1;
  const swapped = i32(start + 2 <= shorter) & i32(isSwap(query + start, row + start));
  if (swapped & i32(lead === 0) & i32(start + 2 >= tail)) return swaps ? 1 : edits === 2 ? ONE_SWAP : TOO_FAR;
  if (edits < 2) return TOO_FAR;
  let reached = 0;
  for (let shift = max(-1, lead - 1); shift <= min(1, lead + 1); shift++) {
    const after = start + i32(shift <= 0) + (swapped & i32(swaps) & i32(shift === 0));
    const at = inline.always(slide(query, length, row, rowLength, after, shift));
    let next = at + i32(lead <= shift);
    if (swaps && lead === shift) next += i32(at + 2 <= length) & i32(isSwap(query + at, row + at + shift));
    reached = max(reached, next);
  }
  return select(2, TOO_FAR, reached >= tail);
}

/** The longest query that `withinTwoShort` takes. */
export const LONGEST_SHORT: i32 = 28;

/** A bit for each place where the query differs from what stands at `text`. */
function differences(head: v128, rest: v128, text: i32, isLong: bool): i32 {
  const same = i8x16.bitmask(i8x16.eq(head, v128.load(text)));
  return ~(isLong ? same | (i8x16.bitmask(i8x16.eq(rest, v128.load(text, 16))) << 16) : same);
}

/** The same as `withinTwo`, on one mask of differences for each diagonal, and with no branch that depends on the row. */
export function withinTwoShort(query: i32, length: i32, row: i32, rowLength: i32, edits: i32, swaps: bool): i32 {
  const head = v128.load(query);
  const rest = v128.load(query, 16);
  const isLong = length > 16;
  const lead = rowLength - length;
  const past = -1 << length;
  const pastRow = -1 << rowLength;
  const behind = differences(head, rest, row - 1, isLong) | past | (pastRow << 1);
  const level = differences(head, rest, row, isLong) | past | pastRow;
  const ahead = differences(head, rest, row + 1, isLong) | past | (pastRow >> 1);
  const tail = 32 - clz((differences(head, rest, row + lead, isLong) & ~past) | ~(-1 << max(0, -lead)));
  const start = ctz(level);
  const swapped = (~(ahead | (behind >> 1)) >> start) & 1;
  const counted = swapped & i32(swaps);
  const atBehind = ctz(behind & (-2 << start));
  const atLevel = ctz(level & (-2 << (start + counted)));
  const atAhead = ctz(ahead & (-1 << start));
  let reached = (atBehind + i32(lead < 0)) & -i32(lead <= 0);
  reached = max(reached, (atLevel + i32(lead <= 0)) & -i32(u32(lead + 1) < 3));
  reached = max(reached, (atAhead + i32(lead < 2)) & -i32(lead >= 0));
  if (swaps) {
    const at = select(atLevel, select(atAhead, atBehind, lead > 0), lead === 0);
    const isPossible = i32(u32(lead + 1) < 3) & i32(at + 2 <= length);
    reached = max(reached, (at + 2) & -(isPossible & i32(isSwap(query + at, row + at + lead))));
  }
  const isOneSwap = swapped & i32(lead === 0) & i32(start + 2 >= tail);
  const isOne = (i32(u32(lead + 1) < 3) & i32(start + i32(lead <= 0) >= tail)) | (isOneSwap & counted);
  const distance = 3 - max(i32(reached >= tail), isOne << 1) - i32((lead | tail) === 0);
  return select(distance + (isOneSwap & ~isOne), TOO_FAR, distance <= edits);
}
