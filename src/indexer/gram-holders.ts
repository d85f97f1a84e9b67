import { lowestBit } from '../bitmaps/ewah/words.js';
import { IntList } from '../support/int-list.js';
import type { GramTable } from '../text/gram-table.js';
import { pad } from '../text/grams.js';
import type { Segment } from './segment.js';

/** How many texts have each gram of a table, by the gram's number. */
export interface GramCounts {
  table: GramTable;
  counts: Int32Array;
}

/**
 * How many of a segment's live texts have each gram. A bitmap's cardinality is nearly that, so only the rows that stand
 * for several texts, or for a removed one, have to be read.
 */
export class GramHolders implements GramCounts {
  readonly table: GramTable;
  readonly counts: Int32Array;
  /** The removed ids that `counts` allows for: a bit per id, from the word that has the segment's first. */
  private removed: Int32Array | undefined;
  private readonly points = new IntList();
  private readonly padded = new IntList();
  private readonly grams = new IntList();

  constructor(private readonly segment: Segment) {
    const { firstEntries } = segment.sections;
    this.table = segment.grams;
    this.counts = new Int32Array(this.table.size).map((_, gram) => segment.cardinalityOf(gram * this.table.stride));
    for (let row = 0; row < segment.rows.count; row++) {
      const copies = firstEntries[row + 1] - firstEntries[row] - 1;
      if (copies > 0) this.change(row, copies);
    }
  }

  /** The numbers of a row's distinct grams. Good until the next call. */
  gramsOf(row: number): IntList {
    const { segment, table, grams } = this;
    const count = pad(segment.rows.readPoints(row, segment.rows.groupOf(row), this.points), table.q, this.padded);
    const items = grams.resize(count);
    table.findAll(this.padded.items, 0, 1, count, items);
    if (segment.bitmaps.gramCounts[row] < count) {
      grams.view().sort();
      grams.length = 1;
      for (let i = 1; i < count; i++) if (items[i] !== items[grams.length - 1]) items[grams.length++] = items[i];
    }
    for (let i = 0; i < grams.length; i++) items[i] = table.numberOf(items[i]);
    return grams;
  }

  /** Allows for exactly these removed ids. They can be fewer than before, since a pool's tasks come in any order. */
  allowFor(removed: Int32Array): void {
    if (removed.length === 0 && this.removed === undefined) return;
    const { firstId, rows } = this.segment.rowsById();
    const firstWord = firstId >>> 5;
    this.removed ??= new Int32Array(Math.ceil((firstId + rows.length) / 32) - firstWord);
    const before = this.removed;
    for (let i = 0; i < before.length; i++) {
      const now = firstWord + i < removed.length ? removed[firstWord + i] : 0;
      for (let changed = now ^ before[i]; changed !== 0; changed &= changed - 1) {
        const bit = lowestBit(changed);
        const row = rows[(firstWord + i) * 32 + bit - firstId] ?? -1;
        if (row >= 0) this.change(row, (now >>> bit) & 1 ? -1 : 1);
      }
      before[i] = now;
    }
  }

  private change(row: number, texts: number): void {
    const { items, length } = this.gramsOf(row);
    for (let i = 0; i < length; i++) this.counts[items[i]] += texts;
  }
}
