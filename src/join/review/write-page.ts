/** `--format html`: one page that needs no other file, with the results as data and a script that draws them. */
import { createHash } from 'node:crypto';
import { forHtml, safeJson } from '../../io/formats/escape.js';
import type { Report, ReportEntry } from './model/data.js';
import { PAGE_BODY } from './page/body.js';
import { PAGE_STYLE } from './page/style.js';
import { PAGE_SCRIPT } from './page-bundle.js';
import type { PageLines } from './page-lines.js';

const CHARACTERS_PER_WRITE = 1 << 17;

/** Inside a script element, only < could end the data early. */
function dataOf(value: unknown): string {
  return safeJson(JSON.stringify(value)).replaceAll('<', '\\u003c');
}

/** `rest` is called once the entries have been read, and before the lines are. */
export async function* writePage(
  title: string,
  entries: Iterable<ReportEntry>,
  lines: PageLines,
  rest: () => Omit<Report, 'entries' | 'lines' | 'columns' | 'classes' | 'remarks' | 'id'>,
): AsyncGenerator<string> {
  const heading = forHtml(title).replace(/\p{Cc}/gu, ' ');
  let text = `<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'; script-src 'unsafe-inline'">
<title>${heading}</title>
<style>${PAGE_STYLE}</style>
<h1>${heading}</h1>${PAGE_BODY}
<script id="data" type="application/json">{"entries":[`;
  // The browser keeps a review as actions on numbered entries and lines, which hold only for the same data and script.
  const hash = createHash('sha256').update(PAGE_SCRIPT);
  function* list(items: Iterable<unknown>): Generator<string> {
    let comma = '';
    for (const item of items) {
      const data = dataOf(item);
      hash.update(data);
      text += `${comma}\n${data}`;
      comma = ',';
      if (text.length < CHARACTERS_PER_WRITE) continue;
      yield text;
      text = '';
    }
  }
  yield* list(entries);
  const { commands, ...facts } = rest();
  text += '],"lines":[';
  yield* list(lines.all());
  const columns = lines.columns.map(({ sources: _, ...column }) => column);
  const all = { ...facts, columns, classes: lines.classes, remarks: [...lines.remarks.keys()] };
  const id = hash.update(dataOf(all)).digest('hex');
  yield `${text}],${dataOf({ ...all, commands, id }).slice(1)}</script>\n<script>${PAGE_SCRIPT}</script>\n</html>\n`;
}
