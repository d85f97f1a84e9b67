import { bitLength } from '../bitmaps/ewah/words.js';
import type { Segment } from '../indexer/segment.js';
import { IntList } from '../support/int-list.js';
import { type GramTable, NO_GRAM } from '../text/gram-table.js';
import { showGram } from '../text/grams.js';

/** Grams are sorted by cardinality to within a quarter of a power of two, which is enough and takes linear time. */
const RARITY_BUCKETS = 4 * 33;

function rarityBucket(cardinality: number): number {
  const length = bitLength(cardinality);
  return length < 3 ? cardinality : 4 * length + ((cardinality >>> (length - 3)) & 3);
}

/** A query's distinct grams, as one segment has them. */
export class RankedGrams {
  /** By the gram's number in the query: its record in the segment, or NO_GRAM. */
  readonly records = new IntList();
  /** Those numbers, from the rarest gram up. The grams that the segment lacks come first. */
  readonly rarestFirst = new IntList();
  private readonly buckets = new IntList();
  private readonly bucketStarts = new Int32Array(RARITY_BUCKETS + 1);

  rank(segment: Segment, table: GramTable): void {
    const { bucketStarts } = this;
    const count = table.size;
    const records = this.records.resize(count);
    const buckets = this.buckets.resize(count);
    const rarestFirst = this.rarestFirst.resize(count);
    segment.grams.findAll(table.records.items, 0, table.stride, count, records);
    bucketStarts.fill(0);
    for (let gram = 0; gram < count; gram++) {
      buckets[gram] = records[gram] === NO_GRAM ? 0 : rarityBucket(segment.cardinalityOf(records[gram]));
      bucketStarts[buckets[gram] + 1]++;
    }
    for (let bucket = 0; bucket < RARITY_BUCKETS; bucket++) bucketStarts[bucket + 1] += bucketStarts[bucket];
    for (let gram = 0; gram < count; gram++) rarestFirst[bucketStarts[buckets[gram]]++] = gram;
  }

  /** The `count` rarest, for people to read. */
  show(table: GramTable, count: number): string[] {
    const show = (gram: number): string => showGram(table.records.items, gram * table.stride, table.q);
    return Array.from(this.rarestFirst.items.subarray(0, count), show);
  }
}
