/** Steps through the entries of one stored column in one row group. */
import type { Cell } from '../cell.js';
import { CACHED_VALUES, type Chunk, type Page } from './chunk.js';
import type { Stored } from './encodings.js';
import type { Field } from './schema.js';
import { converterOf } from './values.js';

const ENDED = -1;

export class Cursor {
  /** The levels of the next entry. A repetition level of 0 starts a row, or follows the last. */
  repetition = 0;
  definition = ENDED;
  readonly leaf: Field;
  private readonly pages: Iterator<Page>;
  private readonly convert: (stored: never) => Cell;
  private page!: Page;
  private left = 0;
  private cached: Cell[] = [];
  private cachedFrom: unknown;

  constructor(chunk: Chunk, leaf: Field) {
    this.leaf = leaf;
    this.pages = chunk.pages();
    this.convert = converterOf(leaf.element);
    this.advance();
  }

  /** Takes an entry, and gives its value if it has one. */
  take(): Stored | undefined {
    if (this.definition === ENDED) throw this.fault('has too few values');
    const value = this.definition === this.leaf.definition ? this.page.value() : undefined;
    this.advance();
    return value;
  }

  /** Takes an entry that must have a value. */
  takeCell(): Cell {
    if (this.definition !== this.leaf.definition) throw this.fault('has too few values');
    const { coded } = this.page;
    const cell = coded === undefined ? this.convert(this.page.value() as never) : this.lookUp(coded);
    this.advance();
    return cell;
  }

  private lookUp({ position, dictionary }: NonNullable<Page['coded']>): Cell {
    const at = position();
    if (at >= CACHED_VALUES) return this.convert(dictionary(at) as never);
    if (dictionary !== this.cachedFrom) [this.cached, this.cachedFrom] = [[], dictionary];
    this.cached[at] ??= this.convert(dictionary(at) as never);
    return this.cached[at];
  }

  private fault(problem: string): Error {
    return new Error(`the column ${this.leaf.path.join('.')} ${problem}`);
  }

  private advance(): void {
    if (this.left === 0) {
      const next = this.pages.next();
      if (next.done) {
        [this.repetition, this.definition] = [0, ENDED];
        return;
      }
      this.page = next.value;
      this.left = this.page.count;
    }
    this.left--;
    this.repetition = this.page.repetition();
    this.definition = this.page.definition();
    if (this.repetition > this.leaf.repetition || this.definition > this.leaf.definition)
      throw this.fault('is nested deeper than its schema');
  }
}
