import { readFileSync } from 'node:fs';
import { pathToFileURL } from 'node:url';
import { expect } from 'vitest';
import { sharedBrowser } from './browser.js';
import { workspace } from './cli.js';

export const drawn = (page) => page.waitForSelector('#reviewed:not(:empty)');

/** A real click at the control's place, which lands on whatever is painted there. */
export async function clickAt(page, selector) {
  const { x, y, width, height } = await page.locator(selector).boundingBox();
  await page.mouse.click(x + width / 2, y + height / 2);
}

export async function press(page, keys) {
  for (const key of keys) await page.keyboard.press(key);
}

/** The first card that has this text among its own rows, and the row itself. */
export const cardOf = (page, text) =>
  page.locator('.group', { has: page.locator('.row:not(.near)').getByText(text, { exact: true }) }).first();
export const rowOf = (within, text) =>
  within
    .locator('.row')
    .filter({ hasText: new RegExp(`${text}(?![a-z])`) })
    .first();

/** A workspace, and ways to review its pages. */
export function reviewing() {
  const space = workspace();
  const { write, path, jsonl } = space;
  const browser = sharedBrowser();

  /** The page must throw nothing, and load nothing but itself. */
  function withReport(name, work) {
    const url = pathToFileURL(path(name)).href;
    return browser.withPage(url, async (page, { errors, requests }) => {
      await drawn(page);
      await work(page);
      expect([errors, [...new Set(requests)]]).toEqual([[], [url]]);
    });
  }

  /** Returns the lines of the file, which is also saved as `file`. */
  async function review(report, act, file = 'saved.csv') {
    await withReport(report, async (page) => {
      await act(page);
      const [download] = await Promise.all([page.waitForEvent('download'), clickAt(page, '#save')]);
      await download.saveAs(path(file));
    });
    return readFileSync(path(file), 'utf8').trim().split('\r\n').slice(1);
  }

  return {
    ...space,
    withReport,
    review,
    lines: (name, ...rows) => write(name, `${rows.join('\n')}\n`),
    groupsOf: (args) => jsonl(['dedupe', ...args]).map(({ group }) => group),
    pairsOf: (args) => jsonl(['join', ...args]).map(({ left, right }) => [left, right]),
  };
}
