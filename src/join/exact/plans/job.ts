/**
 * Answers a window by the plans that suit it. Up to ten edits, that is parts; beyond, positions for scores above about 0.8 and
 * subsequences below. Set metrics count all grams, or only the rarest where rows are long and a sample shows that few pass.
 */
import { isEditMetric } from '../../../text/metrics/names.js';
import type { Job } from '../../../verify/pool/job.js';
import type { Found } from '../../../verify/pool/probe.js';
import { CountPlan } from './count-plan.js';
import { EditBound } from './edit-bound.js';
import { MAX_PART_EDITS } from './keys.js';
import { lengthOf } from './packed-rows.js';
import { PartsPlan } from './parts-plan.js';
import { PositionPlan } from './position-plan.js';
import { RarePlan } from './rare-plan.js';
import type { Rarest, RarityRules } from './rarest.js';
import { MAX_SUBSEQUENCE_LENGTH, SubsequencePlan } from './subsequence-plan.js';
import { Hits, type Window } from './window.js';

/** With more edits than this to a character, pieces are too short for the position plan to beat the subsequence plan. */
const MOST_POSITION_EDITS = 0.19;

function joinByEdits(hits: Hits): void {
  const { table } = hits;
  const bound = new EditBound(hits.window.criteria);
  const many = table.lengths.findIndex((length) => bound.edits(length, bound.longestMatch(length)) > MAX_PART_EDITS);
  const loose = new PartsPlan(hits, bound).run(many < 0 ? table.lengths.length : many);
  const tight = new Set<number>();
  for (const length of many < 0 ? [] : table.lengths.subarray(many))
    (bound.edits(length, length) > MOST_POSITION_EDITS * length && length <= MAX_SUBSEQUENCE_LENGTH
      ? loose
      : tight
    ).add(length);
  const rowsOf = (lengths: Set<number>): Int32Array =>
    lengths.size === 0
      ? new Int32Array(0)
      : hits.wanted(table.order).filter((row) => lengths.has(lengthOf(table, row)));
  if (!SubsequencePlan.run(hits, bound, rowsOf(loose))) for (const length of loose) tight.add(length);
  if (tight.size > 0) new PositionPlan(hits, bound).run(rowsOf(tight));
}

export const windowJob: Job<Window, Found> = {
  name: 'window',
  run(window) {
    const hits = new Hits(window);
    const { grams, rarity, rarest } = window.table;
    if (isEditMetric(window.criteria.metric)) joinByEdits(hits);
    else if (grams !== undefined && hits.own.grams !== undefined) new CountPlan(hits, grams, hits.own.grams).run();
    else new RarePlan(hits, rarity as RarityRules, rarest as Rarest).run();
    return hits.found();
  },
};
