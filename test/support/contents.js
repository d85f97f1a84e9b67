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

export const written = (writer, rows) => Buffer.concat([...writer.write(rows), ...writer.end()]);
