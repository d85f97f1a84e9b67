/** Lists and separated values to numbered rows, with the text that each came from. */
import { IntList } from '../../support/int-list.js';
import { MAX_TEXT_LENGTH } from '../../support/limits.js';
import { countLineBreaks, isBlank, LINE_BREAK, rowTooLong, wholeLines, withoutFileMarks } from './lines.js';
import { type Dialect, Scanner, WHOLE_LINES } from './scanner.js';
import type { Reading, Row, Run } from './types.js';

/** A text from the line on which its rows may start. */
export interface Body {
  texts: AsyncIterable<string>;
  firstLine: number;
  /** Under `Needs.raw`: the byte-order mark and the lines passed over. */
  above: string;
}

/** Until so many lines have gone by without quoting, a cell of two lines is likelier than two stray quotes. */
const PLAIN_LINES = 20;

class RowReader {
  line: number;
  /** Under `Needs.raw`: the text since the last row. */
  between: string;
  /** The start of a record whose quote is still open. */
  rest = '';
  private readonly scanner: Scanner;
  private readonly dialect: Dialect;
  private readonly reading: Reading;
  private readonly firstRowLine: number;
  /** Many programs write tab-separated values with no quoting, which may show only far into the file. */
  private doubtsQuotes: boolean;
  private width = 0;
  private metStrayQuote = false;

  constructor({ firstLine, above }: Omit<Body, 'texts'>, dialect: Dialect, reading: Reading) {
    this.line = firstLine;
    this.between = above;
    this.scanner = new Scanner(dialect);
    this.dialect = dialect;
    this.reading = reading;
    this.firstRowLine = firstLine + (dialect.declared ? 1 : 0);
    this.doubtsQuotes = dialect.delimiter === '\t' && reading.options.quotes === undefined;
  }

  get backslashes(): boolean {
    return this.scanner.backslashes;
  }

  read(text: string, isLast: boolean): Row[] {
    const { scanner } = this;
    const keepsRaw = this.reading.needs.raw === true;
    const rows: Row[] = [];
    scanner.seek(text, 0);
    while (scanner.at < text.length) {
      const { line } = this;
      const start = scanner.at;
      scanner.mayGoOn = !isLast && text.length - start <= MAX_TEXT_LENGTH;
      let cells = scanner.next(this.dialect.quotes);
      if (cells === undefined && scanner.mayGoOn) break;
      if (cells === undefined || scanner.spansLines) cells = this.acrossLines(text, start, cells);
      if (scanner.at - start > MAX_TEXT_LENGTH && text.slice(start, scanner.at).trimEnd().length > MAX_TEXT_LENGTH)
        throw rowTooLong(this.reading, line);
      this.line++;
      if (line < this.firstRowLine || !tidy(cells, this.dialect)) {
        if (keepsRaw) this.between += text.slice(start, scanner.at);
        continue;
      }
      this.width = cells.length;
      if (keepsRaw) {
        rows.push({ cells, line, before: this.between, raw: text.slice(start, scanner.at) });
        this.between = '';
      } else rows.push({ cells, line });
    }
    this.rest = text.slice(scanner.at);
    return rows;
  }

  /** A stray quote is harmless within a line. Across lines, it would swallow the rows up to the next quote. */
  private acrossLines(text: string, start: number, cells: string[] | undefined): string[] {
    const { scanner, reading, line } = this;
    const record = text.slice(start, cells === undefined ? text.length : scanner.at).replace(/\r?\n$|\r$/, '');
    const isBroken = cells === undefined || scanner.swallows;
    if (this.doubtsQuotes && this.isPlainRows(record, isBroken)) {
      const note = `the quote on line ${line} is read as an ordinary character. Use --quotes if it opens a cell of several lines.`;
      if (!this.metStrayQuote) reading.guessed(`the quote on line ${line} as an ordinary character`, note);
      this.metStrayQuote = true;
      scanner.seek(text, start);
      return scanner.next(false) as string[];
    }
    if (isBroken) {
      if (record.length > MAX_TEXT_LENGTH) throw rowTooLong(reading, line);
      const remedy = 'Close it, or read quotes as ordinary characters with --no-quotes.';
      throw reading.malformed(`a quote in the row at line ${line} is not closed.`, remedy, { line });
    }
    this.doubtsQuotes &&= this.metStrayQuote;
    this.line += countLineBreaks(record);
    return cells;
  }

