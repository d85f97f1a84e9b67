/** Verification by edit distance: a signature test, then the cheapest kernel that is exact for the query. */
import type { Query } from '../filter/query.js';
import { hasSharedCode } from '../indexer/alphabet.js';
import type { Segment } from '../indexer/segment.js';
import { IntList, lowerBound } from '../int-list.js';
import { banded, Span } from '../metrics/banded.js';
import { SHORT_PATTERN, ShortPattern } from '../metrics/short-pattern.js';
import { wordPairs } from '../metrics/word-pairs.js';
import { addHit, UNKNOWN } from './hits.js';
import { keepBySignature } from './signature-test.js';

const pattern = new ShortPattern();
const rowPoints = new IntList();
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
  for (let from = 0, to = 0; from < survivors.length; from = to) {
    const group = segment.rows.groupOf(rows[from]);
    to = lowerBound(rows, firstRows[group + 1], from + 1, survivors.length);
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
