/** How soon a review page of 50,000 groups or pairs opens, and answers a click. Each time runs until the browser has painted. */
import { statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { type Browser, chromium, type Page } from 'playwright-core';
import { reviewPage } from '../../src/index.js';
import { CHROMIUM } from '../support/chromium.js';
import { customers } from '../support/customers.js';
import { median } from '../support/measure.js';
import { scratchFolder } from '../support/processes.js';
import { type Cell, printTable } from '../support/report.js';

const LEAST_MATCHES = 50_000;
/** One in five has been entered before, and so many give just over that number of matches. */
const [CUSTOMERS, JUDGED_CUSTOMERS, JOINED_CUSTOMERS] = [420_000, 380_000, 255_000];
const OPENINGS = 5;
const ROUNDS = 10;

/** Milliseconds since the page began to load, once the next frame is out. */
function painted(page: Page): Promise<number> {
  return page.evaluate(
    () => new Promise<number>((done) => requestAnimationFrame(() => setTimeout(() => done(performance.now())))),
  );
}

async function timeInput(page: Page, type: 'click' | 'input', act: () => Promise<unknown>): Promise<number> {
  const timer = await page.evaluateHandle(
    (own) => ({
      took: new Promise<number>((done) => {
        const finish = ({ timeStamp }: Event): unknown =>
          requestAnimationFrame(() => setTimeout(() => done(performance.now() - timeStamp)));
        addEventListener(own, finish, { capture: true, once: true });
      }),
    }),
    type,
  );
  await act();
  return timer.evaluate(({ took }) => took);
}

async function timePage(browser: Browser, label: string, path: string): Promise<Cell[]> {
  const openings: number[] = [];
  const open = async (): Promise<Page> => {
    const page = await browser.newPage({ viewport: { width: 1366, height: 768 } });
    await page.goto(pathToFileURL(path).href);
    await page.waitForSelector('.group');
    openings.push(await painted(page));
    return page;
  };
  for (let at = 1; at < OPENINGS; at++) await (await open()).close();
  const page = await open();
  const count = Number((await page.textContent('#count'))?.split(' ')[0].replaceAll(',', ''));
  if (!(count >= LEAST_MATCHES)) throw new Error(`${label} has only ${count} matches.`);
  const [clicks, filters]: number[][] = [[], []];
  for (let round = 0; round < ROUNDS; round++) {
    const inCard = (name: string): string => `.group >> nth=${round} >> ${name} >> nth=0`;
    const hasQuestions = await page.isVisible('#questions .unsure');
    const controls = [inCard('.take-out'), '#undo', inCard('.accept'), inCard('.reject'), '#save', '#saved .close'];
    for (const selector of [...(hasQuestions ? ['#questions .unsure'] : []), ...controls])
      clicks.push(await timeInput(page, 'click', () => page.click(selector)));
  }
  for (const query of ['m', 'ma', 'mar', 'mar st', 'line 7', '4711'])
    filters.push(await timeInput(page, 'input', () => page.fill('#filter', query)));
  await page.close();
  const megabytes = Math.round(statSync(path).size / 1e6);
  return [label, count, megabytes, median(openings), median(clicks), Math.max(...clicks), median(filters)];
}

export async function reviewPageSpeed(): Promise<void> {
  if (CHROMIUM === undefined) return console.log('This suite needs Chromium, on PATH or in $CHROMIUM.');
  const { records, truth } = await customers(CUSTOMERS);
  const texts = records.map(({ first, last, email }) => `${first} ${last} ${email}`);
  const [again, once] = [true, false].map((own) =>
    records.slice(0, JOINED_CUSTOMERS).filter((_, id) => (truth[id] !== id) === own),
  );
  const pages: [string, () => Promise<string>][] = [
    ['Groups within 3 edits', () => reviewPage(texts, { maxEdits: 3 })],
    ['Groups by judgement, 8 columns', () => reviewPage(records.slice(0, JUDGED_CUSTOMERS))],
    ['Pairs by judgement, 8 columns', () => reviewPage(again, { right: once })],
  ];
  const folder = scratchFolder();
  const paths = pages.map((_, at) => join(folder, `${at}.html`));
  for (const [at, [, make]] of pages.entries()) writeFileSync(paths[at], await make());
  const browser = await chromium.launch({ executablePath: CHROMIUM });
  const rows: Cell[][] = [];
  try {
    for (const [at, [label]] of pages.entries()) rows.push(await timePage(browser, label, paths[at]));
  } finally {
    await browser.close();
  }
  const head = ['Page', 'Matches', 'MB', 'Opens', 'A click: median', 'The slowest', 'A filter'];
  printTable('The review page, in ms', head, rows);
}
