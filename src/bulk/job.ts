/** Answers a window by the plans that suit its metric and its rows. */

import { isEditMetric } from '../metrics/names.js';
import type { Job } from '../pool/job.js';
import type { Found } from '../pool/probe.js';
import { CountPlan } from './count-plan.js';
import { EditBound } from './edit-bound.js';
import { MAX_PART_EDITS } from './keys.js';
import { PartsPlan } from './parts-plan.js';
import { PositionPlan } from './position-plan.js';
import { RarePlan } from './rare-plan.js';
import type { Rarest, RarityRules } from './rarest.js';
import { Hits, type Window } from './window.js';

function joinByEdits(hits: Hits): void {
  const { lengths, firstRows } = hits.table;
  const bound = new EditBound(hits.window.criteria);
  const many = lengths.findIndex((length) => bound.edits(length, bound.longestMatch(length)) > MAX_PART_EDITS);
  new PartsPlan(hits, bound).run(many < 0 ? lengths.length : many);
  if (many >= 0) new PositionPlan(hits, bound).run(firstRows[many]);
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
