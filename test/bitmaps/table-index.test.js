import { expect, test } from 'vitest';
import { ALGORITHMS } from '../../dist/src/bitmaps/threshold/names.js';
import { Bitmap, TableIndex } from '../../dist/src/browser.js';
import { bestThreshold, rowsWhere } from '../reference/counting.js';
import { expectError } from '../support/expect.js';
import { forRandom, range } from '../support/random.js';

test('table queries equal a row scan', () => {
  forRandom(80, (random) => {
    const columns = ['a', 'b', 'c', 'd'];
    const cell = () => random.pick(['x', 'x', 'y', '', 7, null]);
    const records = range(0, random.between(1, 300)).map(() =>
      Object.fromEntries(columns.map((name) => [name, cell()])),
    );
    const table = TableIndex.build(records);
    const options = { algorithm: random.pick(ALGORITHMS) };
    const t = random.between(1, 4);

    const criteria = range(0, 5).map(() => [random.pick(columns), cell() ?? 'unknown']);
    const met = Int32Array.from(records, (record) => criteria.filter(([name, value]) => record[name] === value).length);
    expect(table.matchAtLeast(criteria, t, options).toArray()).toEqual(rowsWhere(met, (count) => count >= t));
    const best = table.bestMatches(criteria, options);
    expect({ ...best, rows: best.rows.toArray() }).toEqual(bestThreshold(met, 1));

    const ids = range(0, random.between(1, 3)).map(() => random.below(records.length));
    const alike = (record) =>
      columns.filter((name) => record[name] !== null && ids.some((id) => records[id][name] === record[name]));
    expect(table.similarTo(ids, t, options).toArray()).toEqual(
      rowsWhere(records, (record) => alike(record).length >= t),
    );
  });
});

test('results combine with the boolean operations, and values are compared as text', () => {
  const table = TableIndex.build([{ city: 'Paris', zip: 7 }, { city: 'Oslo', zip: '007' }, { city: 'Paris' }]);
  expect([table.size, table.bitmapCount, table.columns]).toEqual([3, 4, ['city', 'zip']]);
  expect(
    table
      .matchAtLeast([['zip', '7']], 1)
      .or(Bitmap.from([2]))
      .not(table.size)
      .toArray(),
  ).toEqual([1]);
});

test('an unknown column is an error that lists the columns', () => {
  const table = TableIndex.build([{ id: 1, name: 'Ann' }]);
  expectError(
    () => table.matchAtLeast([['nmae', 'Ann']], 1),
    'UNKNOWN_COLUMN',
    /no column "nmae". Its columns are: id, name\./,
  );
  expectError(() => table.similarTo([1], 1), 'INVALID_ARGUMENT', /from 0 to 0/);
});
