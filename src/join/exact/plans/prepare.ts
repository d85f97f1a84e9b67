/** Prepares the rows of a join for its plans. */
import { Tile } from '../../../bitmaps/threshold/tile.js';
import type { Criteria } from '../../../filter/query.js';
import { sharedCopy, sharedInts } from '../../../indexer/parts.js';
import { sortByKey, upTo } from '../../../support/counting-sort.js';
import { IntList } from '../../../support/int-list.js';
import { isEditMetric, type SetMetric } from '../../../text/metrics/names.js';
import { leastSizeRatio } from '../../../text/metrics/scores.js';
import { GramNumbers } from './gram-lists.js';
import type { PackedRows } from './packed-rows.js';
import { rarestTellApart, sampleRarity } from './rarest.js';
import type { PreparedRows } from './window.js';

/** Shorter texts have too few grams for the rarest alone to save much. */
const LONG_TEXT = 200;

/** The longest row whose grams surely fit in a tile. */
export const MAX_LISTED_LENGTH = Tile.room(1) / 2;

export interface Preparation {
  criteria: Criteria;
  q: number;
  blockCount: number;
  /** How many ids a row has. */
  repeatsOf(row: number): number;
  /** Under `tfidf`, the normalized texts that count towards the weights and are not among the rows. */
  otherTexts: Iterable<IntList>;
}

/** `numbers` is there when the probes of another table need their grams listed too. */
export function prepareTable(
  rows: PackedRows,
  preparation: Preparation,
): { table: PreparedRows; numbers?: GramNumbers } {
  const { criteria, q, blockCount } = preparation;
  const { metric, minScore } = criteria;
  const ordered = (order: Int32Array): PreparedRows => ({
    ...rows,
    blockCount,
    order: sharedCopy(blockCount > 1 ? sortByKey(order, blockCount, (row) => rows.blocks[row]).sorted : order),
  });
  if (isEditMetric(metric)) {
    const order = upTo(rows.count, 0, sharedInts(rows.count));
    return { table: blockCount > 1 ? ordered(order) : { ...rows, blockCount, order } };
  }
  const tooLong = rows.lengths[rows.lengths.length - 1] > MAX_LISTED_LENGTH;
  if (metric !== 'tfidf' && (tooLong || rows.starts[rows.count] >= LONG_TEXT * rows.count)) {
    const rarity = { q, ratio: leastSizeRatio(metric as SetMetric, minScore), counts: sampleRarity(rows, q) };
    if (tooLong || criteria.forced?.rarestGrams || rarestTellApart(rows, rarity, criteria))
      return { table: { ...ordered(upTo(rows.count)), rarity } };
  }
  const numbers = new GramNumbers(q, metric === 'tfidf');
  const listed = numbers.list(rows, preparation.repeatsOf);
  const unused = new IntList();
  for (const points of preparation.otherTexts) {
    unused.length = 0;
    numbers.add(points, 1, unused);
  }
  numbers.settle();
  const grams = numbers.measure(listed);
  const { sizes } = grams;
  const bySize =
    metric === 'tfidf'
      ? upTo(rows.count).sort((a, b) => sizes[a] - sizes[b])
      : sortByKey(upTo(rows.count), 1 + sizes.reduce((a, b) => Math.max(a, b), 0), (row) => sizes[row]).sorted;
  return { table: { ...ordered(bySize), grams }, numbers };
}
