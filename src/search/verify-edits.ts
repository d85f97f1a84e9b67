/** Verification by edit distance: a signature test, then the cheapest kernel that is exact for the query. */
import type { Query } from '../filter/query.js';
import { hasSharedCode } from '../indexer/alphabet.js';
import type { Segment } from '../indexer/segment.js';
import { IntList, lowerBound } from '../int-list.js';
import { LANE_COUNT } from '../kernels/layout.js';
import { banded, Span } from '../metrics/banded.js';
import { DOUBLE_PATTERN, DoublePattern } from '../metrics/double-pattern.js';
import { SHORT_PATTERN, ShortPattern } from '../metrics/short-pattern.js';
import { wordPairs } from '../metrics/word-pairs.js';
import { keepAlive } from '../prefetch.js';
import { addHit, UNKNOWN } from './hits.js';
import { FEWEST_IN_LANES, fitsLanes, keepInLanes } from './lane-test.js';
import { keepBySignature, prefetchSignatures } from './signature-test.js';

/** Survivors that go through each stage together, whatever their lengths, so that their cache misses overlap. */
const BATCH = LANE_COUNT;
/** With more rows than this past the signature test, most are not matches, and fetching their ids would be wasted. */
const LIKELY_MATCHES = 8;
/** Per row of the batch that passed the signature test: its group, and where its codes start. */
const batchGroups = new Int32Array(BATCH);
const batchStarts = new Int32Array(BATCH);

const pattern = new ShortPattern();
const doublePattern = new DoublePattern();
const rowPoints = new IntList();
const querySpan = new Span();
const rowSpan = new Span();

/** Whether the query fits the one-word kernel or the two-word one, and whether that kernel's answer on codes is final. */
let short = false;
let double = false;
let exactOnCodes = false;

function prepare(segment: Segment, query: Query): void {
  short = query.match !== 'words' && query.length >= 1 && query.length <= SHORT_PATTERN;
  double = query.match === 'whole' && query.length > SHORT_PATTERN && query.length <= DOUBLE_PATTERN;
  if (!short && !double) return;
  (short ? pattern : doublePattern).set(query.codes, query.length);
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
  if (query.match === 'words') return wordPairs.measure(query, rowPoints, bound, swaps);
  querySpan.set(query.points.items, 0, query.points.length);
  return banded.measure(querySpan, rowSpan.set(rowPoints.items, 0, rowPoints.length), bound, swaps, query.match);
}

/** The distance to a row, or some number above `bound`. */
function measure(segment: Segment, query: Query, row: number, group: number, bound: number, swaps: boolean): number {
  if (short || double) {
    const { codes } = segment.sections;
    const start = segment.rows.startOf(row, group);
    const length = segment.rows.lengths[group];
    const distance = short
      ? pattern.measure(codes, start, length, bound, swaps, query.match)
      : doublePattern.measure(codes, start, length, bound, swaps);
    if (exactOnCodes || distance > bound) return distance;
  }
  return measurePoints(segment, query, row, group, bound, swaps);
}

/** Applies the signature test to `rows[from]` to `rows[to]`, and lists those that pass in the batch. Returns how many. */
function fillBatch(segment: Segment, query: Query, rows: Int32Array, from: number, to: number): number {
  const { firstRows, lengths } = segment.rows;
  if (!query.signaturesTested) prefetchSignatures(segment, rows, from, to);
  let kept = from;
  for (let first = from, end = from, group = segment.rows.groupOf(rows[from]); first < to; first = end) {
    while (rows[first] >= firstRows[group + 1]) group++;
    end = lowerBound(rows, firstRows[group + 1], first + 1, to);
    const before = kept;
    if (query.signaturesTested) for (let i = first; i < end; i++) rows[kept++] = rows[i];
    else kept = keepBySignature(segment, query, lengths[group], rows, first, end, kept);
    for (let i = before; i < kept; i++) {
      batchGroups[i - from] = group;
      batchStarts[i - from] = segment.rows.startOf(rows[i], group);
    }
  }
  return kept - from;
}

/** Starts loading the batch's texts and, when so few are left that they probably match, the way to their ids. */
function prefetchBatch({ sections }: Segment, rows: Int32Array, from: number, count: number): void {
  const { codes, firstEntries, entries } = sections;
  // Few rows have several entries, so this is near enough to their place for the processor to find the page.
  const spread = entries.length / firstEntries.length;
  let read = 0;
  for (let i = 0; i < count && codes.length > 0; i++) read ^= codes[batchStarts[i]];
  for (let i = 0; i < count && count <= LIKELY_MATCHES; i++)
    read ^= firstEntries[rows[from + i]] ^ entries[(rows[from + i] * spread) | 0];
  keepAlive(read);
}

/** Applies the test in lanes to each length that the batch has enough rows of. Returns how many are left. */
function narrowBatch(segment: Segment, query: Query, rows: Int32Array, from: number, count: number): number {
  let kept = 0;
  for (let first = 0, end = 0; first < count; first = end) {
    const group = batchGroups[first];
    end = lowerBound(batchGroups, group + 1, first + 1, count);
    const before = kept;
    if (end - first >= FEWEST_IN_LANES && fitsLanes(query, segment.rows.lengths[group]))
      kept = keepInLanes(segment, query, group, rows, from + first, from + end, from + kept) - from;
    else for (let i = first; i < end; i++) rows[from + kept++] = rows[from + i];
    for (let i = before; i < kept; i++) batchGroups[i] = group;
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
  const { lengths } = segment.rows;
  const rows = survivors.items;
  prepare(segment, query);
  for (let from = 0; from < survivors.length; from += BATCH) {
    let count = fillBatch(segment, query, rows, from, Math.min(from + BATCH, survivors.length));
    prefetchBatch(segment, rows, from, count);
    if (count >= FEWEST_IN_LANES) count = narrowBatch(segment, query, rows, from, count);
    for (let i = 0, group = -1, bound = 0; i < count; i++) {
      const row = rows[from + i];
      if (batchGroups[i] !== group) {
        group = batchGroups[i];
        bound = query.editsAllowed(lengths[group]);
      }
      // A short comparison costs less than the two cache misses of finding the row's ids.
      if (!short && afterId >= 0 && segment.lastIdOf(row) <= afterId) continue;
      const distance = measure(segment, query, row, group, bound, query.swaps);
      if (distance > bound) continue;
      const unpaired = query.match === 'words' ? (wordPairs.rowWords.length - query.words.length) / 2 : 0;
      const looseness = query.match === 'words' ? wordPairs.looseness : 0;
      let osa = query.swaps || distance < 2 ? distance : UNKNOWN;
      if (osa === UNKNOWN && ranked) osa = measure(segment, query, row, group, distance, true);
      addHit(hits, row, distance, osa, unpaired, looseness);
    }
  }
}
