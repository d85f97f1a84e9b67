import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { chromium } from 'playwright-core';
import { afterAll } from 'vitest';
import { available } from './cli.js';

const executablePath =
  process.env.CHROMIUM ??
  process.env.PATH.split(delimiter)
    .flatMap((folder) => ['chromium', 'chromium-browser', 'google-chrome'].map((name) => join(folder, name)))
    .find(existsSync);

export const hasChromium = available(executablePath, 'Chromium (on PATH, or in $CHROMIUM)');

/** One browser for a test file. `withPage` opens a page with storage of its own. */
export function sharedBrowser() {
  let launched;
  afterAll(async () => (await launched)?.close());

  async function withPage(url, work) {
    launched ??= chromium.launch({ executablePath, args: ['--disable-gpu', '--disable-quic'] });
    const page = await (await launched).newPage();
    try {
      const seen = { errors: [], requests: [] };
      page.on('pageerror', (error) => seen.errors.push(error.message));
      page.on('request', (request) => seen.requests.push(request.url()));
      await page.goto(url);
      await work(page, seen);
    } finally {
      await page.close();
    }
  }

  return { withPage };
}
