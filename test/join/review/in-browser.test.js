import { readFileSync } from 'node:fs';
import { pathToFileURL } from 'node:url';
import { build } from 'esbuild';
import { describe, expect, test } from 'vitest';
import { findDuplicates, readDecisions } from '../../../dist/src/index.js';
import { hasChromium, sharedBrowser } from '../../support/browser.js';
import { expectOneLineError, workspace } from '../../support/cli.js';
import { firmsCsv } from '../../support/firms.js';
import { ALPHABETS, Random, randomText, range } from '../../support/random.js';

const { write, path, exec, run, jsonl } = workspace();
const browser = sharedBrowser();
const lines = (name, ...rows) => write(name, `${rows.join('\n')}\n`);
const groupsOf = (args) => jsonl(['dedupe', ...args]).map(({ group }) => group);

const drawn = (page) => page.waitForSelector('#count:not(:empty)', { state: 'attached' });
const withReport = (name, work) =>
  browser.withPage(pathToFileURL(path(name)).href, async (page, seen) => {
    await drawn(page);
    await work(page, seen);
  });

write('firms.csv', firmsCsv);

describe.runIf(hasChromium)('clicks and keys', () => {
  /** A real click at the control's place, which lands on whatever is painted there. */
  async function clickAt(page, selector) {
    const { x, y, width, height } = await page.locator(selector).boundingBox();
    await page.mouse.click(x + width / 2, y + height / 2);
  }

  async function review(report, act) {
    await withReport(report, async (page, { errors, requests }) => {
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
      let scrolled = 0;
      for (const step of [400, 37, 61, 900, 23]) {
        scrolled += step;
        await page.mouse.wheel(0, step);
        // The wheel returns before the page has moved, and the bar moves with it until it sticks.
        await page.waitForFunction((wanted) => scrollY >= wanted, scrolled);
        await Promise.all([page.waitForEvent('download'), clickAt(page, '#save')]);
      }
    });
    expect(saved).toEqual([]);
  });
});

const pairsOf = (args) => jsonl(['join', ...args]).map(({ left, right }) => [left, right]);

describe.runIf(hasChromium)('a review', () => {
  async function review(report, file, act) {
    await withReport(report, async (page, { errors }) => {
      await act(page);
      await page.reload();
      await drawn(page);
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

  test('is kept by a browser that is slow to register the page', async () => {
    run(['dedupe', lines('two.txt', 'Anna Smith', 'Anna Smyth'), '-k', '1', '-o', 'slow.html']);
    const csv = await review('slow.html', 'slow.csv', async (page) => {
      // As in Chromium, the first use decides whether the page has its real storage.
      await page.addInitScript(() => {
        const real = Object.getOwnPropertyDescriptor(window, 'localStorage').get;
        let storage;
        const late = Promise.all([navigator.storage.persisted(), new Promise((resolve) => setTimeout(resolve, 200))]);
        const registered = late.then(() => (storage ??= real.call(window)));
        navigator.storage.persisted = () => registered;
        Object.defineProperty(window, 'localStorage', { get: () => (storage ??= { getItem() {}, setItem() {} }) });
      });
      await page.reload();
      await drawn(page);
      await page.click('.reject');
    });
    expect(csv).toMatch(/^reject,/m);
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

describe.runIf(hasChromium)('the HTML report', () => {
  const HOSTILE = '</script><script>window.ran=1</script><img src=x onerror="window.ran=1">';

  test('shows differences, filters, pages through 10,000 groups, and runs nothing from a row', async () => {
    const random = new Random(4);
    const names = range(0, 9999).map(() => randomText(random, ALPHABETS[5].slice(0, 26), 16));
    write(
      '<b>many.txt',
      [`${HOSTILE} Zoë`, `${HOSTILE} Zoë!`, ...names.flatMap((name) => [name, `${name}7`])].join('\n'),
    );
    expect(run(['dedupe', '<b>many.txt', '-k', '1', '-o', 'report.html']).status).toBe(0);
    await withReport('report.html', async (page, { errors, requests }) => {
      const shown = () => page.locator('.group').count();
      expect(await page.textContent('h1')).toContain('<b>many.txt');
      expect([await page.textContent('#count'), await shown()]).toEqual(['10,000 of 10,000 groups', 100]);
      await page.click('#more');
      expect(await shown()).toBe(200);
      await page.fill('#filter', names[9998].toUpperCase());
      expect(await page.locator('mark').allTextContents()).toEqual(['7']);
      await page.fill('#filter', '</script><script>');
      expect(await page.locator('.text').allTextContents()).toEqual([`${HOSTILE} Zoë`, `${HOSTILE} Zoë!`]);
      await page.fill('#filter', '');
      expect(await page.locator('.bar').first().innerText()).toMatch(/19,998\s+0.94/);
      await page.click('.bar[data-from="0.97"]');
      expect(await page.textContent('#count')).toBe('1 of 10,000 groups');
      expect([await page.evaluate('window.ran'), errors, requests.length]).toEqual([undefined, [], 1]);
    });
  });

  test('shows the pairs of a join, and the rows without a partner', async () => {
    run([
      'join',
      write('l.txt', 'Anna Smith\nNobody\n'),
      write('r.txt', 'Anna Smyth\n'),
      '--unmatched',
      '-o',
      'join.html',
    ]);
    await withReport('join.html', async (page) => {
      expect(await page.locator('td.score').allTextContents()).toEqual(['0.900', '0.900', '']);
      expect(await page.getByText('No match', { exact: true }).count()).toBe(1);
      expect(await page.locator('mark').allTextContents()).toEqual(['i', 'y']);
    });
  });
});

test.runIf(hasChromium)("the report shows each match's reasons, with column names as text", async () => {
  lines(
    'marked.csv',
    'name,<img src=x>',
    'Ana Ruiz,(202) 555-0143',
    'Ben Ott,(202) 555-0178',
    'Ana Ruis,+1 202.555.0143',
  );
  run(['dedupe', 'marked.csv', '--auto', '-o', 'review.html']);
  await withReport('review.html', async (page, seen) => {
    const reasons = await page.locator('.reason').allTextContents();
    expect(reasons.slice(0, 2)).toEqual([
      expect.stringMatching(/^name: close \+/),
      expect.stringMatching(/^<img src=x>: agrees \+/),
    ]);
    expect([seen.errors, seen.requests.length]).toEqual([[], 1]);
  });
});
