/** `--format html`: one page that needs no other file, with the results as data and a script that draws them. */
import { createHash } from 'node:crypto';
import { forHtml, safeJson } from '../../io/formats/escape.js';
import { markDifferences } from './columns.js';
import type { Report, ReportEntry } from './page/data.js';
import { PAGE_STYLE } from './page/style.js';
import { PAGE_SCRIPT } from './page-bundle.js';

const ENTRIES_PER_WRITE = 256;
const ONLY_QUESTIONS = '#questions ~ :not(#controls), #controls > :not(#save) { display: none !important }';

/** Inside a script element, only < could end the data early. */
function dataOf(value: unknown): string {
  return safeJson(JSON.stringify(value)).replaceAll('<', '\\u003c');
}

export async function* writePage(
  title: string,
  report: Omit<Report, 'entries' | 'id'>,
  entries: AsyncIterable<ReportEntry> | Iterable<ReportEntry>,
): AsyncGenerator<string> {
  const { noun, columns, questions } = report;
  const ownKeys =
    noun === 'group'
      ? '<kbd>s</kbd> splits at the weakest link, <kbd>1</kbd> to <kbd>9</kbd> take a line out, <kbd>m</kbd> adds a near miss'
      : '<kbd>1</kbd> to <kbd>3</kbd> take a candidate';
  const heading = forHtml(title).replace(/\p{Cc}/gu, ' ');
  let text = `<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'; script-src 'unsafe-inline'">
<title>${heading}</title>
<style>${PAGE_STYLE}${report.isAudit ? ONLY_QUESTIONS : ''}</style>
<h1>${heading}</h1>
<section id="questions" hidden></section>
<section>
  <h2>Rows by the score of their best match</h2>
  <div id="histogram"></div>
  <p class="hint">Click a bar to hide the rows below it. Where the wrong matches end is a good <code>--min-score</code>.</p>
</section>
<form id="controls">
  <input id="filter" type="search" placeholder="Filter by any text" aria-label="Filter by any text">
  <label>Lowest score <input id="bound" type="number" min="0" max="1" step="0.01"></label>
  <select id="order" aria-label="Order">
    <option value="weakest">Weakest first</option><option value="input">In input order</option><option value="largest">Largest first</option>
  </select>
  <select id="view" aria-label="Show">
    <option value="all">All</option><option value="matches">Matches</option><option value="misses">Near misses</option>
  </select>
  <output id="count"></output>
  <output id="reviewed"></output>
  <button id="save" type="button">Save decisions</button>
</form>
<p class="hint">Keys: <kbd>a</kbd> accepts, <kbd>r</kbd> rejects, ${ownKeys}, <kbd>u</kbd> undoes, <kbd>j</kbd> and <kbd>k</kbd> move. Then save, and run again with <code>--decisions decisions.csv</code>.</p>
<main id="groups"></main>
<button id="more" type="button">Show more</button>
<noscript>This report needs JavaScript.</noscript>
<script id="data" type="application/json">{"entries":[`;
  // The browser keeps a review under this hash. Its first line changes when what is kept does.
  const hash = createHash('sha256').update('with questions\n');
  for (const lines of questions) {
    markDifferences(lines, columns);
    hash.update(`${lines.map(({ key }) => key)}\n`);
  }
  let count = 0;
  for await (const entry of entries) {
    const lines = [...entry.lines, ...(entry.candidates ?? [])];
    markDifferences(lines, columns);
    hash.update(`${lines.map(({ key }) => key)}\n`);
    text += `${count++ > 0 ? ',' : ''}\n${dataOf(entry)}`;
    if (count % ENTRIES_PER_WRITE > 0) continue;
    yield text;
    text = '';
  }
  yield `${text}],${dataOf({ ...report, id: hash.digest('hex') }).slice(1)}</script>\n<script>${PAGE_SCRIPT}</script>\n</html>\n`;
}
