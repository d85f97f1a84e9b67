/** Verification by edit distance: a signature test, then the cheapest kernel that is exact for the query. */
import { popcount } from '../bitmap/words.js';
import type { Query } from '../filter/query.js';
import { hasSharedCode } from '../indexer/alphabet.js';
import type { Segment } from '../indexer/segment.js';
import { IntList } from '../int-list.js';
import { banded, Span } from '../metrics/banded.js';
import { SHORT_PATTERN, ShortPattern } from '../metrics/short-pattern.js';
import { wordPairs } from '../metrics/word-pairs.js';
import { gather } from '../prefetch.js';
import { addHit, UNKNOWN } from './hits.js';

const pattern = new ShortPattern();
const rowPoints = new IntList();
const rowSignatures = new IntList();
const querySpan = new Span();
const rowSpan = new Span();

/** Whether the query fits the one-word kernel, and whether that kernel's answer on codes is final. */
let short = false;
let exactOnCodes = false;

function prepare(segment: Segment, query: Query): void {
  short = query.match !== 'words' && query.length >= 1 && query.length <= SHORT_PATTERN;
  if (!short) return;
  pattern.set(query.codes, query.length);
  exactOnCodes = segment.sections.rarePoints.length === 0 || !hasSharedCode(query.codes, 0, query.length);
}

function measurePoints(
  segment: Segment,
  query: Query,
  row: number,
  group: number,
  bound: number,
  swaps: boolean,
): number {
  segment.rows.readPoints(row, group, rowPoints);
  if (query.match === 'words') return wordPairs.measure(query.points, query.words, rowPoints, bound, swaps);
  querySpan.set(query.points.items, 0, query.points.length);
  return banded.measure(querySpan, rowSpan.set(rowPoints.items, 0, rowPoints.length), bound, swaps, query.match);
}

/** The distance to a row, or some number above `bound`. */
function measure(segment: Segment, query: Query, row: number, group: number, bound: number, swaps: boolean): number {
  if (short) {
    const { codes } = segment.sections;
    const start = segment.rows.startOf(row, group);
    const length = segment.rows.lengths[group];
    const distance = pattern.measure(codes, start, length, bound, swaps, query.match);
    if (exactOnCodes || distance > bound) return distance;
  }
  return measurePoints(segment, query, row, group, bound, swaps);
}

/**
 * Drops the rows of one length whose letters alone put them too far away, moving the others to `kept` on.
 * Each class that only one text has takes an edit, on top of those that make up the other text's greater length.
 */
function keepBySignature(
  segment: Segment,
  query: Query,
  group: number,
  rows: Int32Array,
  from: number,
  to: number,
): number {
  const signatures = rowSignatures.items;
  const { signature } = query;
  const length = segment.rows.lengths[group];
  const edits = query.editsAllowed(length);
  const whole = query.match === 'whole';
  const mostMissing = whole ? edits - Math.max(0, length - query.length) : edits;
  const mostExtra = whole ? edits - Math.max(0, query.length - length) : 32;
  let kept = from;
  for (let i = from; i < to; i++) {
    const row = rows[i];
    const own = signatures[i];
    rows[kept] = row;
    kept += ~((mostMissing - popcount(signature & ~own)) | (mostExtra - popcount(own & ~signature))) >>> 31;
  }
  return kept;
}

export function verifyEdits(
  segment: Segment,
  query: Query,
  survivors: IntList,
  hits: IntList,
  afterId: number,
  ranked: boolean,
): void {
  const { firstRows, lengths } = segment.rows;
  const rows = survivors.items;
  prepare(segment, query);
  gather(segment.sections.signatures, rows, survivors.length, rowSignatures.resize(survivors.length));
  for (let from = 0, to = 0; from < survivors.length; from = to) {
    const group = segment.rows.groupOf(rows[from]);
    while (to < survivors.length && rows[to] < firstRows[group + 1]) to++;
    const bound = query.editsAllowed(lengths[group]);
    const kept = keepBySignature(segment, query, group, rows, from, to);
    segment.rows.prefetch(group, rows, from, kept);
    for (let i = from; i < kept; i++) {
      const row = rows[i];
      // A short comparison costs less than the two cache misses of finding the row's ids.
      if (!short && afterId >= 0 && segment.lastIdOf(row) <= afterId) continue;
      const distance = measure(segment, query, row, group, bound, query.swaps);
      if (distance > bound) continue;
      const unpaired = query.match === 'words' ? (wordPairs.rowWords.length - query.words.length) / 2 : 0;
      let osa = query.swaps || distance < 2 ? distance : UNKNOWN;
      if (osa === UNKNOWN && ranked) osa = measure(segment, query, row, group, distance, true);
      addHit(hits, row, distance, osa, unpaired);
    }
  }
}
