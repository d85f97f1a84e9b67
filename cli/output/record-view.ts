import { type RawJson, typedRecord } from '../../src/io/formats/typed-json.js';
import { CELL_TYPES, type KeptRow } from '../../src/io/formats/types.js';
import type { Cell, Column } from '../../src/io/formats/view.js';
import { isBinary } from '../../src/io/output/file-name.js';
import { LineRows } from '../../src/io/store/line-rows.js';
import type { Places, Records } from '../../src/io/store/records.js';

/** What a writer must know of one of the user's columns. */
export function storedColumn(
  { verbatim, fromWindows, copied, layout, types }: Records,
  column: number,
  side: number,
): Omit<Column, 'name' | 'own'> {
  if (column >= layout.columns.length) return { verbatim, fromWindows };
  if (copied !== undefined) return { verbatim, fromWindows, origin: { original: copied.original, side, column } };
  return { verbatim, fromWindows, anewAs: types !== undefined && isBinary(layout.format) ? layout.format : undefined };
}

/** How a source's rows appear in results: where each came from, and what it holds. */
export class RecordView {
  readonly columns: Column[];
  private readonly showsFile: boolean;
  private readonly showsLine: boolean;

  /** `prefix` is `left` or `right` in a pair. */
  constructor(
    private readonly records: Records,
    private readonly prefix = '',
  ) {
    const { columns, files, documents } = records.layout;
    // Documents have their file and lines as columns already.
    this.showsFile = !documents && files.length > 1;
    this.showsLine = !documents && files.length > 0;
    const places = [...(this.showsFile ? ['file'] : []), ...(this.showsLine ? ['line'] : [])];
    const named = (name: string, own: boolean): Column => ({ name: prefix === '' ? name : `${prefix}_${name}`, own });
    const contents = records.isTable ? this.shown(columns).map((name) => named(name, false)) : [named('text', true)];
    const side = Number(prefix === 'right');
    this.columns = [
      ...places.map((name) => named(name, true)),
      ...contents.map((column, at) => ({ ...column, ...storedColumn(records, at, side) })),
    ];
  }

  /** Where the row's own cells start among the columns. */
  get firstCell(): number {
    return Number(this.showsFile) + Number(this.showsLine);
  }

  /** The row's own columns, where the result is the table itself. That keeps its byte-order mark. */
  get wholeColumns(): Column[] {
    return this.columns
      .slice(this.firstCell)
      .map((column) => (this.records.hadMark ? { ...column, fromWindows: 'text' } : column));
  }

  /** As in `View.sources`. */
  sourceOf(id: number | undefined): KeptRow | undefined {
    return id === undefined ? undefined : this.records.copied?.lineOf(id);
  }

  /** Present if a row's cells are just its line's number and its text, and that lies in a block of lines. */
  get list(): { rows: LineRows; places: Places } | undefined {
    const { rows, places } = this.records;
    return rows instanceof LineRows && rows.isInBlocks && this.showsLine && !this.showsFile
      ? { rows, places }
      : undefined;
  }

  /** `text` spares a list's row from being looked up. */
  cells(id: number | undefined, text?: string): Cell[] {
    if (id === undefined) return this.columns.map(() => undefined);
    const { file, line } = this.records.placeOf(id);
    const contents = this.records.isTable ? this.shown(this.records.cells(id)) : [text ?? this.records.text(id)];
    const cells: Cell[] = this.showsFile ? [file, line] : this.showsLine ? [line] : [];
    for (const cell of contents) cells.push(cell);
    return cells;
  }

  /** The same as JSON fields: `text`, `file`, `line` and, for a table, `record`. */
  fields(id: number, text?: string): Record<string, unknown> {
    const { records } = this;
    const { file, line } = records.placeOf(id);
    const cells = records.isTable || text === undefined ? records.cells(id) : [text];
    const key = (name: string): string =>
      this.prefix === '' ? name : this.prefix + name[0].toUpperCase() + name.slice(1);
    return {
      [key('text')]: records.layout.documents === 'files' ? undefined : records.text(id, cells),
      [key('file')]: this.showsFile ? file : undefined,
      [key('line')]: this.showsLine ? line : undefined,
      [key('record')]: records.isTable ? this.record(id, cells) : undefined,
    };
  }

  /** For each of `cells`, its type if the source had types and they were asked for. */
  types(id: number | undefined): (string | undefined)[] {
    const types = id === undefined ? undefined : this.records.typesOf(id);
    return this.columns.map((_, at) =>
      at < this.firstCell ? undefined : types && (types[at - this.firstCell] ?? CELL_TYPES.absent),
    );
  }

  recordJson(id: number): string {
    const { records } = this;
    const names = this.shown(records.layout.columns);
    // An object would put names such as 2024 first.
    return typedRecord(names, records.cells(id), records.typesOf(id) ?? CELL_TYPES.text.repeat(names.length)).text;
  }

  private record(id: number, cells: string[]): Record<string, string> | RawJson {
    const [names, types] = [this.shown(this.records.layout.columns), this.records.typesOf(id)];
    if (types !== undefined) return typedRecord(names, cells, types);
    return Object.fromEntries(names.map((name, column) => [name, cells[column]]));
  }

  /** A whole file is named, not printed. */
  private shown(cells: string[]): string[] {
    return cells.slice(0, this.records.layout.documents === 'files' ? 1 : this.records.layout.columns.length);
  }
}
