import { expect, test } from 'vitest';
import { duplicatePairs, joinPairs } from '../../../dist/src/index.js';
import { expectOneLineError, workspace } from '../../support/cli.js';
import { collected } from '../../support/joins.js';
import { forRandomAsync, range } from '../../support/random.js';

const { run, write, jsonl } = workspace();
const scoresOf = async (cells, rule) =>
  (
    await collected(
      duplicatePairs(
        cells.map((x) => ({ x })),
        { rules: [{ column: 'x', ...rule }] },
      ),
    )
  ).map(({ score }) => score);

/** By the angle between two unit vectors, which is not the product's formula. */
function km([a, b], [c, d]) {
  const vector = (lat, lon) => {
    const [north, east] = [lat, lon].map((degrees) => (degrees * Math.PI) / 180);
    return [Math.cos(north) * Math.cos(east), Math.cos(north) * Math.sin(east), Math.sin(north)];
  };
  const [u, v] = [vector(a, b), vector(c, d)];
  return 2 * 6371.0088 * Math.asin(Math.hypot(...u.map((part, at) => part - v[at])) / 2);
}

test('days, within and km equal comparing all pairs, across the poles, the date line and zero', () =>
  forRandomAsync(200, async (random) => {
    const [lat, lon] = random.pick([
      [0, 0],
      [89.99, 0],
      [51.5, 179.99],
    ]);
    const row = () => ({
      day: random.chance(0.1) ? undefined : random.below(12),
      cents: random.chance(0.1) ? undefined : random.between(-8, 20) * 5,
      place: random.chance(0.1)
        ? undefined
        : [Math.min(90, lat + random.below(4) / 150), ((lon + 180 + random.below(4) / 150) % 360) - 180],
      kind: random.pick(['a', 'b']),
    });
    const record = ({ day, cents, place, kind }) => ({
      day: day === undefined ? '' : new Date(Date.UTC(2024, 1, 24 + day)),
      sum: cents === undefined ? '' : (cents / 100).toFixed(2),
      lat: place?.[0],
      lon: place?.[1],
      kind,
    });
    const self = random.chance(0.5);
    const lefts = range(0, random.between(2, 30)).map(row);
    const rights = self ? lefts : range(0, random.between(1, 30)).map(row);
    const [days, cents, percent, far] = [
      random.below(4),
      5 * random.below(4),
      random.pick([0, 25, 50, 100, 200]),
      random.pick([0, 0.5, 1.3]),
    ];
    const kinds = [
      [{ column: 'day', days }, 'day', (a, b) => [Math.abs(a - b), days]],
      [{ column: 'sum', within: cents / 100 }, 'cents', (a, b) => [Math.abs(a - b), cents]],
      [
        { column: 'sum', within: `${percent}%` },
        'cents',
        (a, b) => [Math.abs(a - b), (percent / 100) * Math.max(Math.abs(a), Math.abs(b))],
      ],
      [{ column: ['lat', 'lon'], km: far + 0.001 }, 'place', (a, b) => [km(a, b), far + 0.001]],
      [{ column: 'kind', maxEdits: 0 }, 'kind', (a, b) => [Number(a !== b), 0]],
    ];
    const chosen = range(0, random.between(1, 3)).map(() => [...random.pick(kinds), random.chance(0.3)]);
    const expected = lefts.flatMap((a, left) =>
      rights.flatMap((b, right) => {
        const scores = chosen.flatMap(([, field, measure, optional]) => {
          if (a[field] === undefined || b[field] === undefined) return optional ? [] : Number.NaN;
          const [gap, most] = measure(a[field], b[field]);
          return gap > most ? Number.NaN : gap === 0 ? 1 : 1 - gap / most / 2;
        });
        const score = scores.reduce((sum, own) => sum + own, 0) / Math.max(1, scores.length);
        return Number.isNaN(score) || (self && left >= right) ? [] : { left, right, score: expect.closeTo(score, 6) };
      }),
    );
    const options = { rules: chosen.map(([rule, , , optional]) => ({ ...rule, optional })) };
    const found = self
      ? duplicatePairs(lefts.map(record), options)
      : joinPairs(lefts.map(record), rights.map(record), options);
    expect(await collected(found)).toEqual(expected);
  }));

test.each(
  [
    [
      '2024/3/7',
      '20240307',
      '07.03.2024',
      '7 March 2024',
      'Mar 7, 2024',
      '07-Mar-24',
      'Thu, 7th of March 2024',
      '2024年3月7日',
      '2024-03-07T23:59:00Z',
      '3/7/2024 10:15 PM',
    ],
  ].flat(),
)('%s is 2024-03-07', async (text) => {
  expect(
    await scoresOf([text, '2024-03-07', '12/31/1999'].slice(0, text.startsWith('3/') ? 3 : 2), { days: 0 }),
  ).toEqual([1]);
});

test.each([
  ['$1,234.50', '1234.5'],
  ['1.234,50 €', '1 234,5'],
  ['(12.00)', '−12'],
  ["CHF 1'234.50", '1234.50 USD'],
  ['1,234', '1234'],
])('%s is %s', async (...cells) => {
  expect(await scoresOf(cells, { within: 0 })).toEqual([1]);
});

