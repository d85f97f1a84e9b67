/** The paper's competitions: every algorithm on one query, with the answers compared. */
import type { ThresholdQuery } from '../../corpora/workloads.js';
import { type AlgorithmName, threshold } from '../../src/bitmap.js';
import { fastest } from './measure.js';
import { requireEqual } from './report.js';

/** Milliseconds spent repeating one algorithm on one query. A slower one runs up to three times. */
const BUDGET = 3;

/** The least milliseconds of each algorithm. */
export function compete(
  { bitmaps, t }: Pick<ThresholdQuery, 'bitmaps' | 't'>,
  algorithms: readonly AlgorithmName[],
): number[] {
  const expected = threshold(bitmaps, t, { algorithm: 'scancount' });
  return algorithms.map((algorithm) => {
    let result = expected;
    const ms = fastest(() => {
      result = threshold(bitmaps, t, { algorithm });
    }, BUDGET);
    requireEqual(`${algorithm} at N = ${bitmaps.length}, T = ${t}`, result.xor(expected).size, 0);
    return ms;
  });
}
