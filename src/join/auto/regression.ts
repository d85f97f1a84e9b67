/** Logistic regression with a penalty on large coefficients, by Newton's method. */

export interface Samples {
  count: number;
  /** Terms per sample. Term 0 is the intercept's, and always 1. */
  size: number;
  terms: Float32Array;
  /** Per sample: its chance, and how much it counts. */
  labels: Float32Array;
  weights: Float32Array;
}

/** Every coefficient is drawn towards 0 as by one sample; the intercept hardly at all. */
const PENALTY = 1;
const INTERCEPT_PENALTY = 0.05;
const MOST_STEPS = 30;
/** It ends when a step would gain less than this share of the loss. */
const SETTLED = 0.003;
/** The Hessian is most of the work, so samples enter it only when their curvatures have added up to this share of the loss. */
const CURVATURE_LUMP = 2e-3;
const NEGLIGIBLE_ERROR = 1e-5;

export function chanceOf(logOdds: number): number {
  return 1 / (1 + Math.exp(-logOdds));
}

/** Solves matrix · x = vector in place, by Cholesky's method. Only the lower triangle is read. */
function solve(matrix: Float64Array, vector: Float64Array): void {
  const size = vector.length;
  for (let i = 0; i < size; i++) {
    for (let j = 0; j <= i; j++) {
      let rest = matrix[i * size + j];
      for (let k = 0; k < j; k++) rest -= matrix[i * size + k] * matrix[j * size + k];
      matrix[i * size + j] = i === j ? Math.sqrt(rest) : rest / matrix[j * size + j];
    }
  }
  for (let i = 0; i < size; i++) {
    for (let k = 0; k < i; k++) vector[i] -= matrix[i * size + k] * vector[k];
    vector[i] /= matrix[i * size + i];
  }
  for (let i = size - 1; i >= 0; i--) {
    for (let k = i + 1; k < size; k++) vector[i] -= matrix[k * size + i] * vector[k];
    vector[i] /= matrix[i * size + i];
  }
}

function penaltyOf(term: number): number {
  return term === 0 ? INTERCEPT_PENALTY : PENALTY;
}

/** Four sums side by side, since each addition to one has to wait for the last. */
export function dot(coefficients: Float64Array, terms: Float32Array, first: number): number {
  let [a, b, c, d, i] = [0, 0, 0, 0, 0];
  for (; i + 4 <= coefficients.length; i += 4) {
    a += coefficients[i] * terms[first + i];
    b += coefficients[i + 1] * terms[first + i + 1];
    c += coefficients[i + 2] * terms[first + i + 2];
    d += coefficients[i + 3] * terms[first + i + 3];
  }
  for (; i < coefficients.length; i++) a += coefficients[i] * terms[first + i];
  return a + b + c + d;
}

/** Writes each sample's log-odds, and returns the penalized negative log-likelihood. */
function lossAt(
  { count, size, terms, labels, weights }: Samples,
  coefficients: Float64Array,
  out: Float64Array,
): number {
  let loss = coefficients.reduce((sum, coefficient, i) => sum + (penaltyOf(i) * coefficient ** 2) / 2, 0);
  for (let sample = 0, first = 0; sample < count; sample++, first += size) {
    const logOdds = dot(coefficients, terms, first);
    out[sample] = logOdds;
    loss +=
      weights[sample] * (Math.max(0, logOdds) - labels[sample] * logOdds + Math.log1p(Math.exp(-Math.abs(logOdds))));
  }
  return loss;
}

function addScaled(
  sums: Float64Array,
  first: number,
  places: Int32Array,
  values: Float64Array,
  count: number,
  scale: number,
): void {
  for (let at = 0; at < count; at++) sums[first + places[at]] += scale * values[at];
}

/** Newton's step from these log-odds, and the loss that it promises to save. */
function propose(
  { count, size, terms, labels, weights }: Samples,
  coefficients: Float64Array,
  logOdds: Float64Array,
  lump: number,
): { change: Float64Array; gain: number } {
  const hessian = new Float64Array(size * size);
  for (let i = 0; i < size; i++) hessian[i * size + i] = penaltyOf(i);
  const gradient = coefficients.map((coefficient, i) => -penaltyOf(i) * coefficient);
  const [used, values] = [new Int32Array(size), new Float64Array(size)];
  for (let sample = 0, first = 0, curvature = 0; sample < count; sample++, first += size) {
    const chance = chanceOf(logOdds[sample]);
    const error = weights[sample] * (labels[sample] - chance);
    if (Math.abs(error) < NEGLIGIBLE_ERROR) continue;
    let known = 0;
    for (let i = 0; i < size; i++) {
      gradient[i] += error * terms[first + i];
      used[known] = i;
      values[known] = terms[first + i];
      known += Number(terms[first + i] !== 0);
    }
    // A sample far on the wrong side has no curvature, and a plain Newton step would overshoot for it.
    curvature += Math.max(weights[sample] * chance * (1 - chance), Math.abs(error) / (2 + Math.abs(logOdds[sample])));
    if (curvature < lump) continue;
    for (let i = 0; i < known; i++) addScaled(hessian, used[i] * size, used, values, i + 1, curvature * values[i]);
    curvature = 0;
  }
  const change = gradient.slice();
  solve(hessian, change);
  return { change, gain: change.reduce((sum, part, i) => sum + (part * gradient[i]) / 2, 0) };
}

/** Improves the coefficients in place. A step that makes things worse is halved until it does not. */
export function regress(samples: Samples, coefficients: Float64Array): void {
  const logOdds = new Float64Array(samples.count);
  let loss = lossAt(samples, coefficients, logOdds);
  for (let steps = 0; steps < MOST_STEPS; steps++) {
    const { change, gain } = propose(samples, coefficients, logOdds, CURVATURE_LUMP * loss);
    if (!(gain > SETTLED * loss)) return;
    const [start, before] = [coefficients.slice(), loss];
    for (let part = 1; loss >= before && part > 1e-3; part /= 2) {
      coefficients.set(start.map((coefficient, i) => coefficient + part * change[i]));
      loss = lossAt(samples, coefficients, logOdds);
    }
  }
}
