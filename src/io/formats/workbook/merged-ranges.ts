/** Cells that are merged down a column. The file has their value only in the top one, but it holds for each of their rows. */
import { lowerBound } from '../../../support/int-list.js';
import type { Row } from '../types.js';

export class MergedRanges {
  /** By column. Ranges cannot overlap, so the tops and the bottoms are in the same order. */
  private readonly columns = new Map<number, { tops: number[]; bottoms: number[] }>();

  /** Takes those that start at `firstLine` or below, and so are no part of the titles or the header. */
  constructor(ranges: readonly (readonly [top: number, bottom: number, column: number])[], firstLine: number) {
    for (const [top, bottom, column] of ranges.filter(([top]) => top >= firstLine).sort((a, b) => a[0] - b[0])) {
      const own = this.columns.get(column) ?? { tops: [], bottoms: [] };
      if (own.bottoms.length > 0 && top <= own.bottoms[own.bottoms.length - 1]) continue;
      own.tops.push(top);
      own.bottoms.push(bottom);
      this.columns.set(column, own);
    }
  }

  /** The line that has the value of this cell of the sheet. */
  topOf(line: number, column: number): number {
    const own = this.columns.get(column);
    return Math.min(line, own?.tops[lowerBound(own.bottoms, line)] ?? line);
  }

  /** These lines, and those that have their values. */
  withTops(lines: ReadonlySet<number>): Set<number> {
    const all = new Set(lines);
    for (const column of this.columns.keys()) for (const line of lines) all.add(this.topOf(line, column));
    return all;
  }

  /** Gives a function that fills in the rows of a table, which must come in order. `margin` is the sheet's columns to their left. */
  filler(margin: number): (row: Row) => void {
    const tops = new Map<number, { line: number; text: string; type: string | undefined }>();
    return (row) => {
      for (const column of this.columns.keys()) {
        const [at, line, top] = [column - margin, this.topOf(row.line, column), tops.get(column)];
        if (row.cells[at] === undefined) continue;
        if (line === row.line) tops.set(column, { line, text: row.cells[at], type: row.types?.[at] });
        else if (top?.line === line && row.cells[at] === '') {
          row.cells[at] = top.text;
          row.types &&= row.types.slice(0, at) + top.type + row.types.slice(at + 1);
        }
      }
    };
  }
}
