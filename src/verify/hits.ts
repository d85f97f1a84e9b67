import type { Query } from '../filter/query.js';
import type { Segment } from '../indexer/segment.js';
import type { IntList } from '../support/int-list.js';
import type { SetMetric } from '../text/metrics/names.js';
import { editScore, setScore } from '../text/metrics/scores.js';

/** A hit is a verified row. Lists of them are flat integers, so that they cross between threads cheaply. */
export const ROW = 0;
/** The edit distance, or under a set metric the number of shared grams. Under `tfidf`, Jaro-Winkler and `ranked`, one half of the score's bits. */
export const MEASURE = 1;
/** The `osa` distance, for ties, or UNKNOWN. */
export const OSA = 2;
/** Under `words`, the row's words that were not paired. */
export const UNPAIRED = 3;
/** Under `words` and `typeahead`, a cost for words that match only a beginning or lie in lighter keys. It breaks ties. */
export const LOOSENESS = 4;
/** The score's other half. Whoever ranks the hits may no longer have the weights that they were scored with. */
const SCORE_REST = 4;
/** Under a set metric, the row's distinct grams. */
const ROW_SIZE = 4;
export const HIT_FIELDS = 5;
export const UNKNOWN = -1;

const scoreBox = new Float64Array(1);
const scoreHalves = new Int32Array(scoreBox.buffer);

export function addHit(
  hits: IntList,
  row: number,
  measure: number,
  osa: number,
  unpaired: number,
  looseness = 0,
): void {
  const items = hits.reserve(HIT_FIELDS);
  items[hits.length + ROW] = row;
  items[hits.length + MEASURE] = measure;
  items[hits.length + OSA] = osa;
  items[hits.length + UNPAIRED] = unpaired;
  items[hits.length + LOOSENESS] = looseness;
  hits.length += HIT_FIELDS;
}

export function addScoredHit(hits: IntList, row: number, score: number, osa = UNKNOWN): void {
  scoreBox[0] = score;
  addHit(hits, row, scoreHalves[0], osa, 0);
  hits.items[hits.length - HIT_FIELDS + SCORE_REST] = scoreHalves[1];
}

/** The score of the hit at `hits[at]`, whose row is in this length group. */
export function scoreOf(segment: Segment, query: Query, hits: Int32Array, at: number, group: number): number {
  const measure = hits[at + MEASURE];
  if (query.byEdits) return editScore(measure, query.scoredLength(segment.rows.lengths[group]));
  if (query.metric === 'tfidf' || query.metric === 'jaro-winkler' || query.match === 'ranked') {
    scoreHalves[0] = measure;
    scoreHalves[1] = hits[at + SCORE_REST];
    return scoreBox[0];
  }
  return setScore(query.metric as SetMetric, measure, query.setSize, hits[at + ROW_SIZE]);
}
