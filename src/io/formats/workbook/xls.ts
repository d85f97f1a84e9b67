/** An xls file. SheetJS reads the versions from before Excel 97. */
import { createRequire } from 'node:module';
import type { CellObject } from '@e965/xlsx';
import { Cell } from '../cell.js';
import { foreignError, REMOVE_PASSWORD, SAVE_AS_TEXT } from '../foreign.js';
import type { Reading } from '../types.js';
import { biff8Sheets, RECORD } from './biff8.js';
import { streamsOf } from './compound-file.js';
import { type Budget, Grid, type Sheet } from './grid.js';
import { shownByCode } from './number-format.js';
import { screenRecords } from './old-records.js';
import { booleanCell, errorCell, numberCell } from './values.js';

// Only the CommonJS build brings the code pages that files from before Excel 97 need.
const sheetJs: typeof import('@e965/xlsx') = createRequire(import.meta.url)('@e965/xlsx');

/** SheetJS makes every cell at once, at 600 bytes of heap each. */
const MAX_OLD_RECORDS = 1_000_000;
const EXCEL_97 = 0x600;
const OTHERS: [stream: string, what: string, remedy: string][] = [
  ['EncryptedPackage', 'a password-protected (encrypted) workbook or other Office file', REMOVE_PASSWORD],
  ['WordDocument', 'a Word document (doc)', SAVE_AS_TEXT],
  ['PowerPoint Document', 'a PowerPoint presentation (ppt)', SAVE_AS_TEXT],
  ['__properties_version1.0', 'an Outlook message', SAVE_AS_TEXT],
];

/** The workbook's records, out of the container that it shares with other Office files. */
function recordsOf(bytes: Buffer, reading: Reading): Buffer {
  if (bytes[0] !== 0xd0) return bytes;
  const streams = streamsOf(bytes);
  const find = (name: string): (() => Buffer) | undefined => streams.get(name.toLowerCase());
  const read = find('Workbook') ?? find('Book');
  if (read !== undefined) return read();
  const [, what, remedy] = OTHERS.find(([name]) => find(name)) ?? ['', 'an Office file with no sheets', SAVE_AS_TEXT];
  throw foreignError(reading, what, remedy);
}

/** Cells and other records. */
function countRecords(records: Buffer, reading: Reading): number {
  let count = 0;
  for (let at = 0; at + 4 <= records.length; at += 4 + records.readUInt16LE(at + 2)) {
    const type = records.readUInt16LE(at);
    if (type === RECORD.password) throw foreignError(reading, 'a password-protected workbook', REMOVE_PASSWORD);
    if (type === RECORD.packedRun) count += Math.floor(records.readUInt16LE(at + 2) / 6);
    else if (type !== 0) count++;
  }
  return count;
}

function cellOf({ t: type, v: value = '', z: format }: CellObject, is1904: boolean): Cell {
  if (type === 'b') return booleanCell(Boolean(value));
  if (type === 'e') return errorCell(Number(value));
  return type === 'n' ? numberCell(String(value), shownByCode(String(format ?? '')), is1904) : new Cell(String(value));
}

export function xlsSheets(bytes: Buffer, budget: Budget): Sheet[] {
  const records = recordsOf(bytes, budget.reading);
  if (records[0] !== (RECORD.start & 255)) throw new Error('it does not start as a workbook does');
  const count = countRecords(records, budget.reading);
  if (records.readUInt16LE(0) === RECORD.start && records.readUInt16LE(4) === EXCEL_97)
    return biff8Sheets(records, budget);
  budget.check('number of cells and other records', count, MAX_OLD_RECORDS);
  // Not `dense`, where a cell far to the right costs its whole row.
  const book = sheetJs.read(screenRecords(records), {
    type: 'buffer',
    cellNF: true,
    cellText: false,
    cellFormula: false,
  });
  const is1904 = Boolean(book.Workbook?.WBProps?.date1904);
  return book.SheetNames.map((name, i) => ({
    name,
    hidden: Boolean(book.Workbook?.Sheets?.[i]?.Hidden),
    async load() {
      const grid = new Grid(budget);
      const sheet = book.Sheets[name] ?? {};
      if (sheet['!type'] === 'chart') return grid;
      const addresses = Object.keys(sheet).filter((key) => !key.startsWith('!'));
      const places = addresses.map(sheetJs.utils.decode_cell).sort((a, b) => a.r - b.r);
      for (const place of places)
        grid.set(place.r + 1, place.c, cellOf(sheet[sheetJs.utils.encode_cell(place)], is1904));
      return grid.endRow();
    },
  }));
}
