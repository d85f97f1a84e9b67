/** Verification by shared grams: tests on the row's size and signature, then an exact count. */
import { popcount } from '../bitmap/words.js';
import type { Query } from '../filter/query.js';
import type { Segment } from '../indexer/segment.js';
import type { IntList } from '../int-list.js';
import type { SetMetric } from '../metrics/names.js';
import { reaches, setScore, sharedNeeded } from '../metrics/scores.js';
import { addHit, UNKNOWN } from './hits.js';
import { LostGrams } from './lost-grams.js';

const lostGrams = new LostGrams();

export function verifySets(segment: Segment, query: Query, survivors: IntList, hits: IntList, afterId: number): void {
  const { gramCounts, signatures } = segment.sections;
  const metric = query.metric as SetMetric;
  const size = query.gramSet.table.size;
  lostGrams.set(segment, query);
  for (let i = 0; i < survivors.length; i++) {
    const row = survivors.items[i];
    const rowSize = gramCounts[row];
    const needed = sharedNeeded(metric, query.minScore, size, rowSize);
    if (needed > rowSize || needed > size - popcount(lostGrams.of(signatures[row]))) continue;
    if (afterId >= 0 && segment.lastIdOf(row) <= afterId) continue;
    const shared = query.gramSet.shared(
      segment.rows.readPoints(row, segment.rows.groupOf(row), query.rowPoints),
      needed,
    );
    if (shared < needed || !reaches(setScore(metric, shared, size, rowSize), query.minScore)) continue;
    addHit(hits, row, shared, UNKNOWN, 0);
  }
}
