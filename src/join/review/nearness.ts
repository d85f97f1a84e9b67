/** Which of a judged row's neighbours are worth a look, and how firm a match is. */
import type { Neighbour } from '../auto/judge.js';

/** A row that did not match is shown as a near miss if it scores this much, or is this alike. */
export const NEAR_SCORE = 0.1;
export const NEAR_LIKENESS = 0.3;
/** Rows may match though no word of theirs is equal, and their link is not worth nothing. */
const LEAST_LIKENESS = 0.1;

/** Scores near 1 say little about which link is weakest, so the share of the rows that agrees counts too. */
export function strengthOf({ score, likeness }: Pick<Neighbour, 'score' | 'likeness'>): number {
  return score * Math.sqrt(Math.max(likeness, LEAST_LIKENESS));
}

/** A score of 0.9 is far more often wrong than one of 0.99, and counts for this power of itself. */
const SCORE_POWER = 4;
/** A match with a runner-up that scores 1 is this much less firm. */
const RIVAL_WEIGHT = 0.5;

/** Orders groups and pairs, by their weakest link, their lowest score, and the score of their best near miss. */
export function firmnessOf(link: number, leastScore: number, rival = 0): number {
  return Number((link * leastScore ** SCORE_POWER * (1 - RIVAL_WEIGHT * rival)).toPrecision(6));
}
