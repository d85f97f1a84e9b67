import { Readable } from 'node:stream';
import { openBytes } from '../../dist/src/io/formats/bytes.js';
import { readContents } from '../../dist/src/io/formats/contents.js';
import { Reading } from '../../dist/src/io/formats/types.js';

/** All that the readers give for a path or some bytes, cell types included. */
export async function contentsOf(input, options = {}) {
  const notes = [];
  const source = await openBytes(typeof input === 'string' ? input : Readable.from([input]));
  const reading = new Reading(source.name, { ...options, onNote: (note) => notes.push(note) }, { types: true });
  const { format, columns, batches } = await readContents(source, reading);
  const rows = [];
  for await (const batch of batches) rows.push(...batch);
  const each = (key) => rows.map((row) => row[key]);
  return { format, columns, cells: each('cells'), types: each('types'), lines: each('line'), notes: notes.join('\n') };
}

/** Each row's cells that are not blank, by column. A string that has a line break is a file's text, and any other a path. */
export async function recordsOf(input) {
  const { columns, cells } = await contentsOf(
    typeof input === 'string' && input.includes('\n') ? Buffer.from(input) : input,
  );
  return cells.map((row) => Object.fromEntries(row.flatMap((cell, at) => (cell ? [[columns[at], cell]] : []))));
}

export const written = (writer, rows) => Buffer.concat([...writer.write(rows), ...writer.end()]);
