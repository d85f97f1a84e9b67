/** Tells a header from data, and from the titles and comments above it. */
import { isHeaderWord, isNumeric, isWholeHeaderWord, plainName } from './columns.js';
import { countLineBreaks, isBlank } from './lines.js';
import type { SourceOptions, SourceRow } from './types.js';

export const SAMPLE_ROWS = 200;
/** The rows in which a header is looked for. Below them, it takes `skipLines`. */
export const SEARCHED_ROWS = 1000;
/** A title, a subtitle, a date and some comments. More than that needs a plain header below it. */
const MAX_TITLE_ROWS = 12;
/** The share of the rows below a long preamble that must be as wide as their header. */
const FULL_ROWS = 0.8;
const COMMENT = /^\s*(#|\/\/|%)/;
const YEAR_OR_DATE = /^\s*((1[89]|20)\d\d([-/.]\d\d?){0,2}|\d\d?[-/.]\d\d?[-/.]\d{2,4})\s*$/;
/** Censuses are so far apart. */
const MOST_YEARS_APART = 10;

type Rows = readonly SourceRow[];

export function filledWidth(cells: readonly string[]): number {
  return cells.findLastIndex((cell) => !isBlank(cell)) + 1;
}

export function commonest(values: readonly number[]): number {
  const counts = new Map<number, number>();
  for (const value of values) counts.set(value, (counts.get(value) ?? 0) + 1);
  return [...counts].sort((a, b) => b[1] - a[1] || b[0] - a[0])[0]?.[0] ?? 0;
}

export function isAfterGap(rows: Rows, at: number): boolean {
  const { line, cells } = rows[at - 1];
  return rows[at].line > line + 1 + countLineBreaks(cells.join());
}

function namesWanted(cells: readonly string[], wanted: readonly string[] = []): boolean {
  const names = wanted.filter((name) => !isNumeric(name)).map(plainName);
  return cells.some((cell) => names.includes(plainName(cell)));
}

/** Whether a row names a column that was asked for, or has a word that usually heads one. */
export function namesColumns(cells: readonly string[], wanted?: readonly string[]): boolean {
  return cells.some(isHeaderWord) || namesWanted(cells, wanted);
}

/** What the first row has over each column of numbers. A label is a year over amounts, or one of 1, 2, 3. */
function topsOfNumbers([{ cells }, ...rest]: Rows): ('word' | 'label' | 'value')[] {
  return cells.flatMap((cell, column) => {
    const below = rest.map((row) => row.cells[column] ?? '').filter((value) => !isBlank(value));
    if (isBlank(cell) || below.length === 0 || !below.every(isNumeric)) return [];
    if (!isNumeric(cell)) return 'word';
    const counts = [-1, 1].some((step) => Number.parseFloat(cells[column + step]) === Number(cell) + step);
    return counts || (YEAR_OR_DATE.test(cell) && !below.every((value) => YEAR_OR_DATE.test(value))) ? 'label' : 'value';
  });
}

/** Whether the first row's numbers are all years a few apart, in order, or all dates; and stand over other numbers. */
function isHeaderOfPeriods([{ cells }, ...rest]: Rows): boolean {
  const columns = [...cells.keys()].filter((column) => isNumeric(cells[column]));
  const isPeriod = (cell = ''): boolean => YEAR_OR_DATE.test(cell);
  const steps = columns.slice(1).map((column, at) => Number(cells[column]) - Number(cells[columns[at]]));
  const isSeries =
    steps.every(Number.isNaN) || steps.every((step) => step * steps[0] > 0 && Math.abs(step) <= MOST_YEARS_APART);
  const below = rest.flatMap((row) => columns.map((column) => row.cells[column] ?? '')).filter(isNumeric);
  return (
    steps.length > 0 &&
    isSeries &&
    columns.every((column) => isPeriod(cells[column])) &&
    2 * below.filter(isPeriod).length < below.length
  );
}

/** What the first row is: a header surely or probably, data, or unknown where nothing speaks either way. */
export function judgeFirstRow(rows: Rows, wanted?: readonly string[]): 'sure' | 'probable' | 'data' | 'unknown' {
  const { cells } = rows[0];
  const tops = topsOfNumbers(rows);
  if (namesWanted(cells, wanted) || tops.includes('word')) return 'sure';
  const words = cells.filter(isHeaderWord);
  if (words.length === 0) return tops.length === 0 ? 'unknown' : isHeaderOfPeriods(rows) ? 'probable' : 'data';
  // "The Green Code" ends like "Postal Code", so one such cell alone is outweighed by numbers that fit their columns.
  const isPlain = words.length > 1 || isWholeHeaderWord(words[0]) || !words[0].trim().includes(' ');
  if (tops.includes('value')) return isPlain ? 'probable' : 'data';
  return isPlain || tops.length > 0 ? 'sure' : 'probable';
}

export function startsWithHeader(rows: Rows, wanted?: readonly string[]): boolean {
  return ['sure', 'probable'].includes(judgeFirstRow(rows, wanted));
}

export function isComment({ cells }: SourceRow): boolean {
  // A cell that is only the sign heads a column of numbers.
  return COMMENT.test(cells[0]) && !(cells.length > 1 && cells[0].trim().length === 1);
}

/** A block of comments at the top. Its last line may be the header, as in `#chrom,start`. */
function countComments(rows: Rows, wanted?: readonly string[]): number {
  const count = rows.findIndex((row) => !isComment(row));
  const rest = rows.slice(count, count + SAMPLE_ROWS);
  if (count <= 0 || 2 * rest.filter(isComment).length >= rest.length) return 0;
  const width = commonest(rest.map(({ cells }) => cells.length));
  const [last, next] = [rows[count - 1].cells, rest[0].cells];
  if (width === 1) return namesColumns(next, wanted) && !namesColumns(last, wanted) ? count : 0;
  if (filledWidth(last) < Math.min(width, filledWidth(next)) && !namesWanted(last, wanted))
    return filledWidth(last) === 1 || startsWithHeader(rest, wanted) ? count : count - 1;
  const words = (cells: string[]): number => cells.filter((cell) => namesColumns([cell], wanted)).length;
  if (words(next) > words(last) && judgeFirstRow(rest, wanted) === 'sure') return count;
  // Rows such as "#1,Ann" are as wide as the table, and are no comments.
  const full = rows.findIndex(({ cells }) => filledWidth(cells) === width);
  return full >= 0 && full < count ? full : count;
}

/** The rows that fill only a corner of the table's width, or that a blank line sets off. */
function countTitles(rows: Rows, wanted?: readonly string[]): number {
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
  if (count === 0 || !areData(rows, count, wanted)) return count;
  while (count > 0 && !isAfterGap(rows, count)) count--;
  return count;
}

/** Whether narrow rows are more likely a header and data, above a row that has a note beside it, than titles above a header. */
function areData(rows: Rows, count: number, wanted?: readonly string[]): boolean {
  const below = rows.slice(count);
  if (namesColumns(below[0].cells, wanted) || isAfterGap(rows, count)) return false;
  const shapeOf = ({ cells: [cell] }: SourceRow): string =>
    `${cell.split(' ').length} ${/\d/.test(cell)} ${cell.includes(':')}`;
  const shapes = new Set(below.slice(1).map(shapeOf));
  const narrow = filledWidth(rows[count - 1].cells);
  const recur = below.filter(({ cells }) => filledWidth(cells) <= narrow).length > below.length / 5;
  const isPadded = rows[0].cells.length >= below[0].cells.length;
  if (startsWithHeader(below, wanted)) return false;
  return recur || (count > (isPadded ? 1 : 2) && rows.slice(1, count).every((row) => shapes.has(shapeOf(row))));
}

/** Whether rows above a wider table are one of their own, and not settings with their values. */
function isTable(rows: Rows, isSetOff: boolean, wanted?: readonly string[]): boolean {
  const width = filledWidth(rows[0].cells);
  const full = rows.filter(({ cells }) => filledWidth(cells) === width).length;
  if (width < 2 || rows.length < 3 || full < FULL_ROWS * rows.length) return false;
  // The first of a list of settings may well be a word above numbers.
  const isHeaded =
    rows[0].cells.filter((cell) => namesColumns([cell], wanted)).length > 1 ||
    ((isSetOff || width > 2) && topsOfNumbers(rows).includes('word'));
  const values = new Set(rows.map(({ cells }) => cells[1]));
  return isHeaded || (isSetOff && (width > 2 || (values.size > 1 && values.size < rows.length / 2)));
}

/** Any number of narrow rows, such as an instrument's settings, above a wider table that has a header. */
function countPreamble(rows: Rows, wanted?: readonly string[]): number {
  const widths = rows.map(({ cells }) => filledWidth(cells));
  const width = Math.max(0, ...widths);
  const count = widths.indexOf(width);
  const table = rows.slice(count, count + SAMPLE_ROWS);
  if (count < 2 || table.length < 3 || isTable(rows.slice(0, count), isAfterGap(rows, count), wanted)) return 0;
  // Where rows are padded to the table's width, a header may just leave its last columns unnamed.
  const isPadded = rows[0].cells.length >= width;
  if (isPadded && widths[0] > width / 2 && startsWithHeader(rows, wanted)) return 0;
  const isFull = table.filter(({ cells }) => cells.length >= width).length >= FULL_ROWS * table.length;
  const [{ cells }] = table;
  // Failing a word that tells, a comma in prose is told from a separator by the space after it.
  const isNames = !cells.some((cell) => isNumeric(cell) || cell.startsWith(' '));
  const isLong = count > MAX_TITLE_ROWS && !isPadded && !namesColumns(rows[0].cells, wanted);
  return isFull && isNames && (judgeFirstRow(table, wanted) === 'sure' || isLong) ? count : 0;
}

/** How many rows come before the header. None do if the options say where the table starts. */
export function countTitleRows(rows: Rows, { header, skipLines, columns }: SourceOptions): number {
  if (header !== undefined || skipLines !== undefined) return 0;
  const comments = countComments(rows, columns);
  const titles = comments + countTitles(rows.slice(comments, comments + SAMPLE_ROWS), columns);
  const isSettled = titles - comments < MAX_TITLE_ROWS && namesWanted(rows[titles]?.cells ?? [], columns);
  if (isSettled) return titles;
  // Titles that reach their limit are only the start of a preamble.
  const from = titles - comments < MAX_TITLE_ROWS ? titles : comments;
  return Math.max(titles, from + countPreamble(rows.slice(from), columns));
}
