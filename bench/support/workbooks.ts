/** Makes small workbooks and zip files, and reads them as the command line does. */
import { Readable } from 'node:stream';
import { zipSync } from 'fflate';
import { writerFor } from '../../src/io/formats/binary-printer.js';
import { openBytes } from '../../src/io/formats/bytes.js';
import { readContents } from '../../src/io/formats/contents.js';
import { type KeptRow, Reading, type Row, type SourceOptions } from '../../src/io/formats/types.js';

const SPREADSHEET = 'http://schemas.openxmlformats.org/spreadsheetml/2006/main';
const RELATIONS = 'http://schemas.openxmlformats.org/officeDocument/2006/relationships';

type Value = string | number | null;
type Parts = Record<string, string | Uint8Array>;

function rowsXml(rows: Value[][]): string {
  const cell = (value: Value, column: number, row: number): string => {
    const address = `r="${String.fromCharCode(65 + column)}${row + 1}"`;
    if (value === null) return '';
    return typeof value === 'number'
      ? `<c ${address}><v>${value}</v></c>`
      : `<c ${address} t="inlineStr"><is><t>${value}</t></is></c>`;
  };
  return rows
    .map((cells, row) => `<row r="${row + 1}">${cells.map((value, column) => cell(value, column, row)).join('')}</row>`)
    .join('');
}

/** A workbook of named sheets, each given as rows or as the XML of its rows, and any other parts. */
export function workbook(sheets: Record<string, Value[][] | string>, parts: Parts = {}): Buffer {
  const names = Object.keys(sheets);
  const each = (make: (name: string, n: number) => string): string =>
    names.map((name, i) => make(name, i + 1)).join('');
  const files: Parts = {
    'xl/workbook.xml': `<workbook xmlns="${SPREADSHEET}" xmlns:r="${RELATIONS}"><sheets>${each((name, n) => `<sheet name="${name}" sheetId="${n}" r:id="rId${n}"/>`)}</sheets></workbook>`,
    'xl/_rels/workbook.xml.rels': `<Relationships>${each((_, n) => `<Relationship Id="rId${n}" Type="${RELATIONS}/worksheet" Target="worksheets/sheet${n}.xml"/>`)}</Relationships>`,
    ...parts,
  };
  names.forEach((name, i) => {
    const xml = typeof sheets[name] === 'string' ? sheets[name] : rowsXml(sheets[name]);
    files[`xl/worksheets/sheet${i + 1}.xml`] =
      `<worksheet xmlns="${SPREADSHEET}"><sheetData>${xml}</sheetData></worksheet>`;
  });
  return zip(files);
}

export function zip(files: Parts): Buffer {
  return Buffer.from(
    zipSync(Object.fromEntries(Object.entries(files).map(([name, data]) => [name, Buffer.from(data)]))),
  );
}

export interface Reopened {
  rows: Row[];
  notes: string[];
  write?(kept?: KeptRow[]): Promise<Buffer>;
}

/** A table as it is read for `--unique`. `write` gives the workbook with some rows, by default all. */
export async function reopened(bytes: Uint8Array, options: SourceOptions = {}): Promise<Reopened> {
  const notes: string[] = [];
  const source = await openBytes(Readable.from([bytes]));
  const reading = new Reading(source.name, { ...options, onNote: (note) => notes.push(note) }, { types: true });
  const contents = await readContents(source, reading);
  const rows: Row[] = [];
  for await (const batch of contents.batches) for (const row of batch) rows.push(row);
  const original = contents.original?.();
  if (original === undefined) return { rows, notes };
  const write = async (kept: KeptRow[] = rows.map(({ line }) => line)): Promise<Buffer> => {
    const columns = contents.columns.map((name, column) => ({ name, from: { side: 0, column } }));
    const writer = await writerFor({ columns, originals: [original], isWhole: true, header: true }, original.format);
    const pieces = writer.write(kept.map((row) => ({ cells: columns.map(() => ''), types: '', sources: [row] })));
    const last = writer.end();
    for await (const some of Array.isArray(last) ? [last] : last) pieces.push(...some);
    return Buffer.concat(pieces);
  };
  return { rows, notes, write };
}
