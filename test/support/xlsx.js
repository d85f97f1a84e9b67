import { Readable } from 'node:stream';
import { zipSync } from 'fflate';
import { openBytes } from '../../dist/src/io/formats/bytes.js';
import { readContents } from '../../dist/src/io/formats/contents.js';
import { Reading } from '../../dist/src/io/formats/types.js';

const SPREADSHEET = 'http://schemas.openxmlformats.org/spreadsheetml/2006/main';
const RELATIONS = 'http://schemas.openxmlformats.org/officeDocument/2006/relationships';

function rowsXml(rows) {
  const cell = (value, column, row) => {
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
export function workbook(sheets, parts = {}) {
  const names = Object.keys(sheets);
  const each = (make) => names.map((name, i) => make(name, i + 1)).join('');
  const files = {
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

export function zip(files) {
  return Buffer.from(
    zipSync(Object.fromEntries(Object.entries(files).map(([name, data]) => [name, Buffer.from(data)]))),
  );
}

/** A table as it is read for `--unique`. `write` gives the workbook with some rows, by default all. */
export async function reopened(bytes, options = {}) {
  const notes = [];
  const source = await openBytes(Readable.from([bytes]));
  const reading = new Reading(source.name, { ...options, onNote: (note) => notes.push(note) }, { raw: true });
  const { batches, writeBack } = await readContents(source, reading);
  const rows = [];
  for await (const batch of batches) for (const row of batch) rows.push(row);
  const write = async (kept = rows.map(({ line }) => line)) => {
    const pieces = [];
    for await (const piece of writeBack(kept)) pieces.push(...piece);
    return Buffer.concat(pieces);
  };
  return { rows, notes, write: writeBack && write };
}
