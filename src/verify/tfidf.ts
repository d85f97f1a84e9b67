/** Verification by `tfidf`: tests on the row's norm, its signature and a sketch of its grams, then the exact score. */
import { lowestBit } from '../bitmaps/ewah/words.js';
import type { Query } from '../filter/query.js';
import { weightsOf } from '../indexer/gram-weights.js';
import type { Segment } from '../indexer/segment.js';
import type { IntList } from '../support/int-list.js';
import { keepAlive } from '../support/prefetch.js';
import { reaches } from '../text/metrics/scores.js';
import { squaresNeeded, tfidfScore } from '../text/metrics/tfidf.js';
import { GramSketch } from './gram-sketch.js';
import { addScoredHit } from './hits.js';
import { LostGrams } from './lost-grams.js';
import { prefetchSignatures } from './signature-check.js';

const lostGrams = new LostGrams();
const sketch = new GramSketch();

function prefetchNorms(norms: Float64Array, { items, length }: IntList): void {
  let read = 0;
  for (let i = 0; i < length; i++) read += norms[items[i]];
  keepAlive(read);
}

/** The most that a row with this signature can share with the query. */
function mostBySignature({ vector }: Query, signature: number): number {
  let most = vector.norm;
  for (let lost = lostGrams.of(signature); lost !== 0; lost &= lost - 1) most -= vector.squares[lowestBit(lost)];
  return Math.max(0, most);
}

export function verifyTfidf(segment: Segment, query: Query, candidates: IntList, hits: IntList, afterId: number): void {
  const { gramCounts } = segment.bitmaps;
  const { signatures } = segment.sections;
  const { minScore, vector } = query;
  const weights = weightsOf(segment);
  weights.expect(candidates.length);
  const norms = weights.norms?.ofRows;
  prefetchSignatures(segment, candidates.items, 0, candidates.length);
  if (norms !== undefined) prefetchNorms(norms, candidates);
  lostGrams.set(segment, query);
  sketch.set(segment, query);
  for (let i = 0; i < candidates.length; i++) {
    const row = candidates.items[i];
    const needed = squaresNeeded(minScore, vector.norm, norms === undefined ? 0 : norms[row]);
    if (needed > vector.available || (norms !== undefined && needed > norms[row])) continue;
    if (needed > mostBySignature(query, signatures[row])) continue;
    if (afterId >= 0 && segment.lastIdOf(row) <= afterId) continue;
    const group = segment.rows.groupOf(row);
    if (needed > sketch.mostShared(segment, row, group)) continue;
    const shared = query.gramSet.sharedSquares(segment.rows.readPoints(row, group, query.rowPoints), vector.squares);
    if (shared < needed) continue;
    const bothEmpty = vector.records.length === 0 && gramCounts[row] === 0;
    const score = shared === 0 ? Number(bothEmpty) : tfidfScore(shared, vector.norm, weights.normOf(row));
    if (reaches(score, minScore)) addScoredHit(hits, row, score);
  }
}