  /** Whether the lines of a record are each as wide as the row above, if their quotes mean nothing. */
  private isPlainRows(record: string, isBroken: boolean): boolean {
    const fits = (line: string): boolean => line.split('\t').length === this.width;
    if (isBroken) return fits(record.split(LINE_BREAK, 1)[0]);
    if (this.width < 2 || record.includes('""')) return false;
    const lines = record.split(LINE_BREAK).filter((line) => line !== '');
    return lines.every(fits) && (lines.length > 2 || this.line > PLAIN_LINES);
  }
}

/** Takes out what stands for nothing, and says whether anything is left. */
export function tidy(cells: string[], { quotes, delimiter }: Dialect): boolean {
  if (!quotes && delimiter === '\t') for (let i = 0; i < cells.length; i++) if (cells[i] === '\\N') cells[i] = '';
  const code = cells[0] === '' ? 0 : cells[0].charCodeAt(0);
  if (code > 32 && code < 127) return true;
  cells[0] = withoutFileMarks(cells[0]);
  return !cells.every(isBlank);
}

/** The rows that are not blank. Once they are read, `after` gives the text below the last. */
export function readDelimited(
  body: Body,
  dialect: Dialect,
  reading: Reading,
): { batches: AsyncIterable<Row[]>; after(): string } {
  const reader = new RowReader(body, dialect, reading);
  async function* batches(): AsyncGenerator<Row[]> {
    let waiting = '';
    const tooLong = (): Error => rowTooLong(reading, reader.line + countLineBreaks(waiting));
    for await (const lines of wholeLines(body.texts, tooLong)) {
      waiting += lines;
      // An open quote is tried again only when the text has doubled, which keeps the work linear.
      if (waiting.length < Math.min(2 * reader.rest.length, MAX_TEXT_LENGTH)) continue;
      const rows = reader.read(waiting, false);
      waiting = reader.rest;
      yield rows;
    }
    yield reader.read(waiting, true);
    if (reader.backslashes)
      reading.guessed(
        '\\" as a quote',
        '\\" within quotes is read as a quote. Use --no-quotes to keep cells as typed.',
      );
  }
  return { batches: batches(), after: () => reader.between };
}

/** Where each of some whole lines ends; or undefined if one may be blank, or starts with a file's mark. */
function endsOfRows(text: string, ends: IntList): Int32Array | undefined {
  ends.length = 0;
  for (let start = 0; start < text.length; ) {
    const code = text.charCodeAt(start);
    const end = text.indexOf('\n', start);
    if (end < 0 || code <= 32 || (code > 126 && isBlank(text[start]))) return undefined;
    ends.push(end);
    start = end + 1;
  }
  return ends.view();
}

/** The rows of a list, as `Contents.runs`. */
export async function* readRuns(body: Body, reading: Reading): AsyncGenerator<Run | Row[]> {
  const [reader, list] = [new RowReader(body, WHOLE_LINES, reading), new IntList()];
  for await (const lines of wholeLines(body.texts, () => rowTooLong(reading, reader.line), 2 ** 18)) {
    const text = lines.includes('\r') ? lines.replace(/\r\n?/g, '\n') : lines;
    const ends = text === '' || text.length > MAX_TEXT_LENGTH ? undefined : endsOfRows(text, list);
    yield ends === undefined ? reader.read(text, true) : { text: text.slice(0, -1), ends, line: reader.line };
    reader.line += ends?.length ?? 0;
  }
}

/**
 * Puts `prefixOf(cell)` at the start of each cell of some whole lines. It goes after an opening quote, even one that
 * is an ordinary character to us, since a spreadsheet would take that quote off.
 */
export function prefixCells(lines: string, dialect: Dialect, prefixOf: (cell: string) => string): string {
  const scanner = new Scanner(dialect);
  const found: [cell: string, at: number][] = [];
  scanner.onCell = (cell, start, enclosed) => {
    if (lines[start] !== '"') found.push([cell, start]);
    else found.push([enclosed ? cell : cell.replace(/^"([^"]*)"?/, '$1'), start + 1]);
  };
  scanner.seek(lines, lines.search(/[^\ufeff]|$/));
  while (scanner.at < lines.length) {
    const [start, count] = [scanner.at, found.length];
    if (scanner.next(dialect.quotes) !== undefined && !scanner.swallows) continue;
    found.length = count;
    scanner.seek(lines, start);
    scanner.next(false);
  }
  let [result, copied] = ['', 0];
  for (const [cell, at] of found) {
    const prefix = cell === '' ? '' : prefixOf(cell);
    if (prefix !== '') [result, copied] = [result + lines.slice(copied, at) + prefix, at];
  }
  return result + lines.slice(copied);
}
