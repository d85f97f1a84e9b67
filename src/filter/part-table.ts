/**
 * The filter of `scan`. A name that may have k edits is cut into k + 1 parts, of which a match leaves one whole. If that is
 * the first part, it starts a word of the text, and if the last, it ends one. Under `osa` a character lies between the
 * parts, so that a swap touches only one.
 */
import type { Segment } from '../indexer/segment.js';
import { IntList } from '../support/int-list.js';
import { longestMatch } from '../text/metrics/scores.js';
import { type Criteria, UNSET } from './query.js';

/** Where a part lies in its name. Each is also the hash of no characters. A last part is hashed backwards. */
export const FIRST = 1;
export const MIDDLE = 2;
export const LAST = 3;

/** Per hash: whether some part begins so, and whether one ends there. */
export const GOES_ON = 1;
export const ENDS = 2;
/** Of a part: its hash, its row, where in the row it starts, and the next part of its bucket. */
export const PART_FIELDS = 4;

export function hashOn(hash: number, point: number): number {
  return Math.imul(((hash << 7) | (hash >>> 25)) + point, 0x9e3779b1);
}

/** The most edits that a span can have against a name of this length. */
export function editsOfName({ maxEdits, minScore }: Criteria, length: number): number {
  if (maxEdits === UNSET && minScore === UNSET) return length < 5 ? 0 : length < 12 ? 1 : 2;
  return longestMatch(maxEdits, minScore, length) - length;
}

export class PartTable {
  /** The rows' characters, one row after another. */
  readonly points: Int32Array;
  readonly starts: Int32Array;
  /** Two bits for each hash. A walk along the text stops as soon as no part begins with what it has read. */
  readonly marks: Int32Array;
  readonly markShift: number;
  /** Where each bucket's first part lies in `parts`, or 0. */
  readonly buckets: Int32Array;
  readonly bucketShift: number;
  readonly parts = IntList.of(new Int32Array(PART_FIELDS));
  /** The rows that are too short to cut, and are tried at every word. */
  readonly uncut: number[] = [];
  mostParts = 0;

  constructor({ rows }: Segment, criteria: Criteria) {
    const characters = rows.text.codes.length;
    const points = new Int32Array(characters);
    this.points = points;
    this.starts = new Int32Array(rows.count + 1);
    this.markShift = Math.max(4, Math.clz32(characters + 64) - 2);
    this.marks = new Int32Array(2 ** (28 - this.markShift));
    this.bucketShift = Math.clz32(rows.count + 64) - 1;
    this.buckets = new Int32Array(2 ** (32 - this.bucketShift));
    const gap = Number(criteria.metric === 'osa');
    const read = new IntList();
    for (let row = 0, group = 0; row < rows.count; row++) {
      if (row === rows.firstRows[group + 1]) group++;
      const { items, length } = rows.readPoints(row, group, read);
      const start = this.starts[row];
      for (let at = 0; at < length; at++) points[start + at] = items[at];
      this.starts[row + 1] = start + length;
      const count = editsOfName(criteria, length) + 1;
      if (length + gap < count * (1 + gap)) {
        if (length > 0) this.uncut.push(row);
        continue;
      }
      this.mostParts = Math.max(this.mostParts, count);
      for (let part = 0, from = 0; part < count; part++) {
        const to = Math.floor(((part + 1) * (length + gap)) / count) - gap;
        this.add(row, part === 0 ? FIRST : part === count - 1 ? LAST : MIDDLE, from, to);
        from = to + gap;
      }
    }
  }

  private add(row: number, place: number, from: number, to: number): void {
    const { marks, points, parts, buckets } = this;
    let hash = place;
    for (let at = from; at < to; at++) {
      hash = hashOn(hash, points[this.starts[row] + (place === LAST ? to - 1 - at + from : at)]);
      const mark = hash >>> this.markShift;
      marks[mark >>> 4] |= (at === to - 1 ? ENDS : GOES_ON) << (2 * mark);
    }
    const bucket = hash >>> this.bucketShift;
    parts.push(hash);
    parts.push(row);
    parts.push(from);
    parts.push(buckets[bucket]);
    buckets[bucket] = parts.length - PART_FIELDS;
  }
}

const tables = new WeakMap<Segment, [bound: string, PartTable]>();

/** A segment keeps the table of the bound that it was last scanned with. */
export function partTableOf(segment: Segment, criteria: Criteria): PartTable {
  const bound = `${criteria.maxEdits} ${criteria.minScore} ${criteria.metric}`;
  if (tables.get(segment)?.[0] !== bound) tables.set(segment, [bound, new PartTable(segment, criteria)]);
  return tables.get(segment)?.[1] as PartTable;
}
