/** Rows of cells to a table: finds the header, below any title, and fits every row to it. */
import { peek } from './peek.js';
import { countTitleRows, filledWidth, judgeFirstRow, SAMPLE_ROWS, SEARCHED_ROWS } from './titles.js';
import type { Batches, Contents, Reading, Row } from './types.js';

export { namesColumns, SAMPLE_ROWS } from './titles.js';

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

/** Gives a row the table's width, in place. */
function rowFitter(width: number, reading: Reading): (row: Row) => void {
  let noted = false;
  return ({ cells, line }) => {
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
  const rows = sample.slice(titles, titles + SAMPLE_ROWS);
  if (rows.length === 0) return { columns: [], batches: all, after };
  if (header === undefined) reportHeader(rows, sample[0].line, reading);

  // Separators at the end of every row make no column.
  const [first] = rows;
  const filled = Math.max(...rows.map(({ cells }) => filledWidth(cells)));
  const hasHeader = header !== false;
  const width = hasHeader ? Math.min(first.cells.length, filled) : Math.max(filled, first.cells.length);
  const topRows = sample.slice(0, hasHeader ? titles + 1 : 0);
  let top = topRows.map(({ before = '', raw = '' }) => before + raw).join('');
  async function* fitted(): AsyncGenerator<Row[]> {
    const fitRow = rowFitter(width, reading);
    let toSkip = topRows.length;
    for await (const batch of all) {
      const rows = toSkip === 0 ? batch : batch.slice(toSkip);
      toSkip -= batch.length - rows.length;
      if (top !== '' && rows.length > 0) [rows[0].before, top] = [top + (rows[0].before ?? ''), ''];
      for (const row of rows) if (row.cells.length !== width) fitRow(row);
      yield rows;
    }
  }
  return {
    columns: nameColumns(hasHeader ? first.cells : [], width, reading),
    batches: fitted(),
    hasHeader,
    after: () => top + after(),
  };
}
