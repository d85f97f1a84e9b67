/**
 * Drops rows whose letters alone put them too far from the query. Each class of letters that only one text has takes an
 * edit, on top of the edits that make up the other text's greater length.
 */
import { popcount } from '../bitmap/words.js';
import type { Query } from '../filter/query.js';
import type { Segment } from '../indexer/segment.js';
import { keepAlive } from '../prefetch.js';

/** Tests `rows[from]` to `rows[to]`, which are all in one group. Moves those that pass to the front, and returns their end. */
export function keepBySignature(
  segment: Segment,
  query: Query,
  group: number,
  rows: Int32Array,
  from: number,
  to: number,
): number {
  const { signatures } = segment.sections;
  const { signature } = query;
  const length = segment.rows.lengths[group];
  const edits = query.editsAllowed(length);
  const whole = query.match === 'whole';
  const mostMissing = whole ? edits - Math.max(0, length - query.length) : edits;
  const mostExtra = whole ? edits - Math.max(0, query.length - length) : 32;
  let kept = from;
  if (whole && edits <= 1) {
    // x & (x − 1) drops one bit and x & (x − 0) none. Few rows pass, so the branch is predicted and the loads overlap.
    for (let i = from; i < to; i++) {
      const own = signatures[rows[i]];
      const missing = signature & ~own;
      const extra = own & ~signature;
      if (((missing & (missing - mostMissing)) | (extra & (extra - mostExtra))) === 0) rows[kept++] = rows[i];
    }
    return kept;
  }
  let read = 0;
  for (let i = from; i < to; i++) read ^= signatures[rows[i]];
  keepAlive(read);
  for (let i = from; i < to; i++) {
    const row = rows[i];
    const own = signatures[row];
    rows[kept] = row;
    kept += ~((mostMissing - popcount(signature & ~own)) | (mostExtra - popcount(own & ~signature))) >>> 31;
  }
  return kept;
}
