import { literalCount, runLength } from '../bitmap/words.js';
import { bucketOf, hashCodes, LEFT, leftLength, RIGHT } from '../indexer/halves.js';
import type { Segment } from '../indexer/segment.js';
import { textOf } from '../text/points.js';
import { INPUT_CALL, SURVIVOR, THRESHOLD_CALL } from './costs.js';
import type { Query } from './query.js';
import type { Screen } from './screen.js';

/** Two halves for each of three lengths, and one for a swap. */
const MAX_HALVES = 7;
/** A guess at the rows in one literal word. Left halves lie side by side, right halves apart. */
const ROWS_PER_LITERAL = 3;
/** Markers read to estimate a bucket's rows. */
const SAMPLED_MARKERS = 4;

/**
 * Screens a whole-row search within one edit, with T = 1. The row then starts with the query's first characters or
 * ends with its last ones, for half of its length; or the edit swapped its two middle characters.
 */
export class HalfPlan {
  private count = 0;
  private readonly buckets = new Int32Array(MAX_HALVES);
  private readonly groups = new Int32Array(MAX_HALVES);
  private readonly sizes = new Int32Array(MAX_HALVES);
  private readonly cardinalities = new Int32Array(MAX_HALVES);
  /** For `explain`: the length of each half, negative for a right one. */
  private readonly lengths = new Int32Array(MAX_HALVES);

  /** Finds the buckets and returns the expected cost. Needs edits <= 1. */
  plan(segment: Segment, query: Query, edits: number, fromGroup: number, toGroup: number): number {
    const { codes, length } = query;
    this.count = 0;
    for (let group = fromGroup; group < toGroup; group++) {
      const rowLength = segment.rows.lengths[group];
      const left = leftLength(rowLength);
      const right = rowLength - left;
      if (right <= length) this.add(segment, group, -right, hashCodes(RIGHT, codes, length - right, length));
      if (edits === 0) continue;
      this.add(segment, group, left, hashCodes(LEFT, codes, 0, left));
      if (query.swaps && rowLength === length && left > 0) {
        this.add(segment, group, left, hashCodes(hashCodes(LEFT, codes, 0, left - 1), codes, left, left + 1));
      }
    }
    return THRESHOLD_CALL + this.count * INPUT_CALL + this.estimateRows(segment) * SURVIVOR;
  }

  private add(segment: Segment, group: number, length: number, hash: number): void {
    this.buckets[this.count] = bucketOf(hash, segment.rows, group);
    this.groups[this.count] = group;
    this.lengths[this.count++] = length;
  }

  private estimateRows({ sections: { halfStarts, halfWords } }: Segment): number {
    const { buckets, sizes, cardinalities } = this;
    // Two loops without a branch come first, so that their cache misses overlap.
    for (let i = 0; i < this.count; i++) sizes[i] = halfStarts[buckets[i] + 1] - halfStarts[buckets[i]];
    for (let i = 0; i < this.count; i++)
      cardinalities[i] = halfWords[Math.min(halfStarts[buckets[i]], halfWords.length - 1)];
    let total = 0;
    for (let i = 0; i < this.count; i++) {
      let rows = (sizes[i] * ROWS_PER_LITERAL) >> 1;
      for (let at = 0, read = 0; at < sizes[i] && read < SAMPLED_MARKERS; read++) {
        const marker = halfWords[halfStarts[buckets[i]] + at];
        rows += (marker & 1) * 32 * runLength(marker);
        at += 1 + literalCount(marker);
      }
      cardinalities[i] = rows;
      total += rows;
    }
    return total;
  }

  run(segment: Segment, query: Query, fromGroup: number, toGroup: number, screen: Screen): void {
    screen.select(segment, fromGroup, toGroup);
    for (let i = 0; i < this.count; i++) {
      if (this.sizes[i] > 0) screen.addHalf(segment, this.buckets[i], this.groups[i], this.cardinalities[i]);
    }
    const step = screen.run(segment, 'halves', 1, query.algorithm);
    if (step === undefined) return;
    const points = query.points.view();
    step.inputs = Array.from(this.lengths.subarray(0, this.count), (length) =>
      length < 0 ? `${textOf(points.subarray(length))}$` : `^${textOf(points.subarray(0, length))}`,
    );
  }
}
