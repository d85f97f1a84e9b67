import { weightsOf } from '../indexer/gram-weights.js';
import type { Segment } from '../indexer/segment.js';
import { type GramTable, NO_GRAM } from '../text/gram-table.js';
import { ExactSum } from '../text/metrics/tfidf.js';
import { RankedGrams } from './ranked-grams.js';

/** A `tfidf` query's distinct grams with their weights, as one segment has them. */
export class GramVector extends RankedGrams {
  /** The squared weights, by the gram's number in the query. */
  squares = new Float64Array(64);
  /** Their sum. */
  norm = 0;
  /** The sum and the greatest of those that the segment has, which are all that a row can share. */
  available = 0;
  heaviest = 0;
  private readonly sum = new ExactSum();

  /** Needs the segment's weights to be up to date. */
  weigh(segment: Segment, table: GramTable): void {
    const weights = weightsOf(segment);
    const count = table.size;
    if (this.squares.length < count) this.squares = new Float64Array(2 * count);
    const { squares, sum } = this;
    this.rank(segment, table);
    this.available = 0;
    this.heaviest = 0;
    sum.clear();
    for (let gram = 0; gram < count; gram++) {
      const record = this.records.items[gram];
      if (record === NO_GRAM) {
        squares[gram] = weights.squareOfPoints(table.records.items, gram * table.stride);
      } else {
        squares[gram] = weights.squareOf(segment.grams.numberOf(record));
        this.available += squares[gram];
        this.heaviest = Math.max(this.heaviest, squares[gram]);
      }
      sum.add(squares[gram]);
    }
    this.norm = sum.value;
  }
}
