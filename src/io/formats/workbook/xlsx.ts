/** The XML parts of an xlsx workbook. */
import { MAX_TEXT_LENGTH } from '../../../support/limits.js';
import { Cell } from '../cell.js';
import { CELL_TYPES } from '../types.js';
import type { Budget } from './grid.js';
import type { Book, PartReaders } from './package.js';
import { booleanCell, isoCell, numberCell } from './values.js';
import { type Attributes, readXml } from './xml.js';

/** Gathers a value, or the runs of a text without its phonetic guide. */
class Content {
  private gathered = '';
  private inside = false;
  private inGuide = false;

  constructor(private readonly budget: Budget) {}

  open(name: string): void {
    this.inGuide ||= name === 'rPh';
    // An inline text replaces any value beside it.
    if (name === 'is') this.gathered = '';
    this.inside = (name === 'v' && this.gathered === '') || (name === 't' && !this.inGuide);
  }

  text(text: string): void {
    if (!this.inside) return;
    this.gathered += text;
    this.budget.check('length of a cell', this.gathered.length, MAX_TEXT_LENGTH);
  }

  close(name: string): void {
    if (name === 'rPh') this.inGuide = false;
    this.inside = false;
  }

  take(): string {
    const { gathered } = this;
    this.gathered = '';
    return gathered;
  }
}

function textCell(stored: string): Cell {
  return new Cell(stored.replace(/_x([0-9a-fA-F]{4})_/g, (_, hex) => String.fromCharCode(Number.parseInt(hex, 16))));
}

export function cellOf(stored: string, { t: type, s: style }: Attributes, book: Book): Cell {
  const shown = book.shown(Number(style ?? 0));
  if (type === 'inlineStr' || type === 'str') return textCell(stored);
  if (stored.trim() === '') return new Cell('');
  if (type === 's') return textCell(book.text(Number(stored)));
  if (type === 'b') return booleanCell(/1|true/i.test(stored));
  if (type === 'e') return new Cell(stored, CELL_TYPES.error);
  return type === 'd' ? isoCell(stored.trim(), shown) : numberCell(stored, shown, book.is1904);
}

export const XLSX_PARTS: PartReaders = {
  workbook: (chunks, book) =>
    readXml(chunks, book.budget, {
      open(name, attributes, parent) {
        if (name === 'workbookPr') book.is1904 ||= /^(1|true)$/i.test(attributes.date1904 ?? '');
        if (name !== 'sheet' || parent !== 'sheets') return;
        const id = Object.entries(attributes).find(([key]) => key.endsWith(':id'))?.[1];
        book.addTab(textCell(attributes.name ?? '').text, /hidden/i.test(attributes.state ?? ''), id ?? '');
      },
    }),

  styles: (chunks, book) =>
    readXml(chunks, book.budget, {
      open(name, { numFmtId, formatCode = '' }, parent) {
        if (name === 'numFmt' && parent === 'numFmts') book.addFormat(Number(numFmtId), formatCode);
        if (name === 'xf' && parent === 'cellXfs') book.addStyle(Number(numFmtId));
      },
    }),

  sharedStrings(chunks, book) {
    const content = new Content(book.budget);
    return readXml(chunks, book.budget, {
      open(name) {
        book.hasRichText ||= name === 'rPr';
        book.hasGuides ||= name === 'rPh';
        content.open(name);
      },
      text: (text) => content.text(text),
      close: (name) => (name === 'si' ? book.addText(content.take()) : content.close(name)),
    });
  },

  sheet: (chunks, book, grid) =>
    readCells(chunks, book, {
      cell(line, column, stored, attributes, isUnsaved) {
        if (isUnsaved) grid.unsaved++;
        grid.set(line, column, cellOf(stored, attributes, book));
      },
      open(name, { ref }) {
        if (name !== 'mergeCell') return;
        const { top, bottom, left } = rangeOf(ref);
        grid.merge(top, bottom, left);
      },
    }),
};

interface SheetListener {
  /** `isUnsaved` is for a formula whose value is not in the file. */
  cell(line: number, column: number, stored: string, attributes: Attributes, isUnsaved: boolean): void;
  open?(name: string, attributes: Attributes, parent: string | undefined, line: number): void;
}

export function readCells(chunks: AsyncIterable<Buffer>, book: Book, listener: SheetListener): Promise<void> {
  const content = new Content(book.budget);
  let [line, column] = [0, -1];
  let cell: Attributes | undefined;
  let [hasFormula, hasValue] = [false, false];
  return readXml(chunks, book.budget, {
    open(name, attributes, parent) {
      if (name === 'row' && parent === 'sheetData') {
        line = Number(attributes.r ?? line + 1);
        column = -1;
      } else if (name === 'c' && parent === 'row') {
        // Without an address, a cell follows the one before it.
        const [, letters, digits] = /^\$?([A-Z]*)\$?(\d*)$/i.exec(attributes.r ?? '') ?? [];
        column = letters ? columnNumber(letters) : column + 1;
        if (digits) line = Number(digits);
        cell = attributes;
        hasFormula = hasValue = false;
      } else if (cell !== undefined) {
        hasFormula ||= name === 'f';
        hasValue ||= name === 'v' || name === 'is';
        content.open(name);
      }
      listener.open?.(name, attributes, parent, line);
    },
    text: (text) => content.text(text),
    close(name) {
      content.close(name);
      if (name !== 'c' || cell === undefined) return;
      const stored = content.take();
      const savedAsBlank = hasValue && (cell.t === 'str' || cell.t === 'inlineStr');
      listener.cell(line, column, stored, cell, hasFormula && stored === '' && !savedAsBlank);
      cell = undefined;
    },
  });
}

function columnNumber(letters: string): number {
  let number = 0;
  for (let i = 0; i < letters.length; i++) number = 26 * number + (letters.charCodeAt(i) & 31);
  return number - 1;
}

/** Of an address such as `B2` or `B2:C9`. A broken one has no cells. */
export function rangeOf(address = ''): { left: number; top: number; right: number; bottom: number } {
  const [, left = 'A', top = '1', right = left, bottom = top] =
    /^([A-Z]{1,3})(\d{1,7})(?::([A-Z]{1,3})(\d{1,7}))?$/i.exec(address.replaceAll('$', '')) ?? ['', 'B', '1', 'A', '0'];
  return { left: columnNumber(left), top: Number(top), right: columnNumber(right), bottom: Number(bottom) };
}
