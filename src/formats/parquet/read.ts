/** A Parquet file to rows. Its packed bytes are held whole, and one page of each column is decoded at a time. */
import { type FileMetaData, parquetMetadata, parquetSchema, type RowGroup, type SchemaTree } from 'hyparquet';
import { assembleNested } from 'hyparquet/src/assemble.js';
import { DEFAULT_PARSERS } from 'hyparquet/src/convert.js';
import { overLimit } from '../../checks.js';
import { GramsieveError, messageOf } from '../../errors.js';
import { MAX_TEXT_LENGTH } from '../../limits.js';
import { type ByteSource, expandsTooMuch, expansionError, readAllBytes } from '../bytes.js';
import { Cell } from '../cell.js';
import { isBlank, rowTooLong } from '../lines.js';
import type { Contents, Reading, Row } from '../types.js';
import { Chunk } from './chunk.js';
import { distinctNames } from './names.js';
import { cellOf } from './values.js';

const MAX_FILE_BYTES = 2 ** 30;
const MAX_FOOTER_BYTES = 16 * 2 ** 20;
const MAX_COLUMNS = 16_384;
const MAX_DECODED_BYTES = 600 * 2 ** 20;
/** What a value counts for in a file's expansion, however well it packs. */
const VALUE_BYTES = 4;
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
  const metadata = parquetMetadata(new Uint8Array(file.subarray(-length - 8)).buffer);
  check(reading, 'number of columns', metadata.schema.filter(({ type }) => type).length, MAX_COLUMNS);
  return metadata;
}

/** The path from the root to each stored column, in the order of the file. */
function leavesOf(node: SchemaTree): SchemaTree[][] {
  if (node.children.length === 0) return [[node]];
  return node.children.flatMap(leavesOf).map((path) => [node, ...path]);
}

/** The characters in a cell, or in lists of cells. */
function lengthOf(value: unknown): number {
  if (value instanceof Cell) return value.text.length;
  return Array.isArray(value) ? value.reduce((sum: number, item) => sum + lengthOf(item), 0) : 0;
}

class Table {
  readonly fields: SchemaTree[];
  private readonly file: Buffer;
  private readonly reading: Reading;
  private readonly groups: RowGroup[];
  private readonly leaves: SchemaTree[][];
  private line = 0;
  private characters = 0;

  constructor(file: Buffer, reading: Reading) {
    const metadata = readFooter(file, reading);
    const root = parquetSchema(metadata);
    this.file = file;
    this.reading = reading;
    this.fields = root.children;
    this.leaves = leavesOf(root);
    this.groups = metadata.row_groups.filter(({ num_rows }) => num_rows > 0 && this.fields.length > 0);
    this.checkCosts();
  }

  async *batches(): AsyncGenerator<Row[]> {
    try {
      const step = Math.ceil(BATCH_CELLS / this.leaves.length);
      for (const group of this.groups) {
        const chunks = this.chunksOf(group);
        for (let left = Number(group.num_rows); left > 0; left -= step) yield* this.rows(chunks, Math.min(step, left));
      }
    } catch (error) {
      throw damaged(error, this.reading);
    }
  }

  private chunksOf({ columns }: RowGroup): Chunk[] {
    return this.leaves.map((path, i) => {
      const stored = columns[i]?.meta_data;
      if (stored === undefined || columns[i].file_path) throw new Error('a column is encrypted or in another file');
      return new Chunk(this.file, stored, path);
    });
  }

  private checkExpansion(size: number): void {
    if (expandsTooMuch(this.file.length, size))
      throw expansionError(this.reading.name, 'If it is real data, export it as CSV.');
  }

  /** Goes by the pages' headers, which decoding obeys, and not by the totals in the footer. */
  private checkCosts(): void {
    let size = 0;
    for (const group of this.groups) {
      let [held, passing] = [0, 0];
      for (const chunk of this.chunksOf(group)) {
        const cost = chunk.cost();
        size += cost.unpacked + VALUE_BYTES * cost.values;
        held += cost.held;
        passing = Math.max(passing, cost.passing);
        this.checkExpansion(size);
      }
      const remedy = 'Write it again with smaller row groups or fewer columns.';
      check(this.reading, 'memory for one page of each column', held + passing, MAX_DECODED_BYTES, remedy);
    }
  }

  /** Each field's values in the next rows. Lengths are checked before any text is joined. */
  private values(chunks: Chunk[], count: number): unknown[][] {
    const taken = chunks.map((chunk) => chunk.take(count));
    for (let row = 0; row < count; row++) {
      const length = taken.reduce((sum, values) => sum + lengthOf(values[row]), 0);
      if (length > MAX_TEXT_LENGTH) throw rowTooLong(this.reading, this.line + row + 1);
      this.characters += length;
    }
    this.checkExpansion(this.characters);
    let leaf = 0;
    return this.fields.map((field) => {
      if (field.children.length === 0) return taken[leaf++];
      const parts = new Map<string, unknown[]>();
      for (; this.leaves[leaf]?.[1] === field; leaf++) parts.set(chunks[leaf].key, taken[leaf]);
      assembleNested(parts, field, DEFAULT_PARSERS);
      return parts.get(field.element.name) as unknown[];
    });
  }

  private *rows(chunks: Chunk[], count: number): Generator<Row[]> {
    const columns = this.values(chunks, count);
    let rows: Row[] = [];
    let length = 0;
    for (let at = 0; at < count; at++) {
      const cells = columns.map((values) => cellOf(values[at]));
      const row: Row = { cells: cells.map(({ text }) => text), line: ++this.line };
      if (this.reading.needs.types) row.types = cells.map(({ type }) => type).join('');
      if (!row.cells.every(isBlank)) rows.push(row);
      length += lengthOf(cells);
      if (length < BATCH_LENGTH) continue;
      yield rows;
      [rows, length] = [[], 0];
    }
    yield rows;
  }
}

export async function readParquet(source: ByteSource, reading: Reading): Promise<Contents> {
  const tooLarge = (): GramsieveError => overLimit(`${reading.name}: the size`, source.position, MAX_FILE_BYTES, SPLIT);
  const file = await readAllBytes(source, MAX_FILE_BYTES, tooLarge);
  try {
    const table = new Table(file, reading);
    const columns = distinctNames(table.fields.map(({ element }) => element.name));
    return { columns, batches: table.batches(), hasHeader: true };
  } catch (error) {
    throw damaged(error, reading);
  }
}
