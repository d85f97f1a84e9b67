/** A table to be judged, read into columns. */
import { conflict, overLimit } from '../../support/checks.js';
import { MAX_JUDGED_CELLS, MAX_JUDGED_ROWS } from '../../support/limits.js';
import { type Replacements, replaced } from '../../text/replace.js';
import type { Steps } from '../core/steps.js';
import type { Table } from '../core/table.js';
import type { Quantity, Reading } from './quantities.js';

export type Stamp = 'id' | 'timestamp';

/** What the user has said about a table's columns, by their places. */
export interface ColumnChoice {
  /** The columns to compare. None of those is set aside. */
  chosen?: readonly number[];
  /** Those that neither match rows nor tell them apart, and those that rules read. */
  ignored: readonly number[];
  ruled: readonly number[];
  /** Those that are known to hold ids or timestamps, whatever their values look like. */
  stamps?: ReadonlyMap<number, Stamp>;
}

export interface Column {
  name: string;
  /** Its place in the table. */
  number: number;
  /** Its distinct cells, trimmed, and for each row the number of its own. */
  texts: string[];
  ids: Int32Array;
  /** In a column of dates, amounts or places: per text, what it stands for. */
  quantities?: (Quantity | undefined)[];
  reading?: Reading;
  /** The table's columns that this one joins, such as a latitude and a longitude. */
  parts?: readonly Column[];
  /** For an id or a timestamp that is compared because nothing else identifies a row: how many rows are equal without it. */
  identifies?: number;
  /** Set if a rule reads it. */
  ruled?: boolean;
  stamp?: Stamp;
}

/** The share of a column that must have a form, since a few cells are always odd. */
export const MOSTLY = 0.9;

export function mostly<T>(items: ArrayLike<T> & Iterable<T>, test: (item: T) => boolean, share = MOSTLY): boolean {
  let misses = (1 - share) * items.length;
  for (const item of items) if (!test(item) && --misses < 0) return false;
  return true;
}

/** `createdAt` and `created_at` are both `created at`. */
export function headerWords(name: string): string {
  return name
    .replace(/([a-z])([A-Z])/g, '$1 $2')
    .replace(/[\s_.-]+/g, ' ')
    .trim()
    .toLowerCase();
}

export const ROWS_BETWEEN_PAUSES = 2 ** 14;

export function* readColumns(
  table: Pick<Table, 'columns' | 'count' | 'cells'>,
  { chosen, ignored = [], ruled, stamps }: Partial<ColumnChoice> = {},
  replace?: Replacements,
): Steps<Column[]> {
  if (table.count > MAX_JUDGED_ROWS) {
    throw overLimit('The number of rows to judge', table.count, MAX_JUDGED_ROWS, 'Split the table, or give a bound.');
  }
  const numbers = [...new Set(chosen ?? table.columns.keys())].filter((number) => !ignored.includes(number));
  if (numbers.length === 0 && ignored.length) throw conflict('Every column is ignored.', 'Leave one to compare.');
  const cells = numbers.length * table.count;
  if (cells > MAX_JUDGED_CELLS)
    throw overLimit('The number of cells to judge', cells, MAX_JUDGED_CELLS, 'Name the columns to compare.');
  const columns = numbers.map(
    (number): Column => ({
      name: table.columns[number],
      number,
      ruled: ruled?.includes(number),
      stamp: stamps?.get(number),
      texts: [],
      ids: new Int32Array(table.count),
    }),
  );
  const known = columns.map(() => new Map<string, number>());
  for (let id = 0; id < table.count; id++) {
    if (id % ROWS_BETWEEN_PAUSES === 0) yield;
    const cells = table.cells(id);
    columns.forEach(({ number, texts, ids }, at) => {
      const text = replaced(cells[number], replace).trim();
      let found = known[at].get(text);
      if (found === undefined) {
        found = texts.push(text) - 1;
        known[at].set(text, found);
      }
      ids[id] = found;
    });
  }
  return columns;
}
