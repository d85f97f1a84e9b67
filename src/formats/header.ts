/** Rows of cells to a table: finds the header, below any title, and fits every row to it. */
import { isHeaderWord, isNumeric, plainName } from './columns.js';
import { isBlank } from './lines.js';
import { peek } from './peek.js';
import type { Batches, Contents, Reading, SourceRow } from './types.js';

export const SAMPLE_ROWS = 200;
/** A title, a subtitle, a date and some comments. */
const MAX_TITLE_ROWS = 12;

function filledWidth(cells: readonly string[]): number {
  return cells.findLastIndex((cell) => !isBlank(cell)) + 1;
}

export function commonest(values: readonly number[]): number {
  const counts = new Map<number, number>();
  for (const value of values) counts.set(value, (counts.get(value) ?? 0) + 1);
  return [...counts].sort((a, b) => b[1] - a[1] || b[0] - a[0])[0]?.[0] ?? 0;
}

function namesWanted(cells: readonly string[], wanted: readonly string[] = []): boolean {
  const names = wanted.filter((name) => !isNumeric(name)).map(plainName);
  return cells.some((cell) => names.includes(plainName(cell)));
}

/** Whether a row names a column that was asked for, or has a word that usually heads one. */
export function namesColumns(cells: readonly string[], wanted?: readonly string[]): boolean {
  return cells.some(isHeaderWord) || namesWanted(cells, wanted);
}

/** For each column that holds only numbers below the first row, whether the first row has one too. */
function numbersInFirstRow([first, ...rest]: readonly SourceRow[]): boolean[] {
  return first.cells.flatMap((cell, column) => {
    const below = rest.map(({ cells }) => cells[column] ?? '').filter((value) => !isBlank(value));
    return !isBlank(cell) && below.length > 0 && below.every(isNumeric) ? [isNumeric(cell)] : [];
  });
}

export function startsWithHeader(rows: readonly SourceRow[], wanted?: readonly string[]): boolean {
  return namesColumns(rows[0].cells, wanted) || numbersInFirstRow(rows).includes(false);
}

/** How many rows come before the header: those that fill only a corner of the table's width, or a blank line sets off. */
export function countTitleRows(rows: readonly SourceRow[], wanted?: readonly string[]): number {
  const width = commonest(rows.map(({ cells }) => filledWidth(cells)));
  const names = (row: SourceRow): boolean => namesColumns(row.cells, wanted);
  const isTitle = (row: SourceRow, next: SourceRow): boolean => {
    const filled = filledWidth(row.cells);
    if (!names(row) && namesWanted(next.cells, wanted)) return true;
    if (width === 1) return next.line > row.line + 1 && !names(row) && names(next);
    if (filled === 1) return !names(row) || names(next);
    return !names(row) && (filled <= width / 2 || (next.line > row.line + 1 && names(next)));
  };
  let count = 0;
  while (count < Math.min(MAX_TITLE_ROWS, rows.length - 1) && isTitle(rows[count], rows[count + 1])) count++;
  return count;
}

function nameColumns(cells: readonly string[], width: number, reading: Reading): string[] {
  const names = new Set<string>();
  for (let column = 0; column < width; column++) {
    const typed = cells[column]?.trim() || String(column + 1);
    let name = typed;
    for (let copy = 2; names.has(name); copy++) name = `${typed} (${copy})`;
    if (name !== typed) reading.note(`column ${column + 1} repeats the name "${typed}", so it is called "${name}".`);
    names.add(name);
  }
  return [...names];
}

async function* fitRows(
  batches: Batches,
  afterLine: number,
  width: number,
  reading: Reading,
): AsyncGenerator<SourceRow[]> {
  let noted = false;
  for await (const batch of batches) {
    const rows = batch.filter((row) => row.line > afterLine);
    for (const { cells, line } of rows) {
      if (cells.length > width && filledWidth(cells) > width) {
        const remedy = 'Put quotes around values that hold the separator, or set it with --delimiter.';
        throw reading.malformed(`line ${line} has ${filledWidth(cells)} fields, but the table has ${width}.`, remedy, {
          line,
        });
      }
      if (cells.length < width && !noted)
        reading.note(`line ${line} has fewer fields than the table; the rest are left blank.`);
      noted ||= cells.length < width;
      while (cells.length < width) cells.push('');
      cells.length = width;
    }
    yield rows;
  }
}

/** `batches` must have no blank rows. */
export async function withHeader(batches: Batches, reading: Reading): Promise<Contents> {
  const { header, columns: wanted } = reading.options;
  const { head, all } = await peek(batches, SAMPLE_ROWS);
  const sample = head.flat().slice(0, SAMPLE_ROWS);
  const titles = header === undefined ? countTitleRows(sample, wanted) : 0;
  const rows = sample.slice(titles);
  if (rows.length === 0) return { columns: [], batches: all };
  const [first] = rows;
  if (header === undefined && !startsWithHeader(rows, wanted) && numbersInFirstRow(rows).includes(true)) {
    throw reading.ambiguous(
      `line ${first.line} looks like data, not column names.`,
      'Say which with --no-header or --header.',
    );
  }
  if (titles > 0)
    reading.note(
      `the header is on line ${first.line}; what is above it is left out. Use --header if line ${sample[0].line} is the header.`,
    );
  if (header === undefined && !startsWithHeader(rows, wanted))
    reading.note(`line ${first.line} is taken as the header. Use --no-header if it is data.`);

  // Separators at the end of every row make no column.
  const filled = Math.max(...rows.map(({ cells }) => filledWidth(cells)));
  const hasHeader = header !== false;
  const width = hasHeader ? Math.min(first.cells.length, filled) : Math.max(filled, first.cells.length);
  return {
    columns: nameColumns(hasHeader ? first.cells : [], width, reading),
    batches: fitRows(all, hasHeader ? first.line : 0, width, reading),
    hasHeader,
  };
}
