import { IntList, lowerBound } from '../../support/int-list.js';
import type { RowStore } from './row-store.js';

/** Rows of which some have few of very many cells. Those are stored as a column's number, then its cell, and so on. */
export class SparseRows implements RowStore {
  private readonly sparseIds = new IntList();

  constructor(readonly inner: RowStore) {}

  get count(): number {
    return this.inner.count;
  }

  get hasSparseRows(): boolean {
    return this.sparseIds.length > 0;
  }

  add(cells: readonly string[]): void {
    this.inner.add(cells);
  }

  addSparse(columns: readonly number[], cells: ArrayLike<string>): void {
    this.sparseIds.push(this.count);
    this.inner.add(columns.flatMap((column, at) => [String(column), cells[at]]));
  }

  cell(id: number, column: number): string {
    return this.cells(id, [column])[0];
  }

  cells(id: number, wanted?: readonly number[]): string[] {
    const { items, length } = this.sparseIds;
    const stored = this.inner.cells(id);
    const place = lowerBound(items, id, 0, length);
    if (place === length || items[place] !== id) return wanted?.map((column) => stored[column] ?? '') ?? stored;
    const found = new Map<number, string>();
    for (let at = 0; at < stored.length; at += 2) found.set(Number(stored[at]), stored[at + 1]);
    if (wanted !== undefined) return wanted.map((column) => found.get(column) ?? '');
    const cells = new Array<string>([...found.keys()].reduce((width, column) => Math.max(width, column + 1), 0)).fill(
      '',
    );
    for (const [column, cell] of found) cells[column] = cell;
    return cells;
  }
}
