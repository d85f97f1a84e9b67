import { chromium } from 'playwright-core';
import { afterAll } from 'vitest';
import { CHROMIUM as executablePath } from '../../dist/bench/support/chromium.js';
import { available } from './cli.js';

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
