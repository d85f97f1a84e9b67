/** Gathers the rows of several sources into one set of records. */
import { locateColumn, plainName } from '../../src/io/formats/columns.js';
import { shareFields } from '../../src/io/formats/entries/sniff.js';
import type { Contents, InputFormat, Reading, Row } from '../../src/io/formats/types.js';
import { LineRows } from '../../src/io/store/line-rows.js';
import { type Layout, listLayout, Places, Records } from '../../src/io/store/records.js';
import { MemoryRows } from '../../src/io/store/row-store.js';
import { SparseRows } from '../../src/io/store/sparse-rows.js';
import { overLimit } from '../../src/support/checks.js';
import { MAX_CLUSTER_ROWS, MAX_ROWS, TOO_MUCH_DATA } from '../../src/support/limits.js';
import { usageError } from '../command.js';
import { repeatedIn, type SourcePart, type Wanted } from './loaded.js';
import { Originals } from './originals.js';

/** One source. Its columns may grow while its batches are read. */
export interface Part extends Contents {
  name: string;
  format: InputFormat;
  reading: Reading;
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
  private readonly mixes: boolean;
  private readonly parts: SourcePart[] = [];
  private isMixed = false;
  /** As `Contents.fields`, of the first source. */
  private firstFields: readonly string[] = [];

  constructor({ store = () => new MemoryRows(), types, writesBack, onLine, mixes = false }: Wanted, sources: number) {
    this.mixes = mixes;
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
    if (first) this.firstFields = part.fields ?? [];
    this.formats.add(format);
    originals?.open({ ...part, mark, from: rows.count });
    if (this.takesRuns && part.runs !== undefined) return this.addRuns(part.runs, onBatch);
    const from = rows.count;
    let order: number[] | undefined;
    for await (const batch of part.batches) {
      if (!first && batch.length > 0) order = this.alignColumns(part);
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
    const places = rows.count === from ? [] : (order ?? (columns.length === 0 ? [0] : [...columns.keys()]));
    const placesOf = (wanted: (column: number) => boolean): number[] =>
      [...places.keys()].filter((place) => wanted(places[place]));
    const repeated = placesOf((column) => repeatedIn(format, columns).includes(column));
    this.parts.push({ from, to: rows.count, format, columns: placesOf((column) => column >= 0), repeated });
  }

  /** Each source's rows and columns, if those are unlike. */
  unlikeParts(): SourcePart[] | undefined {
    const { parts, layout } = this;
    return this.isMixed && parts.some(({ from, to, columns }) => from < to && columns.length < layout.columns.length)
      ? parts
      : undefined;
  }

  records(): Records {
    const { rows, formats } = this;
    // Rows of unlike columns make a new table, which has a header whatever they came from.
    if (this.unlikeParts())
      Object.assign(this.layout, { hasHeader: true }, /^(csv|tsv|json)/.test(this.layout.format) || { format: 'csv' });
    const records = new Records(this.layout, this.lines ?? (rows.hasSparseRows ? rows : rows.inner), this.places);
    records.types = this.types;
    records.verbatim = [...formats].every((format) => format === 'csv' || format === 'tsv');
    if (formats.has('xlsx')) records.fromWindows = 'workbook';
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

  private alignColumns({ name, columns, fields = columns, format }: Part): number[] | undefined {
    const { layout } = this;
    if (shareFields(format, layout.format)) {
      const usual = (column: string, place: number): string => this.firstFields[place] ?? column;
      for (const field of fields) if (!layout.columns.map(usual).includes(field)) layout.columns.push(field);
      return layout.columns.map((column, place) => fields.indexOf(usual(column, place)));
    }
    const order = layout.columns.map((column) => locateColumn(columns, column));
    if (columns.length === order.length && new Set(order).size === order.length && !order.includes(-1))
      return order.length === 0 ? undefined : order;
    if (this.mixes) return this.mixColumns(name, columns);
    const shape = (names: string[]): string =>
      names.length === 0 ? 'is a list' : `has the columns ${names.join(', ')}`;
    throw usageError(
      `${name} ${shape(columns)}, but ${layout.files[0]} ${shape(layout.columns)}.`,
      'Give sources of one shape, or let dedupe --auto pair their columns.',
    );
  }

  /** Adds the columns that are new. Those without a header have only their places, so each gets its file's name. */
  private mixColumns(file: string, columns: readonly string[]): number[] {
    const { layout } = this;
    const named = (own: readonly string[], name: string): string[] =>
      own.length === 0 ? ['text'] : own.map((column, at) => (column === String(at + 1) ? `${name} ${column}` : column));
    if (!this.isMixed) layout.columns = named(layout.columns, layout.files[0]);
    this.isMixed = true;
    const order = layout.columns.map(() => -1);
    for (const [column, name] of named(columns, file).entries()) {
      const place = layout.columns.includes(name)
        ? layout.columns.indexOf(name)
        : layout.columns.findIndex(
            (other, at) => order[at] < 0 && plainName(other) === plainName(name) && !columns.includes(other),
          );
      order[place < 0 ? layout.columns.push(name) - 1 : place] = column;
    }
    return order;
  }
}