test('a place may stand in one cell, and in degrees and minutes', async () => {
  expect(await scoresOf(['51.5, -0.12', `51°30'0"N 0°7'12"W`, 'nowhere'], { km: 0.001 })).toEqual([
    expect.closeTo(1, 3),
  ]);
});

test('dates that could be read in two ways are an error only where that matters', async () => {
  await expect(scoresOf(['01/02/2024', '02/02/2024'], { days: 3 })).rejects.toMatchObject({ code: 'AMBIGUOUS_INPUT' });
  expect(await scoresOf(['01/02/2024', '01/02/2024', '05/06/2021'], { days: 3 })).toEqual([1]);
  expect(await scoresOf(['01/02/2024', '02/02/2024', '25/12/2024'], { days: 2 })).toEqual([0.75]);
});

test('the command line takes these rules, and names a wrong one', () => {
  const bars = write(
    'bars.csv',
    'name,lat,lon\nBean Bar,51.50012,-0.12004\nBean Bar,51.49998,-0.11995\nBean Bar,53.48011,-2.24009\n',
  );
  for (const flags of [['--rule', 'name:equal'], ['--auto']])
    expect(jsonl(['dedupe', bars, ...flags, '--rule', 'lat,lon:km=0.1']).map(({ group }) => group)).toEqual([1, 1, 2]);
  const left = write('left.csv', 'payee,date,total\nCorner Fuel,2025-03-31,40.00\n');
  const right = write('right.csv', 'payee,paid,total\nCorner Fuel,2025-03-03,40.00\nCorner Fuel,2025-04-01,$40.50\n');
  const rules = ['payee:equal', 'date=paid:days=3', 'total:within=2%'].flatMap((rule) => ['--rule', rule]);
  expect(jsonl(['join', left, right, ...rules]).map((pair) => pair.right)).toEqual([1]);
  expectOneLineError(
    run(['dedupe', bars, '--rule', 'name:days=1']),
    /"name" has no date: its first value is "Bean Bar"/,
  );
  expectOneLineError(run(['dedupe', bars, '--rule', 'name:days=1%']), /no valid bound/);
});

test.each([
  ['51,0', '51.0, 0.0'],
  ['51,-0.12', '51.0 -0.12'],
  ['51,5 -0,12', '51.5,-0.12'],
  ['51,5,-0,12', '51,5; -0,12'],
  [`51°30'N,0°7'12"W`, '51.5/-0.12'],
  [`N 51° 30' W 0° 7' 12"`, '(51.5, -0.12)'],
  ['0.12W 51.5N', '51.5 N 0.12 W'],
])('the place %s is %s', async (...cells) => {
  expect(await scoresOf(cells, { km: 0.001 })).toEqual([expect.closeTo(1, 3)]);
});

test('`within` is exact on numbers of any length, beside others of any size', () =>
  forRandomAsync(200, async (random) => {
    const bases = [0n, 10n ** 15n - 5n, 2n ** 53n, -(10n ** 19n), 10n ** 30n].filter(() => random.chance(0.6));
    const [places, most] = [random.pick([0, 2]), random.below(4)];
    const numbers = range(0, 20).map(() => random.pick([...bases, 0n]) + BigInt(random.between(-6, 6)));
    const cellOf = (number) => {
      const digits = String(number < 0n ? -number : number).padStart(3, '0');
      return { x: (number < 0n ? '-' : '') + (places === 0 ? digits : `${digits.slice(0, -2)}.${digits.slice(-2)}`) };
    };
    const expected = numbers.flatMap((a, left) =>
      numbers.flatMap((b, right) => (a - b <= most && b - a <= most ? [[left, right]] : [])),
    );
    const rules = [{ column: 'x', within: most / 10 ** places }];
    const found = await collected(joinPairs(numbers.map(cellOf), numbers.map(cellOf), { rules }));
    expect(found.map(({ left, right }) => [left, right])).toEqual(expected);
  }));

test('a note counts the cells that a rule cannot read, and shows the first', async () => {
  const table = write(
    'odd.csv',
    'id,name,place,total\n1,Mill,"51,5,0",1\n2,Mill,by the river,2\n3,Mill,,3\n4,Mill,"51,0",4\n',
  );
  const note = /In "place", 2 cells cannot be read as a place.* "51,5,0" \((odd.csv, )?line 2\)/;
  const rules = ['--rule', 'place:km=1', '--rule', 'total:within=9'];
  for (const args of [
    ['dedupe', table],
    ['dedupe', table, '--auto'],
    ['join', table, table],
    ['index', table, '--auto', '--key', 'id', '-o', 'odd.gsm'],
  ]) {
    const { stderr } = run([...args, ...rules]);
    expect(stderr).toMatch(note);
    expect(stderr).not.toContain('"total",');
  }
  expect(run(['match', 'odd.gsm', table]).stderr).toMatch(note);
  const notes = [];
  const options = { rules: [{ column: 'x', days: 1 }], split: { x: ';' }, onNote: (text) => notes.push(text) };
  await collected(duplicatePairs([{ x: '2024-01-01' }, { x: 'soon;later;2024-01-02' }], options));
  expect(notes).toEqual([expect.stringMatching(/1 cell cannot be read as a date.*"soon" \(id 1\)/)]);
});
