import { type Collection, hasBit } from '../../indexer/collection.js';
import { corrupt, intsOf, pack, unpack } from '../../indexer/parts.js';
import type { Names } from '../../search/fuzzy-index.js';
import { textsAt } from '../../search/records/keys.js';
import { IntList, lowerBound } from '../../support/int-list.js';
import { checkNames } from '../../support/limits.js';
import { splitCell } from '../../text/cell-lists.js';
import { CELL_TYPES, INPUT_FORMATS, type InputFormat, type KeptRow, type Original } from '../formats/types.js';
import type { FromWindows } from '../formats/view.js';
import { MemoryRows, type Rows } from './row-store.js';
import { SparseRows } from './sparse-rows.js';

/** What the rows were, and which part of each is compared. A list has no columns, and its text is cell 0. */
export interface Layout {
  format: InputFormat;
  columns: string[];
  textColumns: number[];
  /** Values inside the JSON of a column. They count as further columns, which are compared but not written. */
  paths?: { column: number; path: string }[];
  /** The columns whose cells hold several values, with their separators. Each compared value is then a name of its row. */
  splits?: [column: number, separator: string][];
  files: string[];
  delimiter: string;
  hasHeader: boolean;
  /** Set when the rows are pieces of prose, or whole files. */
  documents?: 'chunks' | 'files';
}

/** Where each row came from. Rows mostly follow line after line, so only the rows that break that run are noted. */
export class Places {
  constructor(
    readonly ids = new IntList(),
    readonly lines = new IntList(),
    readonly files = new IntList(),
  ) {}

  add(id: number, file: number, line: number): void {
    const last = this.ids.length - 1;
    if (last >= 0 && this.files.items[last] === file && this.lines.items[last] + id - this.ids.items[last] === line)
      return;
    this.ids.push(id);
    this.lines.push(line);
    this.files.push(file);
  }

  of(id: number): { file: number; line: number } {
    const run = lowerBound(this.ids.items, id + 1, 0, this.ids.length) - 1;
    return { file: this.files.items[run], line: this.lines.items[run] + id - this.ids.items[run] };
  }
}

function joined(cells: string[]): string {
  return cells.filter((cell) => cell !== '').join(' ');
}

