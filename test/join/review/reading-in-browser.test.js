import { build } from 'esbuild';
import { describe, expect, test } from 'vitest';
import { hasChromium } from '../../support/browser.js';
import { firmsCsv } from '../../support/firms.js';
import { people } from '../../support/people.js';
import { ALPHABETS, Random, randomText, range } from '../../support/random.js';
import { clickAt, press, reviewing } from '../../support/review-browser.js';

const { write, path, exec, run, lines, withReport, review } = reviewing();
const LETTERS = ALPHABETS[5].slice(0, 26);

describe.runIf(hasChromium)('the review page', () => {
  write('firms.csv', firmsCsv);

  test('shows differences, filters, pages through 10,000 groups, and runs nothing from a row', async () => {
    const HOSTILE = '</p></div></script><script>window.ran=1</script><img src=x onerror="window.ran=1"> &amp;';
    const random = new Random(4);
    const names = range(0, 9999).map(() => randomText(random, LETTERS, 16));
    write(
      '<b>many.txt',
      [`${HOSTILE} Zoë`, `${HOSTILE} Zoë!`, ...names.flatMap((name) => [name, `${name}7`])].join('\n'),
    );
    expect(run(['dedupe', '<b>many.txt', '-k', '1', '-o', 'report.html']).status).toBe(0);
    await withReport('report.html', async (page) => {
      expect(await page.textContent('h1')).toContain('<b>many.txt');
      expect(await page.textContent('#count')).toBe('10,000 of 10,000 groups');
      const shown = await page.locator('.group').count();
      expect(shown).toBeLessThan(100);
      await page.keyboard.press('End');
      await page.locator('.group').nth(shown).waitFor();
      await page.fill('#filter', names[9998].toUpperCase());
      expect(await page.locator('mark').allTextContents()).toEqual(['7']);
      await page.fill('#filter', '</script><script>');
      expect(await page.locator('.text').allTextContents()).toEqual([`${HOSTILE} Zoë`, `${HOSTILE} Zoë!`]);
      await page.fill('#filter', '');
      await page.click('#summary');
      expect(await page.locator('.bar').first().innerText()).toMatch(/19,998\s+0.94/);
      await page.click('.bar[data-from="0.97"]');
      expect([await page.textContent('#count'), await page.evaluate('window.ran')]).toEqual([
        '1 of 10,000 groups',
        undefined,
      ]);
    });
  });

  test("counts a join's pairs as the command does, and finds any row by its line or its words", async () => {
    const left = lines('l.txt', 'Anna Smith', 'Anna Smith', 'Room 3', 'No Body', 'Carl Berg');
    const right = lines('r.txt', 'Anna Smyth', 'Anne Smyth', 'Zoë Left Over', 'Carl Borg');
    expect(run(['join', left, right, '-k', '2', '--keep', 'best', '-o', 'join.html']).stderr).toContain(': 3 pairs.');
    await withReport('join.html', async (page) => {
      expect(await page.textContent('#count')).toBe('3 of 3 pairs');
      for (const [query, first] of [
        ['line 2', 'Anna Smith'],
        ['l.txt, line 4', 'No Body'],
        ['5', 'Carl Berg'],
        ['berg carl', 'Carl Berg'],
        ['berg borg', 'Carl Berg'],
        ['anne', 'Anne Smyth'],
        ['body', 'No Body'],
        ['over zoe', 'Zoë Left Over'],
      ]) {
        await page.fill('#filter', query);
        expect(await page.locator('.text').first().textContent(), query).toBe(first);
      }
      await page.fill('#filter', 'anne');
      expect(await page.locator('.hit.near .text').allTextContents()).toEqual(['Anne Smyth']);
    });
  });

  test("gives each match's reasons as text, in the colour of their sign", async () => {
    const { records } = people(60, () => 2, 3);
    const moved = records.map((record, id) => (id % 9 === 0 ? { ...record, town: `Town ${id}` } : record));
    const rows = moved.map((record, id) => [...Object.values(record), id % 7].join());
    run(['dedupe', lines('marked.csv', 'name,street,<img src=x>,mail,shelf', ...rows), '--auto', '-o', 'why.html']);
    await withReport('why.html', async (page) => {
      const chips = await page.$$eval('.reason', (all) =>
        all.map((chip) => [chip.textContent, ...getComputedStyle(chip).backgroundColor.match(/\d+/g).map(Number)]),
      );
      expect(chips.map(([text]) => text)).toContainEqual(expect.stringMatching(/^<img src=x>: differs −/));
      const kinds = chips.map(([text, red, green]) => `${/([+−]?)[\d.]+$/.exec(text)[1]}${Math.sign(green - red)}`);
      expect([...new Set(kinds)].filter((kind) => kind !== '0').sort()).toEqual(['+1', '−-1']);
    });
  });

  test.each([1366, 700, 420])(
    'cuts off none of 30 columns, and has those that differ first, %i pixels wide',
    async (width) => {
      const random = new Random(2);
      const cells = range(0, 30).map((column) =>
        randomText(random, LETTERS, column === 7 ? 150 : random.between(3, 16)),
      );
      const other = cells.map((cell, column) => (column === 0 || column === 29 ? `${cell}Q` : cell));
      run([
        'dedupe',
        lines(
          'wide.csv',
          range(0, 30).map((at) => `column ${at}`),
          cells,
          other,
        ),
        '-c',
        'column 0',
        '-k',
        '1',
        '-o',
        'wide.html',
      ]);
      await withReport('wide.html', async (page) => {
        await page.setViewportSize({ width, height: 700 });
        await page.waitForFunction(() => document.documentElement.scrollWidth <= document.documentElement.clientWidth);
        const cutOff = await page.$$eval('.group *, #controls > *', (all) =>
          all
            .filter((one) => one.getBoundingClientRect().right > innerWidth || one.scrollWidth > one.clientWidth + 1)
            .map((one) => one.outerHTML),
        );
        expect(cutOff).toEqual([]);
        expect(await page.locator('th.differs').allTextContents()).toEqual(['column 0', 'column 29']);
        expect(await page.locator('mark').allTextContents()).toEqual(['Q', 'Q']);
        const text = await page.innerText('.group');
        expect(cells.filter((cell) => !text.includes(cell))).toEqual([]);
      });
    },
  );

  test.each([1280, 375])(
    'has its bar in reach, and keys act on a group in view, however it is scrolled, %i pixels wide',
    async (width) => {
      run(['dedupe', 'firms.csv', '--auto', '-o', 'long.html']);
      await withReport('long.html', async (page) => {
        await page.setViewportSize({ width, height: 700 });
        for (const step of [900, 37, 1500, -800]) {
          const wanted = step + (await page.evaluate('scrollY'));
          await page.mouse.wheel(0, step);
          // The wheel returns before the page has moved.
          await page.waitForFunction((y) => Math.abs(scrollY - y) < 2, wanted);
          const inView = await page.$$eval('.group', (all) =>
            all
              .map((card) => card.getBoundingClientRect())
              .map(({ top, bottom }) => top < innerHeight - 60 && bottom > 160),
          );
          await press(page, 'ya');
          const accepted = await page.$$eval('.group', (all) =>
            all.flatMap((card, at) => (card.dataset.verdict ? at : [])),
          );
          expect([accepted.map((at) => inView[at]), await page.textContent('#reviewed')]).toEqual([
            [true],
            expect.stringMatching(/^0 of 25/),
          ]);
          await clickAt(page, '#undo');
          expect(await page.isEnabled('#redo')).toBe(true);
        }
      });
    },
  );

  test('works when a bundler has rewritten the functions of the program that made it', async () => {
    const contents = `import { reviewPage } from './dist/lib/index.js';
      reviewPage(['Anna Smith', 'Bo Li', 'Anna Smyth'], { maxEdits: 1 }).then(console.log);`;
    const options = { bundle: true, platform: 'node', keepNames: true, minify: true, logLevel: 'error' };
    await build({ stdin: { contents, resolveDir: '.' }, outfile: path('program.cjs'), ...options });
    write('bundled.html', exec(process.execPath, ['program.cjs']).stdout);
    expect(await review('bundled.html', (page) => press(page, 'r'))).toEqual([expect.stringMatching(/^reject/)]);
  });
});
