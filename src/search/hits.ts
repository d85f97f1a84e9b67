import type { Query } from '../filter/query.js';
import type { Segment } from '../indexer/segment.js';
import type { IntList } from '../int-list.js';
import type { SetMetric } from '../metrics/names.js';
import { editScore, setScore } from '../metrics/scores.js';

/** A hit is a verified row. Lists of them are flat integers, so that they cross between threads cheaply. */
export const ROW = 0;
/** The edit distance, or under a set metric the number of shared grams. */
export const MEASURE = 1;
/** The `osa` distance, for ties, or UNKNOWN. */
export const OSA = 2;
/** Under `words`, the row's words that were not paired. */
export const UNPAIRED = 3;
export const HIT_FIELDS = 4;
export const UNKNOWN = -1;

export function addHit(hits: IntList, row: number, measure: number, osa: number, unpaired: number): void {
  const items = hits.reserve(HIT_FIELDS);
  items[hits.length + ROW] = row;
  items[hits.length + MEASURE] = measure;
  items[hits.length + OSA] = osa;
  items[hits.length + UNPAIRED] = unpaired;
  hits.length += HIT_FIELDS;
}

export function scoreOf(segment: Segment, query: Query, row: number, group: number, measure: number): number {
  if (query.byEdits) return editScore(measure, query.scoredLength(segment.rows.lengths[group]));
  return setScore(query.metric as SetMetric, measure, query.gramSet.table.size, segment.sections.gramCounts[row]);
}
