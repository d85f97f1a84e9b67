/** Writes rows as Parquet. A column's type depends on its last cell too, so the bytes all come at the end. */
import { ByteWriter, ParquetWriter, type SchemaElement } from 'hyparquet-writer';
import { GramsieveError } from '../../../support/errors.js';
import { Spool } from '../spool.js';
import type { TableWriter, TypedRow } from '../table-writer.js';
import { CELL_TYPES } from '../types.js';
import { ColumnType, type Storage } from './column-type.js';
import { distinctNames } from './names.js';

/** Larger row groups pack better, and take more memory to write and to read. */
const GROUP_BYTES = 32 * 2 ** 20;
const CELL_BYTES = 32;

/** Undefined for a null. */
function textAt({ cells, types }: TypedRow, column: number): string | undefined {
  return cells[column] || (types[column] === CELL_TYPES.text ? '' : undefined);
}

function* groupsOf(spool: Spool<TypedRow>, width: number): Generator<TypedRow[]> {
  let rows: TypedRow[] = [];
  let size = 0;
  for (const batch of spool.drain()) {
    for (const row of batch) {
      rows.push(row);
      size += row.cells.reduce((sum, cell) => sum + cell.length, CELL_BYTES * width);
      if (size < GROUP_BYTES) continue;
      yield rows;
      [rows, size] = [[], 0];
    }
  }
  if (rows.length > 0) yield rows;
}

function encode(names: string[], storages: Storage[], spool: Spool<TypedRow>): Uint8Array[] {
  const fields = names.map((name, i): SchemaElement => ({ ...storages[i].element, name, repetition_type: 'OPTIONAL' }));
  const bytes = new ByteWriter();
  const schema = [{ name: 'root', num_children: names.length }, ...fields];
  const writer = new ParquetWriter({ writer: bytes, schema, statistics: false });
  const pieces: Uint8Array[] = [];
  for (const rows of groupsOf(spool, names.length)) {
    const columnData = names.map((name, column) => ({
      name,
      data: rows.map((row) => {
        const text = textAt(row, column);
        return text === undefined ? null : storages[column].store(text);
      }),
    }));
    writer.write({ columnData, rowGroupSize: rows.length });
    pieces.push(bytes.getBytes().slice());
    bytes.index = 0;
  }
  // Only now, since the library would otherwise quote texts that are JSON already.
  for (const field of fields) if (field.logical_type?.type === 'JSON') field.converted_type = 'JSON';
  writer.finish();
  return [...pieces, bytes.getBytes()];
}

export function parquetWriter(columns: string[]): TableWriter {
  // Other programs refuse a file without columns.
  const names = distinctNames(columns.length > 0 ? columns : ['']);
  const types = names.map(() => new ColumnType());
  const spool = new Spool<TypedRow>();
  return {
    write(rows) {
      for (const row of rows) {
        types.forEach((type, column) => {
          const text = textAt(row, column);
          if (text === undefined) return;
          if (!text.isWellFormed()) {
            const problem = `The column "${names[column]}" has half of a surrogate pair, which Parquet cannot hold.`;
            throw new GramsieveError('WRITE_FAILED', problem, 'Write .jsonl or .xlsx instead.');
          }
          type.add(text, row.types[column]);
        });
        spool.add({ cells: row.cells, types: row.types });
      }
      return [];
    },
    end: () =>
      encode(
        names,
        types.map((type) => type.choose()),
        spool,
      ),
  };
}
