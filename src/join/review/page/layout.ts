/**
 * Fits a table's columns to the page. Where one band is too narrow for all, those that say most come first and wrap into further
 * bands, and those that are the same in all rows are given once, below. So no width cuts a column off.
 */
import type { ReportColumn } from '../model/data.js';

const PADDING = 14;
/** A longer text wraps, unless there is room to spare. */
const COMFORTABLE = 170;
const MEASURED_CHARACTERS = 200;
const [CELL_FONT, HEAD_FONT] = ['600 14px system-ui, sans-serif', 'bold 12.8px system-ui, sans-serif'];

export interface Band {
  columns: number[];
  /** In pixels. */
  widths: number[];
}

let ruler: CanvasRenderingContext2D | undefined;

function widest(texts: readonly string[], font: string): number {
  ruler ??= document.createElement('canvas').getContext('2d') as CanvasRenderingContext2D;
  ruler.font = font;
  let most = 0;
  for (const text of new Set(texts)) most = Math.max(most, ruler.measureText(text.slice(0, MEASURED_CHARACTERS)).width);
  return Math.ceil(most) + PADDING;
}

/** `rooms` are the pixels of the first band, and of each further one. */
export function layOut(
  columns: readonly ReportColumn[],
  rows: readonly (readonly string[])[],
  rooms: [number, number],
): { bands: Band[]; same: number[] } {
  const filled = [...columns.keys()].filter((column) => rows.some((cells) => cells[column] !== ''));
  const [wanted, full, ranks]: number[][] = [[], [], []];
  for (const column of filled) {
    const { name, compared, isLeading } = columns[column];
    const texts = rows.map((cells) => cells[column]);
    const [longest, head] = [widest(texts, CELL_FONT), widest(name.split(' '), HEAD_FONT)];
    wanted[column] = Math.min(COMFORTABLE, Math.max(longest, head));
    full[column] = Math.max(longest, widest([name], HEAD_FONT));
    const values = new Set(texts.filter(Boolean)).size;
    ranks[column] = isLeading || rows.length === 1 ? 0 : values > 1 ? (compared ? 1 : 2) : texts.includes('') ? 3 : 4;
  }
  const sum = (list: number[], widths: number[]): number => list.reduce((total, column) => total + widths[column], 0);
  const fits = sum(filled, wanted) <= rooms[0];
  const order = fits ? filled : filled.filter((column) => ranks[column] < 4).sort((a, b) => ranks[a] - ranks[b]);
  const lists: number[][] = [[]];
  for (const column of order) {
    const last = lists[lists.length - 1];
    if (last.length > 0 && sum([...last, column], wanted) > rooms[Math.min(1, lists.length - 1)]) lists.push([column]);
    else last.push(column);
  }
  const bands = lists.map((list, at): Band => {
    const [room, least, most] = [rooms[Math.min(1, at)], sum(list, wanted), sum(list, full)];
    const share = Math.min(1, Math.max(0, room - least) / Math.max(1, most - least));
    const widthOf = (column: number): number => wanted[column] + share * (full[column] - wanted[column]);
    return { columns: list, widths: list.map((column) => Math.min(room, Math.floor(widthOf(column)))) };
  });
  return { bands, same: filled.filter((column) => !order.includes(column)) };
}
