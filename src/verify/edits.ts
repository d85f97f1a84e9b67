/**
 * Verification by edit distance. A 32-bit signature of a candidate's letters rejects most, and SIMD lanes reject others.
 * The rest go through Myers's bit-parallel distance: in one word up to 32 characters, in two up to 64, and in a band beyond.
 */
import type { Query } from '../filter/query.js';
import { hasSharedCode } from '../indexer/alphabet.js';
import type { Segment } from '../indexer/segment.js';
import { type IntList, lowerBound } from '../support/int-list.js';
import { keepAlive } from '../support/prefetch.js';
import { banded, Span } from '../text/metrics/banded.js';
import { DOUBLE_PATTERN, DoublePattern } from '../text/metrics/double-pattern.js';
import { SHORT_PATTERN, ShortPattern } from '../text/metrics/short-pattern.js';
import { addHit, UNKNOWN } from './hits.js';
import { FEWEST_IN_LANES, fitsLanes, keepInLanes } from './lane-check.js';
import { keepBySignature, prefetchSignatures } from './signature-check.js';
import { WordCheck } from './word-check.js';

/** Candidates that go through each stage together, whatever their lengths, so that their cache misses overlap. */
const BATCH = 512;
/** With more rows than this past the signature test, most are not matches, and fetching their ids would be wasted. */
const LIKELY_MATCHES = 8;
/** One edit is so quick to check that it takes this many rows for the lanes to pay. */
const FEWEST_WITHIN_ONE = 32;

export class EditVerifier {
  /** Per row of the batch that passed the signature test: its group, and where its codes start. */
  private readonly batchGroups = new Int32Array(BATCH);
  private readonly batchStarts = new Int32Array(BATCH);

  private readonly pattern = new ShortPattern();
  private readonly doublePattern = new DoublePattern();
  private readonly wordCheck = new WordCheck();
  private readonly querySpan = new Span();
  private readonly rowSpan = new Span();

  /** Whether the query fits the one-word kernel or the two-word one, and whether that kernel's answer on codes is final. */
  private short = false;
  private double = false;
  private exactOnCodes = false;

  private prepare(segment: Segment, query: Query): void {
    if (query.byWords) this.wordCheck.set(query);
    this.short = !query.byWords && query.length >= 1 && query.length <= SHORT_PATTERN;
    this.double = query.match === 'whole' && query.length > SHORT_PATTERN && query.length <= DOUBLE_PATTERN;
    if (!this.short && !this.double) return;
    (this.short ? this.pattern : this.doublePattern).set(query.codes, query.length);
    this.exactOnCodes = segment.sections.rarePoints.length === 0 || !hasSharedCode(query.codes, 0, query.length);
  }

  private measurePoints(
    segment: Segment,
    query: Query,
    row: number,
    group: number,
    bound: number,
    swaps: boolean,
  ): number {
    const rowPoints = segment.rows.readPoints(row, group, query.rowPoints);
    if (query.byWords) return query.wordPairs.measure(query, rowPoints, bound, swaps);
    this.querySpan.set(query.points.items, 0, query.points.length);
    return banded.measure(
      this.querySpan,
      this.rowSpan.set(rowPoints.items, 0, rowPoints.length),
      bound,
      swaps,
      query.match,
    );
  }

  /** The distance to a row, or some number above `bound`. */
  private measure(segment: Segment, query: Query, row: number, group: number, bound: number, swaps: boolean): number {
    if (this.short || this.double) {
      const { codes } = segment.sections;
      const start = segment.rows.startOf(row, group);
      const length = segment.rows.lengths[group];
      const distance = this.short
        ? this.pattern.measure(codes, start, length, bound, swaps, query.match)
        : this.doublePattern.measure(codes, start, length, bound, swaps);
      if (this.exactOnCodes || distance > bound) return distance;
    }
    return this.measurePoints(segment, query, row, group, bound, swaps);
  }

  /** Applies the signature test to `rows[from]` to `rows[to]`, and lists those that pass in the batch. Returns how many. */
  private fillBatch(segment: Segment, query: Query, rows: Int32Array, from: number, to: number): number {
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
        this.batchGroups[i - from] = group;
        this.batchStarts[i - from] = segment.rows.startOf(rows[i], group);
      }
    }
    return kept - from;
  }

  /** Starts loading the batch's texts and, when so few are left that they probably match, the way to their ids. */
  private prefetchBatch({ sections }: Segment, rows: Int32Array, from: number, count: number): void {
    const { codes, firstEntries, entries } = sections;
    // Few rows have several entries, so this is near enough to their place for the processor to find the page.
    const spread = entries.length / firstEntries.length;
    let read = 0;
    for (let i = 0; i < count && codes.length > 0; i++) read ^= codes[this.batchStarts[i]];
    for (let i = 0; i < count && count <= LIKELY_MATCHES; i++)
      read ^= firstEntries[rows[from + i]] ^ entries[(rows[from + i] * spread) | 0];
    keepAlive(read);
  }

  /** Applies the test in lanes to each length that the batch has enough rows of. Returns how many are left. */
  private narrowBatch(segment: Segment, query: Query, rows: Int32Array, from: number, count: number): number {
    const scratch = segment.enter();
    if (scratch === undefined) return count;
    let kept = 0;
    for (let first = 0, end = 0; first < count; first = end) {
      const group = this.batchGroups[first];
      end = lowerBound(this.batchGroups, group + 1, first + 1, count);
      const before = kept;
      if (end - first >= FEWEST_IN_LANES && fitsLanes(query, segment.rows.lengths[group]))
        kept = keepInLanes(segment, scratch, query, group, rows, from + first, from + end, from + kept) - from;
      else for (let i = first; i < end; i++) rows[from + kept++] = rows[from + i];
      for (let i = before; i < kept; i++) this.batchGroups[i] = group;
    }
    return kept;
  }

  verify(segment: Segment, query: Query, candidates: IntList, hits: IntList, afterId: number, ranked: boolean): void {
    const { lengths } = segment.rows;
    const rows = candidates.items;
    this.prepare(segment, query);
    for (let from = 0; from < candidates.length; from += BATCH) {
      let count = this.fillBatch(segment, query, rows, from, Math.min(from + BATCH, candidates.length));
      this.prefetchBatch(segment, rows, from, count);
      if (query.match === 'whole' && count >= (query.maxEdits === 1 ? FEWEST_WITHIN_ONE : FEWEST_IN_LANES))
        count = this.narrowBatch(segment, query, rows, from, count);
      for (let i = 0, group = -1, bound = 0; i < count; i++) {
        const row = rows[from + i];
        if (this.batchGroups[i] !== group) {
          group = this.batchGroups[i];
          bound = query.editsAllowed(lengths[group]);
        }
        if (query.byWords && !this.wordCheck.passes(segment.rows, row, group, bound)) continue;
        // A short comparison costs less than the two cache misses of finding the row's ids.
        if (!this.short && afterId >= 0 && segment.lastIdOf(row) <= afterId) continue;
        const distance = this.measure(segment, query, row, group, bound, query.swaps);
        if (distance > bound) continue;
        const unpaired = query.byWords ? (query.wordPairs.rowWords.length - query.words.length) / 2 : 0;
        const looseness = query.byWords ? query.wordPairs.looseness : 0;
        let osa = query.swaps || distance < 2 ? distance : UNKNOWN;
        if (osa === UNKNOWN && ranked) osa = this.measure(segment, query, row, group, distance, true);
        addHit(hits, row, distance, osa, unpaired, looseness);
      }
    }
  }
}
