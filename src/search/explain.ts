import type { BaseAlgorithm } from '../bitmaps/threshold/names.js';
import { sarawagiKirpalThreshold } from '../filter/filter.js';
import { type Criteria, UNSET } from '../filter/query.js';
import type { PlanStep } from '../filter/screen.js';
import type { Selection } from '../filter/selection.js';
import type { Collection } from '../indexer/collection.js';
import { showGram } from '../text/grams.js';
import { textOf } from '../text/points.js';
import { searcherFor } from '../verify/searcher.js';
import { orderOf, startWidening, widen } from './lookup.js';
import { rankRows } from './ranked/rank-rows.js';
import { Ranking } from './ranking.js';

/** How a search was answered. */
export interface Explanation {
  /** The query as it was compared. */
  normalized: string;
  /** Its padded grams, one per position, with ^ and $ for the padding. */
  grams: string[];
  /** The paper's N, the number of those grams. */
  n: number;
  /** The bound that applied: one of these two. */
  maxEdits?: number;
  minScore?: number;
  /** The paper's T for all N grams, under whole-row Levenshtein at this bound. Absent for set metrics. */
  sarawagiKirpalThreshold?: number;
  /** The steps that were run. A type-ahead with a limit has some for each bound that it tried, and `counts` adds them up. */
  plan: PlanStep[];
  /** The algorithm of the step with the most rows. Absent when none had to run. */
  algorithm?: BaseAlgorithm;
  /** Distinct rows in the index, those of a possible length and those that passed the filter; then the ids returned. */
  counts: { rows: number; screened: number; survivors: number; matches: number };
  /** Milliseconds per stage. */
  times: { plan: number; threshold: number; verify: number; rank: number };
}

export function explain(
  collection: Collection,
  text: string,
  criteria: Criteria,
  limit: number,
  selection?: Selection,
): Explanation {
  const segments = collection.segments();
  const times = { plan: 0, threshold: 0, verify: 0, rank: 0 };
  const timed = <T>(stage: keyof typeof times, work: () => T): T => {
    const started = performance.now();
    const result = work();
    times[stage] += performance.now() - started;
    return result;
  };
  const searcher = searcherFor(text);
  const query = timed('plan', () => searcher.setQuery(collection, text, criteria));
  const { maxEdits } = query;
  const last = startWidening(query, limit);
  const plan: PlanStep[] = [];
  const screenAll = (): Ranking => {
    if (query.match === 'ranked') return timed('plan', () => rankRows(collection, query, text, limit, selection, plan));
    const found = new Ranking(collection, query, text, orderOf(query), limit, selection);
    for (const segment of segments) {
      query.bind(segment);
      const candidates = timed('plan', () =>
        searcher.filter.candidates(segment, query, selection?.maskFor(segment), plan),
      );
      const hits = timed('verify', () => searcher.verify(segment, candidates));
      timed('rank', () => found.add(segment, hits));
    }
    return found;
  };
  let ranking = screenAll();
  while (ranking.count < limit && widen(query, last)) ranking = screenAll();
  const matches = timed('rank', () => ranking.matches()).length;
  const total = (field: 'rows' | 'survivors' | 'milliseconds'): number =>
    plan.reduce((sum, step) => sum + step[field], 0);
  times.threshold = total('milliseconds');
  times.plan = Math.max(0, times.plan - times.threshold);

  query.maxEdits = maxEdits;
  const { length } = query.points;
  const edits = query.byEdits ? query.editsAllowed(Math.max(length, ...plan.map((step) => step.lengths[1]))) : 0;
  const rows = segments.reduce((sum, segment) => sum + segment.rows.count, 0);
  return {
    normalized: textOf(query.points.view()),
    grams: Array.from({ length: query.gramCount }, (_, at) => showGram(query.padded.items, at, query.q)),
    n: query.gramCount,
    ...(query.maxEdits === UNSET ? { minScore: query.minScore } : { maxEdits: query.maxEdits }),
    ...(query.byEdits && { sarawagiKirpalThreshold: sarawagiKirpalThreshold(length, query.q, edits) }),
    plan,
    algorithm: plan.filter((step) => step.algorithm).sort((a, b) => b.rows - a.rows)[0]?.algorithm,
    counts: { rows, screened: total('rows'), survivors: total('survivors'), matches },
    times,
  };
}
