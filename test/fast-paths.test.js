import { expect, test } from 'vitest';
import { FORCED } from '../dist/src/filter/query.js';
import { duplicatePairs, FuzzyIndex, joinPairs } from '../dist/src/index.js';
import { buildTree } from '../dist/src/link/linkage.js';
import { forRandom, mutate, Random, randomText, range } from './support/random.js';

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
