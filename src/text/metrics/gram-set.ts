import { IntList } from '../../support/int-list.js';
import { GramTable, NO_GRAM } from '../gram-table.js';
import { pad } from '../grams.js';
import { ExactSum } from './tfidf.js';

/** The distinct grams of one text, to count how many of them other texts share. */
export class GramSet {
  /** Each record's one field is the last comparison that met the gram, so that a repeat is not counted twice. */
  table = new GramTable(1, 1);
  private comparison = 0;
  private readonly padded = new IntList();
  private readonly records = new IntList();
  private readonly sum = new ExactSum();

  set(points: IntList, q: number): this {
    if (this.table.q !== q) this.table = new GramTable(q, 1);
    const count = pad(points, q, this.padded);
    this.table.clear(count);
    this.table.addAll(this.padded.items, 1, 0, count, this.records.resize(count));
    this.comparison = 0;
    return this;
  }

  /** How many of the grams the text has; or some smaller number, once it cannot have `needed`. */
  shared(points: IntList, needed: number): number {
    const { table } = this;
    const count = pad(points, table.q, this.padded);
    const padded = this.padded.items;
    const records = table.records.items;
    const comparison = ++this.comparison;
    let shared = 0;
    for (let at = 0; at < count && shared + count - at >= needed; at++) {
      const record = table.find(padded, at);
      if (record === NO_GRAM || records[record + table.q] === comparison) continue;
      records[record + table.q] = comparison;
      shared++;
    }
    return shared;
  }

  /** The sum of `squares`, which has one for each gram, over the grams that the text has. */
  sharedSquares(points: IntList, squares: Float64Array): number {
    const { table, sum } = this;
    const count = pad(points, table.q, this.padded);
    const records = table.records.items;
    const comparison = ++this.comparison;
    sum.clear();
    for (let at = 0; at < count; at++) {
      const record = table.find(this.padded.items, at);
      if (record === NO_GRAM || records[record + table.q] === comparison) continue;
      records[record + table.q] = comparison;
      sum.add(squares[table.numberOf(record)]);
    }
    return sum.value;
  }
}
