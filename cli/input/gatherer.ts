/** Gathers the rows of several sources into one set of records. */
import { locateColumn } from '../../src/io/formats/columns.js';
import { isEntryFormat } from '../../src/io/formats/entries/sniff.js';
import type { Contents, InputFormat, Row } from '../../src/io/formats/types.js';
import { LineRows } from '../../src/io/store/line-rows.js';
import { type Layout, listLayout, Places, Records } from '../../src/io/store/records.js';
import { MemoryRows } from '../../src/io/store/row-store.js';
import { SparseRows } from '../../src/io/store/sparse-rows.js';
import { overLimit } from '../../src/support/checks.js';
import { MAX_CLUSTER_ROWS, MAX_ROWS, TOO_MUCH_DATA } from '../../src/support/limits.js';
import { usageError } from '../command.js';
import type { Wanted } from './loaded.js';
import { Originals } from './originals.js';

/** One source. Its columns may grow while its batches are read. */
export interface Part extends Contents {
  name: string;
  format: InputFormat;
  /** A byte-order mark that its rows' text lacks. */
  mark?: string;
}

export class Gatherer {
  readonly originals: Originals | undefined;
  private readonly layout: Layout = listLayout();
  private readonly places = new Places();
  private readonly rows: SparseRows;
  private readonly types: SparseRows | undefined;
  private readonly formats = new Set<InputFormat>();
  private readonly maxRows: number;
  private readonly onLine: Wanted['onLine'];
  /** Whether a list may be kept in the blocks that it is read in; and then, its rows. */
  private readonly takesRuns: boolean;
  private lines: LineRows | undefined;

  constructor({ store = () => new MemoryRows(), types, writesBack, onLine }: Wanted, sources: number) {
    this.onLine = onLine;
    this.rows = new SparseRows(store());
    this.types = types ? new SparseRows(store()) : undefined;
    const converts = (format: InputFormat): boolean =>
      sources > 1 || writesBack?.toTerminal === true || (writesBack?.format ?? format) !== format;
    this.originals = writesBack && new Originals(store(), converts);
    this.maxRows = this.rows.inner instanceof MemoryRows ? MAX_ROWS : MAX_CLUSTER_ROWS;
    this.takesRuns = sources === 1 && this.rows.inner instanceof MemoryRows && !(types || writesBack || onLine);
  }

  /** Later tables may have the first one's columns in any order. */
  async add(part: Part, onBatch: () => void): Promise<void> {
    const { layout, rows, originals } = this;
    const file = layout.files.push(part.name) - 1;
    const first = rows.count === 0;
    const { format, columns, delimiter = ',', hasHeader = true, mark = '' } = part;
    if (first) Object.assign(layout, { format, columns, delimiter, hasHeader });
    this.formats.add(format);
    originals?.open({ ...part, mark, from: rows.count });
    if (this.takesRuns && part.runs !== undefined) return this.addRuns(part.runs, onBatch);
    for await (const batch of part.batches) {
      const order = first || batch.length === 0 ? undefined : this.alignColumns(part);
      if (rows.count + batch.length > this.maxRows)
        throw overLimit('The number of rows', rows.count + batch.length, this.maxRows, TOO_MUCH_DATA);
      for (const row of batch) {
        this.places.add(rows.count, file, row.line);
        this.addRow(row, order);
        originals?.add(row);
      }
      if (this.onLine !== undefined && format === 'list') for (const row of batch) this.onLine(row.cells[0]);
      onBatch();
    }
  }

  records(): Records {
    const { rows, formats } = this;
    const records = new Records(this.layout, this.lines ?? (rows.hasSparseRows ? rows : rows.inner), this.places);
    records.types = this.types;
    records.verbatim = [...formats].every((format) => format === 'csv' || format === 'tsv');
    records.fromWindows = formats.has('xlsx');
    return records;
  }

  private async addRuns(runs: NonNullable<Part['runs']>, onBatch: () => void): Promise<void> {
    const lines = new LineRows();
    this.lines = lines;
    for await (const run of runs) {
      const starts = Array.isArray(run) ? run : [run];
      for (const [at, { line }] of starts.entries()) this.places.add(lines.count + at, 0, line);
      if (Array.isArray(run)) lines.addTexts(run.map(({ cells }) => cells[0]));
      else lines.addLines(run.text, run.ends);
      if (lines.count > MAX_ROWS) throw overLimit('The number of rows', lines.count, MAX_ROWS, TOO_MUCH_DATA);
      onBatch();
    }
  }

  private addRow(row: Row, order: number[] | undefined): void {
    const { sparse } = row;
    if (sparse !== undefined && order === undefined) {
      this.rows.addSparse(sparse.columns, sparse.cells);
      this.types?.addSparse(sparse.columns, sparse.types ?? '');
      return;
    }
    const { cells } = row;
    this.rows.add(order?.map((column) => cells[column] ?? '') ?? cells);
    const types = this.types && row.types;
    this.types?.add(types === undefined ? [] : (order?.map((column) => types[column] ?? '') ?? [types]));
  }

  private alignColumns({ name, columns, format }: Part): number[] | undefined {
    const { layout } = this;
    // Each file of cards or references has the fields that its entries happen to have.
    if (isEntryFormat(format) && format === layout.format)
      layout.columns.push(...columns.filter((column) => !layout.columns.includes(column)));
    const order = layout.columns.map((column) => locateColumn(columns, column));
    if (isEntryFormat(format) && format === layout.format) return order;
    if (columns.length === order.length && new Set(order).size === order.length && !order.includes(-1))
      return order.length === 0 ? undefined : order;
    const shape = (names: string[]): string =>
      names.length === 0 ? 'is a list' : `has the columns ${names.join(', ')}`;
    throw usageError(
      `${name} ${shape(columns)}, but ${layout.files[0]} ${shape(layout.columns)}.`,
      'Give sources of one shape.',
    );
  }
}
