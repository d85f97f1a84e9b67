import { describe, expect, test } from 'vitest';
import { Bitmap, optThreshold, symmetric, threshold } from '../../dist/src/bitmap.js';
import { collect } from '../../dist/src/bitmaps/ewah/bitmap.js';
import { divideSkip, largeInputCount } from '../../dist/src/bitmaps/threshold/dsk.js';
import { chooseAlgorithm, runThreshold } from '../../dist/src/bitmaps/threshold/engine.js';
import { ALGORITHMS } from '../../dist/src/bitmaps/threshold/names.js';
import { inputsOf } from '../../dist/src/bitmaps/threshold/queries.js';
import { kernels } from '../../dist/src/kernels/load.js';
import { bestThreshold, countRows, rowsWhere } from '../reference/counting.js';
import { expectBitmap, expectError, expectRows } from '../support/expect.js';
import { describeBuilds } from '../support/kernels.js';
import { forRandom, randomRows, range } from '../support/random.js';

/** The largest universe spans several blocks of every algorithm. */
function randomQuery(random) {
  const [universe, most] = random.pick([
    [100, 8],
    [900, 300],
    [5000, 40],
    [5000, 6],
    [20_000, 18],
    [150_000, 5],
    [600_000, 3],
  ]);
  const lists = Array.from({ length: random.between(1, most) }, () => randomRows(random, universe));
  return { universe, bitmaps: lists.map((rows) => Bitmap.from(rows)), counts: countRows(lists, universe) };
}

test('the SIMD kernels are on by default', () => {
  expect(kernels().simd).toBe(true);
});

describeBuilds((build) => {
  const algorithms = build === 'release' ? ALGORITHMS : ['scancount', 'bstm', 'looped', 'rbmrg'];

  test('every algorithm equals plain counting', () => {
    forRandom(80, (random) => {
      const { bitmaps, counts } = randomQuery(random);
      for (const t of new Set([
        1,
        2,
        random.between(1, bitmaps.length),
        random.pick(counts) || 1,
        bitmaps.length,
        bitmaps.length + 1,
      ])) {
        const expected = Bitmap.from(rowsWhere(counts, (count) => count >= t));
        for (const algorithm of algorithms)
          expectBitmap(threshold(bitmaps, t, { algorithm }), expected, `${algorithm}, T=${t}`);
      }
    });
  });

  test('every algorithm answers for a range of words alone', () => {
    forRandom(60, (random) => {
      const { bitmaps, counts } = randomQuery(random);
      const t = random.pick(counts) || 1;
      const [from, to] = [random.below(counts.length >> 5), random.below(counts.length >> 5)].sort((a, b) => a - b);
      const expected = rowsWhere(counts, (count) => count >= t).filter((row) => row >= from * 32 && row < to * 32);
      for (const algorithm of algorithms) {
        const inputs = Object.assign(inputsOf(bitmaps), { from, to });
        expectRows(collect((sink) => runThreshold(inputs, t, algorithm, sink)).toArray(), expected, algorithm);
      }
    });
  });

  test('Opt-threshold finds the largest T with enough rows', () => {
    forRandom(60, (random) => {
      const { bitmaps, counts } = randomQuery(random);
      const atLeast = random.pick([1, 1, 7, 500, counts.length]);
      const expected = bestThreshold(counts, atLeast);
      const rows = Bitmap.from(expected.rows);
      for (const algorithm of algorithms) {
        const found = optThreshold(bitmaps, { atLeast, algorithm });
        expect(found.threshold, algorithm).toBe(expected.threshold);
        expectBitmap(found.rows, rows, algorithm);
      }
    });
  });

  test('a symmetric function keeps the rows whose count it accepts', () => {
    forRandom(80, (random) => {
      const { bitmaps, counts, universe } = randomQuery(random);
      const table = range(0, bitmaps.length + 1).map(() => random.chance(0.5));
      const accepts = random.pick([
        (n) => table[n],
        (n) => n <= 1,
        (n) => n >= 2 && n <= 4,
        (n) => n > bitmaps.length / 2,
      ]);
      const end = random.pick([universe, universe >> 1]);
      expectRows(symmetric(bitmaps, accepts, { universe: end }).toArray(), rowsWhere(counts.subarray(0, end), accepts));
    });
  });

  /** Row r is in the first counts[r] of the n bitmaps. The rows are spread out and repeated to reach the kernels. */
  function staircase(n, counts, repeats) {
    const rowsOf = (holds) =>
      range(0, repeats).flatMap((word) => counts.flatMap((count, r) => (holds(count) ? [word * 32 + r] : [])));
    const steps = new Map(counts.map((count) => [count, Bitmap.from(rowsOf((other) => other >= count))]));
    return { rowsOf, bitmaps: range(0, n).map((i) => steps.get(counts.find((count) => count > i))) };
  }

  test.each([
    [127, [125, 126, 127]],
    [129, [126, 127, 128, 129]],
    [255, [254, 255]],
    [257, [254, 255, 256, 257]],
    [11_115, [10_862, 10_863, 11_115]],
    [65_535, [65_534, 65_535]],
    [65_537, [65_534, 65_535, 65_536, 65_537]],
  ])('counts near N = %i do not overflow', (n, counts) => {
    for (const repeats of n < 1000 ? [1, 20] : [1]) {
      const { bitmaps, rowsOf } = staircase(n, counts, repeats);
      // These two are quadratic here: billions of steps at the largest size.
      for (const algorithm of algorithms.filter((name) => n < 20_000 || !['looped', 'dsk'].includes(name))) {
        for (const t of counts.slice(-3)) {
          expect(threshold(bitmaps, t, { algorithm }).toArray(), algorithm).toEqual(rowsOf((count) => count >= t));
        }
        expect(optThreshold(bitmaps, { algorithm }).threshold, algorithm).toBe(n);
      }
    }
  });
});

