/** `--format html`: one page that needs no other file, with the results as data and a script that draws them. */
import { createHash } from 'node:crypto';
import { forHtml, safeJson } from '../../io/formats/escape.js';
import type { Report, ReportEntry } from './model/data.js';
import { PAGE_BODY } from './page/body.js';
import { PAGE_STYLE } from './page/style.js';
import { PAGE_SCRIPT } from './page-bundle.js';
import type { PageLines } from './page-lines.js';

const CHARACTERS_PER_PIECE = 50_000;

/** As the text of an element, in which only these two could be read as markup. */
function dataOf(value: unknown): string {
  return safeJson(JSON.stringify(value)).replaceAll('<', '\\u003c').replaceAll('&', '\\u0026');
}

/** `rest` is called once the entries have been read, and before the lines are. */
export async function* writePage(
  title: string,
  entries: Iterable<ReportEntry>,
  lines: PageLines,
  rest: () => Omit<Report, 'entries' | 'lines' | 'columns' | 'classes' | 'remarks' | 'reasons' | 'id'>,
): AsyncGenerator<string> {
  const heading = forHtml(title).replace(/\p{Cc}/gu, ' ');
  yield `<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'; script-src 'unsafe-inline'">
<title>${heading}</title>
<style>${PAGE_STYLE}</style>
<h1>${heading}</h1>${PAGE_BODY}
<div id="data" hidden>`;
  // The browser keeps a review as actions on numbered entries and lines, which hold only for the same data and script.
  const hash = createHash('sha256').update(PAGE_SCRIPT);
  function* pieces(name: keyof Report, items: Iterable<unknown>): Generator<string> {
    let text = '';
    const piece = (): string => {
      hash.update(text);
      return `\n<p>{"${name}":[${text.slice(1)}]}</p>`;
    };
    for (const item of items) {
      text += `,${dataOf(item)}`;
      if (text.length < CHARACTERS_PER_PIECE) continue;
      yield piece();
      text = '';
    }
    yield piece();
  }
  yield* pieces('entries', entries);
  const { commands, ...facts } = rest();
  yield* pieces('lines', lines.all());
  const all = {
    ...facts,
    columns: lines.columns.map(({ sources: _, ...column }) => column),
    classes: lines.classes,
    remarks: [...lines.remarks.keys()],
    reasons: Array.from(lines.reasons.keys(), (list) => JSON.parse(list)),
  };
  const id = hash.update(dataOf(all)).digest('hex');
  yield `\n<p>${dataOf({ ...all, commands, id })}</p>\n</div>\n<script>${PAGE_SCRIPT}</script>\n</html>\n`;
}
