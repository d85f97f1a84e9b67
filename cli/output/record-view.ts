import type { Cell, Column } from '../../src/formats/view.js';
import type { Records } from '../../src/store/records.js';

/** How a source's rows appear in results: where each came from, and what it holds. */
export class RecordView {
  readonly columns: Column[];
  private readonly records: Records;
  private readonly prefix: string;
  private readonly showsFile: boolean;
  private readonly showsLine: boolean;

  /** `prefix` is `left` or `right` in a pair. */
  constructor(records: Records, prefix = '') {
    const { columns, files, documents } = records.layout;
    this.records = records;
    this.prefix = prefix;
    // Documents have their file and lines as columns already.
    this.showsFile = !documents && files.length > 1;
    this.showsLine = !documents && files.length > 0;
    const places = [...(this.showsFile ? ['file'] : []), ...(this.showsLine ? ['line'] : [])];
    const named = (name: string, own: boolean): Column => ({ name: prefix === '' ? name : `${prefix}_${name}`, own });
    const contents = records.isTable ? this.shown(columns).map((name) => named(name, false)) : [named('text', true)];
    this.columns = [...places.map((name) => named(name, true)), ...contents];
  }

  /** Where the row's own cells start among the columns. */
  get firstCell(): number {
    return Number(this.showsFile) + Number(this.showsLine);
  }

  /** `text` spares a list's row from being looked up. */
  cells(id: number | undefined, text?: string): Cell[] {
    if (id === undefined) return this.columns.map(() => undefined);
    const { file, line } = this.records.placeOf(id);
    const contents = this.records.isTable ? this.shown(this.records.cells(id)) : [text ?? this.records.text(id)];
    return [...(this.showsFile ? [file] : []), ...(this.showsLine ? [line] : []), ...contents];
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
      [key('record')]: records.isTable ? this.record(cells) : undefined,
    };
  }

  record(cells: string[]): Record<string, string> {
    return Object.fromEntries(this.shown(this.records.layout.columns).map((name, column) => [name, cells[column]]));
  }

  /** A whole file is named, not printed. */
  private shown(cells: string[]): string[] {
    return cells.slice(0, this.records.layout.documents === 'files' ? 1 : this.records.layout.columns.length);
  }
}
