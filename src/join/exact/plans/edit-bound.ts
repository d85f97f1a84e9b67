/** A join's bound under an edit metric, and the test of one pair against it. */
import type { Criteria } from '../../../filter/query.js';
import { IntList } from '../../../support/int-list.js';
import { banded, Span } from '../../../text/metrics/banded.js';
import { editScore, editsAllowed, longestMatch } from '../../../text/metrics/scores.js';
import { SHORT_PATTERN, ShortPattern } from '../../../text/metrics/short-pattern.js';
import { copyPoints, type Points } from './packed-rows.js';
import type { Hits } from './window.js';

export class EditBound {
  readonly swaps: boolean;
  private readonly pattern = new ShortPattern();
  private readonly bytes = new Uint8Array(2 * SHORT_PATTERN);
  private readonly left = new Span();
  private readonly right = new Span();
  private readonly leftPoints = new IntList();
  private readonly rightPoints = new IntList();

  constructor(private readonly criteria: Criteria) {
    this.swaps = criteria.metric === 'osa';
  }

  /** The most edits between two texts of these lengths that can match. */
  edits(a: number, b: number): number {
    const { maxEdits, minScore } = this.criteria;
    return Math.min(Math.max(a, b), editsAllowed(maxEdits, minScore, Math.max(a, b)));
  }

  /** No text that matches one of this length is longer. */
  longestMatch(length: number): number {
    return longestMatch(this.criteria.maxEdits, this.criteria.minScore, length);
  }

  /** Adds the row to a probe's hits if it is within `edits` of it. */
  verify(hits: Hits, probe: number, row: number, edits: number): void {
    const { own, table } = hits;
    const ownRow = hits.window.rows[probe];
    const a = own.points;
    const b = table.points;
    let fromA = own.starts[ownRow];
    let fromB = table.starts[row];
    let toA = own.starts[ownRow + 1];
    let toB = table.starts[row + 1];
    const longer = Math.max(toA - fromA, toB - fromB);
    // What two texts share at either end takes no edit, and most candidates share much.
    for (; fromA < toA && fromB < toB && a[fromA] === b[fromB]; fromB++) fromA++;
    for (; fromA < toA && fromB < toB && a[toA - 1] === b[toB - 1]; toB--) toA--;
    let distance = Math.max(toA - fromA, toB - fromB);
    if (distance > 1 && fromA < toA && fromB < toB) {
      if (edits < 2 && !(this.swaps && distance === 2)) return;
      distance = this.measure(a, fromA, toA, b, fromB, toB, edits);
    }
    if (distance <= edits) hits.add(probe, row, distance, editScore(distance, longer));
  }

  /** Whether a probe's first `length` characters are within `edits` of some beginning of the row. */
  beginsWithin({ own, table, window }: Hits, probe: number, row: number, length: number, edits: number): boolean {
    const from = own.starts[window.rows[probe]];
    const end = Math.min(table.starts[row + 1], table.starts[row] + length + edits);
    const pattern = this.left.set(copyPoints(own.points, from, from + length, this.leftPoints).items, 0, length);
    const { items, length: taken } = copyPoints(table.points, table.starts[row], end, this.rightPoints);
    return banded.measure(pattern, this.right.set(items, 0, taken), edits, this.swaps, 'prefix') <= edits;
  }

  private measure(a: Points, fromA: number, toA: number, b: Points, fromB: number, toB: number, edits: number): number {
    const lengthA = toA - fromA;
    const lengthB = toB - fromB;
    if (lengthA <= SHORT_PATTERN && lengthB <= SHORT_PATTERN) {
      // Characters that share their low byte can only make the texts look closer.
      const { bytes } = this;
      let bits = 0;
      for (let i = 0; i < lengthA; i++) {
        bytes[i] = a[fromA + i];
        bits |= a[fromA + i];
      }
      for (let i = 0; i < lengthB; i++) {
        bytes[SHORT_PATTERN + i] = b[fromB + i];
        bits |= b[fromB + i];
      }
      this.pattern.set(bytes, lengthA);
      const distance = this.pattern.measure(bytes, SHORT_PATTERN, lengthB, edits, this.swaps, 'whole');
      if (distance > edits || bits <= 0xff) return distance;
    }
    const pattern = this.left.set(copyPoints(a, fromA, toA, this.leftPoints).items, 0, lengthA);
    const text = this.right.set(copyPoints(b, fromB, toB, this.rightPoints).items, 0, lengthB);
    return banded.measure(pattern, text, edits, this.swaps, 'whole');
  }
}
