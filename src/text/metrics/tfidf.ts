/**
 * The `tfidf` score. A gram has the same weight in every text, so the cosine needs only sums of squared weights: over
 * the shared grams, over the query's and over the row's. The last two are called norms here, although they are squared.
 */
import { SCORE_TOLERANCE } from './scores.js';

/** Squares are multiples of 1 / GRID, which moves a score by about 10⁻¹⁵ at most. */
const GRID = 2 ** 48;
/** Adding this and taking it away again rounds a square to a multiple of 2⁻²⁰. */
const SPLITTER = 2 ** 32;
/** Filters ask for this much less than a match has, which is far more than rounding in their plain sums can lose. */
const FILTER_SLACK = 1e-6;

/** ln(1 + rows / holders)², where `holders` of the rows have the gram. One that none has counts as if one did. */
export function squaredWeight(rows: number, holders: number): number {
  const weight = Math.log(1 + rows / Math.max(1, holders));
  return Math.round(weight * weight * GRID) / GRID;
}

/**
 * Adds squares with no rounding until the end, so that their order cannot change the sum. That makes scores symmetric,
 * and lets equal ones tie. Each square is split in two, and the sum of either part fits in a double.
 */
export class ExactSum {
  private coarse = 0;
  private fine = 0;

  clear(): void {
    this.coarse = 0;
    this.fine = 0;
  }

  add(square: number): void {
    const coarse = square + SPLITTER - SPLITTER;
    this.coarse += coarse;
    this.fine += square - coarse;
  }

  get value(): number {
    return this.coarse + this.fine;
  }
}

/** Needs norms above 0. Equal sets give exactly 1, because √(x · x) is x in floating point. */
export function tfidfScore(shared: number, queryNorm: number, rowNorm: number): number {
  return shared / Math.sqrt(queryNorm * rowNorm);
}

/**
 * A little less than the sum of squares that a match shares with the query, if its norm is `rowNorm` or more.
 * That sum S is at least minScore · √(queryNorm · rowNorm). It is also part of the row's norm, so whatever that is,
 * S ≥ minScore² · queryNorm.
 */
export function squaresNeeded(minScore: number, queryNorm: number, rowNorm: number): number {
  const score = Math.max(0, minScore - SCORE_TOLERANCE) * (1 - FILTER_SLACK);
  return Math.max(score * score * queryNorm, score * Math.sqrt(queryNorm * rowNorm));
}
