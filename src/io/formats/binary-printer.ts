/** Results as a workbook or as Parquet. */
import type { TablePlan, TableWriter, TypedRow } from './table-writer.js';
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

function planOf<T>(view: View<T>, format: 'xlsx' | 'parquet', header: boolean): TablePlan {
  const originals: TablePlan['originals'] = [];
  const columns = columnNames(view.columns).map((name, at) => {
    const { own, origin } = view.columns[at];
    if (view.sources === undefined || origin?.original.format !== format || origin.column >= origin.original.width)
      return { name, own };
    originals[origin.side] = origin.original;
    return { name, from: origin };
  });
  return { columns, originals, isWhole: view.isWhole === true && originals[0] !== undefined, header };
}

export async function writerFor(plan: TablePlan, format: 'xlsx' | 'parquet'): Promise<TableWriter> {
  const names = plan.columns.map(({ name }) => name);
  if (format === 'parquet') return (await import('./parquet/write.js')).parquetWriter(names, plan);
  if (plan.originals.length > 0) return (await import('./workbook/write-back.js')).sheetCopier(plan);
  return (await import('./workbook/write.js')).xlsxWriter(names, plan);
}

export async function binaryPrinter<T>(
  view: View<T>,
  format: 'xlsx' | 'parquet',
  header: boolean,
): Promise<Printer<T>> {
  const plan = planOf(view, format, header);
  const writer = await writerFor(plan, format);
  const rowOf = (item: T): TypedRow => {
    const cells = view.cells(item);
    const known = view.types?.(item) ?? [];
    const types = cells.map((cell, column) => known[column] ?? typeOf(cell)).join('');
    return { cells: cells.map(textOf), types, sources: plan.originals.length > 0 ? view.sources?.(item) : undefined };
  };
  return { print: (items) => writer.write(items.map(rowOf)), end: () => writer.end() };
}
