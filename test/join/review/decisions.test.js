import { expect, test } from 'vitest';
import { readDecisions, reviewPage } from '../../../dist/src/index.js';
import { workspace } from '../../support/cli.js';

const { run, write, path, jsonl } = workspace();

test('a page from the library names rows as the command line does', async () => {
  const names = ['Anna Smith', 'Anna Smyth', 'Bo Li'];
  const keys = (html) => [...new Set(html.match(/\br[0-9a-f]{16}\b/g))];
  const [a, b, c] = keys(await reviewPage(names, { maxEdits: 1 }));
  expect([a, b, c]).toEqual(
    keys(run(['dedupe', write('names.txt', names.join('\n')), '-k', '1', '--format', 'html']).stdout),
  );
  const saved = path(write('saved.csv', `decision,left,right\nreject,${a},${b}\nreject,${a},r0000000000000000\n`));
  expect(await readDecisions(saved, names)).toEqual([{ decision: 'reject', left: names[0], right: names[1] }]);
});

const lines = (name, ...rows) => write(name, `${rows.join('\n')}\n`);
const groupsOf = (args) => jsonl(['dedupe', ...args]).map(({ group }) => group);

test('decisions saved in the first form still apply', () => {
  const saved = lines(
    'first.csv',
    '\ufeffdecision,left,right,left_text,right_text',
    'reject,r666d2a4c4f455a4e,rea5025eb1a43c084,"Anna Smith","Anna Smyth"',
  );
  expect(groupsOf([lines('two.txt', 'Anna Smith', 'Anna Smyth'), '-k', '1', '--decisions', saved])).toEqual([1, 2]);
});

test('so do those of the second form, which name rows by the values in some columns', () => {
  const saved = lines(
    'second.csv',
    '\ufeffdecision,left,right,left_text,right_text,columns',
    'reject,vdb23599a2d48059f,vf95049e2c286003e,Lisbon,Lisboa,name',
  );
  const table = lines('towns.csv', 'id,name', '1,Lisbon', '2,Lisboa', '3,Lisbon', '4,Lisboa');
  expect(groupsOf([table, '-c', 'name', '-k', '1', '--decisions', saved])).toEqual([1, 2, 1, 2]);
});

test("a page of two tables shows each side's own column of a rule", async () => {
  const [left, right] = [[{ name: 'Anna Smith' }], [{ client: 'Anna Smyth' }]];
  const html = await reviewPage(left, { right, rules: [{ column: 'name', rightColumn: 'client', maxEdits: 1 }] });
  expect(['Anna Smith', 'Anna Smyth'].filter((name) => html.includes(name))).toHaveLength(2);
});

test('an implied rejection keeps two rows apart, but gives way to what was said, and is not counted', () => {
  const args = [lines('three.txt', 'Anna Smith', 'Anna Smyth', 'Bo Li'), '-k', '1', '--decisions', 'implied.csv'];
  const [a, b, c] = ['r666d2a4c4f455a4e', 'rea5025eb1a43c084', 'refc233ae46e93892'];
  const implied = ['decision,left,right,implied', `reject,${a},${b},yes`];
  lines('implied.csv', ...implied);
  expect(groupsOf(args)).toEqual([1, 2, 3]);
  lines('implied.csv', ...implied, `accept,${a},${b},`);
  expect(groupsOf(args)).toEqual([1, 1, 2]);
  lines('implied.csv', ...implied, `accept,${c},${a} ${b},`);
  expect([groupsOf(args), run(['dedupe', ...args]).stderr]).toEqual([
    [1, 1, 1],
    expect.stringContaining('Applied 1 decision.'),
  ]);
});
