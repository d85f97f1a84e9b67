/**
 * How many of a query's letters each row has, counted once and kept in the kernels' scratch space, so that rows can be taken
 * from the highest count down. Rows are counted when they are first asked for, with any that lie between them and those counted before.
 */
import type { Segment } from '../indexer/segment.js';
import { INPUTS, RESULT } from '../kernels/lookup-layout.js';
import type { Scratch } from '../kernels/resident.js';
import type { IntList } from '../support/int-list.js';

export class LetterCounts {
  readonly scratch: Scratch;
  /** The row to go on from, after `list`. */
  reached = 0;
  private readonly planeCount: number;
  /** The blocks of 128 rows that have been counted. */
  private from = -1;
  private to = -1;

  /** Needs a segment that the kernels can enter. */
  constructor(segment: Segment, planes: IntList) {
    this.scratch = segment.enter() as Scratch;
    this.planeCount = planes.length;
    for (let i = 0; i < planes.length; i++) this.scratch.ints[INPUTS / 4 + i] = planes.items[i] * segment.planeWords;
  }

  /**
   * Lists some first rows of [from, to) that have `count` of the letters, or with `orMore` at least that many, as the
   * kernels' candidates. Returns how many.
   */
  list(from: number, to: number, count: number, orMore: boolean): number {
    const { planeCount } = this;
    const { run, address, ints } = this.scratch;
    this.reached = to;
    if (count > planeCount) return 0;
    const first = from >> 7;
    const end = (to + 127) >> 7;
    if (this.from < 0) this.from = this.to = first;
    if (first < this.from) run.countLetters(address, planeCount, first, this.from);
    if (end > this.to) run.countLetters(address, planeCount, this.to, end);
    this.from = Math.min(this.from, first);
    this.to = Math.max(this.to, end);
    const listed = run.listCounted(address, planeCount, from, to, count, orMore);
    this.reached = ints[RESULT / 4];
    return listed;
  }
}
