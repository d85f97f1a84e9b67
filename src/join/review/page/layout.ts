/**
 * Fits a table's columns to the page. Where one band is too narrow for all, those that differ come first and wrap into further
 * bands, and those that do not are given once, below. So no width cuts a column off.
 */
import type { ReportColumn } from '../model/data.js';

const PIXELS_PER_CHARACTER = 8;
const PADDING = 14;
/** A longer text wraps, unless there is room to spare. */
const COMFORTABLE = 24;
const LONGEST_HEAD = 14;

export interface Band {
  columns: number[];
  /** In pixels. */
  widths: number[];
}

/** East Asian characters are about twice as wide, and capitals a little wider. */
function lengthOf(text: string): number {
  return (
    text.length +
    (text.match(/[\u2e80-\ud7ff\uff00-\uff60]/g)?.length ?? 0) +
    0.25 * (text.match(/[A-Z@]/g)?.length ?? 0)
  );
}

/** The first `own` rows count for the order. `rooms` are the pixels of the first band, and of each further one. */
export function layOut(
  columns: readonly ReportColumn[],
  rows: readonly (readonly string[])[],
  own: number,
  rooms: [number, number],
): { bands: Band[]; same: number[] } {
  const filled = [...columns.keys()].filter((column) => rows.some((cells) => cells[column] !== ''));
  const pixels = (characters: number): number => Math.ceil(PIXELS_PER_CHARACTER * characters + PADDING);
  const [wanted, full] = [new Map<number, number>(), new Map<number, number>()];
  for (const column of filled) {
    const longest = rows.reduce((most, cells) => Math.max(most, lengthOf(cells[column])), 0);
    const head = Math.min(LONGEST_HEAD, lengthOf(columns[column].name));
    wanted.set(column, pixels(Math.max(head, Math.min(longest, COMFORTABLE))));
    full.set(column, pixels(Math.max(head, longest)));
  }
  const sum = (list: number[], widths: Map<number, number>): number =>
    list.reduce((total, column) => total + (widths.get(column) as number), 0);
  const differs = (column: number, among: number): boolean =>
    rows.some((cells, at) => at < among && cells[column] !== rows[0][column]);
  // The first column says what the rows are, so it stays in front.
  const rankOf = (column: number): number => {
    if (column === filled[0] || rows.length === 1) return 0;
    if (!differs(column, rows.length)) return 4;
    return differs(column, own) ? (columns[column].compared ? 1 : 2) : 3;
  };
  const fits = sum(filled, wanted) <= rooms[0];
  const order = fits ? filled : filled.filter((column) => rankOf(column) < 4).sort((a, b) => rankOf(a) - rankOf(b));
  const lists: number[][] = [[]];
  for (const column of order) {
    const last = lists[lists.length - 1];
    if (last.length > 0 && sum([...last, column], wanted) > rooms[Math.min(1, lists.length - 1)]) lists.push([column]);
    else last.push(column);
  }
  const bands = lists.map((list, at): Band => {
    const [room, least, most] = [rooms[Math.min(1, at)], sum(list, wanted), sum(list, full)];
    const share = Math.min(1, Math.max(0, room - least) / Math.max(1, most - least));
    const widths = list.map((column) => {
      const width = wanted.get(column) as number;
      return Math.min(room, Math.floor(width + share * ((full.get(column) as number) - width)));
    });
    return { columns: list, widths };
  });
  return { bands, same: filled.filter((column) => !order.includes(column)) };
}
