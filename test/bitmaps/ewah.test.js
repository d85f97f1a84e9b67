import { expect, test } from 'vitest';
import { Bitmap, GramsieveError } from '../../dist/src/bitmap.js';
import { countRows, rowsWhere } from '../reference/counting.js';
import { errorOf, expectError, expectRows } from '../support/expect.js';
import { forRandom, randomRows, range } from '../support/random.js';

test('holds the integers that it was given, in any order and with repeats', () => {
  forRandom(60, (random) => {
    const rows = randomRows(random, 20_000);
    const bitmap = Bitmap.from([...rows.toReversed(), ...rows.slice(0, 5)]);
    expectRows(bitmap.toArray(), rows);
    expectRows([...bitmap], rows);
    expect(bitmap.size).toBe(rows.length);
    expectRows(
      range(0, 20_100).filter((row) => bitmap.has(row)),
      rows,
    );
  });
});

test('boolean operations equal those on sets, also for unequal lengths', () => {
  forRandom(100, (random) => {
    const universe = random.pick([70, 3000, 20_000]);
    const [a, b] = [randomRows(random, universe), randomRows(random, universe)];
    const [left, right] = [Bitmap.from(a), Bitmap.from(b)];
    const kinds = countRows([a, b, b], universe);
    const expectKinds = (bitmap, wanted) => {
      const rows = rowsWhere(kinds, (kind) => wanted.includes(kind));
      expectRows(bitmap.toArray(), rows);
      expect(bitmap.size).toBe(rows.length);
    };
    expectKinds(left.and(right), [3]);
    expectKinds(left.or(right), [1, 2, 3]);
    expectKinds(left.xor(right), [1, 2]);
    expectKinds(left.andNot(right), [1]);
    expectKinds(left.not(universe), [0, 2]);
    expectRows(
      left.not(33).toArray(),
      range(0, 33).filter((row) => !a.includes(row)),
    );
  });
});

test('keeps runs and stretches of literals that are too long for one marker', () => {
  const far = Bitmap.from([3, 2 ** 31, 2 ** 32 - 1]);
  const others = far.not(2 ** 32);
  expect(others.size).toBe(2 ** 32 - 3);
  expect([3, 4, 2 ** 31, 2 ** 32 - 2, 2 ** 32 - 1, 2 ** 32].map((row) => others.has(row))).toEqual([
    false,
    true,
    false,
    true,
    false,
    false,
  ]);
  expect(others.not(2 ** 32).toArray()).toEqual([3, 2 ** 31, 2 ** 32 - 1]);
  const rows = range(0, 70_000).map((i) => i * 32 + (i % 31));
  for (const wordBits of [32, 64]) {
    for (const bitmap of [Bitmap.from(rows), Bitmap.from([5, 9e6]), Bitmap.from([5]).not(9e6)]) {
      expect(Bitmap.deserialize(bitmap.serialize({ wordBits }), { wordBits }).xor(bitmap).size).toBe(0);
    }
  }
  expectRows(Bitmap.from(rows).and(others).toArray(), rows);
  expectError(() => far.serialize(), 'LIMIT_EXCEEDED', /JavaEWAH/);
});

test("writes JavaEWAH's layout", () => {
  const hex = (wordBits) => Buffer.from(Bitmap.from([0, 65]).serialize({ wordBits })).toString('hex');
  expect(hex(64)).toBe(
    ['00000042', '00000003', '0000000400000000', '0000000000000001', '0000000000000002', '00000000'].join(''),
  );
  expect(hex(32)).toBe(['00000042', '00000004', '00020000', '00000001', '00020002', '00000002', '00000002'].join(''));
});

test('reads back what it wrote, and refuses it when cut or extended', () => {
  forRandom(60, (random) => {
    const rows = randomRows(random, 5000);
    const options = { wordBits: random.pick([32, 64]) };
    const bytes = Bitmap.from(rows).serialize(options);
    expectRows(Bitmap.deserialize(bytes, options).toArray(), rows);
    expectError(
      () => Bitmap.deserialize(bytes.subarray(0, random.below(bytes.length)), options),
      'INVALID_BITMAP',
      /truncated/,
    );
    expectError(() => Bitmap.deserialize(Uint8Array.of(...bytes, 0), options), 'INVALID_BITMAP', /too long/);
  });
});

test('fuzzed bytes are refused, or give a bitmap within the size that they state', () => {
  const outcomes = new Set();
  forRandom(1500, (random) => {
    const options = { wordBits: random.pick([32, 64]) };
    const bytes = Bitmap.from(randomRows(random, 600)).serialize(options);
    for (let flips = random.between(1, 3); flips > 0; flips--)
      bytes[random.below(bytes.length)] ^= 1 << random.below(8);
    const error = errorOf(() => Bitmap.deserialize(bytes, options));
    outcomes.add(error?.code ?? 'read');
    if (error !== undefined) return expect(error).toBeInstanceOf(GramsieveError);
    const bitmap = Bitmap.deserialize(bytes, options);
    const sizeInBits = Buffer.from(bytes).readInt32BE(0);
    expect(bitmap.not(sizeInBits).size + bitmap.size).toBe(sizeInBits);
  });
  expect([...outcomes].sort()).toEqual(['INVALID_BITMAP', 'read']);
});

test.each([
  [32, '000000d700000005000000060002000000000020000200040041000000000000', [101, 208, 214]],
  [32, '000001010000000300000000000200100000000100000000', [256]],
  [64, '00000040000000020000000000000002000000000000000000000000', []],
])("reads the %i-bit result of JavaEWAH's shift(), whose last marker is misplaced", (wordBits, hex, rows) => {
  expect(Bitmap.deserialize(Buffer.from(hex, 'hex'), { wordBits }).toArray()).toEqual(rows);
});
