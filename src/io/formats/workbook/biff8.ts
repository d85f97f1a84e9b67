/** The records of an Excel 97-2003 workbook: each is a type, a length, and that many bytes. */
import { Cell } from '../cell.js';
import { type Budget, Grid, type Sheet } from './grid.js';
import { Book } from './package.js';
import { booleanCell, errorCell, unpackNumber } from './values.js';

export const RECORD = {
  formula: 0x06,
  end: 0x0a,
  date1904: 0x22,
  password: 0x2f,
  more: 0x3c,
  tab: 0x85,
  packedRun: 0xbd,
  richText: 0xd6,
  style: 0xe0,
  merged: 0xe5,
  sharedTexts: 0xfc,
  shared: 0xfd,
  double: 0x203,
  text: 0x204,
  booleanOrError: 0x205,
  formulaText: 0x207,
  packed: 0x27e,
  format: 0x41e,
  start: 0x809,
};
const { formula, packedRun, richText, shared, double, text, booleanOrError, packed } = RECORD;
/** These start with a row, a column and a style, two bytes each. */
const CELL_RECORDS = new Set([formula, packedRun, richText, shared, double, text, booleanOrError, packed]);
/** The formula's own records, which may come between it and its text. */
const FORMULA_PARTS = new Set([0x221, 0x236, 0x4bc, RECORD.more]);
const [WIDE, PHONETIC, RICH] = [1, 4, 8];

const endOf = (bytes: Buffer, record: number): number => record + 4 + bytes.readUInt16LE(record + 2);

/** Reads within a record, and on into those that continue it. */
class Cursor {
  private readonly bytes: Buffer;
  private at: number;
  private end: number;

  constructor(bytes: Buffer, record: number, skipped: number) {
    this.bytes = bytes;
    this.at = record + 4 + skipped;
    this.end = endOf(bytes, record);
  }

  hasMore(): boolean {
    while (this.at >= this.end && this.bytes.readUInt16LE(this.end) === RECORD.more) {
      this.at += 4;
      this.end = endOf(this.bytes, this.end);
    }
    return this.at < this.end;
  }

  /** A length, flags, characters of one or two bytes, and formatting. Each continuation has its own flags. */
  text(lengthBytes = 2): string {
    const length = this.number(lengthBytes);
    let flags = length > 0 || this.hasMore() ? this.number(1) : 0;
    const formatting = (flags & RICH ? 4 * this.number(2) : 0) + (flags & PHONETIC ? this.number(4) : 0);
    let text = '';
    while (text.length < length) {
      if (this.at >= this.end) flags = this.number(1);
      const stop = Math.min(this.end, this.at + (length - text.length) * (flags & WIDE ? 2 : 1));
      text += this.bytes.toString(flags & WIDE ? 'utf16le' : 'latin1', this.at, stop);
      this.at = stop;
    }
    this.at += formatting;
    return text;
  }

  private number(size: number): number {
    if (!this.hasMore()) throw new Error('a text is cut short');
    this.at += size;
    return this.bytes.readUIntLE(this.at - size, size);
  }
}

/** Where each record of one part starts. A chart on a sheet is a part within it, and is passed over. */
function* recordsOf(bytes: Buffer, start: number): Generator<[type: number, record: number]> {
  if (bytes.readUInt16LE(start) !== RECORD.start) throw new Error('a sheet is not where it should be');
  for (let at = endOf(bytes, start), depth = 1; depth > 0; at = endOf(bytes, at)) {
    const type = bytes.readUInt16LE(at);
    depth += Number(type === RECORD.start) - Number(type === RECORD.end);
    if (depth === 1) yield [type, at];
  }
}

/** A formula's value when it is no number: a text in the next record, a boolean, an error or a blank. */
function resultOf(bytes: Buffer, record: number): Cell {
  const [kind, value] = [bytes[record + 10], bytes[record + 12]];
  if (kind === 1) return booleanCell(value !== 0);
  if (kind === 2) return errorCell(value);
  let next = endOf(bytes, record);
  while (FORMULA_PARTS.has(bytes.readUInt16LE(next))) next = endOf(bytes, next);
  return new Cell(
    kind === 0 && bytes.readUInt16LE(next) === RECORD.formulaText ? new Cursor(bytes, next, 0).text() : '',
  );
}

function cellsOf(bytes: Buffer, record: number, book: Book): Cell[] {
  const type = bytes.readUInt16LE(record);
  const data = bytes.subarray(record + 4, endOf(bytes, record));
  const number = (value: number, style = 4): Cell => book.number(value, data.readUInt16LE(style));
  if (type === shared) return [new Cell(book.text(data.readUInt32LE(6)))];
  if (type === text || type === richText) return [new Cell(new Cursor(bytes, record, 6).text())];
  if (type === booleanOrError) return [data[7] ? errorCell(data[6]) : booleanCell(data[6] !== 0)];
  if (type === formula && data.readUInt16LE(12) === 0xffff) return [resultOf(bytes, record)];
  if (type === formula || type === double) return [number(data.readDoubleLE(6))];
  const length = Math.floor((data.length - 4) / 6);
  return Array.from({ length }, (_, i) => number(unpackNumber(data.readInt32LE(6 + 6 * i)), 4 + 6 * i));
}

function readSheet(bytes: Buffer, start: number, book: Book): Grid {
  const grid = new Grid(book.budget);
  grid.is1904 = book.is1904;
  const rowOf = (record: number): number => bytes.readUInt16LE(record + 4);
  const records: number[] = [];
  for (const [type, record] of recordsOf(bytes, start)) {
    if (CELL_RECORDS.has(type)) records.push(record);
    // A count, and then each range's first and last row and column.
    for (let at = record + 6; type === RECORD.merged && at + 8 <= endOf(bytes, record); at += 8)
      grid.merge(bytes.readUInt16LE(at) + 1, bytes.readUInt16LE(at + 2) + 1, bytes.readUInt16LE(at + 4));
  }
  // Some exporters write a column at a time.
  for (const record of records.sort((a, b) => rowOf(a) - rowOf(b))) {
    let column = bytes.readUInt16LE(record + 6);
    for (const cell of cellsOf(bytes, record, book)) grid.set(rowOf(record) + 1, column++, cell);
  }
  return grid.endRow();
}

export function biff8Sheets(bytes: Buffer, budget: Budget): Sheet[] {
  const book = new Book(budget);
  const sheets: Sheet[] = [];
  const starts = new Set<number>();
  for (const [type, record] of recordsOf(bytes, 0)) {
    if (type === RECORD.date1904) book.is1904 = bytes[record + 4] === 1;
    if (type === RECORD.format) book.addFormat(bytes.readUInt16LE(record + 4), new Cursor(bytes, record, 2).text());
    if (type === RECORD.style) book.addStyle(bytes.readUInt16LE(record + 6));
    if (type === RECORD.sharedTexts) {
      const cursor = new Cursor(bytes, record, 8);
      for (let left = bytes.readUInt32LE(record + 8); left > 0 && cursor.hasMore(); left--) book.addText(cursor.text());
    }
    if (type !== RECORD.tab) continue;
    const start = bytes.readUInt32LE(record + 4);
    const hasCells = bytes[record + 9] === 0;
    if (hasCells && starts.has(start)) throw new Error('two sheets are in one place');
    starts.add(start);
    sheets.push({
      name: new Cursor(bytes, record, 6).text(1),
      hidden: (bytes[record + 8] & 3) !== 0,
      load: async () => (hasCells ? readSheet(bytes, start, book) : new Grid(budget)),
    });
    budget.checkSheets(sheets.length);
  }
  return sheets;
}
