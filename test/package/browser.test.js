import { build } from 'esbuild';
import { describe, expect, test } from 'vitest';
import { FuzzyIndex } from '../../dist/src/index.js';
import { hasChromium, sharedBrowser } from '../support/browser.js';
import { until, workspace } from '../support/cli.js';

const { start } = workspace();
const { withPage } = sharedBrowser();

describe.runIf(hasChromium)('in Chromium', () => {
  test("the package's browser entry builds, loads saved bytes and searches", async () => {
    const stdin = {
      contents: "import * as gramsieve from 'gramsieve'; window.gramsieve = gramsieve;",
      resolveDir: process.cwd(),
    };
    const { outputFiles } = await build({ stdin, bundle: true, platform: 'browser', write: false });
    const rows = ['Zürich', 'Łódź', 'Tromsø'];
    const index = FuzzyIndex.build(rows);
    await withPage('about:blank', async (page) => {
      await page.addScriptTag({ content: outputFiles[0].text });
      const found = await page.evaluate(
        ([texts, bytes]) => {
          const { FuzzyIndex } = window.gramsieve;
          const indexes = [FuzzyIndex.build(texts), FuzzyIndex.fromBytes(Uint8Array.from(bytes))];
          return {
            matches: indexes.map((one) => one.search('zurik', { maxEdits: 2, filter: 'all-grams' })),
            bytes: [...indexes[0].toBytes()],
          };
        },
        [rows, [...index.toBytes()]],
      );
      expect(found).toEqual({
        matches: Array(2).fill(index.search('zurik', { maxEdits: 2 })),
        bytes: [...index.toBytes()],
      });
      expect(found.matches[0]).toHaveLength(1);
    });
  });

  test('joins and judgements run in a page, which draws meanwhile', async () => {
    const stdin = {
      contents: "import * as gramsieve from 'gramsieve'; window.gramsieve = gramsieve;",
      resolveDir: process.cwd(),
    };
    const { outputFiles } = await build({ stdin, bundle: true, platform: 'browser', write: false });
    await withPage('about:blank', async (page) => {
      await page.addScriptTag({ content: outputFiles[0].text });
      const found = await page.evaluate(async () => {
        const { findDuplicates, matchRecords, RecordIndex } = window.gramsieve;
        let [ticks, seen] = [0, new Set()];
        setInterval(() => ticks++);
        const rows = Array.from({ length: 300_000 }, (_, i) => `row ${i % 299_990}`);
        const groups = await findDuplicates(rows, { maxEdits: 0, threads: 2, onProgress: () => seen.add(ticks) });
        const [{ right }] = await matchRecords([{ who: 'Ott, Ben' }], [{ name: 'Ana Ruiz' }, { name: 'Ben Ott' }]);
        const saved = RecordIndex.fromBytes(RecordIndex.build([{ a: 'Salt Roads' }], { keys: ['a'] }).toBytes());
        return [groups.length, seen.size > 1, right, saved.search('roa')[0].item];
      });
      expect(found).toEqual([10, true, 1, { a: 'Salt Roads' }]);
    });
  });

  test('the demo finds a place as it is typed, and lets the mouse or the keys choose it', async () => {
    const server = start([], { executable: `${process.cwd()}/dist/demo/serve.js` });
    await until(() => server.stdout.includes('http://127.0.0.1:'));
    await withPage(/http\S+/.exec(server.stdout)[0], async (page, { errors }) => {
      await page.fill('#query', 'kopenha');
      expect([await page.locator('[role=option] span').first().innerHTML(), errors]).toEqual([
        '<mark>Copenha</mark>gen',
        [],
      ]);
      await page.fill('#query', 'Chicgo');
      expect(await page.getByRole('listbox').getByRole('option').first().innerText()).toMatch(
        /^Chicago\s+United States/,
      );
      await page.getByRole('listbox').getByRole('option').first().click();
      expect(await page.textContent('#chosen')).toMatch(/^Chicago, United States/);
      await page.fill('#query', 'Londn');
      for (const key of ['ArrowDown', 'ArrowDown', 'ArrowUp', 'Enter']) await page.keyboard.press(key);
      expect([await page.inputValue('#query'), await page.textContent('#chosen')]).toEqual([
        'London',
        expect.stringMatching(/^London, Canada/),
      ]);
      await page.fill('#query', Array.from({ length: 300 }, (_, at) => `word${at}`).join(' '));
      expect([await page.textContent('#status'), errors]).toEqual([expect.stringMatching(/over the limit of 256/), []]);
    });
  });
});
