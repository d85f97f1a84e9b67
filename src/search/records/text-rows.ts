/** The texts of items as a row each, for searches that compare whole texts or parts of them. An item's rows follow each other. */
import { Collection } from '../../indexer/collection.js';
import type { IndexSettings } from '../../indexer/draft.js';

export class TextRows {
  readonly collection: Collection;
  /** Per row, its item's id. */
  readonly owners: number[] = [];
  /** By the id of each item that is still there. */
  readonly firstRows = new Map<number, number>();

  constructor(settings: IndexSettings) {
    this.collection = new Collection(settings);
  }

  add(id: number, texts: readonly string[], weights: readonly number[]): void {
    if (texts.length > 0) this.firstRows.set(id, this.owners.length);
    texts.forEach((text, i) => {
      this.collection.add(text, weights[i]);
      this.owners.push(id);
    });
  }

  remove(id: number): void {
    const { collection, owners, firstRows } = this;
    for (let row = firstRows.get(id) ?? owners.length; owners[row] === id; row++) collection.remove(row);
    firstRows.delete(id);
  }
}
