import { readFileSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import { distance } from 'fastest-levenshtein';
import { beforeAll, describe, expect, test } from 'vitest';
import { judge } from '../../dist/bench/suites/bounds.js';
import { hasJavaEwah, runJavaEwah } from '../../dist/bench/support/javaewah.js';
import { BOOKS_FOLDER, loadBooks, loadMobyDickChapters, paperChunks } from '../../dist/corpora/books.js';
import { density, paperDatasets, SHIPPED_DATASETS, setBits } from '../../dist/corpora/datasets.js';
import { corporaFolder, findCorpus } from '../../dist/corpora/folder.js';
import { loadChicagoSites, loadDblpAcm, loadRestaurants } from '../../dist/corpora/linkage.js';
import { commonGround, loadImdbNames, loadPlaceNames, misspell, misspeltQueries } from '../../dist/corpora/names.js';
import { manyCriteriaQuery, similarityQuery } from '../../dist/corpora/workloads.js';
import { Bitmap, optThreshold, threshold } from '../../dist/src/bitmap.js';
import { ALGORITHMS } from '../../dist/src/bitmaps/threshold/names.js';
import { chunkText, duplicatePairs, FuzzyIndex, findDuplicates, TableIndex } from '../../dist/src/index.js';
import { bestThreshold, countRows, rowsWhere } from '../reference/counting.js';
import { available, workspace } from '../support/cli.js';
import { expectRows } from '../support/expect.js';
import { collected } from '../support/joins.js';
import { Random, randomRows, range } from '../support/random.js';

const { path, write } = workspace();
const DATASETS = [...SHIPPED_DATASETS, ...paperDatasets()];
const found = paperDatasets().map(({ name }) => name);
process.stderr.write(
  `Reproduction tests: the data that npm ships${found.length > 0 ? `, and ${found.join(', ')}` : ` only, as there is none in ${corporaFolder()}`}.\n`,
);

/** The known answers are for these extracts, not for the publishers' current files. */
const HAS_EXTRACTS = findCorpus('imdb/names.txt.gz') && findCorpus('gutenberg/pairs-jaccard-0.8.tsv');
const STATISTICS = {
  'Places-3gr': { rows: 150_634 },
  Places: { rows: 171_075 },
  CensusIncome: { rows: 199_523, bitmaps: 103_419, density: '4.1e-4' },
  Weather: { rows: 1_015_367, bitmaps: 192, bits: 6_578_828 },
  ...(HAS_EXTRACTS && { 'IMDB-3gr': { rows: 796_539 }, PGDVD: { bitmaps: 36 } }),
};

describe.each(DATASETS)('$name', ({ name, load }) => {
  let dataset;
  beforeAll(async () => {
    dataset = await load();
    return () => {
      dataset = undefined;
    };
  });

  test("has its known statistics, and by the paper's 5% rule 2-grams are dense and 3-grams sparse", () => {
    const { rowCount, bitmaps } = dataset;
    const share = density(bitmaps, rowCount);
    expect({
      rows: rowCount,
      bitmaps: bitmaps.length,
      bits: setBits(bitmaps),
      density: share.toExponential(1),
    }).toMatchObject(STATISTICS[name] ?? {});
    if (name.endsWith('-2gr')) expect(share).toBeGreaterThan(0.05);
    if (name.endsWith('-3gr')) expect(share).toBeLessThan(0.001);
  });

  test("all algorithms, and Opt-threshold, equal counting on the paper's workload", () => {
    const random = new Random(1);
    const queries = [
      similarityQuery(dataset, 1, random),
      similarityQuery(dataset, name.endsWith('-2gr') ? 1 : 5, random),
    ];
    if (dataset.attributes !== undefined) queries.push(manyCriteriaQuery(dataset, random));
    for (const { bitmaps, t } of queries) {
      const counts = countRows(
        bitmaps.map((bitmap) => bitmap.toArray()),
        dataset.rowCount,
      );
      const expected = Bitmap.from(rowsWhere(counts, (count) => count >= t));
      expect(expected.size).toBeGreaterThan(0);
      for (const algorithm of ALGORITHMS)
        expect(threshold(bitmaps, t, { algorithm }).xor(expected).size, algorithm).toBe(0);
      const best = optThreshold(bitmaps, { atLeast: 10 });
      expect({ ...best, rows: best.rows.toArray() }).toEqual(bestThreshold(counts, 10));
    }
  });

  if (!['Places', 'CensusIncome'].includes(name)) return;
  test('as a TableIndex, has the same bitmaps and equals a row scan', () => {
    const table = TableIndex.build(dataset.table.map((cells) => [...cells]));
    const prototype = dataset.table[4321];
    const t = prototype.length - Math.ceil(prototype.length / 4);
    expect(table.bitmapCount).toBe(dataset.bitmaps.length);
    expectRows(
      table.similarTo([4321], t).toArray(),
      rowsWhere(dataset.table, (cells) => cells.filter((cell, i) => cell === prototype[i]).length >= t),
    );
  });
});

let imdbNames;
const loadImdbOnce = async () => (imdbNames ??= commonGround(await loadImdbNames()));
const NAME_LISTS = [
  ['place names', () => commonGround(loadPlaceNames())],
  ...(HAS_EXTRACTS ? [['IMDb names', loadImdbOnce]] : []),
];
test.each(NAME_LISTS)(
  'the Sarawagi-Kirpal filter, and the planned one, lose no match among the %s',
  async (_, load) => {
    const rows = await load();
    const index = FuzzyIndex.build(rows, { normalize: 'none' });
    for (const query of misspeltQueries(rows, 12, 2, new Random(2))) {
      const distances = rows.map((row) => (Math.abs(row.length - query.length) > 3 ? 4 : distance(query, row)));
      const close = rowsWhere(distances, (edits) => edits <= 3);
      for (const [maxEdits, filter] of [1, 2, 3].flatMap((k) => [
        [k, 'all-grams'],
        [k, 'planned'],
      ])) {
        const ids = index
          .search(query, { maxEdits, filter })
          .map(({ id }) => id)
          .sort((a, b) => a - b);
        expectRows(
          ids,
          close.filter((id) => distances[id] <= maxEdits),
          query,
        );
      }
    }
  },
);

test('a retyped Moby Dick is found, chunk by chunk', async () => {
  const random = new Random(3);
  const chunks = (await loadMobyDickChapters())
    .slice(0, 40)
    .flatMap(({ text }) => chunkText(text).map((chunk) => chunk.text))
    .filter(({ length }) => length > 900);
  const edition = chunks.map((chunk) => misspell(chunk, 8, random));
  for (const options of [{ metric: 'jaccard', q: 5 }, { minScore: 0.9 }]) {
    const pairs = await collected(duplicatePairs([...chunks, ...edition], options));
    expect(pairs.map(({ left, right }) => [left, right])).toEqual(chunks.map((_, id) => [id, id + chunks.length]));
  }
});

test("the loaders read the publishers' own files", async () => {
  const basics =
    'nconst\tprimaryName\tbirthYear\nnm1\tFred Astaire\t1899\nnm2\t"Weird Al\t\\N\nnm3\tFred Astaire\t\\N\nnm4\t\\N\t\\N\n';
  expect(await loadImdbNames(path(write('name.basics.tsv.gz', gzipSync(basics))))).toEqual([
    'Fred Astaire',
    '"Weird Al',
  ]);
  write(
    'texts/pg1.txt',
    `\ufeff${['A'.repeat(600), '3'.repeat(20_001), 'B\r\nb'.repeat(200), 'short'].join('\r\n\r\n')}`,
  );
  const [book] = await loadBooks(path('texts'));
  expect(paperChunks(book.text)).toEqual([`${'a'.repeat(600)} ${'b b'.repeat(200)}`]);
});

describe.runIf(HAS_EXTRACTS && findCorpus(BOOKS_FOLDER))('known answers', () => {
  test('editions of one book are found, and nothing else', async () => {
    const books = (await loadBooks()).filter(({ name }) =>
      /^(a-christmas-carol|frankenstein|hamlet_1524|paradise-lost_20)/.test(name),
    );
    const groups = await findDuplicates(
      books.map(({ text }) => text),
      { metric: 'jaccard', q: 5 },
    );
    expect(groups.map(({ ids }) => ids.map((id) => books[id].name.split('_')[0]))).toEqual([
      Array(2).fill('a-christmas-carol'),
      Array(3).fill('frankenstein'),
    ]);
  });

  test('the IMDb names have 90,701 pairs at one edit', async () => {
    const rows = await loadImdbOnce();
    expect([rows.length, (await collected(duplicatePairs(rows, { maxEdits: 1, normalize: 'none' }))).length]).toEqual([
      796_126, 90_701,
    ]);
  });

  test('the linkage tables read as they are, and DBLP-ACM links with an F1 of 0.98', async () => {
    const tasks = [await loadDblpAcm(), await loadRestaurants(), await loadChicagoSites()];
    expect(tasks.map(({ left }) => left.length)).toEqual([2616, 864, 3337]);
    expect((await judge(tasks[0], { metric: 'jaccard', minScore: 0.5 })).f1).toBeGreaterThanOrEqual(0.98);
  });

  test("JavaEWAH's vectors are read right, and written byte for byte", () => {
    const vectors = readFileSync(findCorpus('ewah/javaewah-vectors.jsonl'), 'utf8')
      .trim()
      .split('\n')
      .map((line) => JSON.parse(line));
    for (const [vector, wordBits] of vectors.flatMap((one) => [
      [one, 32],
      [one, 64],
    ])) {
      const expected = vector.ranges.reduce(
        (all, [from, to]) => all.or(Bitmap.from([]).not(to).andNot(Bitmap.from([]).not(from))),
        Bitmap.from([]),
      );
      expect(Bitmap.deserialize(Buffer.from(vector[`hex${wordBits}`], 'hex'), { wordBits }).xor(expected).size).toBe(0);
      expect(Buffer.from(expected.serialize({ wordBits })).toString('hex')).toBe(vector[`hex${wordBits}`]);
    }
  });
});

test.runIf(available(hasJavaEwah(), 'a JDK and JavaEWAH')).each([32, 64])(
  'JavaEWAH reads our %i-bit bytes, and agrees on thresholds',
  (wordBits) => {
    const random = new Random(wordBits);
    const bitmaps = [
      ...range(0, 12).map(() => Bitmap.from(randomRows(random, 9000))),
      Bitmap.from([]),
      Bitmap.from([5, 9e6]).not(1e7),
    ];
    const queries = [
      ...bitmaps.map((_, i) => ({ numbers: [i], t: 1 })),
      ...[2, 3, 5].map((t) => ({ numbers: [...bitmaps.keys()], t })),
    ];
    const { answers } = runJavaEwah(bitmaps, queries, wordBits, 1);
    expect(
      queries.map(
        ({ numbers, t }, i) =>
          threshold(
            numbers.map((n) => bitmaps[n]),
            t,
          ).xor(answers[i]).size,
      ),
    ).toEqual(queries.map(() => 0));
  },
);
