/** A Parquet file less some rows. Physical values and their levels are copied, so no type has to be understood. */
import { ParquetTypes } from 'hyparquet/src/constants.js';
import type { KeptRow, Reading } from '../types.js';
import type { Cursor } from './cursor.js';
import { CODES, Entries } from './entries.js';
import { footerFor, type Struct } from './footer.js';
import { type Field, leavesOf } from './schema.js';

/** Larger pages and row groups pack better, and take more memory to read. */
const PAGE_BYTES = 2 ** 18;
const GROUP_ROWS = 2 ** 17;

/** The file that is copied from. */
export interface Original {
  file: Buffer;
  fields: Field[];
  /** The line of each row group's last row. */
  groupEnds: number[];
  /** The lines of the rows that the reader gave no cells for, in order. */
  blankLines: number[];
  cursor(group: number, leaf: number): Cursor;
}

/** Gives a cursor at the start of each row that is asked for. Lines must ascend, and each row must be taken. */
function seeker(original: Original, leaf: number): (line: number) => Cursor {
  const { groupEnds } = original;
  let [group, next] = [0, 1];
  let cursor: Cursor | undefined;
  return (line) => {
    for (; line > groupEnds[group]; group++) [cursor, next] = [undefined, groupEnds[group] + 1];
    cursor ??= original.cursor(group, leaf);
    for (; next < line; next++) {
      do cursor.take();
      while (cursor.repetition > 0);
    }
    next++;
    return cursor;
  };
}

/** Reads the rows at some lines in one pass, and gives a way to add the one at a position in `lines` to a page. */
function readAhead(seek: (line: number) => Cursor, leaf: Field, lines: number[]): (at: number, to: Entries) => void {
  const held = new Entries(leaf);
  const bounds = new Float64Array(4 * lines.length);
  const boundsOf = (at: number): Float64Array => bounds.subarray(4 * at, 4 * at + 4);
  let last = -1;
  for (const at of [...lines.keys()].sort((a, b) => lines[a] - lines[b])) {
    const start = [held.count, held.valueBytes];
    if (last >= 0 && lines[at] === lines[last]) boundsOf(at).set(boundsOf(last));
    else {
      held.addRow(seek(lines[at]));
      boundsOf(at).set([...start, held.count, held.valueBytes]);
    }
    last = at;
  }
  return (at, to) => to.addFrom(held, boundsOf(at));
}

/** Blank rows were compared with nothing, so they stay where they were, as the blank lines of a text do. */
function withBlanks(rows: readonly KeptRow[], blankLines: number[]): readonly KeptRow[] {
  if (blankLines.length === 0) return rows;
  const all: KeptRow[] = [];
  let next = 0;
  for (const row of rows) {
    const line = typeof row === 'number' ? row : Math.min(...row);
    while (blankLines[next] < line) all.push(blankLines[next++]);
    all.push(row);
  }
  return all.concat(blankLines.slice(next));
}

/** Adds each kept row in turn to a page of one stored column. */
interface Copier {
  leaf: Field;
  copy(row: number, to: Entries): void;
}

/** Rows in the file's order are copied as they come. Merged rows, and any out of order, are read ahead. */
function copiersOf(original: Original, rows: readonly KeptRow[]): Copier[] {
  const displaced: KeptRow[] = [];
  const places = new Int32Array(rows.length).fill(-1);
  let last = 0;
  rows.forEach((row, at) => {
    if (typeof row === 'number' && row > last) last = row;
    else places[at] = displaced.push(row) - 1;
  });
  const leaves = original.fields.flatMap((field, column) => leavesOf(field).map((leaf) => ({ leaf, column })));
  return leaves.map(({ leaf, column }, number) => {
    const lines = displaced.map((row) => (typeof row === 'number' ? row : row[column]));
    const [seek, addHeld] = [seeker(original, number), readAhead(seeker(original, number), leaf, lines)];
    return {
      leaf,
      copy: (row, to) => (places[row] < 0 ? to.addRow(seek(rows[row] as number)) : addHeld(places[row], to)),
    };
  });
}

/** Yields the pages of one column of a row group, and returns their entries and their sizes, unpacked and packed. */
function* pagesOf({ leaf, copy }: Copier, from: number, to: number): Generator<Uint8Array[], number[]> {
  let [count, unpacked, packed] = [0, 0, 0];
  for (let row = from; row < to; ) {
    const entries = new Entries(leaf);
    while (row < to && entries.count + entries.valueBytes < PAGE_BYTES) copy(row++, entries);
    const page = entries.page();
    count += entries.count;
    unpacked += page.unpacked;
    for (const piece of page.pieces) packed += piece.length;
    yield page.pieces;
  }
  return [count, unpacked, packed];
}

export function* copyRows(original: Original, kept: readonly KeptRow[], reading: Reading): Generator<Uint8Array[]> {
  const blanks = original.blankLines.length;
  if (blanks > 0)
    reading.note(`${blanks === 1 ? '1 blank row is' : `${blanks} blank rows are`} kept, and not counted.`);
  const rows = withBlanks(kept, original.blankLines);
  const copiers = copiersOf(original, rows);
  const groups: Struct[] = [];
  const magic = Buffer.from('PAR1');
  let offset = magic.length;
  yield [magic];
  for (let from = 0; from < rows.length; from += GROUP_ROWS) {
    const to = Math.min(rows.length, from + GROUP_ROWS);
    const columns: Struct[] = [];
    let size = 0;
    for (const copier of copiers) {
      const [count, unpacked, packed] = yield* pagesOf(copier, from, to);
      const { element, path } = copier.leaf;
      const columnMetaData = {
        field_1: ParquetTypes.indexOf(element.type as never),
        field_2: [CODES.plain, CODES.rle],
        field_3: path,
        field_4: CODES.snappy,
        field_5: BigInt(count),
        field_6: BigInt(unpacked),
        field_7: BigInt(packed),
        field_9: BigInt(offset),
      };
      columns.push({ field_2: BigInt(offset), field_3: columnMetaData });
      offset += packed;
      size += unpacked;
    }
    groups.push({ field_1: columns, field_2: BigInt(size), field_3: BigInt(to - from) });
  }
  yield footerFor(original.file, groups, rows.length, reading);
}
