/**
 * Drops rows whose letters alone put them too far from the query. Each class of letters that only one text has takes an
 * edit, on top of the edits that make up the other text's greater length.
 */
import { popcount, withoutLowest } from '../bitmaps/ewah/words.js';
import type { Query } from '../filter/query.js';
import type { Segment } from '../indexer/segment.js';
import { keepAlive } from '../support/prefetch.js';

/** Up to this many edits, dropping a word's lowest bits one by one is quicker than counting them. */
const FEW_EDITS = 3;

/** Starts loading the signatures of `rows[from]` to `rows[to]`. */
export function prefetchSignatures({ sections }: Segment, rows: Int32Array, from: number, to: number): void {
  const { signatures } = sections;
  let read = 0;
  for (let i = from; i < to; i++) read ^= signatures[rows[i]];
  keepAlive(read);
}

/**
 * Tests `rows[from]` to `rows[to]`, which all have this length. Moves those that pass down to `rows[kept]` onwards, and
 * returns their end.
 */
export function keepBySignature(
  segment: Segment,
  query: Query,
  length: number,
  rows: Int32Array,
  from: number,
  to: number,
  kept: number,
): number {
  const { signatures } = segment.sections;
  const { signature } = query;
  const edits = query.editsAllowed(length);
  const whole = query.match === 'whole';
  const mostMissing = whole ? edits - Math.max(0, length - query.length) : edits;
  const mostExtra = whole ? edits - Math.max(0, query.length - length) : 32;
  let end = kept;
  if (mostMissing < 0 || mostExtra < 0) return end;
  if (whole && edits <= FEW_EDITS) {
    for (let i = from; i < to; i++) {
      const row = rows[i];
      const own = signatures[row];
      rows[end] = row;
      end += Math.clz32(withoutLowest(signature & ~own, mostMissing) | withoutLowest(own & ~signature, mostExtra)) >> 5;
    }
    return end;
  }
  for (let i = from; i < to; i++) {
    const row = rows[i];
    const own = signatures[row];
    rows[end] = row;
    end += ~((mostMissing - popcount(signature & ~own)) | (mostExtra - popcount(own & ~signature))) >>> 31;
  }
  return end;
}
