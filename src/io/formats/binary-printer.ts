/** Results as a workbook or as Parquet. */
import { CELL_TYPES } from './types.js';
import { type Cell, columnNames, type Printer, type View } from './view.js';

/** The most digits that a spreadsheet keeps. */
const SPREADSHEET_DIGITS = 15;

function typeOf(cell: Cell): string {
  return cell === undefined ? CELL_TYPES.null : typeof cell === 'number' ? CELL_TYPES.number : CELL_TYPES.text;
}

function textOf(cell: Cell): string {
  return typeof cell === 'number' ? String(Number(cell.toFixed(SPREADSHEET_DIGITS - 1))) : (cell ?? '');
}

export async function binaryPrinter<T>(
  view: View<T>,
  format: 'xlsx' | 'parquet',
  header: boolean,
): Promise<Printer<T>> {
  const names = columnNames(view.columns);
  const writer =
    format === 'xlsx'
      ? (await import('./workbook/write.js')).xlsxWriter(names, { header })
      : (await import('./parquet/write.js')).parquetWriter(names);
  const rowOf = (item: T): { cells: string[]; types: string } => {
    const cells = view.cells(item);
    const known = view.types?.(item) ?? [];
    return { cells: cells.map(textOf), types: cells.map((cell, column) => known[column] ?? typeOf(cell)).join('') };
  };
  return { print: (items) => writer.write(items.map(rowOf)), end: () => writer.end() };
}
