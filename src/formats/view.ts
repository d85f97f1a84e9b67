import type { TextRange } from '../search/highlight.js';

export type Cell = string | number | undefined;

export interface Column {
  name: string;
  /** A column of the user's keeps its name; one of ours gives way. */
  own: boolean;
  /** For people, a column that says nothing new is left out. Programs get the same columns every time. */
  quiet?: boolean;
}

/** How one kind of result is shown. */
export interface View<T> {
  columns: Column[];
  cells(item: T): Cell[];
  json(item: T): string;
  /** The parts of one cell to colour on a terminal. */
  marks?(item: T): { column: number; ranges: TextRange[] };
}

/** Turns results into text, a batch at a time. */
export interface Printer<T> {
  print(items: readonly T[]): string;
  end(): string;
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

/** Scores get four decimals. JSON has them in full. */
export function cellText(cell: Cell): string {
  if (typeof cell !== 'number') return cell ?? '';
  return String(Number.isInteger(cell) ? cell : Number(cell.toFixed(4)));
}
