/**
 * The filter for set metrics. A match shares some least number S of the query's N distinct grams, so it has at least
 * T of any N − S + T of them. The plan takes the rarest, and a T just high enough to stop chance candidates.
 */
import type { Segment } from '../indexer/segment.js';
import { lowerBound } from '../support/int-list.js';
import type { SetMetric } from '../text/metrics/names.js';
import { leastSizeRatio, sharedNeeded } from '../text/metrics/scores.js';
import type { Query } from './query.js';
import type { Screen } from './screen.js';

/** Lengths share one threshold query while their S is within this factor of the lowest. More queries filter better. */
const BAND_SPREAD = 1.3;

function addRarest(segment: Segment, query: Query, count: number, screen: Screen): void {
  const { records, rarestFirst } = query.vector;
  for (let i = 0; i < count; i++) screen.addGram(segment, records.items[rarestFirst.items[i]]);
}

/** Neighbouring grams come together, so one chance word in common is worth about q of them. */
function plannedThreshold(query: Query, needed: number): number {
  const spare = query.setSize - needed;
  return Math.min(needed, query.q + 1 + Math.floor(spare / 10));
}

function screenBand(segment: Segment, query: Query, from: number, to: number, needed: number, screen: Screen): void {
  const { table } = query.gramSet;
  const t = query.filter === 'all-grams' ? needed : plannedThreshold(query, needed);
  const count = t > 0 ? table.size - needed + t : 0;
  screen.select(segment, from, to);
  addRarest(segment, query, count, screen);
  const step = screen.run(segment, 'grams', t, query.algorithm);
  if (step !== undefined) step.inputs = query.vector.show(table, count);
}

export function screenBySets(segment: Segment, query: Query, screen: Screen): void {
  const { lengths } = segment.rows;
  const { fewestGrams } = segment.bitmaps;
  const metric = query.metric as SetMetric;
  const size = query.setSize;
  const smallest = Math.ceil(size * leastSizeRatio(metric, query.minScore));
  query.vector.rank(segment, query.gramSet.table);

  // A row has at most length + q − 1 distinct grams. Repeats can make it any number fewer, so length sets no upper
  // bound; each group's own fewest does.
  let from = 0;
  let to = 0;
  let least = 0;
  let most = 0;
  for (let group = lowerBound(lengths, smallest - query.q + 1); group < lengths.length; group++) {
    const needed = sharedNeeded(metric, query.minScore, size, Math.max(smallest, fewestGrams[group]));
    if (needed > size) continue;
    if (from === to || Math.max(most, needed) > BAND_SPREAD * Math.min(least, needed) + 1) {
      if (from < to) screenBand(segment, query, from, to, least, screen);
      from = group;
      least = needed;
      most = needed;
    }
    to = group + 1;
    least = Math.min(least, needed);
    most = Math.max(most, needed);
  }
  if (from < to) screenBand(segment, query, from, to, least, screen);
}

/** Keeps the rows that share the most grams, at least `wanted` of them, or else all that share any. Returns whether there were enough. */
export function screenMostShared(segment: Segment, query: Query, wanted: number, screen: Screen): boolean {
  const open = (): void => {
    screen.select(segment, 0, segment.rows.lengths.length);
    addRarest(segment, query, query.setSize, screen);
  };
  query.vector.rank(segment, query.gramSet.table);
  open();
  if (screen.runBest(wanted, query.algorithm) > 0) return true;
  open();
  screen.run(segment, 'grams', 1, query.algorithm);
  return false;
}
