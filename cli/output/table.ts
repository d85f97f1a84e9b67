/** Aligned columns for people to read. */
import { createRequire } from 'node:module';
import { styleText } from 'node:util';
import { forTerminal } from '../../src/io/formats/escape.js';
import { cellText, columnNames, type Printer, type View } from '../../src/io/formats/view.js';
import type { TextRange } from '../../src/search/highlight.js';

export interface TableStyle {
  colour: boolean;
  /** Texts are shortened until a row fits in this many columns. */
  width: number;
}

/** The widths are fixed once this many rows have been seen, so that the rest can stream. */
const MEASURED_ROWS = 1000;
const GAP = '  ';
/** No text is shortened to less than this, even if the row then has to wrap. */
const MIN_TEXT_WIDTH = 16;
/** Characters kept before the first mark when the start of a text is cut. */
const LEAD_IN = 12;

let stringWidth: ((text: string) => number) | undefined;

/** Some releases of Node cannot require an ES module when it is first needed. */
export async function loadWidths(): Promise<void> {
  if (!process.features.require_module) stringWidth ??= (await import('string-width')).default;
}

/** string-width is slow to load, and plain ASCII does not need it. */
function widthOf(text: string): number {
  if (/^[ -~]*$/.test(text)) return text.length;
  stringWidth ??= createRequire(import.meta.url)('string-width').default as (text: string) => number;
  return stringWidth(text);
}

/** The part of a text that fits in `width`, taken from around its first mark. */
function excerpt(text: string, ranges: readonly TextRange[], width: number): TextRange {
  if (width === Number.POSITIVE_INFINITY || (text.length <= 4 * width && widthOf(forTerminal(text)) <= width)) {
    return { start: 0, end: text.length };
  }
  const [first] = ranges;
  let start = first !== undefined && first.end >= width ? Math.max(0, first.start - Math.min(LEAD_IN, width >> 2)) : 0;
  if (/[\udc00-\udfff]/.test(text[start])) start--;
  let end = start;
  let room = width - (start > 0 ? 2 : 1);
  for (const { segment } of new Intl.Segmenter().segment(text.slice(start, start + 4 * width))) {
    room -= widthOf(forTerminal(segment));
    if (room < 0) break;
    end += segment.length;
  }
  return { start, end };
}

export function tablePrinter<T>(view: View<T>, style: TableStyle): Printer<T> {
  const shown = view.columns.flatMap(({ quiet }, column) => (quiet ? [] : [column]));
  const names = columnNames(view.columns);
  const paint = (look: Parameters<typeof styleText>[0], text: string): string =>
    style.colour && text !== '' ? styleText(look, text, { validateStream: false }) : text;
  let waiting: T[] | undefined = [];
  let widths: number[] = [];
  let limit = Number.POSITIVE_INFINITY;
  let numeric: boolean[] = [];

  const field = (text: string, place: number, ranges: readonly TextRange[]): string => {
    const { start, end } = excerpt(text, ranges, limit);
    const piece = (from: number, to: number): string =>
      forTerminal(text.slice(Math.max(from, start), Math.min(to, end)));
    const [before, after] = [start > 0 ? '…' : '', end < text.length ? '…' : ''];
    const marked = ranges.map(
      (range, i) =>
        piece(ranges[i - 1]?.end ?? 0, range.start) + paint(['bold', 'green'], piece(range.start, range.end)),
    );
    const body = before + marked.join('') + piece(ranges.at(-1)?.end ?? 0, end) + after;
    const padding = ' '.repeat(Math.max(0, widths[place] - widthOf(before + piece(start, end) + after)));
    return numeric[place] ? padding + body : body + padding;
  };
  const line = (item: T): string => {
    const cells = view.cells(item);
    const marks =
      view.marks !== undefined && (style.colour || limit < Number.POSITIVE_INFINITY) ? view.marks(item) : undefined;
    const fields = shown.map((column, place) =>
      field(shownText(cells[column], names[column]), place, marks?.column === column ? marks.ranges : []),
    );
    return `${fields.join(GAP).trimEnd()}\n`;
  };
  const start = (items: T[]): string => {
    const rows = items.slice(0, MEASURED_ROWS).map((item) => view.cells(item));
    numeric = shown.map((column) => rows.some((cells) => typeof cells[column] === 'number'));
    const measure = (text: string): number => widthOf(forTerminal(text.slice(0, 4 * style.width)));
    widths = shown.map((column) =>
      Math.max(measure(names[column]), ...rows.map((cells) => measure(shownText(cells[column], names[column])))),
    );
    limit = widthLimit(widths, style.width);
    widths = widths.map((width) => Math.min(width, limit));
    const heading = shown.map((column, place) => field(names[column], place, [])).join(GAP);
    waiting = undefined;
    return `${paint('dim', heading.trimEnd())}\n${items.map(line).join('')}`;
  };
  return {
    print(items) {
      if (waiting === undefined) return items.map(line).join('');
      waiting = waiting.concat(items);
      return waiting.length < MEASURED_ROWS ? '' : start(waiting);
    },
    end: () => (waiting === undefined || waiting.length === 0 ? '' : start(waiting)),
  };
}

/** Scores line up on their decimal point. */
function shownText(cell: string | number | undefined, column: string): string {
  return typeof cell === 'number' && column.endsWith('score') ? cell.toFixed(3) : cellText(cell);
}

/** The widest that a column may be for the row to fit. */
function widthLimit(widths: readonly number[], available: number): number {
  if (available === Number.POSITIVE_INFINITY) return available;
  const total = (limit: number): number =>
    widths.reduce((sum, width) => sum + Math.min(width, limit) + GAP.length, -GAP.length);
  let limit = available;
  while (limit > MIN_TEXT_WIDTH && total(limit) > available) limit--;
  return limit;
}
