/** Writes rows as a workbook of one sheet, packing them as they come. */
import { Zip, ZipDeflate } from 'fflate';
import { overLimit } from '../../checks.js';
import { fitsDouble, parseClock, parseMoment } from '../cell.js';
import type { TableWriter, TypedRow } from '../table-writer.js';
import { CELL_TYPES } from '../types.js';
import { MAX_COLUMNS } from './grid.js';
import { DAY_MS, EPOCH_1900, ERRORS, FALSE_LEAP_DAY } from './values.js';
import { FIXED_PARTS, SHEET_END, SHEET_PART, STYLES, sheetStart } from './write-parts.js';

const MAX_ROWS = 1_048_576;
const MAX_CELL_LENGTH = 32_767;
/** The most that a zip file without Zip64 can state. */
const MAX_SHEET_BYTES = 2 ** 32 - 2;
const MAX_DURATION_DAYS = 2_958_465;
const PIECE_LENGTH = 2 ** 18;
const OTHER_FORMAT = 'Write .csv or .parquet instead.';
const ENTITIES: Record<string, string> = { '&': '&amp;', '<': '&lt;', '>': '&gt;', '\r': '&#13;' };
/** Markup, what XML cannot hold, and an underscore that would be read as the start of an escape. */
// biome-ignore lint/suspicious/noControlCharactersInRegex: they are what it has to find
const UNSAFE = /[&<>\0-\x08\x0b-\x1f\ufffe\uffff\p{Surrogate}]|_(?=x[0-9a-fA-F]{4}(?![a-zA-Z0-9 ]|$))/gu;

function escaped(character: string): string {
  return ENTITIES[character] ?? `_x${character.charCodeAt(0).toString(16).toUpperCase().padStart(4, '0')}_`;
}

function columnName(column: number): string {
  return (column < 26 ? '' : columnName(Math.floor(column / 26) - 1)) + String.fromCharCode(65 + (column % 26));
}

/** Undefined where Excel would lose a part: it has no time zones, and nothing finer than a millisecond. */
function daysOf(text: string, nanoseconds: bigint | undefined): number | undefined {
  if (nanoseconds === undefined || nanoseconds % 1_000_000n !== 0n || text.endsWith('Z')) return undefined;
  return Number(nanoseconds / 1_000_000n) / DAY_MS;
}

const value = (style: number, stored: string | number): string => `s="${style}"><v>${stored}</v>`;

function dateXml(text: string): string | undefined {
  const days = daysOf(text, parseMoment(text));
  if (days === undefined || text < '1900') return undefined;
  const serial = days + EPOCH_1900;
  const style = text.includes('.') ? STYLES.fineMoment : text.includes('T') ? STYLES.moment : STYLES.date;
  return value(style, serial < FALSE_LEAP_DAY + 1 ? serial - 1 : serial);
}

function timeXml(text: string): string | undefined {
  const days = daysOf(text, parseClock(text));
  if (days === undefined || Math.abs(days) > MAX_DURATION_DAYS) return undefined;
  const fine = text.includes('.');
  if (days >= 0 && days < 1) return value(fine ? STYLES.fineTime : STYLES.time, days);
  return value(fine ? STYLES.fineDuration : STYLES.duration, days);
}

/** A cell's XML after its address, or undefined if only a text cell keeps all of it. */
function typedXml(text: string, type: string | undefined): string | undefined {
  // The plain style shows an integer of twelve digits as 1.23457E+11.
  if (type === CELL_TYPES.number && fitsDouble(text))
    return value(/^-?\d{12,}$/.test(text) ? STYLES.integer : STYLES.plain, text);
  if (type === CELL_TYPES.boolean) return `t="b"><v>${/^true$/i.test(text) ? 1 : 0}</v>`;
  if (type === CELL_TYPES.error && Object.values(ERRORS).includes(text)) return `t="e"><v>${text}</v>`;
  if (type === CELL_TYPES.date) return dateXml(text);
  return type === CELL_TYPES.time ? timeXml(text) : undefined;
}

function checkWidth(width: number): void {
  if (width > MAX_COLUMNS) throw overLimit('For Excel, the number of columns', width, MAX_COLUMNS, OTHER_FORMAT);
}

class XlsxWriter implements TableWriter {
  private readonly ready: Uint8Array[] = [];
  private readonly zip = new Zip((error, bytes) => {
    if (error) throw error;
    this.ready.push(bytes);
  });
  private readonly sheet: ZipDeflate;
  private xml: string;
  private bytes = 0;
  private line = 0;

  constructor(columns: string[], header: boolean) {
    checkWidth(columns.length);
    for (const [name, xml] of Object.entries(FIXED_PARTS)) this.addPart(name).push(Buffer.from(xml), true);
    this.sheet = this.addPart(SHEET_PART);
    this.xml = sheetStart(header);
    if (header) this.addRow({ cells: columns, types: '' }, STYLES.header);
  }

  write(rows: readonly TypedRow[]): Uint8Array[] {
    for (const row of rows) this.addRow(row, STYLES.plain);
    return this.ready.splice(0);
  }

  end(): Uint8Array[] {
    this.xml += SHEET_END;
    this.pack(true);
    this.zip.end();
    return this.ready.splice(0);
  }

  private addPart(name: string): ZipDeflate {
    const part = new ZipDeflate(name, { level: 3 });
    // A fixed date, so that the same rows give the same bytes.
    part.mtime = new Date(2000, 0, 1);
    this.zip.add(part);
    return part;
  }

  private addRow({ cells, types }: TypedRow, textStyle: number): void {
    const line = ++this.line;
    if (line > MAX_ROWS) throw overLimit('For Excel, the number of rows', line, MAX_ROWS, OTHER_FORMAT);
    checkWidth(cells.length);
    this.xml += `<row r="${line}">`;
    cells.forEach((text, column) => {
      if (text === '') return;
      const address = `${columnName(column)}${line}`;
      if (text.length > MAX_CELL_LENGTH)
        throw overLimit(`For Excel, the length of cell ${address}`, text.length, MAX_CELL_LENGTH, OTHER_FORMAT);
      // The text format keeps such a cell from turning into a formula or a number when someone edits it.
      const style = text.length <= 255 && /^[-+=@\d]/.test(text) ? textStyle || STYLES.text : textStyle;
      const rest =
        typedXml(text, types[column]) ??
        `s="${style}" t="inlineStr"><is><t xml:space="preserve">${text.replace(UNSAFE, escaped)}</t></is>`;
      this.xml += `<c r="${address}" ${rest}</c>`;
      if (this.xml.length >= PIECE_LENGTH) this.pack(false);
    });
    this.xml += '</row>';
  }

  private pack(last: boolean): void {
    const piece = Buffer.from(this.xml);
    this.xml = '';
    this.bytes += piece.length;
    if (this.bytes > MAX_SHEET_BYTES)
      throw overLimit('The size of the sheet', this.bytes, MAX_SHEET_BYTES, OTHER_FORMAT);
    this.sheet.push(piece, last);
  }
}

export function xlsxWriter(columns: string[], options: { header: boolean }): TableWriter {
  return new XlsxWriter(columns, options.header);
}
