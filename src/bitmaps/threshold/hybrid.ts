/** The two rules for choosing among the algorithms. */
import { costTerms, predictedCost, smallInputBits, TERMS_PER_ALGORITHM } from './cost-model.js';
import { COST_WEIGHTS } from './fitted.js';
import { WEIGHTED_COST_WEIGHTS } from './fitted-weighted.js';
import type { Inputs } from './inputs.js';
import { BASE_ALGORITHMS, type BaseAlgorithm, type Path, WEIGHTED_PATHS } from './names.js';
import { weightedCostTerms } from './weighted-costs.js';

/** w2CtI alone takes memory in proportion to the set bits, so it is passed over when there are more than this. */
const W2CTI_MAX_BITS = 2 ** 22;

/** How well an algorithm will prune is the least certain part of the model, so one that relies on it must win by this much. */
const PRUNING_MARGIN = 2;

const weights = Float64Array.from(
  BASE_ALGORITHMS.flatMap((name) =>
    COST_WEIGHTS[name].map((weight) => weight * (listsRows(name) ? PRUNING_MARGIN : 1)),
  ),
);
const pathWeights = Float64Array.from(WEIGHTED_PATHS.flatMap((path) => WEIGHTED_COST_WEIGHTS[path]));
const terms = new Float64Array(BASE_ALGORITHMS.length * TERMS_PER_ALGORITHM);

function setBits(inputs: Inputs): number {
  let bits = 0;
  for (let i = 0; i < inputs.count; i++) bits += inputs.cursors[i].cardinality;
  return bits;
}

function cheapest(inputs: Inputs): BaseAlgorithm {
  let best: BaseAlgorithm = 'rbmrg';
  let bestCost = Number.POSITIVE_INFINITY;
  for (let i = 0; i < BASE_ALGORITHMS.length; i++) {
    const cost = predictedCost(terms, weights, i);
    if (cost >= bestCost || (BASE_ALGORITHMS[i] === 'w2cti' && setBits(inputs) > W2CTI_MAX_BITS)) continue;
    best = BASE_ALGORITHMS[i];
    bestCost = cost;
  }
  return best;
}

/** Whether the algorithm goes row by row through the smallest inputs, and so is fast only when it can prune. */
export function listsRows(algorithm: Path): boolean {
  return algorithm === 'mgopt' || algorithm === 'dsk' || algorithm === 'w2cti';
}

/** The algorithm that the fitted cost model expects to be fastest. */
export function chooseFitted(inputs: Inputs, t: number): BaseAlgorithm {
  costTerms(inputs, t, terms);
  const hopeful = cheapest(inputs);
  if (!listsRows(hopeful)) return hopeful;
  costTerms(inputs, t, terms, smallInputBits(inputs, t));
  return cheapest(inputs);
}

/** The path that should be fastest for a weighted query: of them all for the hybrid, or of ScanCount's two. */
export function chooseWeighted(inputs: Inputs, t: number, name: 'hybrid' | 'scancount'): Path {
  weightedCostTerms(inputs, t, terms);
  let best: Path = 'scancount';
  let bestCost = Number.POSITIVE_INFINITY;
  for (let i = 0; i < WEIGHTED_PATHS.length; i++) {
    const cost = predictedCost(terms, pathWeights, i);
    if (cost >= bestCost || (name === 'scancount' && WEIGHTED_PATHS[i] === 'rbmrg')) continue;
    best = WEIGHTED_PATHS[i];
    bestCost = cost;
  }
  return best;
}

/** Kaser and Lemire's H, with their coefficients. Their estimate for BSTM is always 20 times RBMrg's, so it never wins. */
export function choosePaper(inputs: Inputs, t: number): BaseAlgorithm {
  let ewahBytes = 0;
  for (let i = 0; i < inputs.count; i++) ewahBytes += 4 * inputs.cursors[i].size;
  const scanCount = 2.072e-5 * 32 * (inputs.to - inputs.from) + 2.683e-6 * setBits(inputs);
  const looped = 1.306e-6 * t * ewahBytes;
  const rbMrg = 1.592e-6 * ewahBytes * Math.log(inputs.count);
  if (scanCount < Math.min(looped, rbMrg)) return 'scancount';
  return looped < rbMrg ? 'looped' : 'rbmrg';
}
