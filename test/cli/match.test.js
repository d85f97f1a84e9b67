import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { loadMatcher, RecordMatcher, saveMatcher } from '../../dist/src/index.js';
import { expectOneLineError, workspace } from '../support/cli.js';
import { FEW } from '../support/customers.js';
import { range } from '../support/random.js';

const { run, write, jsonl, path, start } = workspace();
const table = (name, ...rows) => write(name, `${['id,name,phone,town', ...rows].join('\n')}\n`);
const people = table('people.csv', ...FEW.map((record) => Object.values(record).join()));
const fresh = table('new.csv', '7,Ben Ot,303 555 0178,Boise', '8,Di Marsh,505 555 0199,Taos');
const built = run(['index', people, '--auto', '--key', 'ID', '-o', 'people.gsm']);
const bytes = readFileSync(path('people.gsm'));
const groupsIn = (file) =>
  jsonl(['match', file, '--groups'])
    .map(({ key, group }) => `${key}:${group}`)
    .join(' ');

test('index --auto saves a matcher, info describes it, and match writes pairs as join does', () => {
  expect(built.stderr).toContain('Saved 4 rows in 3 groups to people.gsm.');
  expect(jsonl(['info', 'people.gsm'])).toMatchObject([
    { formatVersion: 1, rows: 4, groups: 3, key: 'id', comparedColumns: ['name', 'phone', 'town'] },
  ]);
  expect(run(['match', 'people.gsm', fresh, '--format', 'csv', '--unmatched']).stdout).toMatch(
    /^left,right,score,key,group,left_line,left_id,.*,right_id,right_name,right_phone,right_town\n0,1,[\d.]+,2,2,2,7,Ben Ot,.*,2,Ben Ott,.*\n1,,,,,3,8,Di Marsh/,
  );
  const form = write('form.jsonl', '{"Name":"Cy Young","Town":"Macon"}\n');
  expect(jsonl(['match', 'people.gsm', form])).toMatchObject([
    {
      key: '4',
      group: 3,
      rightRecord: { name: 'Cy Young' },
      reasons: [{ verdict: 'agrees' }, { verdict: 'missing' }, {}],
    },
  ]);
  expect(run(['match', 'people.gsm', table('none.csv', '8,Di Marsh,505 555 0199,Taos')]).status).toBe(1);
  expect(readFileSync(path('people.gsm')).equals(bytes)).toBe(true);
});

test('--update, --remove and --decisions change the file, and say what moved', () => {
  const file = write('changed.gsm', bytes);
  expect(jsonl(['match', file, fresh, '--update']).map(({ key, group, record }) => [key, group, record.name])).toEqual([
    ['7', 2, 'Ben Ot'],
    ['8', 4, 'Di Marsh'],
  ]);
  expect(run(['match', file, '--remove', write('gone.txt', '8 \n4\n')]).stderr).toContain('Removed 2 rows.');
  const [{ audit }] = jsonl(['dedupe', people, '--auto', '--audit', '1']);
  const decisions = write('decisions.csv', `decision,left,right\nreject,${audit.split(' ').slice(0, 2)}\n`);
  expect(jsonl(['match', file, '--decisions', decisions, '--relearn'])).toEqual([{ key: '3', group: 5 }]);
  expect(groupsIn(file)).toBe('1:1 2:2 3:5 7:2');
  run(['index', people, '--auto', '--key', 'id', '--decisions', decisions, '-o', file]);
  expect(groupsIn(file)).toBe('1:1 2:2 3:3 4:4');
});

test("a program's matcher keeps its numbers as keys", async () => {
  await saveMatcher(await RecordMatcher.build(FEW, { primaryKey: 'id' }), path('own.gsm'));
  run([
    'match',
    'own.gsm',
    table('edit.csv', '2,Ben Ott,,', '9,Di Marsh,,'),
    '--update',
    '--remove',
    write('keys.csv', 'id,why\n1,asked\n'),
  ]);
  expect((await loadMatcher(path('own.gsm'))).entries().map(({ key }) => key)).toEqual([2, 3, 4, 9]);
});

test('updates at once all arrive', async () => {
  const file = write('busy.gsm', bytes);
  const names = ['Di Marsh', 'Ed Quill', 'Flo Zander'];
  const runs = range(0, 3).map((at) =>
    start([
      'match',
      file,
      table(`day${at}.csv`, `1${at},${names[at]},${String(at + 5).repeat(10)},`),
      '--update',
      '--format',
      'jsonl',
    ]),
  );
  const said = (await Promise.all(runs.map(({ ended }) => ended))).map(({ stdout }) => JSON.parse(stdout));
  expect(said.map(({ group }) => group).sort()).toEqual([4, 5, 6]);
  for (const { key, group } of said) expect(groupsIn(file)).toContain(`${key}:${group}`);
});

test('an update that is killed as it saves leaves the old file, and no lock that counts', () => {
  const file = write('killed.gsm', bytes);
  const killer = write('kill.cjs', "require('fs').fsyncSync = () => process.kill(process.pid, 'SIGKILL');");
  expect(run(['match', file, fresh, '--update'], { nodeFlags: ['-r', path(killer)] }).signal).toBe('SIGKILL');
  expect(readFileSync(path(file)).equals(bytes)).toBe(true);
  expect(run(['match', file, fresh, '--update']).stderr).toContain('Saved 6 rows');
});

test.each([
  [
    ['match', 'people.gsm', table('twice.csv', '7,A,1,', '7,B,2,'), '--update'],
    /twice.csv, line 2 and twice.csv, line 3 have the same key, "7"/,
  ],
  [['match', 'people.gsm', table('blank.csv', '7,A,1,', ',B,2,'), '--update'], /key of blank.csv, line 3 cannot be ""/],
  [['match', 'people.gsm', write('keyless.csv', 'name,phone,town\nA,1,B\n'), '--update'], /no column "id"/],
  [
    ['match', 'people.gsm', write('other.csv', 'title,year\nA,1999\n')],
    /none of the columns that the matcher compares/,
  ],
  [['match', 'people.gsm', '--remove', write('wrong.txt', '1\n99\n')], /No record has the key "99"/],
  [['match', 'people.gsm', fresh, '--update', '-o', fresh], /also an input/],
  [['match', people, fresh], /people.csv: This is not a gramsieve matcher/],
  [['info', write('cut.gsm', bytes.subarray(0, 999))], /cut.gsm: The matcher is damaged: it is truncated/],
  [['search', 'people.gsm', 'Ana'], /is a saved matcher/],
  [['index', people, '--auto', '-o', 'x.gsm'], /Add --key/],
])('%j is refused, and changes nothing', (args, message) => {
  expectOneLineError(run(args), message);
  expect(readFileSync(path('people.gsm')).equals(bytes)).toBe(true);
});
