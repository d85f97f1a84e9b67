import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { mergeRecords } from '../../dist/src/index.js';
import { expectOneLineError, workspace } from '../support/cli.js';

const { write, path, run, jsonl } = workspace();
const lines = (name, ...rows) => write(name, `${rows.join('\n')}\n`);
const pairsOf = (args) => jsonl(['join', ...args]).map(({ left, right }) => [left, right]);
const groupsOf = (args) => jsonl(['dedupe', ...args]).map(({ group }) => group);

test('all rules must hold', () => {
  const left = lines('l.csv', 'name,address', 'Ian Roe,1450 North Lakeshore Boulevard');
  const right = lines(
    'r.csv',
    'name,street',
    'Eva Poe,1450 North Lakeshore Boulevard',
    'Ian Roe,1450 N Lakeshore Blvd',
    'Ian Roe,7 Elm Row',
    'Ian Roe,',
  );
  expect(pairsOf([left, right, '--rule', 'name:k=1', '--rule', 'address=street:jaccard=0.3'])).toEqual([[0, 1]]);
  expect(
    pairsOf([left, right, '--rule', 'name:equal', '--rule', 'address=street:equal?', '--replace', 'address']),
  ).toEqual([
    [0, 1],
    [0, 3],
  ]);
  expectOneLineError(run(['dedupe', left, '--rule', 'name:jaccard=2']), /no valid bound/);
});

test('words are joined in any order, and a limit ranks partners', () => {
  const left = lines('l.txt', 'Nora Quill', 'Bo Li', 'Petra Ann Lindqvist');
  const right = lines('r.txt', 'Quill, Nora', 'Li, Bo', 'Petra Lindqvist', 'Nora Quinn', 'Li, Bo');
  const best = [left, right, '--match', 'words', '-k', '0', '--keep', 'best'];
  expect(pairsOf(best)).toEqual([
    [0, 0],
    [1, 1],
    [2, 2],
  ]);
  expect(run(['join', ...best]).stderr).toMatch(/A tie had to be broken for 1 left row\./);
  const ranked = jsonl(['join', left, right, '--match', 'words', '-k', '2', '-n', '2']).slice(0, 2);
  expect(ranked.map(({ right, rank }) => [right, rank])).toEqual([
    [0, 1],
    [3, 2],
  ]);
});

test('the survivor is kept, and its text stands on every row', () => {
  const drugs = lines(
    'drugs.csv',
    'name,note,seen',
    'Paracetamoll,,9/1/2020',
    'Paracetamol,,25/12/2019',
    'Paracetamol,x,1/2/2019',
  );
  const kept = (survivor) =>
    run(['dedupe', drugs, '-c', 'name', '--unique', '--survivor', survivor]).stdout.split('\n')[1];
  expect(['commonest', 'fullest', 'max:seen'].map(kept)).toEqual([
    'Paracetamol,,25/12/2019',
    'Paracetamol,x,1/2/2019',
    'Paracetamoll,,9/1/2020',
  ]);
  expect(jsonl(['dedupe', drugs, '-c', 'name', '--survivor', 'commonest'])[0]).toMatchObject({
    group: 1,
    representative: 1,
    survivor: 'Paracetamol',
  });
});

test.each(['csv', 'jsonl', 'xlsx'])('new rows join the groups of an earlier %s output', (format) => {
  const old = lines('old.csv', 'name,group', 'Bo Li,a', 'Hugo Brandt,b', '=abcdefgh11,c', '=abcdefg222,d');
  run(['dedupe', old, '-c', 'name', '-k', '2', '-o', `known.${format}`]);
  const fresh = lines('new.csv', 'name,group', 'Hugo Brand,e', 'Ines Carvalho,f', 'Ines Carvalo,g', '=abcdefgh22,h');
  const args = [fresh, '-c', 'name', '-k', '2', '--known', `known.${format}`];
  expect(groupsOf(args)).toEqual([2, 5, 5, 4]);
  const { stdout, stderr } = run(['dedupe', ...args, '--unique']);
  expect([stdout, stderr]).toEqual([
    'name,group\nInes Carvalho,f\n',
    expect.stringMatching(/line 5\) bridges the known groups 4 and 3/),
  ]);
});

test('--merge fills the blanks of a survivor, and counts what disagreed', () => {
  const file = lines(
    'm.csv',
    'name,email,phone',
    'Ines Duarte,ines@example.org,',
    'Tom Vale,,',
    'Ines Duarte,,555-0140',
  );
  const { stdout, stderr } = run(['dedupe', file, '--auto', '--merge']);
  expect(stdout).toBe('name,email,phone\nInes Duarte,ines@example.org,555-0140\nTom Vale,,\n');
  expect(stderr).toContain('Merging filled 1 blank cell. The rows disagreed in 0 cells');
  const typed = write(
    'm.json',
    '[{"name":"Bo Li"},{"name":"Ida Berg","n":null,"t":"a"},{"name":"Ida Berg","n":7,"t":"b"}]',
  );
  const merged = run(['dedupe', typed, '-c', 'name', '--merge']).stdout;
  expect(JSON.parse(merged)).toEqual([{ name: 'Bo Li' }, { name: 'Ida Berg', n: 7, t: 'a' }]);
  expect(mergeRecords(JSON.parse(readFileSync(path(typed))), [{ ids: [1, 2], representative: 1 }])).toEqual({
    records: JSON.parse(merged),
    filled: 1,
    disagreed: 1,
  });
});
