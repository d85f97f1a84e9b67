/** Cost per row as the rows grow tenfold, and inputs that are awkward for an index. */
import { statSync } from 'node:fs';
import { join } from 'node:path';
import { misspell } from '../../corpora/names.js';
import { Random } from '../../corpora/random.js';
import { FuzzyIndex, findDuplicates, loadIndex, saveIndex } from '../../src/index.js';
import { mean, peakMegabytes, timed, timeEach } from '../support/measure.js';
import { inFreshProcess, scratchFolder } from '../support/processes.js';
import { type Cell, printTable, requireEqual, times } from '../support/report.js';
import { benchmarkNames, generatedNames } from '../support/rivals.js';

const SIZES = [800_000, 8_000_000];
const MEASURES = [
  'Build, µs per row',
  'Index, bytes per row',
  'Peak memory, bytes per row',
  'Save, ms',
  'Load, ms',
  'Lookup at k=2, µs',
];

/** Runs in a fresh process. */
export async function atSize(count: number): Promise<number[]> {
  const { originals } = await benchmarkNames();
  const path = join(scratchFolder(), 'generated.gsi');
  const built = await timed(() => FuzzyIndex.build(generatedNames(originals, count)));
  const peak = peakMegabytes();
  const saved = await timed(() => saveIndex(built.value, path));
  const { value: index, ms: loadMs } = await timed(() => loadIndex(path));
  const random = new Random(2);
  const queries = Array.from(generatedNames(originals, 2000), (name) => misspell(name, 2, random));
  const lost = queries.filter((query, id) => !index.search(query, { maxEdits: 2 }).some((match) => match.id === id));
  // Folding can turn one edit into two, as with ß, so the loaded index is held to the built one on those.
  for (const query of lost)
    requireEqual(
      query,
      index.search(query, { maxEdits: 2 }),
      built.value.search(query, { maxEdits: 2, filter: 'all-grams' }),
    );
  const lookup = mean(timeEach(queries, (query) => index.search(query, { maxEdits: 2 })));
  return [(1000 * built.ms) / count, statSync(path).size / count, (1e6 * peak) / count, saved.ms, loadMs, lookup];
}

async function awkward(): Promise<Cell[][]> {
  const random = new Random(3);
  const rows = (count: number, make: (i: number) => string): string[] =>
    Array.from({ length: count }, (_, i) => make(i));
  const han = (): string =>
    rows(random.between(2, 6), () => String.fromCodePoint(0x4e00 + random.below(20_000))).join('');
  const names = (await benchmarkNames()).originals.slice(0, 100_000);
  const cases: [string, string[], number][] = [
    ['A million equal rows', rows(1e6, () => 'Anna Smith'), 2],
    ['3,000 rows of one repeated letter, up to 3,000 long', rows(3000, (i) => 'a'.repeat(i + 1)), 2],
    ['500,000 rows over 20,000 Chinese characters', rows(500_000, han), 1],
    [
      '500,000 addresses with one long prefix',
      rows(500_000, () => `https://www.example.org/products/${random.below(1e9)}`),
      1,
    ],
    ['100,000 names, k = 1,000,000', names, 1e6],
  ];
  const table: Cell[][] = [];
  for (const [name, texts, maxEdits] of cases) {
    const { value: index, ms } = await timed(() => FuzzyIndex.build(texts));
    const search = await timed(() => rows(10, () => index.search(random.pick(texts), { maxEdits, limit: 10 })[0].text));
    table.push([name, ms, search.ms / 10]);
  }
  const small = await timed(() =>
    Array.from({ length: 1000 }, (_, i) => FuzzyIndex.build(names.slice(100 * i, 100 * i + 100))),
  );
  const each = await timed(() => small.value.map((index) => index.search(names[0])));
  const groups = await timed(() => findDuplicates(rows(1e6, (i) => names[20_000 * (i % 5)])));
  requireEqual(
    'the groups of equal rows',
    groups.value.map(({ ids }) => ids.length),
    new Array(5).fill(200_000),
  );
  return [
    ...table,
    ['A thousand indexes of 100 names', small.ms, each.ms / 1000],
    ['Grouping 5 names, each 200,000 times', groups.ms, ''],
  ];
}

export async function scale(): Promise<void> {
  const [small, large] = SIZES.map((count) => inFreshProcess<number[]>(import.meta.url, 'atSize', count));
  const head = ['Measure', ...SIZES.map((count) => `${count.toLocaleString('en-US')} rows`), 'Ratio'];
  printTable(
    'Generated names',
    head,
    MEASURES.map((name, i) => [name, small[i], large[i], times(large[i] / small[i])]),
  );
  printTable('Awkward input', ['Input', 'Build, ms', 'Search for the best 10, ms'], await awkward());
}
