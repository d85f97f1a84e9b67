/** Drops candidates that are too far from the query, sixteen to a vector. Codes can only make texts look closer, so no match is lost. */
import type { Query } from '../filter/query.js';
import { writeCodes } from '../filter/third-plan.js';
import type { Segment } from '../indexer/segment.js';
import { CANDIDATES, LONGEST_IN_LANES } from '../kernels/lookup-layout.js';
import type { Scratch } from '../kernels/resident.js';

/** Fewer rows than this are quicker to compare one by one. */
export const FEWEST_IN_LANES = 3;

export function fitsLanes(query: Query, length: number): boolean {
  return query.match === 'whole' && Math.max(length, query.length) <= LONGEST_IN_LANES;
}

/** Keeps the close ones of the kernels' candidates, which are of one group, and returns how many. */
export function keepClose(segment: Segment, scratch: Scratch, query: Query, group: number, count: number): number {
  const { rows, sections, resident } = segment;
  const length = rows.lengths[group];
  const bound = Math.min(LONGEST_IN_LANES, query.editsAllowed(length));
  if (Math.abs(length - query.length) > bound) return 0;
  const origin = sections.codes.byteOffset + resident.shift + rows.firstCodes[group] - length * rows.firstRows[group];
  writeCodes(scratch, query);
  return scratch.run.keepClose(scratch.address, count, origin, query.length, length, bound, query.swaps);
}

/** Of `rows[from]` to `rows[to]`, which are of one group, moves the close ones to `rows[kept]` on. Returns their end. */
export function keepInLanes(
  segment: Segment,
  scratch: Scratch,
  query: Query,
  group: number,
  rows: Int32Array,
  from: number,
  to: number,
  kept: number,
): number {
  const { ints } = scratch;
  for (let i = from; i < to; i++) ints[CANDIDATES / 4 + i - from] = rows[i];
  const close = keepClose(segment, scratch, query, group, to - from);
  for (let i = 0; i < close; i++) rows[kept + i] = ints[CANDIDATES / 4 + i];
  return kept + close;
}
