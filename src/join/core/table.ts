import type { Side } from './side.js';

/** A side with its whole rows, which decisions, survivors, judgements and the review page read. */
export interface Table extends Side {
  /** A list has the one column `text`. */
  readonly columns: readonly string[];
  /** How many of those are the rows' own. The others are paths into them. */
  readonly width: number;
  /** The columns that make up `textOf`. A judgement replaces them with those that it compared. */
  compared: readonly number[];
  cells(id: number): readonly string[];
  /** By column, the values of those cells that hold several. Absent if none can. */
  listsOf?(id: number): (string[] | undefined)[] | undefined;
  /** The same for rows that are equal in every cell. Decisions name rows by it. */
  contentOf(id: number): string;
  /** The row as a message names it, and where the review page says that it is. */
  nameOf(id: number): string;
  placeOf(id: number, withFile: boolean): string;
  /** Set when the rows are pieces of prose, whose other columns only say where they are. */
  readonly isProse?: boolean;
}

/** The same for rows with the same filled cells, in any order of columns. A list's cell has no name. */
export function contentOf(names: readonly string[], cells: readonly string[]): string {
  const filled = cells.flatMap((cell, column) =>
    cell.trim() === '' ? [] : [JSON.stringify([names[column] ?? '', cell.trim()])],
  );
  return filled.sort().join('');
}

/** Like `contentOf`, for a row's cells in some columns. */
export function contentIn(table: Pick<Table, 'columns' | 'cells'>, id: number, columns: readonly string[]): string {
  const cells = table.cells(id);
  return contentOf(
    columns,
    columns.map((name) => cells[table.columns.indexOf(name)] ?? ''),
  );
}
