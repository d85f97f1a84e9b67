import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { expectOneLineError, workspace } from '../support/cli.js';

const { run, write, jsonl } = workspace();
const LINES = [
  'id,name,phone,town,country,created',
  '1,Ana Ruiz,(202) 555-0143,Dover,US,2024-01-05 10:12:44',
  '2,Ben Ott,(202) 555-0178,Dover,US,2024-01-06 11:40:02',
  '3,Ana Ruis,+1 202.555.0143,,US,2024-02-11 09:03:19',
  '4,Cy Young,(303) 555-0111,Boise,US,2024-03-01 16:55:30',
  '5,Ben Ott,(202) 555-0178,Dover,US,2024-03-02 08:00:51',
];
const people = write('people.csv', `${LINES.join('\n')}\n`);
const buyers = write('buyers.tsv', 'buyer\ttel\tsum\nOtt, Ben\t2025550178\t12.5\nDi Marsh\t4045550199\t80\n');

test('dedupe --auto says what counted and what was set aside, and gives reasons in JSON', () => {
  const { stderr } = run(['dedupe', people, '--auto']);
  expect(stderr).toMatch(/Counted most: (name|phone) \(\d+%\)/);
  expect(stderr).toContain('Set aside: id (id), country (constant), created (timestamp).');
  expect(stderr).toMatch(/decisions? (was|were) close/);
  const rows = jsonl(['dedupe', people, '--auto']);
  expect(rows.map(({ group, partner }) => [group, partner])).toEqual([
    [1, 2],
    [2, 4],
    [1, 0],
    [3, undefined],
    [2, 1],
  ]);
  expect(rows[0].reasons.map(({ column, verdict, weight }) => [column, verdict, Math.sign(weight)])).toEqual([
    ['name', 'close', 1],
    ['phone', 'agrees', 1],
    ['town', 'missing', 0],
  ]);
});

test('every output of dedupe works with --auto', () => {
  expect(run(['dedupe', people, '--auto', '--unique']).stdout).toBe(
    `${[0, 1, 2, 4].map((at) => LINES[at]).join('\n')}\n`,
  );
  expect(jsonl(['dedupe', people, '--auto', '--only-duplicates']).map(({ id }) => id)).toEqual([0, 2, 1, 4]);
  const pairs = (...flags) =>
    jsonl(['dedupe', people, '--auto', '--pairs', ...flags]).map(({ left, right, reasons }) => [
      left,
      right,
      reasons.length,
    ]);
  expect(pairs()).toEqual([
    [0, 2, 3],
    [1, 4, 3],
  ]);
  expect(pairs('--block', 'town')).toEqual([[1, 4, 3]]);
  expect(pairs('-c', 'town', '--min-score', '1')).toEqual([
    [0, 1, 1],
    [0, 4, 1],
    [1, 4, 1],
  ]);
  expect(run(['dedupe', '-', '--auto', '--unique'], { input: 'Nora Quill\nQuill Nora\nBo Li\n' }).stdout).toBe(
    'Nora Quill\nBo Li\n',
  );
});

test("join --auto keeps each left row's best partner, whatever the columns are called", () => {
  const rows = jsonl(['join', buyers, people, '--auto', '--unmatched']);
  expect(rows.map(({ left, right }) => [left, right])).toEqual([
    [0, 1],
    [1, null],
  ]);
  expect(rows[0].reasons.map(({ column, rightColumn }) => [column, rightColumn])).toEqual([
    ['buyer', 'name'],
    ['tel', 'phone'],
  ]);
  expect(jsonl(['join', buyers, people, '--auto', '--keep', 'all']).map(({ right }) => right)).toEqual([1, 4]);
});

test.each([
  [['dedupe', people, '--auto', '-k', '1'], /--auto and --max-edits/],
  [['dedupe', people, '--auto', '--linkage', 'center'], /--auto and --linkage/],
  [['join', people, people, '--auto', '--work-dir', 'w'], /--auto cannot run on a cluster/],
  [['dedupe', people, '--metric', 'tfidf', '--work-dir', 'w'], /tfidf cannot run on a cluster/],
  [['dedupe', write('unclear.csv', 'street,town\nElm Row,Dover\n'), '--header'], /--column, or let --auto/],
])('%j is refused', (args, message) => {
  expectOneLineError(run(args), message);
});

test.each(['six-letter-surnames.csv', 'phones-with-one.csv'])('%s keeps its columns and its rows', (name) => {
  const { stderr } = run(['dedupe', write(name, readFileSync(`test/fixtures/cases/${name}`)), '--auto']);
  expect(stderr).not.toContain('Set aside');
  expect(stderr).toContain(' 0 groups of near-duplicates');
});
