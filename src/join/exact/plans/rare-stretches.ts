/**
 * Rules out rows that pass the position plan only because they share a long stretch with the probe, as the addresses of
 * one site do. It works out the edit distance to 32 rows at once, one bit each, over just the probe's other characters.
 *
 * The usual table is kept by diagonals, along which a distance never falls. So to skip a character of the probe, as if it
 * matched everywhere, leaves every diagonal as it is and can only lower the result. Which characters are skipped thus
 * sets the time and never the answer, and the shared stretch may lie anywhere, or be missing from some rows.
 *
 *   probe   7f3a/catalogue/items/09c1
 *   taken   ^^^^                 ^^^^
 */
import { IntList } from '../../../support/int-list.js';
import { lengthOf, type PackedRows } from './packed-rows.js';

/** Characters that share a class can only make a row look closer. */
const CLASSES = 32;
/** With longer rows, a tile's bitmaps would take over 8 MB. */
export const MAX_STRETCH_ROW = 2 ** 12;

export class RareStretches {
  /** The positions of the probe's characters to take, ascending. The caller fills it. */
  readonly positions = new IntList();
  /** For each 32 rows, each class and each column: the rows that have the class there. */
  private readonly letters = new IntList();
  private columns = 0;
  /** Per diagonal: the rows whose distance there is one more, and one less, than on the diagonal before. */
  private readonly rises = new IntList();
  private readonly falls = new IntList();
  /** Bit slices of each row's edits, which start so high that they overflow beyond the bound. */
  private readonly counter = new Int32Array(32);

  constructor(private readonly swaps: boolean) {}

  /** Takes a tile's rows. A spare run of columns at either end lets a band reach beyond them. */
  fill(table: PackedRows, rows: Int32Array, columns: number): void {
    const size = (2 + CLASSES * Math.ceil(rows.length / 32)) * columns;
    const letters = this.letters.resize(size).fill(0, 0, size);
    this.columns = columns;
    rows.forEach((row, place) => {
      for (let at = 0; at < lengthOf(table, row); at++)
        letters[this.startOf(place >> 5, table.points[table.starts[row] + at]) + at] |= 1 << place;
    });
  }

  private startOf(word: number, point: number): number {
    return (1 + word * CLASSES + (point & (CLASSES - 1))) * this.columns;
  }

  /**
   * Those of `rows`, the bits of one word of the tile, that may be within `edits` of the probe. They are all `lead`
   * characters longer than it. Needs |lead| <= edits.
   */
  keepClose(probe: Int32Array, word: number, rows: number, lead: number, edits: number): number {
    const { counter, positions, swaps } = this;
    const spare = edits - Math.abs(lead);
    const low = Math.min(0, lead) - (spare >> 1);
    const width = Math.max(0, lead) + (spare >> 1) - low + 1;
    const letters = this.letters.items;
    const rises = this.rises.resize(width);
    const falls = this.falls.resize(width + 1);
    for (let i = 0; i < width; i++) {
      rises[i] = low + i > 0 ? -1 : 0;
      falls[i] = ~rises[i];
    }
    falls[width] = 0;
    const slices = 32 - Math.clz32(spare);
    for (let slice = 0; slice < slices; slice++) counter[slice] = ((spare >> slice) & 1) - 1;
    let close = rows;
    for (let taken = 0; taken < positions.length && close !== 0; taken++) {
      const at = positions.items[taken];
      const own = this.startOf(word, probe[at]) + at + low;
      // The second character of a swap counts as a match, which leaves one edit for the first.
      const previous = swaps && at > 0 ? this.startOf(word, probe[at - 1]) + at + low : 0;
      let carry = 0;
      for (let i = 0, before = 0, last = lead - low; i < width; i++) {
        const rise = rises[i];
        const fall = falls[i];
        let same = letters[own + i] | falls[i + 1] | (rise & before);
        if (previous !== 0) same |= letters[own + i - 1] & letters[previous + i];
        const up = before & ~same;
        const down = same & ~before;
        rises[i] = (rise & ~down) | (up & ~fall);
        falls[i] = (fall & ~up) | (down & ~rise);
        if (i === last) carry = ~same;
        before = same;
      }
      for (let slice = 0; slice < slices; slice++) {
        counter[slice] ^= carry;
        carry &= ~counter[slice];
      }
      close &= ~carry;
    }
    return close;
  }
}
