/** Verification by shared grams: tests on the row's size, its signature and a sketch of its grams, then an exact count. */
import { popcount } from '../bitmaps/ewah/words.js';
import type { Query } from '../filter/query.js';
import type { Segment } from '../indexer/segment.js';
import type { IntList } from '../support/int-list.js';
import { keepAlive } from '../support/prefetch.js';
import type { SetMetric } from '../text/metrics/names.js';
import { reaches, setScore, sharedNeeded } from '../text/metrics/scores.js';
import { GramSketch } from './gram-sketch.js';
import { addHit, UNKNOWN } from './hits.js';
import { LostGrams } from './lost-grams.js';
import { prefetchSignatures } from './signature-check.js';

/** Up to this many, counting their grams takes less than preparing the tests. */
const FEW_CANDIDATES = 3;

const lostGrams = new LostGrams();
const sketch = new GramSketch();

/** For candidates whose grams the filter has counted. */
export function verifyCounted(segment: Segment, query: Query, { items: rows, length }: IntList, hits: IntList): void {
  const counted = query.counted.items;
  const { firstEntries, entries, codes } = segment.sections;
  // Ranking reads these one after another, and here their cache misses overlap.
  let read = 0;
  for (let i = 0; i < length; i++) {
    const start = segment.rows.startOf(rows[i], segment.rows.groupOf(rows[i]));
    read ^= codes[start] ^ firstEntries[rows[i]] ^ entries[2 * rows[i]];
  }
  keepAlive(read);
  for (let i = 0, at = 0; i < length; i++) {
    while (counted[at + 1] < rows[i]) at += 3;
    if (reaches(setScore(query.metric as SetMetric, counted[at], query.setSize, counted[at + 2]), query.minScore))
      addHit(hits, rows[i], counted[at], UNKNOWN, 0, counted[at + 2]);
  }
}

export function verifySets(segment: Segment, query: Query, candidates: IntList, hits: IntList, afterId: number): void {
  const { gramCounts } = segment.bitmaps;
  const { signatures } = segment.sections;
  const metric = query.metric as SetMetric;
  const size = query.setSize;
  const isFew = candidates.length <= FEW_CANDIDATES;
  if (!isFew) {
    lostGrams.set(segment, query);
    sketch.set(segment, query);
  }
  const { items: rows, length } = candidates;
  const { codes } = segment.sections;
  let kept = 0;
  // Each stage is a loop of its own, so that its cache misses overlap.
  if (!isFew) prefetchSignatures(segment, rows, 0, length);
  for (let i = 0, lastSize = -1, needed = 0; i < length; i++) {
    const rowSize = gramCounts[rows[i]];
    if (rowSize !== lastSize) needed = sharedNeeded(metric, query.minScore, size, rowSize);
    lastSize = rowSize;
    rows[kept] = rows[i];
    if (needed <= rowSize && (isFew || needed <= size - popcount(lostGrams.of(signatures[rows[i]])))) kept++;
  }
  let read = 0;
  for (let i = 0, group = 0; i < kept && codes.length > 0; i++) {
    while (rows[i] >= segment.rows.firstRows[group + 1]) group++;
    read ^= codes[segment.rows.startOf(rows[i], group)];
  }
  keepAlive(read);
  for (let i = 0, group = 0; i < kept; i++) {
    const row = rows[i];
    while (row >= segment.rows.firstRows[group + 1]) group++;
    const rowSize = gramCounts[row];
    const needed = sharedNeeded(metric, query.minScore, size, rowSize);
    if (
      (!isFew && needed > sketch.mostShared(segment, row, group)) ||
      (afterId >= 0 && segment.lastIdOf(row) <= afterId)
    )
      continue;
    const shared = query.gramSet.shared(segment.rows.readPoints(row, group, query.rowPoints), needed);
    if (shared < needed || !reaches(setScore(metric, shared, size, rowSize), query.minScore)) continue;
    addHit(hits, row, shared, UNKNOWN, 0, rowSize);
  }
}
