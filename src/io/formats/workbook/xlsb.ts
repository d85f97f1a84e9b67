/** The binary parts of an xlsb workbook. Each is a run of records: a type, a length, and that many bytes. */
import { Cell } from '../cell.js';
import type { Book, PartReaders } from './package.js';
import { booleanCell, errorCell, unpackNumber } from './values.js';

const RECORD = {
  merged: 176,
  row: 0,
  text: 19,
  format: 44,
  style: 47,
  properties: 153,
  tab: 156,
  styles: 617,
  endOfStyles: 618,
};
/** A cell's record has its column, its style and then its value. From 13 to 18 they leave out the column. */
const VALUES: Record<number, string> = {
  1: 'blank',
  2: 'packed',
  3: 'error',
  4: 'boolean',
  5: 'double',
  6: 'text',
  7: 'shared',
  8: 'text',
  9: 'double',
  10: 'boolean',
  11: 'error',
  12: 'blank',
  13: 'packed',
  14: 'error',
  15: 'boolean',
  16: 'double',
  17: 'text',
  18: 'shared',
  62: 'rich',
};
const MAX_RECORD_BYTES = 2 ** 24;

async function readRecords(
  chunks: AsyncIterable<Buffer>,
  book: Book,
  take: (type: number, data: Buffer) => void,
): Promise<void> {
  let bytes: Buffer = Buffer.alloc(0);
  let at = 0;
  /** Seven bits a byte, lowest first. Past the end of `bytes` it reads zeros. */
  const readNumber = (): number => {
    let number = 0;
    for (let shift = 0; shift < 28; shift += 7) {
      const byte = bytes[at++] ?? 0;
      number |= (byte & 127) << shift;
      if (byte < 128) break;
    }
    return number;
  };
  for await (const chunk of chunks) {
    bytes = Buffer.concat([bytes, chunk]);
    let start = 0;
    for (at = 0; ; start = at) {
      const [type, length] = [readNumber(), readNumber()];
      book.budget.check('length of a record', length, MAX_RECORD_BYTES);
      at += length;
      if (at > bytes.length) break;
      take(type, bytes.subarray(at - length, at));
    }
    bytes = bytes.subarray(start);
  }
  if (bytes.length > 0) throw new Error('a record is cut short');
}

/** A count of UTF-16 units and those units. A count of -1 stands for no text. */
function textAt(data: Buffer, at: number): string {
  return data.toString('utf16le', at + 4, at + 4 + 2 * Math.max(0, data.readInt32LE(at)));
}

/** `data` starts at the style. */
function cellOf(kind: string, data: Buffer, book: Book): Cell {
  if (kind === 'blank') return new Cell('');
  if (kind === 'error') return errorCell(data[4]);
  if (kind === 'boolean') return booleanCell(data[4] !== 0);
  if (kind === 'shared') return new Cell(book.text(data.readUInt32LE(4)));
  if (kind === 'text' || kind === 'rich') return new Cell(textAt(data, kind === 'rich' ? 5 : 4));
  const value = kind === 'packed' ? unpackNumber(data.readInt32LE(4)) : data.readDoubleLE(4);
  return book.number(value, data.readUIntLE(0, 3));
}

export const XLSB_PARTS: PartReaders = {
  workbook: (chunks, book) =>
    readRecords(chunks, book, (type, data) => {
      if (type === RECORD.properties) book.is1904 = (data[0] & 1) === 1;
      if (type !== RECORD.tab) return;
      const id = textAt(data, 8);
      book.addTab(textAt(data, 12 + 2 * id.length), data[0] !== 0, id);
    }),

  styles(chunks, book) {
    let ofCells = false;
    return readRecords(chunks, book, (type, data) => {
      if (type === RECORD.format) book.addFormat(data.readUInt16LE(0), textAt(data, 2));
      if (type === RECORD.styles || type === RECORD.endOfStyles) ofCells = type === RECORD.styles;
      if (type === RECORD.style && ofCells) book.addStyle(data.readUInt16LE(2));
    });
  },

  sharedStrings: (chunks, book) =>
    readRecords(chunks, book, (type, data) => {
      if (type === RECORD.text) book.addText(textAt(data, 1));
    }),

  sheet(chunks, book, grid) {
    let [line, column] = [0, -1];
    return readRecords(chunks, book, (type, data) => {
      if (type === RECORD.row) [line, column] = [data.readUInt32LE(0) + 1, -1];
      if (type === RECORD.merged) grid.merge(data.readUInt32LE(0) + 1, data.readUInt32LE(4) + 1, data.readUInt32LE(8));
      if (VALUES[type] === undefined) return;
      const isShort = type >= 12 && type <= 18;
      column = isShort ? column + 1 : data.readUInt32LE(0);
      grid.set(line, column, cellOf(VALUES[type], isShort ? data : data.subarray(4), book));
    });
  },
};
