/** Gathers a sheet's cells into rows, within the workbook's limits. */
import { overLimit } from '../../../support/checks.js';
import { MAX_TEXT_LENGTH } from '../../../support/limits.js';
import type { Cell } from '../cell.js';
import { namesColumns } from '../header.js';
import { isBlank, rowTooLong } from '../lines.js';
import { Spool } from '../spool.js';
import { CELL_TYPES, type Reading, type Row } from '../types.js';
import type { SheetCopy } from './sheet-copy.js';
import { FormattedCell, type StoredNumber } from './values.js';

export const MAX_COLUMNS = 16_384;
/** Every row is as wide as its sheet, however few cells are filled. */
export const MAX_CELLS = 50_000_000;
/** Cells can share a text or repeat one, so the file's size does not bound this. */
export const MAX_CHARACTERS = 500_000_000;
/** Excel allows 65,490 styles, but some exporters write one for each cell. */
export const MAX_LIST_LENGTH = 2_000_000;
const MAX_SHEETS = 10_000;
/** Few enough that a batch of the widest rows is small. */
const BATCH_CELLS = 2 ** 18;
export const SAVE_AS_CSV = 'Save the sheet as CSV, which is streamed.';

export interface Sheet {
  name: string;
  hidden: boolean;
  load(): Promise<Grid>;
  /** For xlsx: reads the sheet again, with its look. */
  copy?(copy: SheetCopy): Promise<void>;
}

/** A row that starts in column A. Under `Budget.keepsFormats` it has its numbers as they are stored, by column. */
export type SheetRow = Required<Pick<Row, 'cells' | 'types' | 'line'>> & { numbers?: Record<number, StoredNumber> };

/** What the sheets of one workbook have used so far. */
export class Budget {
  private cells = 0;
  private characters = 0;

  constructor(
    readonly reading: Reading,
    readonly keepsFormats = false,
  ) {}

  check(what: string, found: number, limit: number): void {
    if (found > limit) throw overLimit(`${this.reading.name}: the ${what}`, found, limit, SAVE_AS_CSV);
  }

  checkSheets(count: number): void {
    this.check('number of sheets', count, MAX_SHEETS);
  }

  spend(cells: number, characters: number): void {
    this.cells += cells;
    this.characters += characters;
    this.check('number of cells', this.cells, MAX_CELLS);
    this.check('length of its text', this.characters, MAX_CHARACTERS);
  }
}

export class Grid {
  hasData = false;
  /** A sheet of notes has one cell a row, under no column name. */
  isTable = false;
  /** Formulas whose values were not saved. */
  unsaved = 0;
  /** The date system of `SheetRow.numbers`. */
  is1904 = false;
  /** A table need not start in column A. */
  margin = MAX_COLUMNS;
  readonly rows = new Spool<SheetRow>();
  /** The ranges that are merged down a column. */
  readonly merged: [top: number, bottom: number, column: number][] = [];
  private numbers: SheetRow['numbers'];
  private width = 0;
  private area = 0;
  private line = 0;
  private length = 0;
  private cells: string[] = [];
  private types: string[] = [];

  constructor(private readonly budget: Budget) {}

  /** Lines count from 1 and must not go back. Columns count from 0. */
  set(line: number, column: number, cell: Cell): void {
    const { text, type } = cell;
    if (text === '') return;
    if (!(Number.isInteger(line) && line >= Math.max(1, this.line))) throw new Error(`row ${line} is out of order`);
    if (line > this.line) this.endRow();
    this.line = line;
    if (line <= (this.budget.reading.options.skipLines ?? 0)) return;
    this.reach(line, column + 1);
    this.budget.spend(0, text.length);
    this.length += text.length;
    if (this.length > MAX_TEXT_LENGTH) throw rowTooLong(this.budget.reading, line);
    while (this.cells.length < column) {
      this.cells.push('');
      this.types.push(CELL_TYPES.null);
    }
    this.cells[column] = text;
    this.types[column] = type;
    if (!(cell instanceof FormattedCell)) return;
    this.numbers ??= {};
    this.numbers[column] = cell.number;
  }

  merge(top: number, bottom: number, column: number): void {
    if (bottom > top)
      this.budget.check('number of merged cells', this.merged.push([top, bottom, column]), MAX_LIST_LENGTH);
  }

  /** Grows the sheet's rectangle. */
  reach(height: number, width: number): void {
    this.width = Math.max(this.width, width);
    const growth = Math.max(0, height * this.width - this.area);
    this.area += growth;
    this.budget.spend(growth, 0);
    this.budget.check('number of columns', width, MAX_COLUMNS);
  }

  /** Must follow the last cell. */
  endRow(): this {
    const { cells, line } = this;
    const first = cells.findIndex((cell) => !isBlank(cell));
    if (first >= 0) {
      this.isTable ||= (!this.hasData && namesColumns(cells)) || cells.findLastIndex((cell) => !isBlank(cell)) > first;
      this.hasData = true;
      this.margin = Math.min(this.margin, first);
      this.rows.add({ cells, types: this.types.join(''), line, numbers: this.numbers });
    }
    this.cells = [];
    this.types = [];
    this.numbers = undefined;
    this.length = 0;
    return this;
  }

  /** The rows that are not blank, all of one width. */
  async *batches(): AsyncGenerator<Row[]> {
    const { margin, width } = this;
    const size = Math.ceil(BATCH_CELLS / Math.max(width, 1));
    for (const batch of this.rows.drain()) {
      for (let at = 0; at < batch.length; at += size) {
        yield batch.slice(at, at + size).map(({ cells, types, line }) => {
          while (cells.length < width) cells.push('');
          const row: Row = { cells: cells.slice(margin), line };
          if (this.budget.reading.needs.types) row.types = types.padEnd(width, CELL_TYPES.null).slice(margin);
          return row;
        });
      }
    }
  }
}