test('DSk is right for every L', () => {
  forRandom(60, (random) => {
    const { bitmaps, counts } = randomQuery(random);
    const t = random.pick(counts) || 1;
    const found = collect((sink) => divideSkip(inputsOf(bitmaps), t, random.below(t), sink));
    expectRows(
      found.toArray(),
      rowsWhere(counts, (count) => count >= t),
    );
  });
  expect(largeInputCount(20, 1024, 0.1)).toBe(10);
});

describe("the paper's worked examples", () => {
  const fromBits = (bits) => Bitmap.from([...bits].reverse().flatMap((bit, row) => (bit === '1' ? [row] : [])));
  const fromWords = (words) =>
    fromBits(
      words
        .map((word) => word.toString(2).padStart(64, '0'))
        .reverse()
        .join(''),
    );
  const F = 2n ** 64n - 1n;

  test('BSTM', () => {
    const result = threshold(['0011', '1010', '1110'].map(fromBits), 2, { algorithm: 'bstm' });
    expect(result.toArray()).toEqual(fromBits('1010').toArray());
  });

  test('Looped', () => {
    const inputs = ['0011', '1110', '1000'].map(fromBits);
    expect(threshold(inputs, 1, { algorithm: 'looped' }).toArray()).toEqual(fromBits('1111').toArray());
    expect(threshold(inputs, 2, { algorithm: 'looped' }).toArray()).toEqual(fromBits('1010').toArray());
  });

  test('RBMrg', () => {
    const third = [F, F, F, F, 0x0f, 0x0f, 0x01];
    const inputs = [[0, 0x0f, 0, 0, 0, 0x0f, 0x01], [0, 0xf0f, F, F, 0x0f, 0x0f, 0x01], third, third].map(fromWords);
    const expected = fromWords([0, 0xf0f, F, F, 0x0f, 0x0f, 0x01]);
    expect(threshold(inputs, 3, { algorithm: 'rbmrg' }).toArray()).toEqual(expected.toArray());
  });
});

test('rows at the far end of the universe are found', () => {
  const top = 2 ** 32 - 1;
  const bitmaps = [
    [0, 2 ** 31, top],
    [2 ** 31, top - 1, top],
    [7, top],
  ].map((rows) => Bitmap.from(rows));
  for (const algorithm of ALGORITHMS) {
    expect(threshold(bitmaps, 2, { algorithm }).toArray(), algorithm).toEqual([2 ** 31, top]);
    expect(optThreshold(bitmaps, { algorithm }).rows.toArray(), algorithm).toEqual([top]);
  }
});

test('the hybrid never lists billions of rows, and w2cti refuses to', () => {
  const huge = range(0, 4).map((row) => Bitmap.from([row]).not(2 ** 32));
  for (const t of [1, 2, 3, 4]) expect(chooseAlgorithm('hybrid', inputsOf(huge), t)).not.toBe('w2cti');
  expect(threshold(huge, 4).size).toBe(2 ** 32 - 4);
  expect(optThreshold(huge).rows.size).toBe(2 ** 32 - 4);
  expectError(() => threshold(huge, 2, { algorithm: 'w2cti' }), 'LIMIT_EXCEEDED');
});

test("paper-hybrid follows the paper's rule: Looped when T < 1.22 ln N, ScanCount for many sparse inputs", () => {
  const sparse = (n, gap) => inputsOf(range(0, n).map((i) => Bitmap.from(range(0, 100).map((j) => j * gap + i))));
  expect(chooseAlgorithm('paper-hybrid', sparse(12, 1000), 3)).toBe('looped');
  expect(chooseAlgorithm('paper-hybrid', sparse(12, 1000), 4)).toBe('rbmrg');
  expect(chooseAlgorithm('paper-hybrid', sparse(900, 100), 50)).toBe('scancount');
});

test('T of 0 or less is an error, and no inputs give nothing', () => {
  for (const t of [0, -1, 1.5, Number.NaN])
    expectError(() => threshold([Bitmap.from([1])], t), 'INVALID_ARGUMENT', /threshold/);
  expect(threshold([], 1).size).toBe(0);
  expect(optThreshold([]).threshold).toBe(0);
  expect(symmetric([], (count) => count === 0, { universe: 3 }).toArray()).toEqual([0, 1, 2]);
  expectError(() => symmetric([], () => true), 'INVALID_ARGUMENT', /universe/);
});
