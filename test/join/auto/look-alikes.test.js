import { describe, expect, test } from 'vitest';
import { findDuplicateRecords, matchRecords } from '../../../dist/src/index.js';
import { expectOneLineError, workspace } from '../../support/cli.js';
import { Random, range } from '../../support/random.js';

const { run, write, jsonl } = workspace();
const groupsOf = async (records, options) => (await findDuplicateRecords(records, options)).map(({ ids }) => ids);
const pairsOf = async (...args) => (await matchRecords(...args)).map(({ left, right }) => [left, right]);
const table = (header, ...lines) =>
  lines.map((line) => Object.fromEntries(line.split(',').map((cell, at) => [header.split(',')[at], cell])));
const ORDERS = [
  'order,customer,address,date,total',
  '1001,Acme Tools Ltd,12 Mill Lane,2024-01-05,120.50',
  '1002,Acme Tools Ltd,12 Mill Lane,2024-03-19,87.10',
];
const BARS = table(
  'name,lat,lon',
  'Bean Bar,51.50012,-0.12004',
  'Bean Bar,51.49998,-0.11995',
  'Bean Bar,53.48011,-2.24009',
);

describe('a whole input', () => {
  test.each([
    [
      'a household',
      table(
        'first,last,address,postcode',
        'Paige,Patel,18 King Street,HR3 9YU',
        'Omar,Patel,18 King Street,HR3 9YU',
        'Tom,Reed,4 Quay Road,LS5 2JX',
      ),
      [],
    ],
    [
      'a name that is also the street',
      table('first,last,address', 'George,Moore,20 George Street', 'Hollie,Moore,20 George Street'),
      [],
    ],
    [
      'twins',
      table(
        'first,last,born,address',
        'Amelia,Thorne,2014-06-02,8 Mill Lane',
        'Oscar,Thorne,2014-06-02,8 Mill Lane',
        'Amelia,Thorn,2014-06-02,8 Mill Ln',
      ),
      [[0, 2]],
    ],
    ["one customer's orders", table(...ORDERS), []],
    ['sizes', ['Trail Jacket Blue S', 'Trail Jacket Blue M', 'Trail Jacket Red S', 'trail jacket, blue, S'], [[0, 3]]],
    [
      'known words',
      [...Array(10).fill('Austria'), ...Array(10).fill('Australia'), 'Austrailia'],
      [range(0, 10), range(10, 21)],
    ],
    ['places', BARS, [[0, 1]]],
    [
      'a new phone number',
      table(
        'name,email,address,phone',
        'Ida Berg,ida@example.org,4 Quay Road,555-0143',
        'Ida Berg,ida@example.org,4 Quay Rd,808-7719',
      ),
      [[0, 1]],
    ],
    [
      'dates in several spellings',
      table('name,born', 'Ida Berg,1984-03-07', 'Ida Berg,7 March 1984', 'Ida Berg,Mar 7 1991'),
      [[0, 1]],
    ],
    ['Thai', ['บริษัทสยามพาณิชย์การค้าจำกัด', 'บริษัท สยามพาณิชย์การค้า จำกัด', 'โรงพยาบาลกรุงเทพ'], [[0, 1]]],
  ])('of %s', async (_, records, groups) => {
    expect(await groupsOf(records)).toEqual(groups);
  });

  test('is read the other way with columns, or with ignore', async () => {
    expect(await groupsOf(table(...ORDERS), { columns: ['customer', 'address'] })).toEqual([[0, 1]]);
    expect(await groupsOf(table(...ORDERS), { ignore: ['order', 'date', 'total'] })).toEqual([[0, 1]]);
    await expect(findDuplicateRecords(table(...ORDERS), { ignore: ['totl'] })).rejects.toThrow(/no column "totl"/);
  });

  test('of namesakes is joined by their dates, however those are written', async () => {
    const left = table('name,born', 'Ana Silva,19840307', 'Mia Wong,20010915');
    const right = table('name,born', 'Ana Silva,22/11/1991', 'Ana Silva,07/03/1984', 'Mia Wong,04/02/1962');
    const split = table(
      'name,birth day,birth month,birth year',
      'Ana Silva,22,11,1991',
      'Ana Silva,7,3,1984',
      'Mia Wong,4,2,1962',
    );
    expect([await pairsOf(left, right), await pairsOf(left, split)]).toEqual([[[0, 1]], [[0, 1]]]);
  });

  test('of payments is joined to the nearest date, with or without rules', async () => {
    const [left, right] = [['2025-03-31'], ['2025-03-03', '2025-04-01']].map((dates) =>
      table('payee,date,amount', ...dates.map((date) => `Corner Fuel,${date},40.00`)),
    );
    expect(await pairsOf(left, right)).toEqual([[0, 1]]);
    expect(await pairsOf(left, right, { keep: 'all', rules: [{ column: 'date', days: 3 }] })).toEqual([[0, 1]]);
  });

  test('gives a row its equal before one that contains it', async () => {
    const right = table(
      'name,formal',
      'South Sudan,Republic of South Sudan',
      'Sudan,Republic of the Sudan',
      'Chad,Republic of Chad',
    );
    expect(await pairsOf(['Sudan', 'Chad'], right)).toEqual([
      [0, 1],
      [1, 2],
    ]);
  });
});

