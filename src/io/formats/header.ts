/** Rows of cells to a table: finds the header, below any title, and fits every row to it. */
import { peek } from './peek.js';
import { secondTableAt } from './second-table.js';
import { countTitleRows, filledWidth, judgeFirstRow, SAMPLE_ROWS, SEARCHED_ROWS } from './titles.js';
import type { Batches, Contents, Reading, Row } from './types.js';

export { namesColumns, SAMPLE_ROWS } from './titles.js';

/** Adds names until there are `width`. */
function nameColumns(columns: string[], cells: readonly string[], width: number, reading: Reading): string[] {
  const [names, copies] = [new Set(columns), new Map<string, number>()];
  for (let column = columns.length; column < width; column++) {
    const typed = cells[column]?.trim() || String(column + 1);
    let name = typed;
    while (names.has(name)) name = `${typed} (${copies.set(typed, (copies.get(typed) ?? 1) + 1).get(typed)})`;
    if (name !== typed) reading.note(`column ${column + 1} repeats the name "${typed}", so it is called "${name}".`);
    names.add(name);
    columns.push(name);
  }
  return columns;
}

/** Gives a row the table's width, in place. A cell under a blank at the end of the header adds a column. */
function rowFitter(columns: string[], headerWidth: number, reading: Reading): (row: Row) => void {
  let noted = false;
  return ({ cells, line }) => {
    if (filledWidth(cells) > columns.length && filledWidth(cells) <= headerWidth)
      nameColumns(columns, [], filledWidth(cells), reading);
    const width = columns.length;
    if (filledWidth(cells) > width) {
      const problem = `line ${line} has ${filledWidth(cells)} fields, but the table has ${width}.`;
      const remedy =
        'Put quotes around values that hold the separator, or set it with --delimiter. If the header is further down, use --skip-lines.';
      throw reading.malformed(problem, remedy, { line });
    }
    if (cells.length < width && !noted)
      reading.note(`line ${line} has fewer fields than the table; the rest are left blank.`);
    noted ||= cells.length < width;
    while (cells.length < width) cells.push('');
    cells.length = width;
  };
}

/** One long row among short ones has a separator that wanted quotes. If most are long, the header has left names out. */
function isShortHeader([header, ...rows]: readonly Row[]): boolean {
  const longer = rows.filter(({ cells }) => cells.length > header.cells.length);
  return (
    longer.length > 1 &&
    2 * longer.length >= rows.length &&
    longer.some(({ cells }) => filledWidth(cells) > header.cells.length)
  );
}

function reportHeader(rows: readonly Row[], topLine: number, reading: Reading): void {
  const [{ line }] = rows;
  const verdict = judgeFirstRow(rows, reading.options.columns);
  if (verdict === 'data')
    throw reading.ambiguous(
      `line ${line} looks like data, not column names.`,
      'Say which with --no-header or --header.',
    );
  const notes = [];
  if (line > topLine)
    notes.push(
      `the header is on line ${line}; what is above it is left out. Use --header if line ${topLine} is the header, or --skip-lines if another is.`,
    );
  if (verdict !== 'sure') notes.push(`line ${line} is taken as the header. Use --no-header if it is data.`);
  if (notes.length > 0) reading.guessed(`line ${line} as the header`, notes[0]);
  if (notes.length > 1) reading.note(notes[1]);
}

/**
 * `batches` must have no blank rows. Their row objects are passed on. The `before` and `raw` of titles and the header
 * go into the next row's `before`, or in front of `after` if no row follows.
 */
export async function withHeader(batches: Batches, reading: Reading, after = (): string => ''): Promise<Contents> {
  const { header } = reading.options;
  const { head, all } = await peek(batches, SEARCHED_ROWS);
  const sample = head.flat().slice(0, SEARCHED_ROWS);
  const titles = countTitleRows(sample, reading.options);
  const second = header === false ? -1 : secondTableAt(sample.slice(titles));
  const endLine = second < 0 ? Number.POSITIVE_INFINITY : sample[titles + second].line;
  const rows = sample.slice(titles, titles + SAMPLE_ROWS).filter(({ line }) => line < endLine);
  if (rows.length === 0) return { columns: [], batches: all, after };
  if (header === undefined) reportHeader(rows, sample[0].line, reading);
  if (second >= 0) {
    const note = `it has two tables, and the one on line ${rows[0].line} is read. Use --skip-lines ${endLine - 1} for the one on line ${endLine}.`;
    reading.guessed(`that the table ends above line ${endLine}`, note);
  }
  reading.leftOut += titles;

  // Separators at the end of every row make no column.
  const [first] = rows;
  const filled = Math.max(...rows.map(({ cells }) => filledWidth(cells)));
  const hasHeader = header !== false;
  const isShort = hasHeader && isShortHeader(rows);
  if (isShort)
    reading.guessed(
      'that the last columns have no names',
      'the header is shorter than the rows, so the last columns are named by their numbers.',
    );
  const width = isShort
    ? filled
    : hasHeader
      ? Math.min(first.cells.length, filled)
      : Math.max(filled, first.cells.length);
  const columns = nameColumns([], hasHeader ? first.cells : [], width, reading);
  let below = '';
  const topRows = sample.slice(0, hasHeader ? titles + 1 : 0);
  let top = topRows.map(({ before = '', raw = '' }) => before + raw).join('');
  async function* fitted(): AsyncGenerator<Row[]> {
    const fitRow = rowFitter(columns, isShort ? rows[1].cells.length : first.cells.length, reading);
    let toSkip = topRows.length;
    for await (const batch of all) {
      let rows = toSkip === 0 ? batch : batch.slice(toSkip);
      toSkip -= batch.length - rows.length;
      for (const { before = '', raw = '' } of second < 0 ? [] : rows.filter(({ line }) => line >= endLine)) {
        below += before + raw;
        reading.leftOut++;
      }
      if (second >= 0) rows = rows.filter(({ line }) => line < endLine);
      if (top !== '' && rows.length > 0) [rows[0].before, top] = [top + (rows[0].before ?? ''), ''];
      for (const row of rows) if (row.cells.length !== columns.length) fitRow(row);
      yield rows;
    }
  }
  return {
    columns,
    batches: fitted(),
    hasHeader,
    header: hasHeader ? first : undefined,
    after: () => top + below + after(),
  };
}
