/** One sheet of a workbook to rows. A workbook cannot be streamed, so its size is checked before it is parsed. */
import { Unzip, UnzipInflate } from 'fflate';
import readWorkbook from 'read-excel-file/node';
import { describe, overLimit } from '../checks.js';
import { GramsieveError, messageOf } from '../errors.js';
import { type ByteSource, expandsTooMuch, expansionError, readAllBytes } from './bytes.js';
import { locateColumn } from './columns.js';
import { namesColumns, withHeader } from './header.js';
import { isBlank } from './lines.js';
import type { Contents, Reading, SourceRow } from './types.js';

const MAX_UNPACKED_BYTES = 500 * 2 ** 20;
/** The parser makes every cell of a sheet's rectangle, however few are filled. */
const MAX_CELLS = 50_000_000;
const PIECE_BYTES = 2 ** 14;
const SAVE_AS_CSV = 'Save the sheet as CSV, which is streamed.';
const CELL_ADDRESS = /\br=["']([A-Z]*)(\d+)["']/g;

/** Unpacks the archive once without keeping it, because the sizes that it states can lie. */
function checkSize(bytes: Buffer, name: string): void {
  let unpacked = 0;
  let cells = 0;
  let refusal: Error | undefined;
  const archive = new Unzip((file) => {
    let [rows, columns, tail] = [0, 1, ''];
    file.ondata = (error, data) => {
      refusal ??= error ?? undefined;
      if (refusal !== undefined) return;
      unpacked += data.length;
      if (expandsTooMuch(bytes.length, unpacked)) refusal = expansionError(name, SAVE_AS_CSV);
      if (unpacked > MAX_UNPACKED_BYTES)
        refusal = overLimit(`${name}: the unpacked size`, unpacked, MAX_UNPACKED_BYTES, SAVE_AS_CSV);
      if (!file.name.includes('worksheets/')) return;
      const text = tail + Buffer.from(data.buffer, data.byteOffset, data.length).toString('latin1');
      cells -= rows * columns;
      for (const [, letters, digits] of text.matchAll(CELL_ADDRESS)) {
        rows = Math.max(rows, Number(digits));
        columns = Math.max(
          columns,
          [...letters].reduce((sum, letter) => 26 * sum + letter.charCodeAt(0) - 64, 0),
        );
      }
      cells += rows * columns;
      tail = text.slice(-32);
      if (cells > MAX_CELLS) refusal = overLimit(`${name}: the number of cells`, cells, MAX_CELLS, SAVE_AS_CSV);
    };
    file.start();
  });
  archive.register(UnzipInflate);
  for (let at = 0; at < bytes.length; at += PIECE_BYTES) {
    archive.push(bytes.subarray(at, at + PIECE_BYTES), at + PIECE_BYTES >= bytes.length);
    if (refusal !== undefined) throw refusal;
  }
}

/** Excel stores 0.1 + 0.2 with seventeen digits and shows fifteen. */
function numberAsShown(stored: string): string {
  return /[.e]/i.test(stored) ? String(Number(Number(stored).toPrecision(15))) : stored;
}

function cellOf(value: unknown): string {
  if (value instanceof Date) return value.toISOString().replace(/(T00:00:00)?\.000Z$/, '');
  return typeof value === 'boolean' ? String(value).toUpperCase() : String(value ?? '');
}

async function readSheets(source: ByteSource, reading: Reading): Promise<{ name: string; rows: SourceRow[] }[]> {
  const tooLarge = (): GramsieveError =>
    overLimit(`${source.name}: the size`, source.position, MAX_UNPACKED_BYTES, SAVE_AS_CSV);
  const bytes = await readAllBytes(source, MAX_UNPACKED_BYTES, tooLarge);
  try {
    checkSize(bytes, source.name);
    const sheets = await readWorkbook(bytes, { trim: false, parseNumber: numberAsShown });
    return sheets.map(({ sheet, data }) => ({
      name: sheet,
      rows: data
        .map((cells, i) => ({ cells: cells.map(cellOf), line: i + 1 }))
        .filter(({ cells }) => !cells.every(isBlank)),
    }));
  } catch (error) {
    if (error instanceof GramsieveError) throw error;
    throw reading.malformed(
      `this is not an xlsx workbook, or it is damaged (${messageOf(error)}).`,
      'Save it again as xlsx or CSV.',
    );
  }
}

export async function readXlsx(source: ByteSource, reading: Reading): Promise<Contents> {
  const sheets = await readSheets(source, reading);
  const names = sheets.map(({ name }) => name);
  const withData = sheets.filter(({ rows }) => rows.length > 0);
  // A sheet of notes has one cell a row, under no column name.
  const tables = withData.filter(
    ({ rows }) =>
      namesColumns(rows[0].cells) || rows.some(({ cells }) => cells.filter((cell) => !isBlank(cell)).length > 1),
  );
  const filled = tables.length === 1 ? tables : withData;
  const wanted = reading.options.sheet;
  const remedy = `Choose with --sheet. Its sheets are: ${names.join(', ')}.`;
  if (wanted === undefined && filled.length > 1) throw reading.ambiguous('several sheets have data.', remedy);
  if (wanted === undefined && withData.length > 1)
    reading.note(`using the sheet "${filled[0].name}". Choose another with --sheet.`);
  if (wanted !== undefined && locateColumn(names, wanted) < 0) {
    throw new GramsieveError('INVALID_ARGUMENT', `${source.name} has no sheet ${describe(wanted)}.`, remedy, {
      sheets: names,
    });
  }
  const rows = (wanted === undefined ? filled[0] : sheets[locateColumn(names, wanted)])?.rows ?? [];
  // A table need not start in column A.
  const margin = rows.reduce(
    (least, { cells }) =>
      Math.min(
        least,
        cells.findIndex((cell) => !isBlank(cell)),
      ),
    MAX_CELLS,
  );
  async function* batches(): AsyncGenerator<SourceRow[]> {
    yield rows.map(({ cells, line }) => ({ cells: cells.slice(margin), line }));
  }
  return withHeader(batches(), reading);
}
