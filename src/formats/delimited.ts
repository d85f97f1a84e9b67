/** Separated values to rows of cells, through csv-parse. */
import { pipeline } from 'node:stream';
import { type CsvError, type Options, parse } from 'csv-parse';
import { parse as parseText } from 'csv-parse/sync';
import { GramsieveError } from '../errors.js';
import { MAX_TEXT_LENGTH } from '../limits.js';
import { countLineBreaks, isBlank, LINE_BREAK, readLines, rowTooLong, withoutFileMarks } from './lines.js';
import type { Reading, SourceRow } from './types.js';

export interface Dialect {
  delimiter: string;
  /** Whether a field may be quoted. Without quotes, a tab-separated `\N` is an empty value, as in IMDb's files. */
  quotes: boolean;
  /** Whether the spaces after a separator belong to it. */
  spaced: boolean;
  /** Lines to pass over, such as Excel's `sep=`. */
  skipLines: number;
}

const ROWS_PER_BATCH = 1024;
const QUOTE_REMEDY = 'Close it, or read quotes as ordinary characters with --no-quotes.';

function parserOptions({ delimiter, quotes, spaced }: Dialect): Options {
  return {
    delimiter,
    quote: quotes,
    ltrim: spaced,
    record_delimiter: ['\r\n', '\n', '\r'],
    relax_column_count: true,
    relax_quotes: true,
  };
}

/** Gives records their line numbers, and drops the blank ones. */
class Numbering {
  line = 1;

  rowOf(cells: string[], skipLines: number): SourceRow | undefined {
    const { line } = this;
    this.line += cells.reduce((lines, cell) => lines + countLineBreaks(cell), 1);
    cells[0] = withoutFileMarks(cells[0]);
    return line <= skipLines || cells.every(isBlank) ? undefined : { cells, line };
  }
}

/** The rows of the start of a file. It may end within a quoted field. */
export function parseSample(text: string, dialect: Dialect, most: number): SourceRow[] {
  const numbering = new Numbering();
  const records = parseText(text, { ...parserOptions(dialect), skip_records_with_error: true, to: most }) as string[][];
  return records.flatMap((cells) => numbering.rowOf(cells, dialect.skipLines) ?? []);
}

/** Whether every quote in the start of a file is where the CSV rules allow one. */
export function quotesAreRegular(text: string, delimiter: string, complete: boolean): boolean {
  try {
    parseText(text, {
      ...parserOptions({ delimiter, quotes: true, spaced: false, skipLines: 0 }),
      relax_quotes: false,
    });
    return true;
  } catch (error) {
    return !complete && (error as CsvError).code === 'CSV_QUOTE_NOT_CLOSED';
  }
}

async function* readUnquoted(
  texts: AsyncIterable<string>,
  dialect: Dialect,
  reading: Reading,
): AsyncGenerator<SourceRow[]> {
  const clean = (cell: string): string => {
    if (cell === '\\N' && dialect.delimiter === '\t') return '';
    return dialect.spaced ? cell.trimStart() : cell;
  };
  for await (const lines of readLines(texts, reading)) {
    const rows = lines.map(({ cells, line }) => ({ cells: cells[0].split(dialect.delimiter).map(clean), line }));
    yield rows.filter((row) => row.line > dialect.skipLines && !row.cells.every(isBlank));
  }
}

/** Stops a line of nothing but separators, which csv-parse's own limit does not count. */
async function* limitLines(texts: AsyncIterable<string>, tooLong: () => Error): AsyncGenerator<string> {
  let length = 0;
  for await (const text of texts) {
    length = LINE_BREAK.test(text) ? 0 : length + text.length;
    if (length > MAX_TEXT_LENGTH) throw tooLong();
    yield text;
  }
}

async function* readQuoted(
  texts: AsyncIterable<string>,
  dialect: Dialect,
  reading: Reading,
): AsyncGenerator<SourceRow[]> {
  const numbering = new Numbering();
  let rows: SourceRow[] = [];
  const unclosed = (line: number): Error =>
    reading.malformed(`a quote in the row at line ${line} is not closed.`, QUOTE_REMEDY, { line });
  const parser = parse({ ...parserOptions(dialect), raw: true, max_record_size: 3 * MAX_TEXT_LENGTH });
  // An error on either side also ends the loop below, which reports it.
  pipeline(
    limitLines(texts, () => rowTooLong(reading, numbering.line)),
    parser,
    () => {},
  );
  try {
    for await (const { record, raw } of parser as AsyncIterable<{ record: string[]; raw: string }>) {
      // A stray quote is harmless within a line. Across lines, it would swallow the rows up to the next quote.
      const swallowed = (cell: string): boolean =>
        cell.startsWith('"') && LINE_BREAK.test(cell) && !raw.includes(`"${cell.replaceAll('"', '""')}"`);
      if (record.some(swallowed)) throw unclosed(numbering.line);
      const row = numbering.rowOf(record, dialect.skipLines);
      if (row !== undefined && rows.push(row) === ROWS_PER_BATCH) {
        yield rows;
        rows = [];
      }
    }
  } catch (error) {
    if (error instanceof GramsieveError) throw error;
    const { code, message, raw, lines } = error as CsvError & { raw?: string; lines: number };
    const line = Math.max(numbering.line, lines - countLineBreaks(raw?.trimEnd() ?? ''));
    if (code === 'CSV_MAX_RECORD_SIZE') throw rowTooLong(reading, line);
    throw code === 'CSV_QUOTE_NOT_CLOSED' ? unclosed(line) : reading.malformed(`${message}.`, QUOTE_REMEDY, { line });
  }
  yield rows;
}

export function readDelimited(
  texts: AsyncIterable<string>,
  dialect: Dialect,
  reading: Reading,
): AsyncGenerator<SourceRow[]> {
  return dialect.quotes ? readQuoted(texts, dialect, reading) : readUnquoted(texts, dialect, reading);
}
