/** The text that the rows came as, for `--unique` to write back. */
import { isEntryFormat } from '../../src/io/formats/entries/sniff.js';
import type { Contents, InputFormat, Reading, Row } from '../../src/io/formats/types.js';
import type { RowStore } from '../../src/io/store/row-store.js';

export interface SourceText extends Pick<Contents, 'after' | 'prefixCells' | 'excerpt' | 'cardOf'> {
  reading: Reading;
  format: InputFormat;
  /** The id of its first row. */
  from: number;
  /** Its byte-order mark, unless that is in its first row's `before`. */
  mark: string;
}

export class Originals {
  readonly sources: SourceText[] = [];
  private keepsValues = false;

  /** `converts` tells whether JSON of a format may have to be written in another form, value by value. */
  constructor(
    private readonly store: RowStore,
    private readonly converts: (format: InputFormat) => boolean,
  ) {}

  /** Whether the sources' texts, less some rows, make one file of the first one's format. */
  get isWhole(): boolean {
    const [first, ...others] = this.sources;
    if (first.excerpt !== undefined) return others.length === 0;
    const fits = (other: SourceText): boolean =>
      first.prefixCells !== undefined ||
      (other.format === first.format &&
        other.after !== undefined &&
        (other.format === 'list' || isEntryFormat(other.format)));
    return first.after !== undefined && others.every(fits) && (others.length === 0 || others[0].from > 0);
  }

  open(source: SourceText): void {
    this.sources.push(source);
    this.keepsValues = this.converts(source.format);
  }

  add(row: Row): void {
    this.store.add([row.before ?? '', row.raw ?? '', (this.keepsValues && row.json) || '']);
  }

  sourceOf(id: number): SourceText {
    return this.sources.findLast(({ from }) => from <= id) as SourceText;
  }

  textOf(id: number): { before: string; raw: string; json: string } {
    const [before, raw, json] = this.store.cells(id);
    return { before, raw, json };
  }
}
