import { checkInteger, checkIterable, invalid, unknownColumn } from '../support/checks.js';
import { IntList } from '../support/int-list.js';
import { Bitmap, collect } from './ewah/bitmap.js';
import { sinkRow } from './ewah/sink.js';
import {
  type OptThresholdOptions,
  type OptThresholdResult,
  optThreshold,
  type ThresholdOptions,
  threshold,
} from './threshold/queries.js';

/** A cell. Values are compared as text, so 7 equals '7' but not '007'. */
export type CellValue = string | number | boolean | bigint;
/** One row of a table: its cells by column name, or an array, whose columns are 0, 1, ... Null means no value. */
export type TableRecord =
  Readonly<Record<string, CellValue | null | undefined>> | readonly (CellValue | null | undefined)[];
/** A column and the value that it should have. */
export type Criterion = readonly [column: string | number, value: CellValue];

const NO_VALUE = -1;

function textOfCell(name: string, value: unknown): string {
  if (typeof value === 'string') return value;
  if (typeof value === 'number' || typeof value === 'boolean' || typeof value === 'bigint') return String(value);
  throw invalid(name, value, 'a string, a number or a boolean');
}

/** One column: a number for each distinct value, each row's number and, once built, each value's bitmap. */
class Column {
  readonly numbers = new Map<string, number>();
  readonly values: string[] = [];
  readonly rows = new IntList();
  bitmaps: Bitmap[] = [];

  set(row: number, value: string): void {
    let number = this.numbers.get(value);
    if (number === undefined) {
      number = this.values.push(value) - 1;
      this.numbers.set(value, number);
    }
    while (this.rows.length < row) this.rows.push(NO_VALUE);
    this.rows.push(number);
  }

  build(): void {
    // Chain the rows of each value together, so that one bitmap is written at a time.
    const first = new Int32Array(this.numbers.size).fill(NO_VALUE);
    const next = new Int32Array(this.rows.length);
    for (let row = this.rows.length - 1; row >= 0; row--) {
      const number = this.rows.items[row];
      if (number === NO_VALUE) continue;
      next[row] = first[number];
      first[number] = row;
    }
    this.bitmaps = Array.from(first, (start) =>
      collect((sink) => {
        for (let row = start; row !== NO_VALUE; row = next[row]) sinkRow(sink, row);
      }),
    );
  }

  valuesAt(rows: readonly number[]): string[] {
    const numbers = new Set(rows.map((row) => (row < this.rows.length ? this.rows.items[row] : NO_VALUE)));
    numbers.delete(NO_VALUE);
    return Array.from(numbers, (number) => this.values[number]);
  }
}

/** A table with one bitmap per column value, for the paper's Many-Criteria and Similarity queries. */
export class TableIndex {
  /** The number of rows. Their ids are their positions, from 0. */
  readonly size: number;
  /** The column names, in the order first met. */
  readonly columns: readonly string[];
  /** The number of distinct column values. */
  readonly bitmapCount: number;
  readonly #columns: Map<string, Column>;

  private constructor(columns: Map<string, Column>, size: number) {
    if (!(columns instanceof Map)) throw invalid('The argument', columns, 'the records to TableIndex.build instead');
    this.#columns = columns;
    this.size = size;
    this.columns = [...columns.keys()];
    this.bitmapCount = [...columns.values()].reduce((sum, column) => sum + column.bitmaps.length, 0);
  }

  /** Indexes every column of the records. */
  static build(records: Iterable<TableRecord>): TableIndex {
    const columns = new Map<string, Column>();
    let row = 0;
    for (const record of checkIterable('records', records)) {
      if (typeof record !== 'object' || record === null)
        throw invalid(`Record ${row}`, record, 'an object or an array');
      for (const name of Object.keys(record)) {
        const value = (record as Record<string, unknown>)[name];
        let column = columns.get(name);
        if (column === undefined) {
          column = new Column();
          columns.set(name, column);
        }
        if (value !== null && value !== undefined) column.set(row, textOfCell('A cell', value));
      }
      row++;
    }
    for (const column of columns.values()) column.build();
    return new TableIndex(columns, row);
  }

  /**
   * The rows that meet at least `t` of the criteria. A value that no row has is a criterion that no row meets.
   * With `weights`, each criterion counts that many times.
   */
  matchAtLeast(criteria: Iterable<Criterion>, t: number, options?: ThresholdOptions): Bitmap {
    return threshold(this.#bitmapsOf(criteria), t, options);
  }

  /** The rows that have at least `t` of the column values that any of the rows `ids` has. `weights` follow `criteriaOf(ids)`. */
  similarTo(ids: Iterable<number>, t: number, options?: ThresholdOptions): Bitmap {
    return threshold(this.#bitmapsOf(this.criteriaOf(ids)), t, options);
  }

  /** The rows that meet the most criteria, and how many that is; or, with `weights`, the greatest weight of them. */
  bestMatches(criteria: Iterable<Criterion>, options?: OptThresholdOptions): OptThresholdResult {
    return optThreshold(this.#bitmapsOf(criteria), options);
  }

  /** The distinct column values of the rows `ids`: the criteria of a Similarity query. */
  criteriaOf(ids: Iterable<number>): Criterion[] {
    const rows = Array.from(checkIterable('ids', ids), (id) => checkInteger('An id', id, 0, this.size - 1));
    return [...this.#columns].flatMap(([name, column]) =>
      column.valuesAt(rows).map((value): Criterion => [name, value]),
    );
  }

  #bitmapsOf(criteria: Iterable<Criterion>): Bitmap[] {
    return Array.from(checkIterable('criteria', criteria), (criterion) => {
      if (!Array.isArray(criterion) || criterion.length !== 2)
        throw invalid('A criterion', criterion, '[column, value]');
      const column = this.#columns.get(textOfCell('A column', criterion[0]));
      if (column === undefined) throw unknownColumn('The table', criterion[0], this.columns);
      const number = column.numbers.get(textOfCell('A value', criterion[1]));
      return number === undefined ? Bitmap.from([]) : column.bitmaps[number];
    });
  }
}
