import { afterEach, expect, test } from 'vitest';
import { forceKeys } from '../dist/src/bulk/parts-plan.js';
import { Sieve } from '../dist/src/filter/sieve.js';
import * as gramsieve from '../dist/src/index.js';
import { joinKernels } from '../dist/src/kernels/join-kernels.js';
import { useKernels } from '../dist/src/kernels/load.js';
import { TwinKernels } from '../dist/src/kernels/twins.js';
import { METRICS } from '../dist/src/metrics/names.js';
import { checkSearchOptions } from '../dist/src/search/options.js';
import { selfPairs } from './reference/pairs.js';
import { collected, expectJoinsRight } from './support/joins.js';
import { ALPHABETS, forRandomAsync, mutate, randomCorpus, randomText, range } from './support/random.js';

const { distance, duplicatePairs, FuzzyIndex, joinPairs } = gramsieve;
afterEach(() => {
  forceKeys(undefined);
  useKernels(undefined);
});

/** Families of near texts, so that many pairs lie on either side of a bound. */
function families(random, count, length, edits) {
  const alphabet = random.pick(ALPHABETS);
  const seeds = range(0, 1 + (count >> 2)).map(() => randomText(random, alphabet, random.between(length >> 1, length)));
  return range(0, count).map(() => mutate(random, random.pick(seeds), random.below(edits + 1), alphabet));
}

test.each([0, 1, 2].flatMap((whole) => ['SIMD', 'plain TypeScript'].map((kind) => [whole, kind])))(
  'keys of %i parts lose no pair in %s',
  (whole, kind) =>
    forRandomAsync(25, async (random) => {
      forceKeys(whole);
      if (kind !== 'SIMD') useKernels(new TwinKernels());
      expect(joinKernels(0) !== undefined).toBe(kind === 'SIMD');
      const texts = families(random, 40, random.pick([4, 12, 30]), random.pick([4, 9]));
      const bound = random.pick([{ maxEdits: random.below(11) }, { minScore: random.pick([0.6, 0.75, 0.9]) }]);
      const options = { ...bound, metric: random.pick(['levenshtein', 'osa']), normalize: 'none' };
      expect(await collected(duplicatePairs(texts, { ...options, threads: 1 }))).toEqual(selfPairs(texts, options));
    }),
);

test('sifting by common subsequence loses no pair, with blocks or without', () =>
  forRandomAsync(30, async (random) => {
    forceKeys('none');
    const length = random.pick([3, 12, 70]);
    const texts = families(random, length > 20 ? 40 : 170, length, length >> 1);
    const bound = random.pick([{ maxEdits: random.below(length) }, { minScore: random.pick([0, 0.3, 0.5, 0.7, 0.8]) }]);
    const options = { ...bound, metric: random.pick(['levenshtein', 'osa']), normalize: 'none' };
    const blocks = texts.map(() => random.pick(random.pick([['a'], ['a', 'b', 'c']])));
    const all = selfPairs(texts, options);
    expect(await collected(duplicatePairs(texts, { ...options, threads: 1 }))).toEqual(all);
    expect(await collected(duplicatePairs(texts, { ...options, blocks, threads: 1 }))).toEqual(
      all.filter(({ left, right }) => blocks[left] === blocks[right]),
    );
  }));

test.each([
  ['grams in their places', 9],
  ['sifting', 3],
])('%s finds long texts whose every edit counts against them', (_, spacing) =>
  forRandomAsync(12, async (random) => {
    const text = [...randomText(random, ALPHABETS[5], random.between(250, 350))];
    const maxEdits = Math.floor(text.length / spacing) - 2;
    // A run at the start spends the edits that the other pieces leave to spare.
    const edited = (run, kind) => {
      const places = new Set(range(0, maxEdits).map((i) => (i < run ? i : i * spacing)));
      return text.map((letter, at) => (places.has(at) ? kind.replace('_', letter) : letter)).join('');
    };
    const variants = [0, random.between(4, 14)].flatMap((run) =>
      ['{', '|', '}', '', '~_'].map((kind) => edited(run, kind)),
    );
    const texts = variants.toSpliced(random.pick([0, variants.length]), 0, text.join(''));
    const options = { maxEdits, metric: random.pick(['levenshtein', 'osa']), normalize: 'none' };
    const expected = selfPairs(texts, options);
    expect(expected.filter((pair) => pair.distance === maxEdits).length).toBeGreaterThan(3);
    expect(await collected(duplicatePairs(texts, { ...options, threads: 1 }))).toEqual(expected);
  }),
);

test('sifting finds a block that starts deep in a tile', () =>
  forRandomAsync(3, async (random) => {
    forceKeys('none');
    const texts = range(0, 450).map(() => randomText(random, [...'abcd'], 7));
    const blocks = texts.map(() => random.pick(['a', 'b', 'c']));
    const expected = selfPairs(texts, { maxEdits: 2 }).filter(({ left, right }) => blocks[left] === blocks[right]);
    expect(await collected(duplicatePairs(texts, { maxEdits: 2, blocks, threads: 1 }))).toEqual(expected);
  }));

test('rarest grams that several tasks list lose no pair', () =>
  forRandomAsync(1, async (random) => {
    const seeds = range(0, 500).map(() => randomText(random, ALPHABETS[5], random.between(1000, 1400)));
    const texts = seeds.flatMap((text) => [text, mutate(random, text, 5, ALPHABETS[5])]);
    const options = { metric: 'jaccard', minScore: 0.8, q: 5, normalize: 'none' };
    // Random texts are far apart, so only each text's own copy has to be compared.
    const expected = seeds.map((_, i) => ({
      ...selfPairs(texts.slice(2 * i, 2 * i + 2), options)[0],
      left: 2 * i,
      right: 2 * i + 1,
    }));
    expect(await collected(duplicatePairs(texts, { ...options, threads: 1 }))).toEqual(expected);
  }));