test('verdicts compare dates, places and known words as such', async () => {
  const header = 'name,seen,sex,lat,lon';
  const [{ reasons }] = await matchRecords(
    table(header, 'Petra Lindqvist,2024-01-05,male,51.50012,-0.12004'),
    table(header, 'Petra Lindqvist,2024-08-05,female,51.49998,-0.11995'),
    { minScore: 0 },
  );
  expect(reasons.map(({ column, verdict }) => `${column} ${verdict}`)).toEqual([
    'name agrees',
    'seen differs',
    'sex differs',
    'lat close',
    'lon close',
  ]);
});

test('every pair in a group meets the rules, and a blank fails unless its rule is optional', async () => {
  const visits = table(
    'name,day',
    ...['2024-05-01', '2024-05-03', '2024-05-06', ''].map((day) => `Petra Lindqvist,${day}`),
  );
  const rule = { column: 'day', days: 3 };
  for (const ignore of [[], ['day']]) {
    const groups = await groupsOf(visits, { ignore, rules: [rule] });
    expect([[[0, 1]], [[1, 2]]]).toContainEqual(groups);
  }
  expect((await groupsOf(visits, { ignore: ['day'], rules: [{ ...rule, optional: true }] })).flat()).toContain(3);
});

test('an id is compared when the other columns cannot identify a row', async () => {
  const random = new Random(1);
  const fleet = range(0, 400).map((row) => ({
    tail: `N${1000 + 7 * row}`,
    model: random.pick(['Kestrel 200', 'Kestrel 300', 'Osprey', 'Heron XL', 'Petrel']),
    year: String(1980 + random.below(40)),
  }));
  expect(await groupsOf(fleet)).toEqual([]);
  expect((await groupsOf(fleet, { ignore: ['tail'] })).length).toBeGreaterThan(50);
});

test('the summary names what keeps look-alikes apart, with flags that give the other reading', () => {
  const orders = write('orders.csv', `${ORDERS.join('\n')}\n`);
  const [, ignore, column] = /look-alikes by order, date, total: 2 rows\. .* give (.*), or (.*)\./.exec(
    run(['dedupe', orders, '--auto']).stderr,
  );
  for (const flags of [ignore, column])
    expect(jsonl(['dedupe', orders, '--auto', ...flags.split(' ')]).map(({ group }) => group)).toEqual([1, 1]);
  expectOneLineError(
    run(['dedupe', orders, '-c', 'customer', '--ignore', 'date']),
    /--ignore has no effect without --auto/,
  );
});

test('the summary of a join counts ties', () => {
  const [left, right] = [write('l.txt', 'Ida Berg\nTom Vale\n'), write('r.txt', 'Ida Berg\nIDA BERG\nTom Vale\n')];
  expect(run(['join', left, right, '--auto']).stderr).toContain('A tie had to be broken for 1 left row.');
});

test.each([
  [['Bäckerei Löw,Mühlenstraße 4,Köln', 'Baeckerei Loew,Muehlenstr. 4,Koeln'], [[0, 1]]],
  [
    [
      'Bill Harte,12 Oak Street',
      'William Harte,12 Oak Street',
      'WHO,20 Avenue Appia',
      'World Health Organization,20 Avenue Appia',
    ],
    [
      [0, 1],
      [2, 3],
    ],
  ],
  [['Сергей Волков,Тула', 'Sergei Volkov,Tula', 'Anna Volkova,Omsk'], [[0, 1]]],
  [['WHO', 'World Health Organization', 'Bill Harte', 'Wilma Harte'], []],
])('--auto knows other forms: %s', async (lines, groups) => {
  expect((await findDuplicateRecords(lines.map((line) => ({ ...line.split(',') })))).map(({ ids }) => ids)).toEqual(
    groups,
  );
});
