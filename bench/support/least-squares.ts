const REWEIGHTINGS = 12;
const SWEEPS = 300;

type Matrix = readonly (readonly number[])[];

/** Improves non-negative `weights` by coordinate descent, on errors divided by `scales`. */
function descend(rows: Matrix, targets: readonly number[], scales: readonly number[], weights: number[]): void {
  const columns = weights.map((_, column) => rows.map((row, i) => row[column] / scales[i]));
  const residuals = rows.map((row, i) => (targets[i] - weighted(row, weights)) / scales[i]);
  for (let sweep = 0; sweep < SWEEPS; sweep++) {
    columns.forEach((values, column) => {
      let [along, length] = [0, 0];
      for (let i = 0; i < values.length; i++) {
        along += values[i] * residuals[i];
        length += values[i] ** 2;
      }
      const step = length === 0 ? 0 : Math.max(along / length, -weights[column]);
      weights[column] += step;
      for (let i = 0; i < values.length; i++) residuals[i] -= step * values[i];
    });
  }
}

function weighted(row: readonly number[], weights: readonly number[]): number {
  return row.reduce((sum, term, column) => sum + term * weights[column], 0);
}

/**
 * The non-negative weights for which each row's weighted sum best predicts its target. The targets span six orders of
 * magnitude, so errors are relative: to the prediction, which makes it right on average. Errors relative to the target
 * would favour predictions that are far too low, and those are the ones that make the hybrid choose badly.
 */
export function fitWeights(rows: Matrix, targets: readonly number[]): number[] {
  const weights = rows[0].map(() => 0);
  let scales = [...targets];
  for (let round = 0; round < REWEIGHTINGS; round++) {
    descend(rows, targets, scales, weights);
    scales = rows.map((row, i) => Math.sqrt(scales[i] * weighted(row, weights)));
  }
  return weights;
}
