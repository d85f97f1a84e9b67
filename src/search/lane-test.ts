/** Drops survivors that are too far from the query, eight to a vector. Codes can only make texts look closer, so no match is lost. */
import type { Query } from '../filter/query.js';
import type { Segment } from '../indexer/segment.js';
import type { Kernels } from '../kernels/kernels.js';
import { LANE_PAIRS, LANE_QUERY, LANE_ROWS, LONGEST_IN_LANES } from '../kernels/layout.js';
import { kernels } from '../kernels/load.js';

/** Fewer rows than this are quicker to compare one by one. */
export const FEWEST_IN_LANES = 4;

/** Whether the kernels can compare this query with rows of this length. */
export function fitsLanes(query: Query, length: number): boolean {
  return query.match === 'whole' && Math.max(length, query.length) <= LONGEST_IN_LANES && kernels().simd;
}

/** Of `rows[from]` to `rows[to]`, at most LANE_COUNT of one group, moves the close ones to `rows[kept]` on. Returns their end. */
export function keepInLanes(
  segment: Segment,
  query: Query,
  group: number,
  rows: Int32Array,
  from: number,
  to: number,
  kept: number,
): number {
  const { memory, keepClose } = kernels() as Required<Kernels>;
  const { codeView } = segment;
  const { codes } = query;
  const length = segment.rows.lengths[group];
  const bound = Math.min(LONGEST_IN_LANES, query.editsAllowed(length));
  if (Math.abs(length - query.length) > bound) return kept;
  const words = (length + 3) >> 2;
  const origin = segment.rows.startOf(rows[from], group);
  for (let i = 0; i < query.length; i += 4)
    memory[LANE_QUERY + (i >> 2)] = codes[i] | (codes[i + 1] << 8) | (codes[i + 2] << 16) | (codes[i + 3] << 24);
  for (let i = from, out = LANE_ROWS, first = rows[from]; i < to; i++) {
    const start = origin + (rows[i] - first) * length;
    for (let word = 0; word < words; word++) memory[out++] = codeView.getInt32(start + 4 * word, true);
  }
  const close = keepClose(to - from, query.length, length, bound, query.swaps);
  for (let i = 0; i < close; i++) rows[kept + i] = rows[from + memory[LANE_PAIRS + 3 * i + 1]];
  return kept + close;
}
