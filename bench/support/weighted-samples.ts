/** Weighted queries for `npm run fit`, and the time that each of the hybrid's paths takes on them. */
import type { Dataset } from '../../corpora/datasets.js';
import type { Random } from '../../corpora/random.js';
import { Bitmap } from '../../src/bitmaps/ewah/bitmap.js';
import { openBitmap } from '../../src/bitmaps/ewah/open.js';
import { TERMS_PER_ALGORITHM } from '../../src/bitmaps/threshold/cost-model.js';
import { IMPLEMENTATIONS } from '../../src/bitmaps/threshold/engine.js';
import { Leaders } from '../../src/bitmaps/threshold/leaders.js';
import { type Path, WEIGHTED_PATHS } from '../../src/bitmaps/threshold/names.js';
import { inputsOf } from '../../src/bitmaps/threshold/queries.js';
import { BEST_T, weightedCostTerms } from '../../src/bitmaps/threshold/weighted-costs.js';
import { fastest } from './measure.js';

/** One query's cost terms, and its time under each algorithm or path. */
export interface Sample {
  terms: Float64Array;
  nanoseconds: number[];
}

export const discard = { word(): void {}, ones(): void {} };

/** Rows asked of an Opt-threshold query, as in a search for neighbours. */
const WANTED = 30;
const leaders = new Leaders();

/** The rarest bitmaps of a few rows, up to some number of set bits, as a search for a row's neighbours reads. */
export function rareBitmaps(dataset: Dataset, random: Random): Bitmap[] {
  const rows = Array.from({ length: random.between(1, 10) }, () => random.below(dataset.rowCount));
  const held = [...new Set(rows.flatMap((row) => dataset.holding(row)))].map((number) => dataset.bitmaps[number]);
  let bitsLeft = random.pick([1000, 3000, 10_000]);
  return held
    .sort((a, b) => a.size - b.size)
    .filter(({ size }, i) => {
      bitsLeft -= size;
      return i < 2 || bitsLeft >= 0;
    });
}

/** Many bitmaps of a few scattered rows. The data sets are too large to show what those cost in a small table. */
export function scatteredBitmaps(random: Random): Bitmap[] {
  const [rows, count, bits] = [
    random.pick([10_000, 40_000, 160_000]),
    random.between(5, 300),
    random.between(500, 6000),
  ];
  return Array.from({ length: count }, () =>
    Bitmap.from(Array.from({ length: Math.ceil(bits / count) }, () => random.below(rows))),
  );
}

/** Gives the bitmaps random weights, and times a threshold or an Opt-threshold query on them. */
export function weightedSample(bitmaps: readonly Bitmap[], random: Random): Sample {
  const heaviest = random.pick([4, 31, 255, 255, 10_000]);
  const weights = bitmaps.map(() => random.between(1, heaviest));
  const inputs = inputsOf(bitmaps, weights);
  const t = random.chance(0.5) ? BEST_T : random.between(1, Math.ceil(inputs.total / random.pick([1, 4])));
  const terms = new Float64Array(WEIGHTED_PATHS.length * TERMS_PER_ALGORITHM);
  weightedCostTerms(inputs, t, terms);
  const run = (path: Path): void => {
    inputs.reset(0, inputs.to);
    for (let i = 0; i < bitmaps.length; i++) openBitmap(bitmaps[i], inputs.add(weights[i]));
    leaders.reset(WANTED);
    if (t === BEST_T) IMPLEMENTATIONS[path].optimize(inputs, leaders);
    else IMPLEMENTATIONS[path].threshold(inputs, t, discard);
  };
  return { terms, nanoseconds: WEIGHTED_PATHS.map((path) => 1e6 * fastest(() => run(path), 3)) };
}
