import { expect, test } from 'vitest';
import { Bitmap, optThreshold, threshold } from '../../dist/src/bitmap.js';
import { collect } from '../../dist/src/bitmaps/ewah/bitmap.js';
import { chooseAlgorithm, IMPLEMENTATIONS } from '../../dist/src/bitmaps/threshold/engine.js';
import { Leaders } from '../../dist/src/bitmaps/threshold/leaders.js';
import { ALGORITHMS, WEIGHTED_PATHS } from '../../dist/src/bitmaps/threshold/names.js';
import { inputsOf } from '../../dist/src/bitmaps/threshold/queries.js';
import { BEST_T } from '../../dist/src/bitmaps/threshold/weighted-costs.js';
import { TableIndex } from '../../dist/src/browser.js';
import { bestThreshold, countRows, rowsWhere } from '../reference/counting.js';
import { expectError, expectRows } from '../support/expect.js';
import { describeBuilds } from '../support/kernels.js';
import { forRandom, Random, randomRows, range } from '../support/random.js';

const MOST = 2 ** 31 - 1;
const SHAPES = [
  [100, 8],
  [900, 100],
  [5000, 30],
  [5000, 6],
  [20_000, 12],
  [100_000, 3],
];

function queryOf(random, lists, universe) {
  const heaviest = random.pick([2, 5, 255, 70_000, Math.floor(MOST / lists.length)]);
  const weights = lists.map(() => random.pick([0, 1, heaviest, ...range(0, 4).map(() => random.between(1, heaviest))]));
  return { weights, bitmaps: lists.map((rows) => Bitmap.from(rows)), counts: countRows(lists, universe, weights) };
}

function randomQuery(random) {
  const [universe, most] = random.pick(SHAPES);
  return queryOf(
    random,
    range(0, random.between(1, most)).map(() => randomRows(random, universe)),
    universe,
  );
}

/** Holds one path, whatever the hybrid thinks of it, to plain counting on a range of words. */
function expectPathRight(random, path, { bitmaps, weights, counts }, from, to) {
  const inputs = () => Object.assign(inputsOf(bitmaps, weights), { from, to });
  if (inputs().count === 0) return;
  const inRange = new Int32Array(counts.length);
  inRange.set(counts.subarray(from * 32, to * 32), from * 32);
  const t = random.pick(weights.concat(random.pick(counts))) || 1;
  const found = collect((sink) => IMPLEMENTATIONS[path].threshold(inputs(), t, sink));
  expectRows(
    found.toArray(),
    rowsWhere(inRange, (count) => count >= t),
    path,
  );

  const leaders = new Leaders();
  leaders.reset(random.pick([1, 30, 500]));
  IMPLEMENTATIONS[path].optimize(inputs(), leaders);
  const best = bestThreshold(inRange, leaders.wanted);
  const rows = collect((sink) => expect(leaders.finish(sink), path).toBe(best.threshold));
  expectRows(rows.toArray(), best.rows, path);
}

describeBuilds(() => {
  test('a weighted threshold equals plain counting under every name', () => {
    forRandom(60, (random) => {
      const { bitmaps, weights, counts } = randomQuery(random);
      const total = weights.reduce((sum, weight) => sum + weight);
      const reached = random.pick(counts);
      for (const t of [random.between(1, 64), reached || 1, reached + 1, total || 1, total + 1]) {
        const expected = rowsWhere(counts, (count) => count >= t);
        for (const algorithm of ALGORITHMS)
          expectRows(threshold(bitmaps, t, { algorithm, weights }).toArray(), expected, `${algorithm}, T=${t}`);
      }
    });
  });

  test('so does a weighted Opt-threshold', () => {
    forRandom(40, (random) => {
      const { bitmaps, weights, counts } = randomQuery(random);
      const atLeast = random.pick([1, 1, 7, 500, counts.length]);
      const expected = bestThreshold(counts, atLeast);
      for (const algorithm of ALGORITHMS) {
        const found = optThreshold(bitmaps, { atLeast, algorithm, weights });
        expect(found.threshold, algorithm).toBe(expected.threshold);
        expectRows(found.rows.toArray(), expected.rows, algorithm);
      }
    });
  });

  test.each(WEIGHTED_PATHS)('the %s path is right on any inputs and any range of words', (path) => {
    forRandom(60, (random) => {
      const query = randomQuery(random);
      const [from, to] = range(0, 2)
        .map(() => random.below(query.counts.length >> 5))
        .sort((a, b) => a - b);
      expectPathRight(random, path, query, from, to + 1);
    });
  });

  test('weights may add up to the limit', () => {
    const bitmaps = [2, 3, 5].map((step) => Bitmap.from(range(0, 1000).map((row) => row * step)));
    const weights = [2 ** 30, 2 ** 30 - 2, 1];
    const rows = range(0, 67).map((row) => row * 30);
    for (const algorithm of ALGORITHMS) {
      expect(threshold(bitmaps, MOST, { algorithm, weights }).toArray(), algorithm).toEqual(rows);
      expect(optThreshold(bitmaps, { algorithm, weights, atLeast: 68 }).threshold, algorithm).toBe(MOST - 1);
    }
  });
});

