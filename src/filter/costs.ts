/** What the planners expect each kind of work to take, in nanoseconds. Only the ratios matter, and only for speed. */

/** Finding one gram of the query in the index. */
export const GRAM_LOOKUP = 80;
/** Starting one threshold query, and opening one input for it. */
export const THRESHOLD_CALL = 500;
export const INPUT_CALL = 250;
/** A gram's input costs more, for the skip entries that it has to fetch first. */
export const GRAM_INPUT = 450;
/** What even a good gram plan takes for each row in range. */
export const GRAM_PLAN_ROW = 0.05;
/** One compressed word of a gram's bitmap, and one word of a letter plane. */
export const GRAM_WORD = 5;
export const PLANE_WORD = 1;
/** Finding one list of thirds, testing one row in it, and comparing one that passes. */
export const LIST_CALL = 40;
export const LISTED_ROW = 0.5;
export const CLOSE_COMPARISON = 50;
/** For each character of a segment: building its gram bitmaps; its letters' planes; and looking for a part of a row in it. */
export const BUILDING = { grams: 70, letters: 8 };
export const SCANNED_CHARACTER = 3;
/** Listing one candidate and testing its signature. */
export const CANDIDATE = 18;

/** Comparing a row of this length with a query, given up early as most comparisons are. */
export function comparisonCost(length: number, edits: number): number {
  return length <= 32 ? 60 : 4 * length + (1 + edits / 16) * (edits + 32) * 6;
}

/** At most this share of rows is in `t` of some bitmaps, if they are unrelated and a row is in `mean` of them. */
export function chanceOfAtLeast(t: number, mean: number): number {
  let logChance = 0;
  let chance = 1;
  for (let i = 1; i <= t; i++) {
    chance *= mean / i;
    if (chance > 1e100) {
      logChance += Math.log(chance);
      chance = 1;
    }
  }
  return Math.min(1, logChance === 0 ? chance : Math.exp(logChance + Math.log(chance)));
}
