/** A Parquet file to rows. Its packed bytes are held whole, and one page of each column is decoded at a time. */
import { type FileMetaData, parquetMetadata, parquetSchema, type RowGroup } from 'hyparquet';
import { markGeoColumns } from 'hyparquet/src/geoparquet.js';
import { overLimit } from '../../../support/checks.js';
import { GramsieveError, messageOf } from '../../../support/errors.js';
import { MAX_TEXT_LENGTH } from '../../../support/limits.js';
import { type ByteSource, expandsTooMuch, expansionError, readAllBytes } from '../bytes.js';
import { isBlank, rowTooLong } from '../lines.js';
import { type Contents, Reading, type Row } from '../types.js';
import { Assembler } from './assemble.js';
import { Chunk } from './chunk.js';
import { Cursor } from './cursor.js';
import { distinctNames } from './names.js';
import type { ParquetOriginal } from './original.js';
import { type Field, fieldOf, leavesOf } from './schema.js';
import type { Meter } from './variant.js';

export const MAX_FILE_BYTES = 2 ** 30;
const MAX_FOOTER_BYTES = 16 * 2 ** 20;
const MAX_COLUMNS = 16_384;
const MAX_DECODED_BYTES = 600 * 2 ** 20;
/** What a value counts for in a file's expansion, however well it packs. */
export const VALUE_BYTES = 4;
/** A field's name counts towards a file's expansion only beyond this length, since any nested row repeats its names. */
const FREE_MARKUP = 64;
const BATCH_CELLS = 2 ** 13;
const BATCH_LENGTH = 2 ** 20;
const SPLIT = 'Split it, or export the columns that you need as CSV.';

function damaged(error: unknown, reading: Reading): GramsieveError {
  if (error instanceof GramsieveError) return error;
  const problem = `this Parquet file is cut short or damaged, or uses a feature that is not read (${messageOf(error)}).`;
  return reading.malformed(problem, 'Get the file again, or export it as CSV.');
}

function check(reading: Reading, what: string, found: number, limit: number, remedy = SPLIT): void {
  if (found > limit) throw overLimit(`${reading.name}: the ${what}`, found, limit, remedy);
}

function readFooter(file: Buffer, reading: Reading): FileMetaData {
  if (file.toString('latin1', file.length - 4) !== 'PAR1') throw new Error('its end is missing');
  const length = file.readUInt32LE(file.length - 8);
  check(reading, 'size of its footer', length, MAX_FOOTER_BYTES);
  const metadata = parquetMetadata(new Uint8Array(file.subarray(-length - 8)).buffer, { geoparquet: false });
  // The search for GeoParquet's columns would never end on a negative count.
  if (!metadata.schema.every(({ num_children = 0 }) => Number.isInteger(num_children) && num_children >= 0))
    throw new Error('its schema has an impossible number of fields');
  markGeoColumns(metadata.schema, metadata.key_value_metadata);
  check(reading, 'number of columns', metadata.schema.filter(({ type }) => type).length, MAX_COLUMNS);
  return metadata;
}

class ParquetFile implements Meter {
  readonly fields: Field[];
  private readonly metadata: ParquetOriginal['metadata'];
  private readonly groups: RowGroup[];
  private readonly leaves: Field[];
  private readonly blankLines: number[] = [];
  private line = 0;
  private rowLength = 0;
  private characters = 0;

  constructor(
    private readonly file: Buffer,
    private readonly reading: Reading,
    private readonly keepsBlanks = false,
  ) {
    const metadata = readFooter(file, reading);
    this.fields = fieldOf(parquetSchema(metadata)).children;
    this.metadata = new Map(metadata.key_value_metadata?.map(({ key, value }) => [key, value]));
    this.leaves = this.fields.flatMap(leavesOf);
    this.groups = metadata.row_groups.filter(({ num_rows }) => num_rows > 0 && this.fields.length > 0);
    this.checkCosts();
  }

  async *batches(): AsyncGenerator<Row[]> {
    try {
      for (const group of this.groups) yield* this.rows(group);
    } catch (error) {
      throw damaged(error, this.reading);
    }
  }

