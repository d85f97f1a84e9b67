/** Scores, and the bounds that a minimum score puts on edits and shared grams. */
import type { SetMetric } from './names.js';

/** A score this close below the minimum counts as equal to it, because (1 − 0.8) × 5 is below 1 in floating point. */
export const SCORE_TOLERANCE = 1e-12;
/** More edits than any two texts within the limits can need. */
export const ANY_DISTANCE = 2 ** 29;

export function editScore(distance: number, length: number): number {
  return distance === 0 ? 1 : Math.max(0, (length - distance) / length);
}

/** The most edits that leave a text of this length with `minScore`. */
export function editsWithin(minScore: number, length: number): number {
  return minScore <= SCORE_TOLERANCE ? ANY_DISTANCE : Math.floor((1 - minScore + SCORE_TOLERANCE) * length);
}

/** The most edits at which texts match, if they are scored against this length. The bound is `maxEdits`, or `minScore` if that is below 0. */
export function editsAllowed(maxEdits: number, minScore: number, length: number): number {
  return maxEdits < 0 ? editsWithin(minScore, length) : maxEdits;
}

/** No text that matches the whole of one of this length is longer. The bound is `maxEdits`, or `minScore` if that is below 0. */
export function longestMatch(maxEdits: number, minScore: number, length: number): number {
  if (maxEdits >= 0) return Math.min(ANY_DISTANCE, length + maxEdits);
  const score = minScore - 2 * SCORE_TOLERANCE;
  return score > 0 ? Math.min(ANY_DISTANCE, Math.floor(length / score)) : ANY_DISTANCE;
}

export function reaches(score: number, minScore: number): boolean {
  return score >= minScore - SCORE_TOLERANCE;
}

/** The similarity of two sets of sizes `a` and `b`. Two empty sets are alike. */
export function setScore(metric: SetMetric, shared: number, a: number, b: number): number {
  if (a === 0 || b === 0) return a === b ? 1 : 0;
  switch (metric) {
    case 'jaccard':
      return shared / (a + b - shared);
    case 'dice':
      return (2 * shared) / (a + b);
    case 'cosine':
      // One division of whole numbers, so that equal cosines are equal numbers and tie as they should.
      return Math.sqrt((shared * shared) / (a * b));
    case 'overlap':
      return shared / Math.min(a, b);
  }
}

/** The fewest grams that sets of sizes `a` and `b` must share to reach `minScore`. It never falls as `b` grows. */
export function sharedNeeded(metric: SetMetric, minScore: number, a: number, b: number): number {
  const score = Math.max(0, minScore - SCORE_TOLERANCE);
  switch (metric) {
    case 'jaccard':
      return Math.ceil((score * (a + b)) / (1 + score));
    case 'dice':
      return Math.ceil((score * (a + b)) / 2);
    case 'cosine':
      return Math.ceil(score * Math.sqrt(a * b));
    case 'overlap':
      return Math.ceil(score * Math.min(a, b));
  }
}

/** The least ratio of the smaller set's size to the larger's at which `minScore` can be reached. */
export function leastSizeRatio(metric: SetMetric, minScore: number): number {
  const score = Math.max(0, minScore - 2 * SCORE_TOLERANCE);
  switch (metric) {
    case 'jaccard':
      return score;
    case 'dice':
      return score / (2 - score);
    case 'cosine':
      return score * score;
    case 'overlap':
      return 0;
  }
}

export function defaultEdits(length: number): number {
  if (length <= 2) return 0;
  if (length <= 5) return 1;
  return length <= 11 ? 2 : 3;
}
