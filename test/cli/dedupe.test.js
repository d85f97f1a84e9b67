import { readFileSync } from 'node:fs';
import { pathToFileURL } from 'node:url';
import { describe, expect, test } from 'vitest';
import { findDuplicateRecords, matchRecords } from '../../dist/src/index.js';
import { hasChromium, withPage } from '../support/browser.js';
import { expectOneLineError, workspace } from '../support/cli.js';
import { expectRejection } from '../support/expect.js';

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

test("the library's decisions overrule its judgement", async () => {
  const people = ['Ana Ruiz, 12 Elm Row', 'Ben Ott, 5 Birch Road', 'Ana Ruiz, 12 Elm Row.'];
  const decide = (decision, a, b) => ({ decision, left: people[a], right: people[b] });
  const ids = async (...decisions) => (await findDuplicateRecords(people, { decisions })).map((group) => group.ids);
  expect([await ids(), await ids(decide('reject', 0, 2), decide('accept', 2, 1))]).toEqual([[[0, 2]], [[1, 2]]]);
  await expectRejection(
    ids(decide('reject', 0, 2), decide('accept', 0, 1), decide('accept', 1, 2)),
    'INVALID_ARGUMENT',
    /record 0.*record 2|record 2.*record 0/,
  );
  expect(await matchRecords([people[0]], people, { decisions: [decide('accept', 0, 1)] })).toEqual([
    { left: 0, right: 1, score: 1, reasons: [] },
  ]);
});

describe.runIf(hasChromium)('a review in Chromium', () => {
  async function review(report, file, act) {
    await withPage(pathToFileURL(path(report)).href, async (page, { errors }) => {
      await act(page);
      await page.reload();
      const [download] = await Promise.all([page.waitForEvent('download'), page.click('#save')]);
      await download.saveAs(path(file));
      expect(errors).toEqual([]);
    });
    return readFileSync(path(file), 'utf8');
  }

  test('survives a reload, a sort and a second round', async () => {
    const rows = ['=Anna Smith', '=Anna Smyth', 'Carl Lindqvist', 'Carl Lindqvist1', 'Carl Lindqvist12'];
    run(['dedupe', lines('people.txt', ...rows), '-k', '1', '-o', 'one.html']);
    const csv = await review('one.html', 'one.csv', async (page) => {
      for (const key of 'r3a') await page.keyboard.press(key);
    });
    expect(csv).toMatch(/^reject,r\w{16},r\w{16},"'=Anna Smith","'=Anna Smyth"/m);
    const again = [lines('sorted.txt', 'Carl Lindqvist123', ...rows.toReversed()), '-k', '1'];
    expect(groupsOf([...again, '--decisions', 'one.csv'])).toEqual([1, 1, 2, 2, 3, 4]);

    run(['dedupe', ...again, '--decisions', 'one.csv', '-o', 'two.html']);
    await review('two.html', 'two.csv', (page) =>
      page.locator('.group', { hasText: 'Lindqvist123' }).locator('.reject').click(),
    );
    expect(groupsOf([...again, '--decisions', 'two.csv'])).toEqual([1, 2, 3, 3, 4, 5]);
    expect(run(['dedupe', lines('few.txt', ...rows.slice(0, 2)), '--decisions', 'one.csv']).stderr).toMatch(
      /1 decision\. 2 stale/,
    );
    write('both.csv', csv + csv.split('\n')[1].replace('reject', 'accept'));
    expectOneLineError(
      run(['dedupe', 'people.txt', '--decisions', 'both.csv']),
      /Anna Smith.*line 1.*Anna Smyth.*both accepted and rejected/,
    );
  });

  test('gives a join its next best partner', async () => {
    const args = [
      lines('a.txt', 'Anna Smith'),
      lines('b.txt', 'Anna Smyth', 'Anne Smyth'),
      '-k',
      '2',
      '--keep',
      'best',
    ];
    run(['join', ...args, '-o', 'join.html']);
    await review('join.html', 'join.csv', (page) => page.click('.reject'));
    expect(pairsOf([...args, '--decisions', 'join.csv'])).toEqual([[0, 1]]);
  });
});
