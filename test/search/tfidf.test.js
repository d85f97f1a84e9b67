import { existsSync, readFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { ALGORITHMS } from '../../dist/src/bitmaps/threshold/names.js';
import * as cluster from '../../dist/src/cluster.js';
import * as gramsieve from '../../dist/src/index.js';
import { weightsOf } from '../../dist/src/indexer/gram-weights.js';
import { onCluster } from '../../dist/src/join/cluster/coordinator.js';
import { checkJoinOptions } from '../../dist/src/join/core/options.js';
import { collectionOf } from '../../dist/src/search/fuzzy-index.js';
import { SearchPool } from '../../dist/src/search/pooled/pool.js';
import { scan, scanNearest } from '../reference/scan.js';
import { expectError, expectRejection } from '../support/expect.js';
import { collected, expectJoinsRight, sideOf } from '../support/joins.js';
import {
  ALPHABETS,
  forRandom,
  forRandomAsync,
  mutate,
  Random,
  randomCorpus,
  randomText,
  range,
} from '../support/random.js';

const { FuzzyIndex, duplicatePairs, joinPairs, similarity } = gramsieve;
const metric = 'tfidf';
const segmentsOf = (index) => collectionOf(index).segments();

/** Two or three words each, some far commoner than others. */
function names(random, count) {
  const words = range(0, count / 3).map(() => randomText(random, ALPHABETS[5].slice(0, 26), random.between(2, 9)));
  const word = () => words[random.below(1 + random.below(1 + random.below(words.length)))];
  return range(0, count).map(() => range(0, random.between(2, 3)).map(word).join(' '));
}

function change(random, index, texts, draw) {
  const id = random.below(texts.length + 1);
  const text = draw();
  if (random.chance(0.5)) texts[index.add(text)] = text;
  else if (index.remove(id)) delete texts[id];
}

test('the score is the cosine of grams weighted by ln(1 + rows / rows that have them)', () => {
  const index = FuzzyIndex.build(['ab', 'AB', 'ac', 'd', 'ab'], { q: 1 });
  index.remove(4);
  const [a, b, c, unknown] = [3, 2, 1, 1].map((holders) => Math.log(1 + 4 / holders));
  const cosines = [(a * a + b * b) / Math.hypot(a, b), (a * a) / Math.hypot(a, c)];
  const found = index.search('abbz', { metric, minScore: 0.01 });
  expect(found.map(({ id }) => id)).toEqual([0, 1, 2]);
  for (const i of [0, 1]) expect(found[i + 1].score).toBeCloseTo(cosines[i] / Math.hypot(a, b, unknown), 13);
});

test('scores are symmetric to the last bit, and 1 for equal sets of grams', () => {
  forRandom(20, (random) => {
    const { texts } = randomCorpus(random, { most: 15, lengths: [12, 400] });
    const index = FuzzyIndex.build(texts, { q: random.between(1, 4) });
    const scores = texts.map((text) => index.search(text, { metric, minScore: 0 }).sort((a, b) => a.id - b.id));
    for (const [a, row] of scores.entries()) {
      expect(row.map(({ score }) => score)).toEqual(scores.map((other, b) => (a === b ? 1 : other[a].score)));
    }
  });
  expect(FuzzyIndex.build(['stop', 'to', 'sop'], { q: 1 }).search('pots', { metric })[0].score).toBe(1);
});

test('a row right at the bound is found, with and without norms, under every algorithm and filter', () => {
  forRandom(4, (random) => {
    const texts = names(random, 1500);
    const settings = { q: random.between(2, 4) };
    const index = FuzzyIndex.build(texts, settings);
    const weights = weightsOf(segmentsOf(index)[0]);
    for (let i = 0; i < 4; i++) {
      const query = mutate(random, random.pick(texts), random.below(3), ALPHABETS[5]);
      const best = scan(texts, query, { metric, minScore: 0.1 }, settings).slice(0, 20);
      for (const algorithm of ALGORITHMS) {
        const { score: minScore } = random.pick(best);
        const expected = best.filter(({ score }) => score >= minScore - 1e-12);
        for (const filter of ['planned', 'all-grams']) {
          const options = { metric, minScore, algorithm, filter, limit: 20 };
          weights.norms = undefined;
          expect(index.search(query, options)).toEqual(expected);
          weights.norms = weights.measureNorms();
          expect(index.search(query, options)).toEqual(expected);
        }
      }
    }
  });
});

test('answers stay right through adding, removing, saving and loading', () => {
  forRandom(30, (random) => {
    const { texts, draw } = randomCorpus(random, { most: 90, lengths: [6, 14] });
    const extra = range(0, 20).map(draw).concat(texts);
    const settings = { q: random.between(1, 4) };
    let index = FuzzyIndex.build(texts, settings);
    for (let step = 0; step < 12; step++) {
      for (let i = random.pick([1, 1, 3, 40]); i > 0; i--) change(random, index, texts, () => random.pick(extra));
      if (random.chance(0.15)) index = FuzzyIndex.fromBytes(index.toBytes());
      const [query, options] = [random.pick(extra), { metric, minScore: random.pick([0.2, 0.5, 0.8, 1]) }];
      expect(index.search(query, options)).toEqual(scan(texts, query, options, settings));
      expect(index.nearest(query, { metric })).toEqual(scanNearest(texts, query, { metric }, settings));
    }
  });
});

test('an index saved by the first release serves it', () => {
  const index = FuzzyIndex.fromBytes(readFileSync(new URL('../fixtures/format-1.gsi', import.meta.url)));
  const texts = [];
  for (const { id, text } of index.search('', { minScore: 0 })) texts[id] = text;
  const byId = (matches) => matches.sort((a, b) => a.id - b.id);
  const options = { metric, minScore: 0.1 };
  for (const query of texts.filter((_, id) => id % 60 === 1)) {
    expect(byId(index.search(query, options))).toEqual(byId(scan(texts, query, options, index)));
  }
});

test('norms are worked out for repeated searches, and not after every change', () => {
  const texts = names(new Random(3), 3000);
  const index = FuzzyIndex.build(texts);
  const weights = weightsOf(segmentsOf(index)[0]);
  for (const text of texts.slice(0, 50)) {
    index.add(text);
    index.search(text, { metric });
    expect(weights.norms).toBeUndefined();
  }
  for (const text of texts) index.search(text, { metric });
  expect(weights.norms).toBeDefined();
});

test('explain shows the weighted query, which leaves common grams out, and highlight shows the shared grams', () => {
  const texts = names(new Random(4), 3000);
  const index = FuzzyIndex.build([...texts, 'Meryl Streep']);
  const { plan, counts, n } = index.explain(texts[0], { metric, minScore: 0.8 });
  expect(plan[0].weights).toHaveLength(plan[0].inputs.length);
  expect(plan[0].inputs.length).toBeLessThan(n);
  expect(counts.survivors).toBeLessThan(counts.rows / 20);
  expect(index.explain(texts[0], { metric: 'cosine' }).plan[0]).not.toHaveProperty('weights');
  expect(index.highlight('meryl', { text: 'Meryl Streep' }, { metric })).toEqual([{ start: 0, end: 5 }]);
});

test('a pool scores each call by the rows that the index had then', () =>
  forRandomAsync(3, async (random) => {
    const { texts, draw } = randomCorpus(random, { most: 80, lengths: [10] });
    const queries = range(0, 6).map(draw).concat(texts.slice(0, 4));
    const index = FuzzyIndex.build(texts);
    const pool = new SearchPool(index, 2, 0);
    const options = { metric, minScore: 0.3 };
    const [calls, expected] = [[], []];
    for (let step = 0; step < 10; step++) {
      const found = queries.map((query) => scan(texts, query, options));
      expected.push(found, found[0], [scanNearest(texts, queries[1], { metric })]);
      calls.push(
        pool.searchMany(queries, options),
        pool.search(queries[0], options),
        pool.nearestMany([queries[1]], { metric }),
      );
      for (let i = 0; i < 3; i++) change(random, index, texts, () => random.pick(queries));
    }
    expect(await Promise.all(calls).finally(() => pool.close())).toEqual(expected);
  }));

test('joins on workers equal comparing all pairs', () =>
  forRandomAsync(2, (random) => expectJoinsRight(random, gramsieve, { threads: 2 }, { metric })));

test('a large join gives what searching all its rows gives', async () => {
  const texts = names(new Random(5), 4500);
  const options = { metric, minScore: 0.6 };
  const index = FuzzyIndex.build(texts);
  const pairs = texts.flatMap((text, left) =>
    index
      .search(text, options)
      .filter(({ id }) => id > left)
      .sort((a, b) => a.id - b.id)
      .map(({ id, score }) => ({ left, right: id, score })),
  );
  expect(await collected(duplicatePairs(texts, { ...options, threads: 1 }))).toEqual(pairs);
  expect(await collected(joinPairs(texts.slice(0, 2000), texts.slice(2000), { ...options, threads: 2 }))).toEqual(
    pairs
      .filter(({ left, right }) => left < 2000 && right >= 2000)
      .map((pair) => ({ ...pair, right: pair.right - 2000 })),
  );
});

test('two strings alone have no tfidf', () => {
  expectError(() => similarity('a', 'b', { metric }), 'INVALID_ARGUMENT', /two strings alone/);
});

test('a cluster refuses it before it makes a folder or a connection', async () => {
  const options = { metric, workDir: join(tmpdir(), `gramsieve-never-made-${process.pid}`) };
  const refusal = ['INVALID_ARGUMENT', /tfidf cannot run on a cluster/];
  expectError(() => cluster.duplicatePairs(['a'], options), ...refusal);
  expectError(() => cluster.joinPairs(['a'], ['b'], options), ...refusal);
  await expectRejection(cluster.findDuplicates(['a'], options), ...refusal);
  expect(existsSync(options.workDir)).toBe(false);
  const { rules, control } = checkJoinOptions({ metric }, []);
  expectError(() => onCluster({}, control)(undefined, sideOf(['a']), rules, 'pairs'), ...refusal);
});
