const SWEEPS = 3000;

/**
 * The non-negative weights for which each row's weighted sum is closest to its target, by coordinate descent.
 * Errors are relative, because the targets span six orders of magnitude.
 */
export function fitWeights(rows: readonly (readonly number[])[], targets: readonly number[]): number[] {
  const columns = rows[0].map((_, column) => rows.map((row, i) => row[column] / targets[i]));
  const weights = columns.map(() => 0);
  const residuals = targets.map(() => 1);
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
  return weights;
}
