import { expect, test } from 'vitest';
import { FORCED } from '../../../dist/src/filter/query.js';
import {
  Bitmap,
  duplicatePairs,
  FuzzyIndex,
  findDuplicateRecords,
  findDuplicates,
  joinPairs,
} from '../../../dist/src/index.js';
import { buildTree } from '../../../dist/src/join/auto/linkage.js';
import { workspace } from '../../support/cli.js';
import { forRandom, mutate, Random, randomText, range } from '../../support/random.js';

const { write, run } = workspace();

async function collect(items) {
  const all = [];
  for await (const item of items) all.push(item);
  return all;
}

const unpacked = (batches) =>
  batches.flatMap(({ lefts, rights, scores, distances }) =>
    Array.from(lefts, (left, at) => ({
      left,
      right: rights[at],
      score: scores[at],
      ...(distances[at] >= 0 && { distance: distances[at] }),
    })),
  );

test.each([{ maxEdits: 1 }, { metric: 'dice', minScore: 0.6 }])(
  'batches hold the pairs that are left: %o',
  async (options) => {
    const texts = range(0, 1500).map((number) => `n${number}`);
    for (const start of [() => duplicatePairs(texts, options), () => joinPairs(texts, texts, options)]) {
      const [expected, pairs] = [await collect(start()), start()];
      const { value: first } = await pairs.next();
      expect(expected.length).toBeGreaterThan(100);
      expect([first, ...unpacked(await collect(pairs.batches()))]).toEqual(expected);
    }
  },
);

test('pairs printed from their arrays are those printed one by one', () => {
  const names = ['=1+1', '=1+2', 'Zoë, "Z"', 'Zoé, "Z"', '名前\u{1f600}', '名前', ' a\tb', ' a\tc', '=1+1'];
  const cells = names.map((name) => `"${name.replaceAll('"', '""')}"`);
  write('odd.csv', `name,note\n${cells.map((cell, at) => `${cell},${cells.at(-at)}\n`).join('')}`);
  for (const flags of ['-k 1 --format csv', '-k 1 -n 2', '--metric dice --no-escape-formulas --bom']) {
    const args = ['join', 'odd.csv', 'odd.csv', '-c', 'name', ...flags.split(' ')];
    // Every row has a partner, so --unmatched adds no line, and only takes the other way.
    const [direct, plain] = [run(args), run([...args, '--unmatched'])];
    expect(direct.stdout.split('\n').length).toBeGreaterThan(names.length + 2);
    expect([direct.stdout, direct.stderr]).toEqual([plain.stdout, plain.stderr]);
  }
});

test('a self-join by length gives the pairs and groups of one by id, also when it has to give up', async () => {
  const random = new Random(5);
  for (let round = 0; round < 150; round++) {
    const letters = [...random.pick(['ab', 'abcA ', 'aбв\u0161', 'a\u{10061}\u0461'])];
    const texts = range(0, random.below(round % 50 === 0 ? 1500 : 60)).map(() =>
      randomText(random, letters, random.below(round % 50 === 0 ? 30 : 7)),
    );
    const options = {
      maxEdits: random.below(3),
      metric: random.pick(['levenshtein', 'osa']),
      ignoreBlank: random.chance(0.5),
      blocks: random.chance(0.3) ? texts.map(() => random.pick(['x', 'y', ''])) : undefined,
      threads: 1,
    };
    const giving = (mostHeld) => ({ ...options, [FORCED]: { mostHeld } });
    const expected = await collect(duplicatePairs(texts, options));
    for (const most of [undefined, 5])
      expect(unpacked(await collect(duplicatePairs(texts, giving(most)).batches()))).toEqual(expected);
    const [held, streamed] = [undefined, -1].map((most) =>
      findDuplicates(texts, { ...giving(most), linkage: 'center' }),
    );
    expect(await held).toEqual(await streamed);
  }
});

