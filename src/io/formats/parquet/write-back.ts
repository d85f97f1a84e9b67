/** The columns of a Parquet file, for some of its rows. Physical values and their levels are copied, so no type has to be understood. */
import type { KeptRow } from '../types.js';
import { Cursor } from './cursor.js';
import { Dictionary, Entries } from './entries.js';
import type { ParquetOriginal } from './original.js';
import { type Field, leavesOf } from './schema.js';

/** Adds each row of the new file in turn to a page of one stored column. */
export interface Copier {
  leaf: Field;
  dictionary?: Dictionary;
  copy(row: number, to: Entries): void;
}

/** Gives a cursor at the start of each row that is asked for. Lines must ascend, and each row must be taken. */
function seeker({ groups }: ParquetOriginal, number: number, leaf: Field): (line: number) => Cursor {
  let [group, next] = [0, 1];
  let cursor: Cursor | undefined;
  return (line) => {
    for (; line > groups[group].end; group++) [cursor, next] = [undefined, groups[group].end + 1];
    cursor ??= new Cursor(groups[group].chunk(number), leaf);
    for (; next < line; next++) {
      do cursor.take();
      while (cursor.repetition > 0);
    }
    next++;
    return cursor;
  };
}

/** Reads the rows at some lines in one pass, and gives a way to add the one at a position in `lines` to a page. */
function readAhead(
  addLine: (line: number, to: Entries) => void,
  held: Entries,
  lines: number[],
): (at: number, to: Entries) => void {
  const bounds = new Float64Array(4 * lines.length);
  const boundsOf = (at: number): Float64Array => bounds.subarray(4 * at, 4 * at + 4);
  let last = -1;
  for (const at of [...lines.keys()].sort((a, b) => lines[a] - lines[b])) {
    const start = [held.count, held.valueBytes];
    if (last >= 0 && lines[at] === lines[last]) boundsOf(at).set(boundsOf(last));
    else {
      addLine(lines[at], held);
      boundsOf(at).set([...start, held.count, held.valueBytes]);
    }
    last = at;
  }
  return (at, to) => to.addFrom(held, boundsOf(at));
}

/** A categorical's values are in the order of its dictionaries, and those that no row has count too. */
function categoriesOf({ groups }: ParquetOriginal, number: number): Dictionary {
  const dictionary = new Dictionary();
  for (const { chunk } of groups)
    for (const value of chunk(number).dictionary()) dictionary.numberOf(value as Uint8Array);
  return dictionary;
}

/** One side of the new file. Rows in the old file's order are copied as they come. Merged rows, and any out of order, are read ahead. */
export class ColumnCopies {
  /** Whether some rows of the new file have no row of this one. */
  readonly hasGaps: boolean;
  private readonly displaced: KeptRow[] = [];
  private readonly places: Int32Array;

  constructor(
    private readonly original: ParquetOriginal,
    private readonly rows: readonly (KeptRow | undefined)[],
  ) {
    this.hasGaps = rows.includes(undefined);
    this.places = new Int32Array(rows.length).fill(-1);
    let last = 0;
    rows.forEach((row, at) => {
      if (typeof row === 'number' && row > last) last = row;
      else if (row !== undefined) this.places[at] = this.displaced.push(row) - 1;
    });
  }

  /** A column that could hold no null must be able to, if there are gaps. */
  becomesOptional(column: number): boolean {
    return this.hasGaps && this.original.fields[column].element.repetition_type === 'REQUIRED';
  }

  copiersOf(column: number, name: string, isCategorical: boolean): Copier[] {
    const { original, rows, places } = this;
    const first = original.fields.slice(0, column).flatMap(leavesOf).length;
    const deeper = Number(this.becomesOptional(column));
    const lines = this.displaced.map((row) => (typeof row === 'number' ? row : row[column]));
    return leavesOf(original.fields[column]).map((old, at): Copier => {
      const leaf = { ...old, path: [name, ...old.path.slice(1)], definition: old.definition + deeper };
      const dictionary =
        isCategorical && old.element.type === 'BYTE_ARRAY' ? categoriesOf(original, first + at) : undefined;
      const [seek, seekAhead] = [0, 1].map(() => seeker(original, first + at, old));
      const addHeld = readAhead((line, to) => to.addRow(seekAhead(line), deeper), new Entries(leaf, dictionary), lines);
      const copy = (row: number, to: Entries): void => {
        if (places[row] >= 0) addHeld(places[row], to);
        else if (rows[row] === undefined) to.add(undefined);
        else to.addRow(seek(rows[row] as number), deeper);
      };
      return { leaf, dictionary, copy };
    });
  }
}
