import { IntList } from '../../../support/int-list.js';
import { Spool } from '../spool.js';
import type { TablePlan, TypedRow } from '../table-writer.js';
import type { KeptRow } from '../types.js';
import type { ParquetOriginal } from './original.js';

/** Larger row groups pack better, and take more memory to write and to read. */
const GROUP_BYTES = 32 * 2 ** 20;
const CELL_BYTES = 32;

/** The rows of a Parquet file that is being written, which wait for the last. */
export class HeldRows {
  /** The cells that are not copied, if there are any. */
  readonly own: Spool<TypedRow> | undefined;
  /** By side, the row that each is copied from. */
  readonly sources: (KeptRow | undefined)[][];
  /** Of each row's text, with that of the cells that are copied. */
  readonly lengths = new IntList();
  /** They were compared with nothing, so they stay where they were, as the blank lines of a text do. */
  readonly blankLines: readonly number[];
  private blanks = 0;

  constructor({ originals, isWhole }: TablePlan, hasOwn: boolean) {
    this.own = hasOwn ? new Spool() : undefined;
    this.sources = Array.from(originals, () => []);
    this.blankLines = (isWhole && (originals[0] as ParquetOriginal).blankLines) || [];
  }

  add({ cells, types, sources = [] }: TypedRow, length: number): void {
    const [first] = sources;
    if (first !== undefined) this.addBlanks(typeof first === 'number' ? first : Math.min(...first));
    this.push({ cells, types }, length, sources);
  }

  /** Those above that line. */
  addBlanks(line: number): void {
    while (this.blankLines[this.blanks] < line)
      this.push({ cells: [], types: '' }, 0, [this.blankLines[this.blanks++]]);
  }

  /** Each row group's number of rows, and their own cells. */
  *groups(width: number): Generator<[count: number, rows: TypedRow[]]> {
    const batches = this.own?.drain();
    const waiting: TypedRow[] = [];
    for (let [row, count, size] = [0, 1, 0]; row < this.lengths.length; row++, count++) {
      size += this.lengths.items[row] + CELL_BYTES * width;
      if (size < GROUP_BYTES && row + 1 < this.lengths.length) continue;
      while (batches && waiting.length < count) for (const one of batches.next().value) waiting.push(one);
      yield [count, waiting.splice(0, count)];
      [count, size] = [0, 0];
    }
  }

  private push(row: TypedRow, length: number, sources: (KeptRow | undefined)[]): void {
    this.own?.add(row);
    this.lengths.push(length);
    for (let side = 0; side < this.sources.length; side++) this.sources[side].push(sources[side]);
  }
}