/** Numbers are read as text, so that long ones keep their digits. */
export function textInside(cell: string, path: string): string {
  if (cell[0] !== '{' && cell[0] !== '[') return '';
  try {
    const quoted = cell.replace(/"[^"\\]*(?:\\.[^"\\]*)*"|(-?\d[\d.eE+-]*)/g, (token, number) =>
      number ? `"${number}"` : token,
    );
    return textsAt(JSON.parse(quoted), path).join(' ');
  } catch (error) {
    if (error instanceof SyntaxError) return '';
    throw error;
  }
}

/** The rows of one or more sources, as the command line shows them. A saved index carries them along. */
export class Records {
  /** Each row's `CELL_TYPES`, if they were asked for. */
  types: Rows | undefined;
  /** As in a `Column` of results. */
  verbatim: boolean;
  fromWindows: FromWindows | undefined;
  /** Whether it is a table whose text began with a byte-order mark. */
  hadMark = false;
  /** With `types`: the workbook or Parquet that the rows are in, and the line of each. */
  copied: { original: Original; lineOf(id: number): KeptRow } | undefined;
  /** A bit for each row that the library has removed from a saved index. */
  private removed: Int32Array = new Int32Array(0);

  constructor(
    readonly layout: Layout,
    readonly rows: Rows,
    readonly places: Places,
    /** The rows that came from a file. The library may have added more to a saved index. */
    private readonly placed = rows.count,
  ) {
    this.verbatim = !layout.documents && (layout.format === 'csv' || layout.format === 'tsv');
    this.fromWindows = layout.format === 'xlsx' ? 'workbook' : undefined;
  }

  get isTable(): boolean {
    return this.layout.columns.length > 0;
  }

  has(id: number): boolean {
    return !hasBit(this.removed, id);
  }

  *ids(wanted: (id: number) => boolean = () => true): Generator<number> {
    for (let id = 0; id < this.rows.count; id++) if (this.has(id) && wanted(id)) yield id;
  }

  /** One cell per column, or a list's one text. */
  cells(id: number): string[] {
    const cells = this.rows.cells(id);
    const width = Math.max(1, this.layout.columns.length);
    const { length } = cells;
    if (length < width) cells.length = width;
    return cells.fill('', length);
  }

  /** The columns' names, and then the paths'. */
  get names(): string[] {
    const { columns, paths = [] } = this.layout;
    return [...columns, ...paths.map(({ column, path }) => `${columns[column]}.${path}`)];
  }

  /** A value for each of `names`. */
  values(id: number, cells: string[] = this.cells(id)): string[] {
    const { paths } = this.layout;
    return paths === undefined
      ? cells
      : [...cells, ...paths.map(({ column, path }) => textInside(cells[column], path))];
  }

  /** The compared columns, joined by a space. */
  text(id: number, cells?: string[]): string {
    const { textColumns, paths } = this.layout;
    const { rows } = this;
    if (cells === undefined && paths === undefined && rows instanceof SparseRows)
      return joined(rows.cells(id, textColumns));
    if (cells === undefined && paths === undefined && textColumns.length === 1 && rows.cell)
      return rows.cell(id, textColumns[0]);
    const all = paths === undefined ? (cells ?? rows.cells(id)) : this.values(id, cells);
    return textColumns.length === 1
      ? (all[textColumns[0]] ?? '')
      : joined(textColumns.map((column) => all[column] ?? ''));
  }

  /** By column, the values of the cells that are split. With `arrays`, also of those that are JSON arrays of texts. */
  lists(cells: string[], arrays = false): (string[] | undefined)[] {
    return cells.map((cell, column) => {
      const separator = this.layout.splits?.find(([own]) => own === column)?.[1];
      return separator !== undefined || (arrays && cell.startsWith('["')) ? splitCell(cell, separator) : undefined;
    });
  }

  /** What is searched of a row: its text, or under splits its names. */
  searched(id: number): Names {
    if (this.layout.splits === undefined) return this.text(id);
    const cells = this.values(id);
    const lists = this.lists(cells);
    return checkNames(
      this.layout.textColumns.flatMap((column) => lists[column] ?? cells[column]),
      id,
    );
  }

  /** A letter for each cell, unless the row came from a format without types. */
  typesOf(id: number): string | undefined {
    return (
      this.types
        ?.cells(id)
        .map((types) => types || CELL_TYPES.absent)
        .join('') || undefined
    );
  }

  placeOf(id: number): { file?: string; line?: number } {
    if (id >= this.placed) return {};
    const { file, line } = this.places.of(id);
    return { file: this.layout.files[file], line };
  }

  /** A list's texts are in the index already, so only a table's cells are packed. */
  toAttachment(): Uint8Array {
    const rows = this.isTable && this.rows instanceof MemoryRows ? this.rows : new MemoryRows();
    for (let id = rows.count; this.isTable && id < this.rows.count; id++) rows.add(this.rows.cells(id));
    const { ids, lines, files } = this.places;
    const header = new TextEncoder().encode(JSON.stringify({ ...this.layout, count: this.placed }));
    return pack([header, ...[ids, lines, files, rows.starts, rows.bytes].map((list) => list.view())]);
  }

  static of(collection: Collection): Records {
    const { attachment, rowCount, aliases } = collection;
    const removed = aliases.count === 0 ? collection.removed : new Int32Array(Math.ceil(rowCount / 32));
    for (let id = 0; aliases.count > 0 && id < rowCount; id++)
      if (hasBit(collection.removed, aliases.firstOf(id))) removed[id >>> 5] |= 1 << id;
    const parts = attachment.length === 0 ? [] : unpack(attachment);
    const { count, ...layout } = parts.length === 0 ? { ...listLayout(), count: 0 } : readHeader(parts);
    // The names of a row that the library added have no separator of their own.
    if (aliases.count > 0) layout.splits ??= [[layout.textColumns[0], '\n']];
    const stored = layout.columns.length === 0 ? new MemoryRows() : new MemoryRows(parts[5], intsOf(parts[4]));
    const cells = (id: number): string[] => {
      if (hasBit(removed, id)) return [];
      if (id < stored.count) return stored.cells(id);
      const names = collection.idsOf(id).map((name) => collection.find(name)?.text ?? '');
      const [column, separator] = (names.length > 1 && layout.splits?.[0]) || [layout.textColumns[0]];
      const text = names.join(separator);
      const inside = layout.paths?.[column - layout.columns.length];
      return [
        ...Array<string>(inside?.column ?? column).fill(''),
        inside ? JSON.stringify({ [inside.path]: text }) : text,
      ];
    };
    const places = new Places(...parts.slice(1, 4).map((part) => IntList.of(intsOf(part))));
    const records = new Records(layout, { count: rowCount, cells }, places, count);
    records.removed = removed;
    return records;
  }
}

export function listLayout(): Layout {
  return { format: 'list', columns: [], textColumns: [0], files: [], delimiter: ',', hasHeader: true };
}

function readHeader(parts: Uint8Array[]): Layout & { count: number } {
  try {
    const header = JSON.parse(Buffer.from(parts[0]).toString());
    const { format, columns, textColumns, files, delimiter, count, paths = [], splits = [] } = header;
    const isPath = ({ column, path }: { column: number; path: unknown }): boolean =>
      column in columns && typeof path === 'string';
    const isColumn = (column: number): boolean =>
      Number.isInteger(column) && column >= 0 && column < Math.max(1, columns.length + paths.length);
    const names = [...columns.values(), ...files.values(), delimiter].every((name) => typeof name === 'string');
    const shape = parts.length === 6 && INPUT_FORMATS.includes(format) && Number.isInteger(count);
    const isSplit = ([column, separator]: [number, unknown]): boolean =>
      isColumn(column) && typeof separator === 'string';
    if (
      shape &&
      names &&
      splits.every(isSplit) &&
      paths.every(isPath) &&
      textColumns.length > 0 &&
      textColumns.every(isColumn)
    )
      return header;
  } catch {
    // Whatever is wrong with it, the answer is the same.
  }
  throw corrupt('the description of its records cannot be read');
}
