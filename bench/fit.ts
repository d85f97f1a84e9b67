/** `npm run fit [plain|weighted]`: fits the hybrid's cost models and DSk's μ on this machine, and rewrites their files. */
import { execSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { availableDatasets, type Dataset } from '../corpora/datasets.js';
import { PROJECT_ROOT } from '../corpora/folder.js';
import { Random } from '../corpora/random.js';
import { type ThresholdQuery, workload } from '../corpora/workloads.js';
import { collect } from '../src/bitmaps/ewah/bitmap.js';
import { openBitmap } from '../src/bitmaps/ewah/open.js';
import { costTerms, smallInputBits, TERMS_PER_ALGORITHM } from '../src/bitmaps/threshold/cost-model.js';
import { divideSkip } from '../src/bitmaps/threshold/dsk.js';
import { runThreshold } from '../src/bitmaps/threshold/engine.js';
import { BASE_ALGORITHMS, type BaseAlgorithm, WEIGHTED_PATHS } from '../src/bitmaps/threshold/names.js';
import { inputsOf } from '../src/bitmaps/threshold/queries.js';
import { fitWeights } from './support/least-squares.js';
import { fastest, machine, mean } from './support/measure.js';
import { discard, rareBitmaps, type Sample, scatteredBitmaps, weightedSample } from './support/weighted-samples.js';

/** The benchmarks use other seeds, so they judge the model on queries that it has not seen. */
const SEED = 7001;
const QUERIES = 15;
const SMALL_QUERIES = 150;
/** DSk takes seconds on more set bits than this, and μ needs twenty runs of it per query. */
const MAX_BITS_FOR_MU = 300_000;

type Query = Pick<ThresholdQuery, 'bitmaps' | 't'>;

/** A few of one row's bitmaps, as a lookup asks for. The paper's workloads have hardly any such queries. */
function smallQuery(dataset: Dataset, random: Random): Query {
  const held = dataset.holding(random.below(dataset.rowCount)).map((number) => dataset.bitmaps[number]);
  const rarest = held.sort((a, b) => a.size - b.size).slice(0, random.between(1, held.length));
  const bitmaps = Array.from({ length: random.between(2, 12) }, () =>
    random.pick(random.chance(0.2) ? dataset.bitmaps : rarest),
  );
  return { bitmaps, t: random.chance(0.5) ? 2 : random.between(1, bitmaps.length) };
}

/** As the paper does: try up to twenty values of L, and solve L = T / (μ log M + 1) at the fastest. */
function bestMu({ bitmaps, t }: Query): number {
  const spread = Array.from({ length: 15 }, (_, i) => Math.ceil(((t - 6) / 15) * (i + 1)));
  const all = Array.from({ length: t - 1 }, (_, i) => i + 1);
  const choices = t <= 20 ? all : [...spread, ...all.slice(-5)];
  const times = choices.map((large) =>
    fastest(() => collect((sink) => divideSkip(inputsOf(bitmaps), t, large, sink)), 1),
  );
  const large = choices[times.indexOf(Math.min(...times))];
  return (t / large - 1) / Math.log2(Math.max(2, ...bitmaps.map((bitmap) => bitmap.size)));
}

/** The engine alone. Writing the result costs the same whichever algorithm found it, and would only blur the fit. */
function nanosecondsOf({ bitmaps, t }: Query, algorithm: BaseAlgorithm): number {
  const inputs = inputsOf(bitmaps);
  const run = (): void => {
    inputs.reset(0, inputs.to);
    for (const bitmap of bitmaps) openBitmap(bitmap, inputs.add());
    runThreshold(inputs, t, algorithm, discard);
  };
  return 1e6 * fastest(run, 3);
}

/** One line of source for each name, with the weights of its terms. */
function fittedLines(names: readonly string[], measured: readonly Sample[]): string {
  const lines = names.map((name, algorithm) => {
    const rows = measured.map(({ terms }) => [
      ...terms.subarray(algorithm * TERMS_PER_ALGORITHM, (algorithm + 1) * TERMS_PER_ALGORITHM),
    ]);
    const times = measured.map(({ nanoseconds }) => nanoseconds[algorithm]);
    return `  ${name}: [${fitWeights(rows, times)
      .map((weight) => Number(weight.toPrecision(3)))
      .join(', ')}],`;
  });
  return lines.join('\n');
}

/** Each data set with a workload of large and small queries. */
async function* workloads(): AsyncGenerator<{ dataset: Dataset; queries: Query[]; random: Random }> {
  for (const { name, load } of availableDatasets()) {
    console.error(`Measuring ${name}...`);
    const dataset = await load();
    const random = new Random(SEED);
    const large = workload(dataset, QUERIES, random);
    const small = Array.from({ length: SMALL_QUERIES }, () => smallQuery(dataset, random));
    yield { dataset, queries: [...large, ...small], random };
  }
}

async function fitPlain(): Promise<string> {
  const mus: number[] = [];
  const samples: Sample[] = [];
  for await (const { queries } of workloads()) {
    const light = queries.filter(
      ({ bitmaps, t }) => t > 2 && bitmaps.reduce((bits, { size }) => bits + size, 0) < MAX_BITS_FOR_MU,
    );
    if (light.length > 0) mus.push(mean(light.slice(0, QUERIES).map(bestMu)));
    for (const query of queries) {
      const terms = new Float64Array(BASE_ALGORITHMS.length * TERMS_PER_ALGORITHM);
      const inputs = inputsOf(query.bitmaps);
      costTerms(inputs, query.t, terms, smallInputBits(inputs, query.t));
      samples.push({ terms, nanoseconds: BASE_ALGORITHMS.map((name) => nanosecondsOf(query, name)) });
    }
  }
  return `export const DSK_MU = ${Number(mean(mus).toPrecision(3))};

/** Nanoseconds per unit of each term of \`costTerms\`. */
export const COST_WEIGHTS = {
${fittedLines(BASE_ALGORITHMS, samples)}
};`;
}

async function fitWeighted(): Promise<string> {
  const samples: Sample[] = [];
  for await (const { dataset, queries, random } of workloads()) {
    const rare = Array.from({ length: SMALL_QUERIES }, () => rareBitmaps(dataset, random));
    const scattered = Array.from({ length: SMALL_QUERIES / 2 }, () => scatteredBitmaps(random));
    for (const bitmaps of [...queries.map((query) => query.bitmaps), ...rare, ...scattered])
      samples.push(weightedSample(bitmaps, random));
  }
  return `/** Nanoseconds per unit of each term of \`weightedCostTerms\`. */
export const WEIGHTED_COST_WEIGHTS = {
${fittedLines(WEIGHTED_PATHS, samples)}
};`;
}

const MODELS = [
  { name: 'plain', file: 'fitted.ts', measure: fitPlain },
  { name: 'weighted', file: 'fitted-weighted.ts', measure: fitWeighted },
];
for (const { file, measure } of MODELS.filter(({ name }) => [undefined, name].includes(process.argv[2]))) {
  const source = `// Written by \`npm run fit\` on ${machine()}.\n\n${await measure()}\n`;
  writeFileSync(join(PROJECT_ROOT, 'src/bitmaps/threshold', file), source);
  console.log(source);
}
execSync('npm run --silent build', { cwd: PROJECT_ROOT, stdio: 'inherit' });
