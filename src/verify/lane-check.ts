/** Drops candidates that are too far from the query, sixteen to a vector. Codes can only make texts look closer, so no match is lost. */
import type { Query } from '../filter/query.js';
import type { Segment } from '../indexer/segment.js';
import type { Kernels } from '../kernels/kernels.js';
import { LANE_KEPT, LANE_QUERY, LANE_ROWS, LONGEST_IN_LANES } from '../kernels/layout.js';
import { kernels } from '../kernels/load.js';

/** Fewer rows than this are quicker to compare one by one. */
export const FEWEST_IN_LANES = 5;

/** Whether the kernels can compare this query with rows of this length. */
export function fitsLanes(query: Query, length: number): boolean {
  return query.match === 'whole' && Math.max(length, query.length) <= LONGEST_IN_LANES && kernels().simd;
}

/** Copies the rows to the kernels' memory, two words at a time. The first starts at `origin`. */
function gather(
  codes: DataView,
  origin: number,
  length: number,
  rows: Int32Array,
  from: number,
  to: number,
  memory: Int32Array,
): void {
  const words = (length + 3) >> 2;
  const zero = (origin - Math.imul(rows[from], length)) | 0;
  for (let word = 0; word < words; word += 2) {
    const second = word + 1 < words ? 1 : 0;
    for (let i = 0, offset = (zero + 4 * word) | 0, slot = LANE_ROWS + 16 * word; i < to - from; i++) {
      const start = (offset + Math.imul(rows[(from + i) | 0], length)) | 0;
      const out = (slot + Math.imul(i & ~15, words) + (i & 15)) | 0;
      memory[out] = codes.getInt32(start, true);
      memory[(out + (second << 4)) | 0] = codes.getInt32((start + (second << 2)) | 0, true);
    }
  }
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
  const { codes } = query;
  const length = segment.rows.lengths[group];
  const bound = Math.min(LONGEST_IN_LANES, query.editsAllowed(length));
  if (Math.abs(length - query.length) > bound) return kept;
  const origin = segment.rows.startOf(rows[from], group);
  for (let i = 0; i < query.length; i += 4)
    memory[LANE_QUERY + (i >> 2)] = codes[i] | (codes[i + 1] << 8) | (codes[i + 2] << 16) | (codes[i + 3] << 24);
  gather(segment.codeView, origin, length, rows, from, to, memory);
  const close = keepClose(to - from, query.length, length, bound, query.swaps);
  for (let i = 0; i < close; i++) rows[kept + i] = rows[from + memory[LANE_KEPT + i]];
  return kept + close;
}
