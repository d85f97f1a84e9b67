/** Packs a workbook of one sheet as its cells come. It refuses what Excel, or our own reader, would not open. */
import { Zip, ZipDeflate } from 'fflate';
import { overLimit } from '../../../support/checks.js';
import { MAX_TEXT_LENGTH } from '../../../support/limits.js';
import { expandsTooMuch, expansionError } from '../bytes.js';
import { MAX_CELLS, MAX_CHARACTERS, MAX_COLUMNS } from './grid.js';
import { columnName } from './write-cell.js';
import { type Parts, SHEET_PART } from './write-parts.js';

const MAX_ROWS = 1_048_576;
const MAX_CELL_LENGTH = 32_767;
/** The most that a zip file without Zip64 can state. */
const MAX_SHEET_BYTES = 2 ** 32 - 2;
const PIECE_LENGTH = 2 ** 18;
const OTHER_FORMAT = 'Write .csv or .parquet instead.';

function check(what: string, found: number, limit: number): void {
  if (found > limit) throw overLimit(what, found, limit, OTHER_FORMAT);
}

export function checkWidth(width: number): void {
  check('For Excel, the number of columns', width, MAX_COLUMNS);
}

export class SheetPacker {
  private readonly ready: Uint8Array[] = [];
  private readonly zip = new Zip((error, bytes) => {
    if (error) throw error;
    this.packed += bytes.length;
    this.ready.push(bytes);
  });
  private readonly sheet: ZipDeflate;
  private xml: string;
  private packed = 0;
  private bytes = 0;
  private characters = 0;
  private rowLength = 0;
  private width = 0;
  private line = 0;

  /** `start` is the sheet's XML up to its first row. */
  constructor(parts: Parts, start: string) {
    this.addParts(parts);
    this.sheet = this.addPart(SHEET_PART);
    this.xml = start;
  }

  startRow(line: number, attributes = ''): void {
    check('For Excel, the number of rows', line, MAX_ROWS);
    this.line = line;
    this.rowLength = 0;
    this.xml += `<row r="${line}"${attributes}>`;
  }

  /** `rest` is the cell's XML after its address, and `length` is that of its text. */
  addCell(column: number, rest: string, length: number): void {
    const address = `${columnName(column)}${this.line}`;
    if (length > MAX_CELL_LENGTH) check(`For Excel, the length of cell ${address}`, length, MAX_CELL_LENGTH);
    if (length > 0 && column >= this.width) this.width = column + 1;
    this.rowLength += length;
    this.xml += `<c r="${address}" ${rest}</c>`;
    if (this.xml.length >= PIECE_LENGTH) this.pack(false);
  }

  endRow(): void {
    this.xml += '</row>';
    this.characters += this.rowLength;
    check('For a workbook, the length of a row', this.rowLength, MAX_TEXT_LENGTH);
    check('For a workbook, the number of cells', this.line * this.width, MAX_CELLS);
    check('For a workbook, the length of the text', this.characters, MAX_CHARACTERS);
  }

  /** The bytes that are packed so far. */
  take(): Uint8Array[] {
    return this.ready.splice(0);
  }

  /** `after` is the sheet's XML after its rows. */
  end(after = '', parts: Parts = {}): Uint8Array[] {
    this.xml += `</sheetData>${after}</worksheet>`;
    this.pack(true);
    this.addParts(parts);
    this.zip.end();
    if (expandsTooMuch(this.packed, this.bytes)) throw expansionError('The workbook', OTHER_FORMAT);
    return this.take();
  }

  private addParts(parts: Parts): void {
    for (const [name, xml] of Object.entries(parts)) this.addPart(name).push(Buffer.from(xml), true);
  }

  private addPart(name: string): ZipDeflate {
    const part = new ZipDeflate(name, { level: 3 });
    // A fixed date, so that the same rows give the same bytes.
    part.mtime = new Date(2000, 0, 1);
    this.zip.add(part);
    return part;
  }

  private pack(last: boolean): void {
    const piece = Buffer.from(this.xml);
    this.xml = '';
    this.bytes += piece.length;
    check('The size of the sheet', this.bytes, MAX_SHEET_BYTES);
    this.sheet.push(piece, last);
  }
}
