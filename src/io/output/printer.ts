import type { FormulaGuard } from '../formats/formulas.js';
import { jsonLinesPrinter, jsonPrinter, listPrinter, separatedPrinter } from '../formats/printers.js';
import type { Piece, Printer, View } from '../formats/view.js';
import { type Format, isBinary } from './file-name.js';

/** Results turned into text at a time; fewer if they would have more cells than the second. */
export const PRINTED_TOGETHER = 512;
const CELLS_TOGETHER = 2 ** 18;

export interface Form {
  format: Format;
  delimiter?: string;
  header?: boolean;
  /** Without it, cells that a spreadsheet could run stay as they are. */
  guard?: FormulaGuard;
  terminal?: boolean;
}

/** For every format but `table` and `html`. */
export async function printerFor<T>(
  view: View<T>,
  { format, delimiter, header = true, guard, terminal = false }: Form,
): Promise<Printer<T>> {
  if (format === 'json') return jsonPrinter(view);
  if (format === 'jsonl') return jsonLinesPrinter(view);
  if (format === 'list') return listPrinter(view, terminal);
  if (isBinary(format)) return (await import('../formats/binary-printer.js')).binaryPrinter(view, format, header);
  return separatedPrinter(view, { delimiter: delimiter ?? (format === 'csv' ? ',' : '\t'), header, guard, terminal });
}

export async function* printAll<T>(
  printer: Printer<T>,
  columns: number,
  batches: Iterable<readonly T[]> | AsyncIterable<readonly T[]>,
): AsyncGenerator<Piece> {
  const together = Math.min(PRINTED_TOGETHER, Math.ceil(CELLS_TOGETHER / columns));
  for await (const items of batches)
    for (let at = 0; at < items.length; at += together) yield printer.print(items.slice(at, at + together));
  const last = printer.end();
  if (typeof last === 'string' || !(Symbol.asyncIterator in last)) yield last;
  else yield* last;
}
