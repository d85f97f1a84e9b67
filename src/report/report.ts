/** `--format html`: one page that needs no other file, with the results as data and a script that draws them. */
import { createHash } from 'node:crypto';
import { forHtml, safeJson } from '../formats/escape.js';
import type { Table } from '../join/table.js';
import type { Judgement } from '../link/judge.js';
import { bestMatchOf, type Groups } from '../pipeline/group-rows.js';
import type { Joined } from '../pipeline/joined.js';
import { alignColumns, markDifferences, rowOf } from './columns.js';
import type { Report, ReportGroup } from './page-data.js';
import { openReview } from './page-review.js';
import { drawReport } from './page-script.js';
import { PAGE_STYLE } from './page-style.js';
import type { SavedDecision } from './saved-decisions.js';

const GROUPS_PER_WRITE = 256;

export interface Page {
  title: string;
  /** The decisions that this run applied. */
  earlier: SavedDecision[];
  /** Under `--auto`. */
  judgement?: Judgement;
}

/** Inside a script element, only < could end the data early. */
function dataOf(value: unknown): string {
  return safeJson(JSON.stringify(value)).replaceAll('<', '\\u003c');
}

async function* writePage(
  { title, earlier }: Page,
  { noun, columns }: Pick<Report, 'noun' | 'columns'>,
  groups: AsyncIterable<ReportGroup> | Iterable<ReportGroup>,
): AsyncGenerator<string> {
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
    yield text;
    text = '';
  }
  const rest = dataOf({ noun, columns, earlier, id: hash.digest('hex') }).slice(1);
  const script = `{ const report = JSON.parse(document.getElementById('data').textContent);\n(${drawReport})(report, (${openReview})(report)); }`;
  yield `${text}],${rest}</script>\n<script>${script}</script>\n</html>\n`;
}

/** Each group starts with its survivor. */
export function reportGroups(page: Page, table: Table, found: Groups, namesFile: boolean): AsyncGenerator<string> {
  const columns = alignColumns(table, table);
  function* rows(): Generator<ReportGroup> {
    for (const { ids, survivor } of found.groups)
      yield [survivor, ...ids.filter((id) => id !== survivor)].map((id) => {
        // A row without a score is in its group because that was known.
        const score = Math.abs(found.bestScores[id]);
        return rowOf(table, id, columns, {
          side: 0,
          score,
          namesFile,
          why: bestMatchOf(page.judgement, found, id)?.reasons,
        });
      });
  }
  return writePage(page, { noun: 'group', columns }, rows());
}

export function reportPairs(
  page: Page,
  [lefts, rights = lefts]: Table[],
  batches: AsyncIterable<Joined[]>,
): AsyncGenerator<string> {
  const namesFile = lefts !== rights;
  const paired = page.judgement?.summary.counted.map(({ column, rightColumn = column }): [string, string] => [
    column,
    rightColumn,
  ]);
  const columns = alignColumns(lefts, rights, namesFile ? paired : undefined);
  async function* rows(): AsyncGenerator<ReportGroup> {
    for await (const pairs of batches) {
      for (const { left, right, score = null } of pairs) {
        const partner =
          right === undefined
            ? []
            : [rowOf(rights, right, columns, { side: 1, score, namesFile, why: page.judgement?.reasons(left, right) })];
        yield [rowOf(lefts, left, columns, { side: 0, score, namesFile }), ...partner];
      }
    }
  }
  return writePage(page, { noun: 'pair', columns }, rows());
}