  /** Its blank lines are known once its rows have been read. */
  original(): ParquetOriginal {
    const { file, fields, blankLines, metadata, reading } = this;
    let end = 0;
    const groups = this.groups.map((group) => {
      end += Number(group.num_rows);
      return { end, chunk: (leaf: number) => this.chunkOf(group, leaf) };
    });
    return {
      format: 'parquet',
      width: fields.length,
      file,
      fields,
      metadata,
      groups,
      blankLines,
      reading,
      damaged: (error) => damaged(error, reading),
    };
  }

  text(length: number): void {
    this.grow(length, length);
  }

  markup(length: number): void {
    this.grow(length, Math.max(0, length - FREE_MARKUP));
  }

  private grow(length: number, expansion: number): void {
    this.rowLength += length;
    this.characters += expansion;
    if (this.rowLength > MAX_TEXT_LENGTH) throw rowTooLong(this.reading, this.line);
  }

  private chunkOf({ columns }: RowGroup, leaf: number): Chunk {
    const stored = columns[leaf]?.meta_data;
    if (stored === undefined || columns[leaf].file_path) throw new Error('a column is encrypted or in another file');
    return new Chunk(this.file, stored, this.leaves[leaf]);
  }

  private cursorOf(group: RowGroup, leaf: number): Cursor {
    return new Cursor(this.chunkOf(group, leaf), this.leaves[leaf]);
  }

  private checkExpansion(size: number): void {
    if (expandsTooMuch(this.file.length, size))
      throw expansionError(this.reading.name, 'If it is real data, export it as CSV.');
  }

  /** Goes by the pages' headers, which decoding obeys, and not by the totals in the footer. */
  private checkCosts(): void {
    let size = 0;
    for (const group of this.groups) {
      if (typeof group.num_rows !== 'bigint') throw new Error('a row group has no count of its rows');
      let held = 0;
      for (const leaf of this.leaves.keys()) {
        const cost = this.chunkOf(group, leaf).cost();
        size += cost.unpacked + VALUE_BYTES * cost.values;
        held += cost.held;
        this.checkExpansion(size);
      }
      const remedy = 'Write it again with smaller row groups or fewer columns.';
      check(this.reading, 'memory for one page of each column', held, MAX_DECODED_BYTES, remedy);
    }
  }

  private *rows(group: RowGroup): Generator<Row[]> {
    const { needs } = this.reading;
    const cursors = this.leaves.map((_, leaf) => this.cursorOf(group, leaf));
    const assembler = new Assembler(cursors, this);
    const readers = this.fields.map((field) => assembler.reader(field));
    const repeated = cursors.filter(({ leaf }) => leaf.repetition > 0);
    let rows: Row[] = [];
    let [length, cellCount] = [0, 0];
    for (let left = Number(group.num_rows); left > 0; left--) {
      this.line++;
      this.rowLength = 0;
      const cells = readers.map((read) => read());
      if (repeated.some(({ repetition }) => repetition > 0)) throw new Error(`the lists of row ${this.line} disagree`);
      this.checkExpansion(this.characters);
      const row: Row = { cells: cells.map(({ text }) => text), line: this.line };
      if (needs.types) row.types = cells.map(({ type }) => type).join('');
      if (this.keepsBlanks || !row.cells.every(isBlank)) rows.push(row);
      else if (needs.types) this.blankLines.push(this.line);
      length += this.rowLength;
      cellCount += cursors.length;
      if (length < BATCH_LENGTH && cellCount < BATCH_CELLS) continue;
      yield rows;
      [rows, length, cellCount] = [[], 0, 0];
    }
    yield rows;
  }
}

/** Throws if a file that is about to be written is past one of the reader's limits. */
export function checkReadable(file: Buffer): void {
  new ParquetFile(file, new Reading('The Parquet file would not open again', {}));
}

/** With `keepsBlanks`, a row of blanks is a row. In a folder, its place says something. */
export async function readParquet(source: ByteSource, reading: Reading, keepsBlanks = false): Promise<Contents> {
  const tooLarge = (): GramsieveError => overLimit(`${reading.name}: the size`, source.position, MAX_FILE_BYTES, SPLIT);
  const file = await readAllBytes(source, MAX_FILE_BYTES, tooLarge);
  try {
    const table = new ParquetFile(file, reading, keepsBlanks);
    const columns = distinctNames(table.fields.map(({ element }) => element.name));
    const contents: Contents = { columns, batches: table.batches(), hasHeader: true };
    if (reading.needs.types) contents.original = () => table.original();
    return contents;
  } catch (error) {
    throw damaged(error, reading);
  }
}
