import type { TextRange } from '../../search/highlight.js';
import type { KeptRow, Original } from './types.js';

export type Cell = string | number | undefined;

export interface Column {
  name: string;
  /** A column of the user's keeps its name; one of ours gives way. */
  own: boolean;
  /** For people, a column that says nothing new is left out. Programs get the same columns every time. */
  quiet?: boolean;
  /** Its cells came from CSV or TSV. */
  verbatim?: boolean;
  fromWindows?: FromWindows;
  /** Where its cells are stored, if that is in a workbook or Parquet. `side` is 1 for the right table of a pair, and else 0. */
  origin?: { original: Original; side: number; column: number };
  /** In place of that, the format of several such files that cannot be copied as one. */
  anewAs?: Original['format'];
}

/**
 * A sign that the result will be opened in Excel, which needs a byte-order mark to read UTF-8. A `workbook` gets a note
 * about that. A `text` that Excel could read as it came gets the mark.
 */
export type FromWindows = 'workbook' | 'text';

/** How one kind of result is shown. */
export interface View<T> {
  columns: Column[];
  cells(item: T): Cell[];
  json(item: T): string;
  /** One of `CELL_TYPES` for each cell that came with a type. */
  types?(item: T): (string | undefined)[];
  /** By side, the row that the columns with an `origin` are copied from. */
  sources?(item: T): (KeptRow | undefined)[];
  /** Whether it is a user's table itself, perhaps with more columns after its own. */
  isWhole?: boolean;
  /** The parts of one cell to colour on a terminal. */
  marks?(item: T): { column: number; ranges: TextRange[] };
}

export type Piece = string | readonly Uint8Array[];

/** Turns results into text or bytes, a batch at a time. */
export interface Printer<T> {
  print(items: readonly T[]): Piece;
  end(): Piece | AsyncIterable<Piece>;
}

export function ownColumns(...names: string[]): Column[] {
  return names.map((name) => ({ name, own: true }));
}

/** Our names get underscores in front until they differ from the user's. */
export function columnNames(columns: readonly Column[]): string[] {
  const taken = new Set(columns.filter(({ own }) => !own).map(({ name }) => name.toLowerCase()));
  return columns.map(({ name, own }) => {
    let free = name;
    while (own && taken.has(free)) free = `_${free}`;
    return free;
  });
}

const REMEMBERED_SCORES = 4096;
const rounded = new Map<number, string>();

/** Scores get four decimals. JSON has them in full. */
export function cellText(cell: Cell): string {
  if (typeof cell !== 'number') return cell ?? '';
  if (Number.isInteger(cell)) return String(cell);
  // Most scores recur, and rounding takes longer than all else in a line.
  if (rounded.size > REMEMBERED_SCORES) rounded.clear();
  return rounded.get(cell) ?? (rounded.set(cell, String(Number(cell.toFixed(4)))).get(cell) as string);
}
