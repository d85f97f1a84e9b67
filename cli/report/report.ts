/** `--format html`: one page that needs no other file, with the results as data and a script that draws them. */
import { createHash } from 'node:crypto';
import { forHtml, safeJson } from '../../src/formats/escape.js';
import type { DuplicateGroup } from '../../src/join/groups.js';
import type { Records } from '../../src/store/records.js';
import type { SavedDecision } from '../input/decisions.js';
import type { ExplainedGrouping } from '../output/groups.js';
import type { Output } from '../output/output.js';
import type { Joined, Reasons } from '../output/pairs.js';
import type { Report, ReportGroup } from './page-data.js';
import { openReview } from './page-review.js';
import { drawReport } from './page-script.js';
import { PAGE_STYLE } from './page-style.js';
import { alignColumns, markDifferences, rowOf } from './table.js';

const GROUPS_PER_WRITE = 256;

export interface Page {
  title: string;
  /** The decisions that this run applied. */
  earlier: SavedDecision[];
  output: Output;
}

/** Inside a script element, only < could end the data early. */
function dataOf(value: unknown): string {
  return safeJson(JSON.stringify(value)).replaceAll('<', '\\u003c');
}

async function writePage(
  { title, earlier, output }: Page,
  { noun, columns }: Pick<Report, 'noun' | 'columns'>,
  groups: AsyncIterable<ReportGroup> | Iterable<ReportGroup>,
): Promise<void> {
  const heading = forHtml(title).replace(/\p{Cc}/gu, ' ');
  let text = `<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'; script-src 'unsafe-inline'">
<title>${heading}</title>
<style>${PAGE_STYLE}</style>
<h1>${heading}</h1>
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
  <output id="count"></output>
  <output id="reviewed"></output>
  <button id="save" type="button">Save decisions</button>
</form>
<p class="hint">Keys: <kbd>a</kbd> accepts, <kbd>r</kbd> rejects, ${noun === 'group' ? '<kbd>1</kbd> to <kbd>9</kbd> take a row out, ' : ''}<kbd>u</kbd> undoes, <kbd>j</kbd> and <kbd>k</kbd> move. Then save, and run again with <code>--decisions decisions.csv</code>.</p>
<main id="groups"></main>
<button id="more" type="button">Show more</button>
<noscript>This report needs JavaScript.</noscript>
<script id="data" type="application/json">{"groups":[`;
  const hash = createHash('sha256');
  let count = 0;
  for await (const group of groups) {
    markDifferences(group, columns);
    hash.update(`${group.map(({ key }) => key)}\n`);
    text += `${count++ > 0 ? ',' : ''}\n${dataOf(group)}`;
    if (count % GROUPS_PER_WRITE > 0) continue;
    await output.destination.write(text);
    text = '';
  }
  const rest = dataOf({ noun, columns, earlier, id: hash.digest('hex') }).slice(1);
  const script = `{ const report = JSON.parse(document.getElementById('data').textContent);\n(${drawReport})(report, (${openReview})(report)); }`;
  await output.finish(`${text}],${rest}</script>\n<script>${script}</script>\n</html>\n`);
}

export function reportGroups(
  page: Page,
  records: Records,
  groups: DuplicateGroup[],
  { bestScores, explain }: ExplainedGrouping,
  namesFile: boolean,
): Promise<void> {
  const columns = alignColumns(records, records);
  function* rows(): Generator<ReportGroup> {
    // A row without a score is in its group because that was known.
    for (const { ids } of groups)
      yield ids.map((id) =>
        rowOf(records, id, columns, {
          side: 0,
          score: Math.abs(bestScores[id]),
          namesFile,
          why: explain?.(id)?.reasons,
        }),
      );
  }
  return writePage(page, { noun: 'group', columns }, rows());
}

/** `paired` has the names of the columns that `--auto` compared with each other. */
export function reportPairs(
  page: Page,
  [lefts, rights]: Records[],
  batches: AsyncIterable<Joined[]>,
  { reasons, paired }: { reasons?: Reasons; paired?: [string, string][] },
): Promise<void> {
  const columns = alignColumns(lefts, rights, paired);
  const namesFile = lefts !== rights;
  async function* rows(): AsyncGenerator<ReportGroup> {
    for await (const pairs of batches) {
      for (const { left, right, score = null } of pairs) {
        const partner =
          right === undefined
            ? []
            : [rowOf(rights, right, columns, { side: 1, score, namesFile, why: reasons?.(left, right) })];
        yield [rowOf(lefts, left, columns, { side: 0, score, namesFile }), ...partner];
      }
    }
  }
  return writePage(page, { noun: 'pair', columns }, rows());
}
