import { readFileSync } from 'node:fs';
import { pathToFileURL } from 'node:url';
import { build } from 'esbuild';
import { describe, expect, test } from 'vitest';
import {
  findDuplicateRecords,
  findDuplicates,
  findQuestions,
  matchRecords,
  mergeRecords,
  readDecisions,
} from '../../../dist/src/index.js';
import { hasChromium, withPage } from '../../support/browser.js';
import { workspace } from '../../support/cli.js';
import { Random, randomText, range } from '../../support/random.js';

const { write, path, exec, run, jsonl } = workspace();
const lines = (name, ...rows) => write(name, `${rows.join('\n')}\n`);
const groupsOf = (args) => jsonl(['dedupe', ...args]).map(({ group }) => group);
const random = new Random(4);
const word = () => randomText(random, [...'abcdefghiklmnoprstuv'], 8);
/** Each firm has two rows, which differ in their branch. Only a person can say whether that matters. */
const firms = range(0, 60).flatMap(() => {
  const firm = { firm: `${word()} ${word()}`, street: `${word()} Road`, town: word() };
  return [0, 1].map(() => ({ ...firm, branch: `${word()} ${word().slice(random.below(4))}` }));
});

describe('answers', () => {
  test('teach the judgement about other rows, though one is wrong', async () => {
    expect(await findDuplicateRecords(firms)).toEqual([]);
    const questions = await findQuestions(firms, { limit: 10 });
    expect(new Set(questions.flatMap(({ left, right }) => [left, right])).size).toBe(20);
    const decisions = questions.map(({ left, right }, at) => ({
      decision: firms[left].firm === firms[right].firm && at > 0 ? 'accept' : 'reject',
      left: firms[left],
      right: firms[right],
    }));
    const groups = await findDuplicateRecords(firms, { decisions });
    expect([groups.length, groups.some(({ ids }) => ids.includes(questions[0].left))]).toEqual([59, false]);
    const asked = questions.flatMap(({ left, right }) => [left, right]);
    expect((await findQuestions(firms, { decisions })).filter(({ left }) => asked.includes(left))).toEqual([]);
  });

  test('let a join fall back to the next partner', async () => {
    const [left, right] = [
      ['Petra Lindqvist', 'Bo Li'],
      ['Petra Lindqvist', 'Petra Lindquist', 'Tom Vale'],
    ];
    const decisions = [{ decision: 'reject', left: left[0], right: right[0] }];
    expect((await matchRecords(left, right, { decisions })).map((match) => match.right)).toEqual([1]);
  });

  test('are asked for with --questions', () => {
    const file = lines('firms.csv', 'firm,street,town,branch', ...firms.map((row) => Object.values(row).join()));
    expect(jsonl(['dedupe', file, '--auto', '--questions', '4']).map(({ reasons }) => reasons.length)).toEqual([
      4, 4, 4, 4,
    ]);
  });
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

test('--add writes every left row with the chosen right columns, and each side is read in its own way', () => {
  const left = lines('l.csv', 'name,phone', 'Ida Berg,1', 'Nobody Here,2');
  const right = lines('r.txt', 'Ida Burg;555;Oslo', 'Tom Vale;556;Rome');
  const reading = [
    '--right-no-header',
    '--right-delimiter',
    ';',
    '--left-column',
    'name',
    '--right-column',
    '1',
    '-k',
    '1',
    '--format',
    'csv',
  ];
  expect(run(['join', left, right, ...reading, '--add', '3']).stdout).toBe(
    'name,phone,3,score\nIda Berg,1,Oslo,0.875\nNobody Here,2,,\n',
  );
  expect(run(['join', left, left, '-c', 'name', '--add', 'phone', '--format', 'csv']).stdout).toMatch(
    /^name,phone,right_phone,score\n/,
  );
  const both = jsonl(['join', left, right, ...reading.slice(0, -2), '--unmatched', '--unmatched-right']);
  expect(both.map((pair) => [pair.left, pair.right])).toEqual([
    [0, 0],
    [1, null],
    [null, 1],
  ]);
});

test('decisions saved in the first form still apply', () => {
  const saved = lines(
    'first.csv',
    '\ufeffdecision,left,right,left_text,right_text',
    'reject,r666d2a4c4f455a4e,rea5025eb1a43c084,"Anna Smith","Anna Smyth"',
  );
  expect(groupsOf([lines('two.txt', 'Anna Smith', 'Anna Smyth'), '-k', '1', '--decisions', saved])).toEqual([1, 2]);
});

describe.runIf(hasChromium)('in Chromium', () => {
  /** A real click at the control's place, which lands on whatever is painted there. */
  async function clickAt(page, selector) {
    const { x, y, width, height } = await page.locator(selector).boundingBox();
    await page.mouse.click(x + width / 2, y + height / 2);
  }

  async function review(report, act) {
    await withPage(pathToFileURL(path(report)).href, async (page, { errors, requests }) => {
      await act(page);
      const [download] = await Promise.all([page.waitForEvent('download'), clickAt(page, '#save')]);
      await download.saveAs(path('saved.csv'));
      expect([errors, requests.length]).toEqual([[], 1]);
    });
    return readFileSync(path('saved.csv'), 'utf8').trim().split('\r\n').slice(1);
  }

  test('answered questions teach the next run', async () => {
    run(['dedupe', 'firms.csv', '--auto', '-o', 'ask.html']);
    await review('ask.html', async (page) => {
      await clickAt(page, '#questions .unsure');
      await page.keyboard.press('b');
      for (let at = 0; at < 8; at++) {
        const [a, b] = await page.locator('#questions .row td.text:nth-child(3)').allTextContents();
        await (at % 2
          ? page.keyboard.press(a === b ? 'y' : 'n')
          : clickAt(page, `#questions .${a === b ? 'same' : 'different'}`));
      }
    });
    const { stderr } = run(['dedupe', 'firms.csv', '--auto', '--decisions', 'saved.csv']);
    expect(stderr).toMatch(/Applied 8 decisions.*has changed \d{3} other rows.* 60 groups/s);
  });

  test('the page works when a bundler has rewritten the functions of the program that made it', async () => {
    const contents = `import { reviewPage } from './dist/lib/index.js';
      reviewPage(['Anna Smith', 'Bo Li', 'Anna Smyth'], { maxEdits: 1 }).then(console.log);`;
    const options = { bundle: true, platform: 'node', keepNames: true, minify: true, logLevel: 'error' };
    await build({ stdin: { contents, resolveDir: '.' }, outfile: path('program.cjs'), ...options });
    write('bundled.html', exec(process.execPath, ['program.cjs']).stdout);
    expect(await review('bundled.html', (page) => page.keyboard.press('r'))).toEqual([
      expect.stringMatching(/^reject/),
    ]);
  });

  test('a value is taken out in one decision, and a group is split at its weakest link', async () => {
    const names = ['Greenfield Road', 'Greenfield Roed', 'Grenfeld Roed', 'Grenfeld Roedd'];
    const rows = [
      ...names.flatMap((name) => Array(30).fill(name)),
      ...Array(40).fill('Lisbon'),
      ...Array(20).fill('Lisboa'),
    ];
    const args = [lines('v.csv', 'id,name', ...rows.map((name, id) => `${id},${name}`)), '-c', 'name', '-k', '2'];
    run(['dedupe', ...args, '-o', 'values.html']);
    const saved = await review('values.html', async (page) => {
      expect(await page.locator('.count').allTextContents()).toEqual([
        '40 rows',
        '20 rows',
        ...Array(4).fill('30 rows'),
      ]);
      for (const key of '2js') await page.keyboard.press(key);
    });
    expect(saved.length).toBe(2);
    const groups = groupsOf([...args, '--decisions', 'saved.csv']);
    expect([0, 30, 60, 90, 120, 160].map((id) => groups[id])).toEqual([1, 1, 2, 2, 3, 4]);
    const records = rows.map((name, id) => ({ id, name }));
    const options = {
      rules: [{ column: 'name', maxEdits: 2 }],
      decisions: await readDecisions(path('saved.csv'), records),
    };
    expect((await findDuplicates(records, options)).map(({ ids }) => ids.length)).toEqual([60, 60, 40, 20]);
  });

  test('a missed match is added, to a row without a partner and to a lone row', async () => {
    const left = lines('a.csv', 'first,last,address', 'Paige,Patel,18 King Street');
    const right = lines('b.csv', 'first,last,address', 'Tom,Reed,4 Quay Road', 'Omar,Patel,18 King Street');
    run(['join', left, right, '--auto', '-o', 'miss.html']);
    await review('miss.html', (page) => page.keyboard.press('1'));
    expect(jsonl(['join', left, right, '--auto', '--decisions', 'saved.csv']).map((pair) => pair.right)).toEqual([1]);
    expect(groupsOf([left, right, '--auto', '-o', '-'])).toEqual([1, 2, 3]);
    run(['dedupe', left, right, '--auto', '-o', 'lone.html']);
    await review('lone.html', (page) => page.keyboard.press('m'));
    expect(groupsOf([left, right, '--auto', '--decisions', 'saved.csv'])).toEqual([1, 2, 1]);
  });

  test.each([1280, 375])('the bar can be clicked at any scrolled position, %i pixels wide', async (width) => {
    run(['dedupe', 'firms.csv', '-c', 'firm', '-c', 'branch', '--min-score', '0.6', '-o', 'long.html']);
    const saved = await review('long.html', async (page) => {
      await page.setViewportSize({ width, height: 700 });
      for (const step of [400, 37, 61, 900, 23]) {
        await page.mouse.wheel(0, step);
        await Promise.all([page.waitForEvent('download'), clickAt(page, '#save')]);
      }
      expect(await page.evaluate(() => scrollY)).toBeGreaterThan(300);
    });
    expect(saved).toEqual([]);
  });
});
