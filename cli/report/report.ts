/** `--format html`: one page that needs no other file, with the results as data and a script that draws them. */
import diff from 'fast-diff';
import { forHtml, safeJson } from '../../src/formats/escape.js';
import type { DuplicateGroup } from '../../src/join/groups.js';
import type { Reason } from '../../src/link/reasons.js';
import type { Records } from '../../src/store/records.js';
import type { ExplainedGrouping } from '../output/groups.js';
import type { Output } from '../output/output.js';
import type { Joined, Reasons } from '../output/pairs.js';
import { drawReport, type ReportGroup, type ReportRow } from './page-script.js';
import { PAGE_STYLE } from './page-style.js';

/** More of a text than this is not read in a review, and comparing it would take long. */
const SHOWN_CHARACTERS = 3000;
const DETAIL_CHARACTERS = 300;
const GROUPS_PER_WRITE = 256;

function shortened(text: string, length: number): string {
  return text.length > length ? `${text.slice(0, length).toWellFormed()}…` : text;
}

function rowOf(records: Records, id: number, score: number | null, namesFile: boolean, why?: Reason[]): ReportRow {
  const { columns, textColumns, documents, files } = records.layout;
  const cells = records.cells(id);
  const { file, line } = records.placeOf(id);
  const others = columns.flatMap((name, column) =>
    textColumns.includes(column) || cells[column].trim() === '' ? [] : [`${name}: ${cells[column]}`],
  );
  let place = line === undefined ? `id ${id}` : `${namesFile || files.length > 1 ? `${file}, ` : ''}line ${line}`;
  if (documents !== undefined) place = documents === 'files' ? cells[0] : `${cells[0]}, lines ${cells[1]}`;
  const details = documents === undefined ? shortened(others.join(' · '), DETAIL_CHARACTERS) : '';
  const text =
    why === undefined
      ? records.text(id, cells)
      : textColumns.flatMap((column) => cells[column].trim() || []).join(' · ');
  const reasons = why?.flatMap(
    ({ column, rightColumn, verdict, weight }): NonNullable<ReportRow['reasons']> =>
      verdict === 'missing'
        ? []
        : [[rightColumn === undefined ? column : `${column} / ${rightColumn}`, verdict, weight]],
  );
  return { place, text: shortened(text, SHOWN_CHARACTERS), details, score, marks: [], reasons };
}

/** Marks what each row has that the first lacks, and in the first, what any other lacks. */
function markDifferences([first, ...others]: ReportRow[]): void {
  const lost = new Uint8Array(first.text.length + 1);
  for (const row of others) {
    let [here, there] = [0, 0];
    for (const [change, { length }] of diff(first.text, row.text, undefined, true)) {
      if (change === diff.INSERT) row.marks.push(there, there + length);
      if (change === diff.DELETE) lost.fill(1, here, here + length);
      if (change !== diff.INSERT) here += length;
      if (change !== diff.DELETE) there += length;
    }
  }
  lost.forEach((mark, at) => {
    if (mark !== (lost[at - 1] ?? 0)) first.marks.push(at);
  });
}

async function writePage(
  title: string,
  noun: string,
  groups: AsyncIterable<ReportGroup> | Iterable<ReportGroup>,
  output: Output,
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
    <option value="input">In input order</option><option value="weakest">Weakest first</option><option value="largest">Largest first</option>
  </select>
  <output id="count"></output>
</form>
<main id="groups"></main>
<button id="more" type="button">Show more</button>
<noscript>This report needs JavaScript.</noscript>
<script id="data" type="application/json">[`;
  let count = 0;
  for await (const group of groups) {
    markDifferences(group);
    // Inside a script element, only < could end the data early.
    text += `${count++ > 0 ? ',' : ''}\n${safeJson(JSON.stringify(group)).replaceAll('<', '\\u003c')}`;
    if (count % GROUPS_PER_WRITE > 0) continue;
    await output.destination.write(text);
    text = '';
  }
  await output.finish(`${text}]</script>\n<script>(${drawReport})(${JSON.stringify(noun)})</script>\n</html>\n`);
}

export function reportGroups(
  title: string,
  records: Records,
  groups: DuplicateGroup[],
  { bestScores, explain }: ExplainedGrouping,
  output: Output,
): Promise<void> {
  function* rows(): Generator<ReportGroup> {
    for (const { ids } of groups)
      yield ids.map((id) => rowOf(records, id, bestScores[id], false, explain?.(id)?.reasons));
  }
  return writePage(title, 'group', rows(), output);
}

export function reportPairs(
  title: string,
  lefts: Records,
  rights: Records,
  batches: AsyncIterable<Joined[]>,
  output: Output,
  reasons?: Reasons,
): Promise<void> {
  async function* rows(): AsyncGenerator<ReportGroup> {
    for await (const pairs of batches) {
      for (const { left, right, score = null } of pairs) {
        const partner =
          right === undefined ? [] : [rowOf(rights, right, score, lefts !== rights, reasons?.(left, right))];
        yield [rowOf(lefts, left, score, lefts !== rights, reasons && []), ...partner];
      }
    }
  }
  return writePage(title, 'pair', rows(), output);
}
