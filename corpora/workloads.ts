/** The paper's random queries (its section 8.3). */
import type { Bitmap } from '../src/bitmaps/ewah/bitmap.js';
import { optThreshold } from '../src/bitmaps/threshold/queries.js';
import type { Dataset } from './datasets.js';
import type { Random } from './random.js';

export interface ThresholdQuery {
  kind: 'Many-Criteria' | 'Similarity';
  /** The numbers of the inputs in the data set, and the inputs. */
  numbers: number[];
  bitmaps: Bitmap[];
  t: number;
}

const PROTOTYPE_COUNTS = [1, 5, 10, 15, 20];

/** T is uniform in [2, highest], and is drawn again below itself while the answer is empty. Empty at 2 is no query. */
function withThreshold(
  kind: ThresholdQuery['kind'],
  dataset: Dataset,
  numbers: number[],
  highest: number,
  random: Random,
): ThresholdQuery | undefined {
  const bitmaps = numbers.map((number) => dataset.bitmaps[number]);
  const largestWithRows = optThreshold(bitmaps).threshold;
  if (highest < 2 || largestWithRows < 2) return undefined;
  let t = random.between(2, highest);
  while (t > largestWithRows) t = random.between(2, t);
  return { kind, numbers, bitmaps, t };
}

/** `n` criteria: attributes drawn with replacement, and one bitmap of each. */
export function randomCriteria(
  attributes: number[][],
  n: number,
  random: Random,
): { numbers: number[]; distinctAttributes: number } {
  const chosen = Array.from({ length: n }, () => random.pick(attributes));
  return { numbers: chosen.map((values) => random.pick(values)), distinctAttributes: new Set(chosen).size };
}

/** N is log-uniform from 3 to 1,000. */
export function manyCriteriaQuery(dataset: Dataset, random: Random): ThresholdQuery {
  for (;;) {
    const n = Math.round(3 * (1000 / 3) ** random.next());
    const { numbers, distinctAttributes } = randomCriteria(dataset.attributes as number[][], n, random);
    const query = withThreshold('Many-Criteria', dataset, numbers, distinctAttributes - 1, random);
    if (query !== undefined) return query;
  }
}

/** The bitmaps that hold any of `prototypes` distinct random rows. */
export function similarityQuery(dataset: Dataset, prototypes: number, random: Random): ThresholdQuery {
  for (;;) {
    const rows = new Set<number>();
    while (rows.size < Math.min(prototypes, dataset.rowCount)) rows.add(random.below(dataset.rowCount));
    const numbers = [...new Set([...rows].flatMap(dataset.holding))];
    const query = withThreshold('Similarity', dataset, numbers, numbers.length - 1, random);
    if (query !== undefined) return query;
  }
}

/** `count` Similarity queries, in equal parts with 1, 5, 10, 15 and 20 prototypes; and for a table, as many Many-Criteria. */
export function workload(dataset: Dataset, count: number, random: Random): ThresholdQuery[] {
  const similarity = Array.from({ length: count }, (_, i) =>
    similarityQuery(dataset, PROTOTYPE_COUNTS[i % PROTOTYPE_COUNTS.length], random),
  );
  return dataset.attributes === undefined
    ? similarity
    : [...similarity, ...similarity.map(() => manyCriteriaQuery(dataset, random))];
}
