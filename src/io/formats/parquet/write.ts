/**
 * Writes rows as Parquet. Columns that came from Parquet are copied, and the type of any other depends on its last cell too.
 * So the bytes all come at the end, once our own reader has agreed to open them.
 */
import { ParquetTypes } from 'hyparquet/src/constants.js';
import { overLimit } from '../../../support/checks.js';
import { GramsieveError } from '../../../support/errors.js';
import { MAX_TEXT_LENGTH } from '../../../support/limits.js';
import { leastPackedSize } from '../bytes.js';
import type { TablePlan, TableWriter, TypedRow } from '../table-writer.js';
import { CELL_TYPES } from '../types.js';
import { ArrowSchema } from './arrow-schema.js';
import { ColumnType, type Storage } from './column-type.js';
import { CODES, Dictionary, Entries } from './entries.js';
import { footerOf, type WrittenColumn } from './footer.js';
import { HeldRows } from './held-rows.js';
import { distinctNames } from './names.js';
import type { ParquetOriginal } from './original.js';
import { checkReadable, MAX_FILE_BYTES, VALUE_BYTES } from './read.js';
import type { Struct } from './thrift.js';
import { ColumnCopies, type Copier } from './write-back.js';

/** Larger pages pack better, and take more memory to write and to read. A wide table's pages share the second figure. */
const PAGE_BYTES = 2 ** 18;
const ALL_PAGES_BYTES = 2 ** 27;
/** A column of texts gets a dictionary if at most half of its first so many differ. */
const SAMPLED_ROWS = 1000;
const MAGIC = Buffer.from('PAR1');

/** Undefined for a null. */
function textAt(row: TypedRow | undefined, column: number): string | undefined {
  return row?.cells[column] || (row?.types[column] === CELL_TYPES.text ? '' : undefined);
}

/** For a row group, whose first row is `first` of the file. */
function valueCopier(
  name: string,
  { element, store }: Storage,
  column: number,
  rows: TypedRow[],
  first: number,
): Copier {
  const sample = element.type === 'BYTE_ARRAY' ? rows.slice(0, SAMPLED_ROWS).map((row) => textAt(row, column)) : [];
  return {
    leaf: { element: { ...element, name }, path: [name], children: [], definition: 1, repetition: 0 },
    dictionary: sample.length > 0 && 2 * new Set(sample).size <= sample.length ? new Dictionary() : undefined,
    copy(row, to) {
      const text = textAt(rows[row - first], column);
      to.add(text === undefined ? undefined : store(text));
    },
  };
}

class FileWriter {
  readonly groups: Struct[] = [];
  private readonly pieces: Uint8Array[] = [MAGIC];
  private offset = MAGIC.length;
  /** What the reader counts the pages as, once they are unpacked. */
  private expanded = 0;

  addGroup(copiers: readonly Copier[], from: number, to: number): void {
    const [start, pageBytes] = [this.expanded, Math.min(PAGE_BYTES, ALL_PAGES_BYTES / copiers.length)];
    const columns = copiers.map((copier) => this.addChunk(copier, from, to, pageBytes));
    this.groups.push({ field_1: columns, field_2: BigInt(this.expanded - start), field_3: BigInt(to - from) });
  }

  /** A file that packs too well looks like an attack to our reader. Zeros before the footer, which no reader minds, mend that. */
  end(footer: Uint8Array, characters: number): Buffer {
    const length = Buffer.alloc(4);
    length.writeUInt32LE(footer.length);
    this.add([
      Buffer.alloc(Math.max(0, leastPackedSize(Math.max(this.expanded, characters)) - this.offset)),
      footer,
      length,
      MAGIC,
    ]);
    return Buffer.concat(this.pieces);
  }

  private addChunk({ leaf, dictionary, copy }: Copier, from: number, to: number, pageBytes: number): Struct {
    const pages = [];
    for (let row = from; row < to; ) {
      const entries = new Entries(leaf, dictionary);
      while (row < to && entries.count + entries.valueBytes < pageBytes) copy(row++, entries);
      pages.push(entries.page());
    }
    const [start, count, head] = [this.offset, pages.reduce((sum, page) => sum + page.count, 0), dictionary?.page()];
    this.add(head?.pieces ?? []);
    const dataStart = this.offset;
    for (const { pieces } of pages) this.add(pieces);
    const unpacked = pages.reduce((sum, page) => sum + page.unpacked, head?.unpacked ?? 0);
    this.expanded += unpacked + VALUE_BYTES * (count + (head?.count ?? 0));
    const columnMetaData = {
      field_1: ParquetTypes.indexOf(leaf.element.type as never),
      field_2: [CODES.plain, CODES.rle, ...(head ? [CODES.dictionary] : [])],
      field_3: leaf.path,
      field_4: CODES.snappy,
      field_5: BigInt(count),
      field_6: BigInt(unpacked),
      field_7: BigInt(this.offset - start),
      field_9: BigInt(dataStart),
      field_11: head && BigInt(start),
    };
    return { field_2: BigInt(start), field_3: columnMetaData };
  }