test.each(['levenshtein', 'osa'])('the nearest rows by letters are those by widening a scan: %s', (metric) => {
  const random = new Random(7);
  const letters = [...'abcdefghijkl'];
  const rows = range(0, 70_000).map((id) => randomText(random, letters, id % 40 === 0 ? random.below(70) : 9));
  const index = FuzzyIndex.build(rows);
  for (const row of rows.slice(0, 300)) index.add(row);
  for (let round = 0; round < 12; round++) {
    const query = mutate(random, rows[20 * round], random.below(9), letters);
    const options = {
      metric,
      limit: random.pick([1, 10, 200]),
      within: round % 4 === 0 ? Bitmap.from(range(5, 900)) : undefined,
    };
    const found = index.nearest(query, options);
    expect(found).toHaveLength(options.limit);
    const bounded = { ...options, maxEdits: found.at(-1).distance, [FORCED]: { search: 'scan' } };
    expect(found).toEqual(index.search(query, bounded));
    for (const { id } of found.slice(0, 9)) index.remove(id);
  }
});

test.each([
  ['the same column', ({ name, street }) => ({ name: `${name}e`, street })],
  [
    'either column',
    ({ name, street }, id) => (id % 2 === 0 ? { name: `${name}e`, street } : { name, street: `${street}e` }),
  ],
])(
  'a table so large that a sample of its rows teaches has its duplicates found, with typos in %s',
  async (_, misspell) => {
    const random = new Random(9);
    const letters = [...'abcdefghijklmnopqrstuvwxyz'];
    const people = range(0, 95_000).map(() => ({
      name: randomText(random, letters, 9),
      street: randomText(random, letters, 8),
    }));
    const misspelt = people.slice(0, 9000).map(misspell);
    const groups = await findDuplicateRecords([...people, ...misspelt]);
    expect(groups.map(({ ids }) => ids)).toEqual(misspelt.map((_, id) => [id, people.length + id]));
  },
);

test('leaving the batches ends the join', async () => {
  const pairs = duplicatePairs(Array(300).fill('a'));
  for await (const { lefts } of pairs.batches()) if (lefts.length > 0) break;
  expect((await pairs.next()).done).toBe(true);
});

test('a type-ahead gives one answer before, while and after the words of a large index are listed', () => {
  const random = new Random(3);
  const letters = [...'abcdefghijé'];
  const rows = range(0, 70_000).map(() => `${randomText(random, letters, 5)} ${randomText(random, letters, 4)}`);
  const bytes = FuzzyIndex.build(rows).toBytes();
  const [plain, queries] = [
    FuzzyIndex.fromBytes(bytes),
    range(0, 8).map((id) => mutate(random, rows[id], id % 2, letters).slice(0, 9 - id)),
  ];
  for (const limit of [undefined, 10]) {
    const index = FuzzyIndex.fromBytes(bytes);
    for (const query of queries) {
      const options = { match: 'typeahead', limit };
      expect(index.search(query, options)).toEqual(plain.search(query, { ...options, [FORCED]: { search: 'scan' } }));
    }
    expect(index.explain(rows[0], { match: 'typeahead' }).plan[0].kind).toBe('words');
  }
});

test('leaving out the edges between components changes no merge', () =>
  forRandom(200, (random) => {
    const rows = 2 + random.below(25);
    const pairs = range(0, rows).flatMap((a) => range(0, a).flatMap((b) => (random.chance(0.3) ? [[b, a]] : [])));
    const graph = { lefts: Int32Array.from(pairs, ([a]) => a), rights: Int32Array.from(pairs, ([, b]) => b) };
    const strengths = Float32Array.from(pairs, () => random.next() ** 3);
    const merges = (floor) => {
      const { levels, count } = buildTree(rows, graph, { strengths, link: (sum, _, all) => sum / all, floor });
      return [...levels.subarray(rows, count)].filter((level) => level >= 0.3).map((level) => level.toFixed(4));
    };
    expect(merges(0.3)).toEqual(merges(0));
  }));
