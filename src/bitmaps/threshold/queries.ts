/** Threshold queries on `Bitmap`s. */
import {
  checkChoice,
  checkFunction,
  checkInteger,
  checkIterable,
  checkOptions,
  conflict,
  overLimit,
} from '../../support/checks.js';
import { MAX_TOTAL_WEIGHT } from '../../support/limits.js';
import { type Bitmap, checkUniverse, collect, everyRow } from '../ewah/bitmap.js';
import { checkBitmap, openBitmap } from '../ewah/open.js';
import { runOptThreshold, runThreshold } from './engine.js';
import { Inputs } from './inputs.js';
import { ALGORITHMS, type AlgorithmName } from './names.js';
import { symmetricSweep } from './symmetric.js';

/** Options of `threshold`. */
export interface ThresholdOptions {
  /** Default `hybrid`. It changes the time, never the answer. */
  algorithm?: AlgorithmName;
  /** One whole number for each bitmap, which then counts that many times. They may add up to 2³¹ − 1. Default: all 1. */
  weights?: Iterable<number>;
}

/** Options of `optThreshold`. */
export interface OptThresholdOptions extends ThresholdOptions {
  /** The fewest rows that the result must have. Default 1. */
  atLeast?: number;
}

/** The answer to an Opt-threshold query. */
export interface OptThresholdResult {
  /** The largest T that enough rows reach, or 0 when not even T = 1 has enough. */
  threshold: number;
  /** Every row that reaches it, which can be more than were asked for. Empty when `threshold` is 0. */
  rows: Bitmap;
}

/** Options of `symmetric`. */
export interface SymmetricOptions {
  /** The rows are 0 to `universe` − 1. Needed when a count of 0 is accepted. */
  universe?: number;
}

function checkWeights(given: Iterable<number>, bitmaps: number): number[] {
  const weights = Array.from(checkIterable('weights', given), (weight, i) => checkInteger(`weights[${i}]`, weight, 0));
  if (weights.length !== bitmaps) {
    const remedy = 'Give one for each bitmap, or for each criterion of a table.';
    throw conflict(`There are ${weights.length} weights for ${bitmaps} bitmaps.`, remedy, {
      weights: weights.length,
      bitmaps,
    });
  }
  const total = weights.reduce((sum, weight) => sum + weight, 0);
  if (total > MAX_TOTAL_WEIGHT) {
    throw overLimit('The sum of the weights', total, MAX_TOTAL_WEIGHT, 'Scale the weights and the threshold down.');
  }
  return weights;
}

export function inputsOf(bitmaps: Iterable<Bitmap>, weights?: Iterable<number>): Inputs {
  const all = [...checkIterable('bitmaps', bitmaps)];
  const checked = weights === undefined ? undefined : checkWeights(weights, all.length);
  const inputs = new Inputs();
  for (let i = 0; i < all.length; i++) {
    inputs.to = Math.max(inputs.to, openBitmap(checkBitmap('An input', all[i]), inputs.add(checked?.[i])));
  }
  return inputs;
}

/**
 * The rows that are in at least `t` of the bitmaps: their union for 1, their intersection for N, none beyond N.
 * With `weights`, the rows whose bitmaps weigh at least `t` together.
 */
export function threshold(bitmaps: Iterable<Bitmap>, t: number, options: ThresholdOptions = {}): Bitmap {
  checkInteger('The threshold', t, 1);
  checkOptions(options, ['algorithm', 'weights']);
  const algorithm = checkChoice('algorithm', options.algorithm, ALGORITHMS);
  const inputs = inputsOf(bitmaps, options.weights);
  return collect((sink) => runThreshold(inputs, t, algorithm, sink));
}

/** The largest T for which `threshold` gives at least `atLeast` rows, and those rows. */
export function optThreshold(bitmaps: Iterable<Bitmap>, options: OptThresholdOptions = {}): OptThresholdResult {
  checkOptions(options, ['atLeast', 'algorithm', 'weights']);
  const wanted = options.atLeast === undefined ? 1 : checkInteger('atLeast', options.atLeast, 1);
  const algorithm = checkChoice('algorithm', options.algorithm, ALGORITHMS);
  const inputs = inputsOf(bitmaps, options.weights);
  let best = 0;
  const rows = collect((sink) => {
    best = runOptThreshold(inputs, wanted, algorithm, sink);
  });
  return { threshold: best, rows };
}

/**
 * The rows for which `accepts` passes the number of bitmaps that hold them. It is called once for each count
 * from 0 to N.
 *
 * @example
 * symmetric(bitmaps, (count) => count <= 2, { universe }); // at most
 * symmetric(bitmaps, (count) => count >= 2 && count <= 4); // between
 * symmetric(bitmaps, (count) => count > bitmaps.length / 2); // majority
 */
export function symmetric(
  bitmaps: Iterable<Bitmap>,
  accepts: (count: number) => boolean,
  options: SymmetricOptions = {},
): Bitmap {
  checkFunction('accepts', accepts);
  checkOptions(options, ['universe']);
  const universe = options.universe === undefined ? undefined : checkUniverse(options.universe);
  const inputs = inputsOf(bitmaps);
  const accepted = Array.from({ length: inputs.count + 1 }, (_, count) => Boolean(accepts(count)));
  if (accepted[0] && universe === undefined) {
    throw conflict('A count of 0 is accepted, so the result has no end.', 'Give universe, the number of rows.');
  }
  // Rows in no input are easier to leave out than to list, so when they are accepted, find the rejected rows instead.
  const differing = accepted.map((answer) => answer !== accepted[0]);
  const rows = collect((sink) => symmetricSweep(inputs, differing, sink));
  if (universe === undefined) return rows;
  return accepted[0] ? rows.not(universe) : rows.and(everyRow(universe));
}