  private add(pieces: readonly Uint8Array[]): void {
    for (const piece of pieces) this.offset += this.pieces[this.pieces.push(piece) - 1].length;
    if (this.offset > MAX_FILE_BYTES)
      throw overLimit(
        'The size of the Parquet file',
        this.offset,
        MAX_FILE_BYTES,
        'Write .csv.gz or .jsonl.gz instead.',
      );
  }
}

function encode(names: string[], plan: TablePlan, types: ColumnType[], rows: HeldRows): Buffer {
  const originals = plan.originals as (ParquetOriginal | undefined)[];
  const { blankLines, sources, lengths } = rows;
  rows.addBlanks(Number.POSITIVE_INFINITY);
  if (blankLines.length > 0)
    originals[0]?.reading.note(
      `${blankLines.length === 1 ? '1 blank row is' : `${blankLines.length} blank rows are`} kept, and not counted.`,
    );
  const sides = originals.map(
    (original, side) =>
      original && {
        original,
        copies: new ColumnCopies(original, sources[side]),
        arrow: ArrowSchema.open(original.metadata.get('ARROW:schema'), original.fields.length),
      },
  );
  const storages = types.map((type) => type.choose());
  const columns = names.map((given, at): WrittenColumn & { copiers?: Copier[] } => {
    const { from } = plan.columns[at] ?? {};
    const side = from && sides[from.side];
    if (side === undefined || from === undefined)
      return { name: given, element: { ...storages[at].element, name: given, repetition_type: 'OPTIONAL' } };
    const { original, copies, arrow } = side;
    const { element } = original.fields[from.column];
    const name = plan.isWhole && from.side === 0 ? element.name : given;
    return {
      name,
      element: copies.becomesOptional(from.column) ? { ...element, repetition_type: 'OPTIONAL' } : element,
      from: { original, column: from.column, side: from.side, arrow },
      copiers: copies.copiersOf(from.column, name, arrow?.hasCategories(arrow.fields[from.column]) ?? false),
    };
  });
  const file = new FileWriter();
  let count = 0;
  for (const [size, group] of rows.groups(names.length)) {
    const copiers = columns.flatMap(
      ({ name, copiers: own }, at) => own ?? valueCopier(name, storages[at], at, group, count),
    );
    file.addGroup(copiers, count, count + size);
    count += size;
  }
  const characters = lengths.view().reduce((sum, length) => sum + length, 0);
  return file.end(footerOf(columns, file.groups, count, plan.isWhole), characters);
}

export function parquetWriter(
  given: string[],
  plan: TablePlan = { columns: [], originals: [], isWhole: false, header: true },
): TableWriter {
  // Other programs refuse a file without columns.
  const names = distinctNames(given.length > 0 ? given : ['']);
  const types = names.map(() => new ColumnType());
  const held = new HeldRows(
    plan,
    names.some((_, column) => !plan.columns[column]?.from),
  );
  return {
    write(rows) {
      for (const row of rows) {
        const cells = types.map((type, column) => {
          const text = plan.columns[column]?.from ? undefined : textAt(row, column);
          if (text === undefined) return '';
          if (!text.isWellFormed()) {
            const problem = `The column "${names[column]}" has half of a surrogate pair, which Parquet cannot hold.`;
            throw new GramsieveError('WRITE_FAILED', problem, 'Write .jsonl or .xlsx instead.');
          }
          type.add(text, row.types[column]);
          return text;
        });
        const length = row.cells.reduce((sum, cell) => sum + cell.length, 0);
        if (length > MAX_TEXT_LENGTH)
          throw overLimit('For Parquet, the length of a row', length, MAX_TEXT_LENGTH, 'Write fewer columns.');
        held.add({ cells, types: row.types, sources: row.sources }, length);
      }
      return [];
    },
    end() {
      let file: Buffer;
      try {
        file = encode(names, plan, types, held);
      } catch (error) {
        throw (plan.originals.find(Boolean) as ParquetOriginal | undefined)?.damaged(error) ?? error;
      }
      checkReadable(file);
      return [file];
    },
  };
}