test('the sparse path is right across its blocks, and when its list of rows overflows', () => {
  const [block, universe] = [2 ** 20, 2 ** 21 + 6400];
  forRandom(2, (random) => {
    const scattered = range(0, 300).map(() => random.below(universe));
    const lists = range(0, 12).map(() => [...new Set(range(0, 80).map(() => random.pick(scattered)))]);
    lists.push([0, ...range(block - 100, block + 100)], range(block - 5000, block + 70));
    expectPathRight(random, 'sparse', queryOf(random, lists, universe), 0, universe / 32);
  });
  const full = range(0, 3).map((row) => Bitmap.from([row]).not(block / 2));
  const found = collect((sink) => IMPLEMENTATIONS.sparse.threshold(inputsOf(full, [1, 2, 4]), 6, sink));
  expect(found.not(block / 2).toArray()).toEqual([1, 2]);
});

test('weighted rows at the far end of the universe are found', () => {
  const top = 2 ** 32 - 1;
  const bitmaps = [
    [0, 2 ** 31, top],
    [2 ** 31, top - 1, top],
    [7, top],
  ].map(Bitmap.from);
  for (const algorithm of ALGORITHMS) {
    const options = { algorithm, weights: [3, 2, 5] };
    expect(threshold(bitmaps, 5, options).toArray(), algorithm).toEqual([7, 2 ** 31, top]);
    expect(optThreshold(bitmaps, options).rows.toArray(), algorithm).toEqual([top]);
  }
  const everything = range(0, 2).map(() => Bitmap.from([]).not(2 ** 32));
  expect(optThreshold(everything, { weights: [3, 4], atLeast: 2 ** 32 }).threshold).toBe(7);
});

test('the hybrid takes the sparse path for few set bits at any number of rows, and bit slices for many', () => {
  const random = new Random(1);
  const inputs = (n, bits, rows) =>
    inputsOf(
      range(0, n).map(() => Bitmap.from(range(0, bits / n).map(() => random.below(rows)))),
      range(0, n).map(() => random.between(1, 255)),
    );
  for (const rows of [50_000, 1_000_000, 50_000_000]) {
    for (const n of [20, 200]) expect(chooseAlgorithm('hybrid', inputs(n, 3000, rows), BEST_T)).toBe('sparse');
  }
  const dense = inputs(20, 200_000, 20_000);
  expect(['hybrid', 'scancount'].map((name) => chooseAlgorithm(name, dense, 900))).toEqual(['rbmrg', 'scancount']);
  expect([64, 65].map((t) => chooseAlgorithm('looped', dense, t))).toEqual(['looped', 'bstm']);
});

test('wrong weights are refused', () => {
  const bitmaps = [[1], [2]].map(Bitmap.from);
  for (const run of [
    (weights) => threshold(bitmaps, 1, { weights }),
    (weights) => optThreshold(bitmaps, { weights }),
  ]) {
    expectError(() => run([1]), 'INVALID_ARGUMENT', /1 weights for 2 bitmaps/);
    for (const weight of [-1, 0.5, Number.NaN, '2', undefined])
      expectError(() => run([1, weight]), 'INVALID_ARGUMENT', /weights\[1\].*whole number/);
    for (const weights of [3, '12', null]) expectError(() => run(weights), 'INVALID_ARGUMENT', /weights/);
    expectError(() => run([MOST, 1]), 'LIMIT_EXCEEDED', /sum of the weights/);
  }
});

test("a table's criteria take weights", () => {
  const table = TableIndex.build([
    ['a', 'x'],
    ['a', 'y'],
    ['b', 'x'],
  ]);
  const criteria = [
    [0, 'nowhere'],
    [0, 'b'],
    [1, 'y'],
  ];
  expect(table.matchAtLeast(criteria, 3, { weights: [9, 2, 3] }).toArray()).toEqual([1]);
  expect(table.bestMatches(criteria, { weights: [9, 4, 3] }).threshold).toBe(4);
  expect(table.similarTo([0], 2, { weights: [1, 2] }).toArray()).toEqual([0, 2]);
});