test('characters that share their low 16 bits are told apart', async () => {
  const texts = ['a\u{1f600}\u{1f601}', 'a\uf600\uf601', 'a\uf600\u{1f601}'];
  const options = { maxEdits: 1, normalize: 'none' };
  expect(await collected(duplicatePairs(texts, options))).toEqual(selfPairs(texts, options));
  expect(await collected(joinPairs([texts[1]], texts, options))).toMatchObject([{ distance: 0 }, { distance: 1 }]);
});

test('a key that thousands of rows share loses none of their pairs', async () => {
  const texts = range(0, 1500).map((i) => `same start ${String.fromCharCode(0x4e00 + i)}`);
  let count = 0;
  for await (const { distance } of duplicatePairs(texts, { maxEdits: 1 })) count += distance;
  expect(count).toBe((1500 * 1499) / 2);
});

test('grams in their places lose no pair of long texts, even right at the bound', () =>
  forRandomAsync(12, async (random) => {
    const texts = families(random, 12, random.pick([60, 250]), 30);
    const options = { metric: random.pick(['levenshtein', 'osa']), normalize: 'none' };
    const all = selfPairs(texts, { ...options, minScore: 0 });
    const edge = random.pick(all.toSorted((a, b) => b.score - a.score).slice(0, 15));
    const within = (bound) => collected(duplicatePairs(texts, { ...options, ...bound, threads: 1 }));
    expect(await within({ minScore: edge.score })).toEqual(all.filter(({ score }) => score >= edge.score));
    expect(await within({ maxEdits: edge.distance })).toEqual(all.filter((pair) => pair.distance <= edge.distance));
  }));

test.each(METRICS)("joins by %s under the paper's filter equal comparing all pairs", (metric) =>
  forRandomAsync(3, (random) => expectJoinsRight(random, gramsieve, { threads: 1, filter: 'all-grams' }, { metric })),
);

test.each(METRICS)("on thousands of rows, joins by %s equal those under the paper's filter", (metric) =>
  forRandomAsync(1, async (random) => {
    const texts = families(random, 3000, 24, 3);
    const options = { metric, minScore: 0.8, threads: 1 };
    for (const run of [
      (extra) => duplicatePairs(texts, { ...options, ...extra }),
      (extra) => joinPairs(texts.slice(0, 500), texts.slice(500), { ...options, keep: 'best', ...extra }),
    ]) {
      const pairs = await collected(run({}));
      expect(pairs.length).toBeGreaterThan(0);
      expect(pairs).toEqual(await collected(run({ filter: 'all-grams' })));
    }
  }),
);

test('without WebAssembly, joins on tiles equal comparing all pairs', () => {
  useKernels(new TwinKernels());
  return forRandomAsync(8, async (random) => {
    const texts = families(random, 14, 90, 20);
    for (const metric of ['levenshtein', 'jaccard']) {
      const options = { metric, minScore: random.pick([0.4, 0.7]) };
      expect(await collected(duplicatePairs(texts, { ...options, threads: 1 }))).toEqual(selfPairs(texts, options));
    }
  });
});

test('queries of two words of bits get the plain distance', () =>
  forRandomAsync(40, (random) => {
    const alphabet = random.pick(ALPHABETS);
    const query = randomText(random, alphabet, random.between(33, 64));
    const texts = range(0, 20).map(() => mutate(random, query, random.below(30), alphabet));
    const [metric, maxEdits] = [random.pick(['levenshtein', 'osa']), random.below(30)];
    const found = FuzzyIndex.build(texts, { normalize: 'none' }).search(query, { metric, maxEdits });
    expect(found.map((match) => [match.id, match.distance]).sort((a, b) => a[0] - b[0])).toEqual(
      texts.map((text, id) => [id, distance(query, text, { metric })]).filter(([, edits]) => edits <= maxEdits),
    );
  }));

test('the sieve passes every row that matches in any mode, and stops others', async () => {
  let stopped = 0;
  await forRandomAsync(60, (random) => {
    const { texts, draw } = randomCorpus(random, { most: 40 });
    const queries = [draw(), draw()];
    const bound = random.pick([{}, { maxEdits: random.below(4) }, { minScore: random.pick([0.5, 0.8]) }]);
    const options = { ...bound, metric: random.pick(['levenshtein', 'osa']) };
    const index = FuzzyIndex.build(texts);
    const sieve = new Sieve(queries, { q: 3, normalize: 'fold' }, checkSearchOptions(options));
    for (const match of ['whole', 'prefix', 'substring', 'words']) {
      const found = queries.flatMap((query) => index.search(query, { ...options, match }));
      expect(found.filter(({ text }) => !sieve.passes(text))).toEqual([]);
    }
    const typed = { ...options, match: 'typeahead' };
    const typedSieve = new Sieve(queries, { q: 3, normalize: 'fold' }, checkSearchOptions(typed));
    expect(
      queries.flatMap((query) => index.search(query, typed)).filter(({ text }) => !typedSieve.passes(text)),
    ).toEqual([]);
    stopped += texts.filter((text) => !sieve.passes(text)).length;
  });
  expect(stopped).toBeGreaterThan(50);
});
