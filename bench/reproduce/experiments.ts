/** The paper's experiments on one data set each. Times are in milliseconds. */
import { type Dataset, density } from '../../corpora/datasets.js';
import { Random } from '../../corpora/random.js';
import { randomCriteria, similarityQuery, type ThresholdQuery, workload } from '../../corpora/workloads.js';
import { type AlgorithmName, threshold } from '../../src/bitmap.js';
import { BASE_ALGORITHMS } from '../../src/bitmaps/threshold/names.js';
import { inputsOf } from '../../src/bitmaps/threshold/queries.js';
import { compete } from '../support/competition.js';
import { mean, race, sum } from '../support/measure.js';
import { type Cell, requireEqual, times } from '../support/report.js';

const SEED = 2014;
const ROW_SCAN_TRIALS = 30;
const CONTESTANTS: readonly AlgorithmName[] = [...BASE_ALGORITHMS, 'paper-hybrid', 'hybrid'];

export interface Competition {
  dataset: string;
  kind: ThresholdQuery['kind'];
  n: number;
  t: number;
  megabytes: number;
  ms: Record<string, number>;
}

export interface Point {
  x: number;
  algorithm: string;
  ms: number;
}

export function runWorkload(dataset: Dataset, count: number): { statistics: Cell[]; competitions: Competition[] } {
  const queries = workload(dataset, count, new Random(SEED));
  const shown = (share: number): string => (Number.isNaN(share) ? '' : share.toExponential(1));
  const densityIn = (kind: string): string =>
    shown(
      density(
        queries.flatMap((query) => (query.kind === kind ? query.bitmaps : [])),
        dataset.rowCount,
      ),
    );
  const { name, rowCount, bitmaps } = dataset;
  return {
    statistics: [
      name,
      rowCount,
      bitmaps.length,
      shown(density(bitmaps, rowCount)),
      densityIn('Many-Criteria'),
      densityIn('Similarity'),
    ],
    competitions: queries.map((query) => ({
      dataset: name,
      kind: query.kind,
      n: query.bitmaps.length,
      t: query.t,
      megabytes: (4 * sum(inputsOf(query.bitmaps).cursors.map(({ size }) => size))) / 1e6,
      ms: Object.fromEntries(compete(query, CONTESTANTS).map((ms, i) => [CONTESTANTS[i], ms])),
    })),
  };
}

/** Section 5: one value for each attribute, and a random T, by the paper's Algorithm 1 and by the index. */
export async function indexAgainstRowScan({ name, table, attributes, bitmaps }: Dataset): Promise<Cell[][]> {
  if (table === undefined || attributes === undefined) return [];
  const random = new Random(SEED);
  const kinds = {
    'Many-Criteria': () => attributes.map((values) => random.pick(values)),
    Similarity: () => [...random.pick(table)],
  };
  const rows: Cell[][] = [];
  for (const [kind, draw] of Object.entries(kinds)) {
    const queries = Array.from({ length: ROW_SCAN_TRIALS }, () => ({
      wanted: draw(),
      t: random.between(2, attributes.length - 1),
    }));
    const scan = (): number[] =>
      queries.map(({ wanted, t }) => {
        let found = 0;
        for (const cells of table) {
          let met = 0;
          for (let column = 0; column < wanted.length; column++) if (cells[column] === wanted[column]) met++;
          if (met >= t) found++;
        }
        return found;
      });
    const indexed = (algorithm: AlgorithmName) => (): number[] =>
      queries.map(
        ({ wanted, t }) =>
          threshold(
            wanted.map((i) => bitmaps[i]),
            t,
            { algorithm },
          ).size,
      );
    requireEqual('the row scan', indexed('hybrid')(), scan());
    const [rowScan, scanCount, hybrid] = await race(3, [scan, indexed('scancount'), indexed('hybrid')]);
    rows.push([`${name}, ${kind}`, rowScan, scanCount, times(rowScan / scanCount), hybrid, times(rowScan / hybrid)]);
  }
  return rows;
}

function points(x: number, queries: Pick<ThresholdQuery, 'bitmaps' | 't'>[]): Point[] {
  const results = queries.map((query) => compete(query, BASE_ALGORITHMS));
  return BASE_ALGORITHMS.map((algorithm, i) => ({ x, algorithm, ms: mean(results.map((ms) => ms[i])) }));
}

/** Many-Criteria majority queries. */
export function timeAgainstN({ attributes = [], bitmaps }: Dataset, count: number): Point[] {
  const random = new Random(SEED);
  const draw = (n: number): Pick<ThresholdQuery, 'bitmaps' | 't'> => ({
    bitmaps: randomCriteria(attributes, n, random).numbers.map((i) => bitmaps[i]),
    t: Math.ceil(n / 2),
  });
  return [3, 9, 27, 81, 243, 729].flatMap((n) =>
    points(
      n,
      Array.from({ length: count }, () => draw(n)),
    ),
  );
}

/** One Similarity(1) query at many thresholds. */
export function timeAgainstT(dataset: Dataset): { n: number; points: Point[] } {
  const { bitmaps } = similarityQuery(dataset, 1, new Random(SEED));
  const n = bitmaps.length;
  const thresholds = new Set([
    2,
    ...[0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 0.95].map((share) => Math.ceil(share * n)),
    n - 4,
    n - 1,
  ]);
  return { n, points: [...thresholds].flatMap((t) => points(t, [{ bitmaps, t }])) };
}
