import { describe, expect, test } from 'vitest';
import { duplicatePairs, findDuplicates, joinPairs } from '../../dist/src/index.js';
import { orderOfValues } from '../../dist/src/text/values/order.js';
import { expectError } from '../support/expect.js';
import { collected } from '../support/joins.js';
import { forRandom, forRandomAsync, range } from '../support/random.js';

const rowsOf = (cells) => cells.map((x) => ({ x }));
const pairsOf = async (cells, rule) =>
  (await collected(duplicatePairs(rowsOf(cells), { rules: [{ column: 'x', ...rule }] }))).map(({ left, right }) => [
    left,
    right,
  ]);

test.each([
  [['', 'n/a', '-3', '9', '10.5', '$1,200', '9007199254740992', '9007199254740993']],
  [['2,5', '10,25', '1.200,5']],
  [['0.125', '2,5', '10,25', '1.200,5', '1234.567']],
  [['950,50', '1.200']],
  [['900 €', '12.500 €']],
  [['900 €', '12,500 €']],
  [['12,- €', '900,- €', '1.200,- €']],
  [['1.799 €', '1.859 €', '1.9 €']],
  [['$1.859', '$2']],
  [['９', '１２', '１，２００']],
  [['٩', '١٠٫٥', '١٢']],
  [
    [
      '12/31/2019',
      '1/2/2020',
      '1/2/2020 1:00 PM',
      '2020-01-03',
      '2020-01-03T10:00:00+02:00',
      '2020-01-03T09:00:00Z',
      'Feb 1, 2021',
    ],
  ],
  [['2025-03-01 10:00:00+01', '2025-03-01 09:30:00+00', '2025-03-01 05:00 EST', '2025-03-01 05:00:00.000001-05']],
  [['20250301T100000+0100', '20250301T093000Z']],
  [['Feb 2025', 'Sat Mar 1 10:00:00 CET 2025', 'Sat Mar 01 2025 10:30:00 GMT+0100 (CET)', 'Sat Mar 1 09:45:00 2025']],
  [['２０２４年９月３０日', '２０２４年１０月１日']],
  [['12:30 AM', '10:00 AM', '12:30 PM', '9:00 PM']],
  [['2.1.2020', '1.2.2020']],
  [['', 'a9', 'a10', 'B']],
])('%j ascend', (values) => {
  const compare = orderOfValues(values, 'c');
  expect(values.slice(1).filter((value, i) => compare(value, values[i]) <= 0)).toEqual([]);
});

test('moments are in their true order, however their offsets are written', () =>
  forRandom(200, (random) => {
    const moments = range(0, 2).map(() => Date.UTC(2025, 2, 1) + 60_000 * random.below(3000));
    const texts = moments.map((moment) => {
      const [sign, hours, half] = [random.pick([1, -1]), random.below(13), random.pick([0, 0, 30])];
      const local = new Date(moment + sign * 60_000 * (60 * hours + half))
        .toISOString()
        .slice(0, random.pick([16, 19, 23]));
      const minutes = half ? random.pick([':30', '30']) : random.pick(['', ':00', '00']);
      const offset = `${sign > 0 ? '+' : '-'}${String(hours).padStart(2, '0')}${minutes}`;
      return local.replace('T', random.pick(['T', ' '])) + random.pick(['', ' ', ' GMT', ' UTC']) + offset;
    });
    expect(orderOfValues(texts, 'c')(...texts)).toBe(Math.sign(moments[0] - moments[1]));
  }));

test('dates that could be read two ways are refused where it matters', () => {
  const compare = orderOfValues(['1/2/2020', '2/1/2020', '3/3/2021'], 'c');
  expect(compare('3/3/2021', '1/2/2020')).toBe(1);
  expectError(() => compare('1/2/2020', '2/1/2020'), 'AMBIGUOUS_INPUT');
});

describe('a decimal mark that the column does not show', () => {
  const mixed = ['2.125', '2.13', '4,5', '0.75'];

  test('stops a rule, which names the cells and both spellings', async () => {
    const message = expect.stringMatching(
      /2\.125 is from 2\.13.*2\.13 has a decimal point, and 4,5 has a decimal comma/,
    );
    await expect(pairsOf(mixed, { within: 0.01 })).rejects.toMatchObject({ code: 'AMBIGUOUS_INPUT', message });
  });

  test('stops max:, also where the one decimal comma is all that the column shows', async () => {
    const rows = ['2.125', '4,5'].map((kg) => ({ item: 'bolt', kg }));
    const found = findDuplicates(rows, { rules: [{ column: 'item', maxEdits: 0 }], survivor: { max: 'kg' } });
    await expect(found).rejects.toMatchObject({
      code: 'AMBIGUOUS_INPUT',
      message: expect.stringMatching(/4,5 or 2\.125/),
    });
  });

  test('is no error where both readings give one answer', async () => {
    expect(await pairsOf(['2.125', '2.125', '4,5', '4.5', '0.75'], { within: 0.01 })).toEqual([
      [0, 1],
      [2, 3],
    ]);
    expect(orderOfValues(mixed, 'c')('2.125', '0.75')).toBe(1);
  });

  test('is that of a clear majority', async () => {
    expect(await pairsOf([...mixed, ...range(10, 20).map((n) => `${n}.5`)], { within: 0.01 })).toEqual([[0, 1]]);
  });

  test('is told for each of two tables by itself', async () => {
    const pairs = joinPairs(rowsOf(['1.200', '2,5', '3,5']), rowsOf(['1,200', '7.5']), {
      rules: [{ column: 'x', within: 0 }],
    });
    expect(await collected(pairs)).toMatchObject([{ left: 0, right: 0 }]);
  });

  test('never loses a pair in silence', () =>
    forRandomAsync(150, async (random) => {
      const numbers = range(0, 5).map(() => (1000 + random.below(40) * 5) / 1000);
      const cells = [...numbers.map(String), '40,5'];
      const within = random.pick([0.012, 0.052]);
      const expected = numbers.flatMap((a, i) =>
        numbers.flatMap((b, j) => (i < j && Math.abs(a - b) <= within ? [[i, j]] : [])),
      );
      const outcome = await pairsOf(cells, { within }).catch(({ code }) => code);
      expect([expected, 'AMBIGUOUS_INPUT']).toContainEqual(outcome);
    }));
});

test('rules read the digits of any script', async () => {
  expect(await pairsOf(['１２．５', '12.5', '१२.५'], { within: 0 })).toHaveLength(3);
  expect(await pairsOf(['２０２４／０３／０７', '2024-03-07'], { days: 0 })).toHaveLength(1);
  expect(await pairsOf(['５１．５， －０．１２', '51.5, -0.12'], { km: 0.001 })).toHaveLength(1);
});
