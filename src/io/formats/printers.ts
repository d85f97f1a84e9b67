import { forTerminal, quoted, safeJson } from './escape.js';
import type { FormulaGuard } from './formulas.js';
import { type Cell, type Column, cellText, columnNames, type Printer, type View } from './view.js';

export interface SeparatedStyle {
  delimiter: string;
  header: boolean;
  guard: FormulaGuard | undefined;
  terminal: boolean;
}

/** Gives the text of a cell of one of these columns. */
export function fieldPrinter(
  columns: readonly Column[],
  { delimiter, guard, terminal }: SeparatedStyle,
): (cell: Cell, column: number) => string {
  return (cell, column) => {
    if (typeof cell !== 'string') return cellText(cell);
    const harmless = guard === undefined ? cell : guard.prefixOf(cell, columns[column].verbatim === true) + cell;
    return quoted(terminal ? forTerminal(harmless) : harmless, delimiter);
  };
}

export function separatedPrinter<T>(view: View<T>, style: SeparatedStyle): Printer<T> {
  const { delimiter, header } = style;
  const field = fieldPrinter(view.columns, style);
  const line = (cells: Cell[]): string => `${cells.map(field).join(delimiter)}\n`;
  let heading = header ? line(columnNames(view.columns)) : '';
  return {
    print(items) {
      if (items.length === 0) return '';
      const text = heading + items.map((item) => line(view.cells(item))).join('');
      heading = '';
      return text;
    },
    end: () => '',
  };
}

export function jsonLinesPrinter<T>(view: View<T>): Printer<T> {
  return { print: (items) => items.map((item) => `${safeJson(view.json(item))}\n`).join(''), end: () => '' };
}

export function jsonPrinter<T>(view: View<T>): Printer<T> {
  let count = 0;
  return {
    print: (items) => items.map((item) => `${count++ === 0 ? '[' : ','}\n  ${safeJson(view.json(item))}`).join(''),
    end: () => (count === 0 ? '[]\n' : '\n]\n'),
  };
}

/** One text a line, as in a list. */
export function listPrinter<T>(view: View<T>, terminal: boolean): Printer<T> {
  const line = (text: string): string => `${terminal ? forTerminal(text) : text}\n`;
  return { print: (items) => items.map((item) => line(cellText(view.cells(item)[0]))).join(''), end: () => '' };
}
