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
