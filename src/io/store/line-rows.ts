import type { Lines } from '../../indexer/coded-texts.js';
import { IntList, lowerBound } from '../../support/int-list.js';
import { MemoryRows, type Rows } from './row-store.js';

/** Beyond so many characters, a list would crowd the heap, and its further rows are packed outside it. */
const MOST_UNITS = 2 ** 27;

interface Stretch {
  text: string;
  from: number;
  to: number;
}

/** A list's rows in the blocks of text that they were read in, so that no string is made of a row until it is asked for. */
export class LineRows implements Rows {
  private readonly blocks: string[] = [];
  /** Per block, its first row; and per row, where it ends in its block. */
  private readonly firstIds = new IntList();
  private readonly ends = new IntList();
  private readonly found: Stretch = { text: '', from: 0, to: 0 };
  private units = 0;
  private readonly rest = new MemoryRows();

  get count(): number {
    return this.ends.length + this.rest.count;
  }

  /** Adds one or more rows, with a line feed between each two. */
  addLines(text: string, lineEnds: ArrayLike<number>): void {
    this.units += text.length;
    if (this.units > MOST_UNITS) {
      for (const line of text.split('\n')) this.rest.add([line]);
      return;
    }
    const { ends } = this;
    this.blocks.push(text);
    this.firstIds.push(ends.length);
    ends.reserve(lineEnds.length).set(lineEnds, ends.length);
    ends.length += lineEnds.length;
  }

  addTexts(texts: readonly string[]): void {
    const ends: number[] = [];
    for (const { length } of texts) ends.push((ends.at(-1) ?? -1) + 1 + length);
    if (texts.length > 0) this.addLines(texts.join('\n'), ends);
  }

  cells(id: number): string[] {
    return [this.cell(id, 0)];
  }

  cell(id: number, column: number): string {
    const { length } = this.ends;
    if (column !== 0 || id >= length) return column === 0 ? this.rest.cell(id - length, 0) : '';
    const { text, from, to } = this.find(id);
    return text.substring(from, to);
  }

  /** Whether `find` and `lines` have every row. */
  get isInBlocks(): boolean {
    return this.rest.count === 0;
  }

  /** Where a row is in its block. The answer is good until the next call. */
  find(id: number): Stretch {
    const { ends, firstIds, found } = this;
    const block = lowerBound(firstIds.items, id + 1, 0, firstIds.length) - 1;
    found.text = this.blocks[block];
    found.from = id === firstIds.items[block] ? 0 : ends.items[id - 1] + 1;
    found.to = ends.items[id];
    return found;
  }

  lines(): Lines[] | undefined {
    if (!this.isInBlocks) return undefined;
    const starts = [...this.firstIds.view(), this.count];
    return this.blocks.map((text, block) => ({ text, count: starts[block + 1] - starts[block] }));
  }
}
