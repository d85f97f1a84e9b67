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

export function verifySets(segment: Segment, query: Query, candidates: IntList, hits: IntList, afterId: number): void {
  const { gramCounts } = segment.bitmaps;
  const { signatures } = segment.sections;
  const metric = query.metric as SetMetric;
  const size = query.gramSet.table.size;
  const isFew = candidates.length <= FEW_CANDIDATES;
  const isTested = isFew || query.signaturesTested;
  if (!isTested) lostGrams.set(segment, query);
  if (!isFew) sketch.set(segment, query);
  const { items: rows, length } = candidates;
  const { codes } = segment.sections;
  let kept = 0;
  // Each stage is a loop of its own, so that its cache misses overlap.
  if (!isTested) prefetchSignatures(segment, rows, 0, length);
  for (let i = 0, lastSize = -1, needed = 0; i < length; i++) {
    const rowSize = gramCounts[rows[i]];
    if (rowSize !== lastSize) needed = sharedNeeded(metric, query.minScore, size, rowSize);
    lastSize = rowSize;
    rows[kept] = rows[i];
    if (needed <= rowSize && (isTested || needed <= size - popcount(lostGrams.of(signatures[rows[i]])))) kept++;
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
    addHit(hits, row, shared, UNKNOWN, 0);
  }
}
