/**
 * The filter for `tfidf`. The squared weights of the grams that a match shares with the query add up to some least S.
 * Leave out grams whose squares add up to L, and the match has T = S − L among the rest: a weighted threshold query.
 * The plan leaves out the commonest grams, which have the longest bitmaps and weigh least.
 */
import { weightsOf } from '../indexer/gram-weights.js';
import type { Segment } from '../indexer/segment.js';
import { NO_GRAM } from '../text/gram-table.js';
import { squaresNeeded } from '../text/metrics/tfidf.js';
import type { Query } from './query.js';
import type { Screen } from './screen.js';

/** The heaviest gram's whole-number weight. Higher loses less to rounding up; lower takes fewer bit slices. */
const HEAVIEST = 31;
/**
 * Lengths share one threshold query while their S is within this factor of the lowest. More queries filter a little
 * better, but each opens its inputs anew.
 */
const BAND_SPREAD = 2;
/** T stays above this many mean grams for each unit of q. Higher reads more bitmaps; lower lets more rows through. */
const CHANCE_GRAMS = 0.6;
/** T also stays above this part of the weight that a match may lack, since long texts share more by chance. */
const CHANCE_SHARE = 0.1;

/** The least T at which few rows pass by chance. Neighbouring grams come together, about q at a time. */
function leastThreshold({ vector, q }: Query, needed: number): number {
  const meanSquare = vector.norm / vector.records.length;
  return CHANCE_GRAMS * q * meanSquare + CHANCE_SHARE * (vector.available - needed);
}

function screenBand(segment: Segment, query: Query, from: number, to: number, needed: number, screen: Screen): void {
  const { vector } = query;
  const { squares } = vector;
  const records = vector.records.items;
  const rarestFirst = vector.rarestFirst.items;
  const least = query.filter === 'all-grams' ? needed : leastThreshold(query, needed);
  let count = needed > 0 ? vector.records.length : 0;
  let rest = needed;
  while (count > 0 && rest - squares[rarestFirst[count - 1]] > least) rest -= squares[rarestFirst[--count]];

  // Weights are rounded up, so a match's add up to the scaled T or more; and being whole, to its ceiling.
  const scale = needed > 0 ? HEAVIEST / vector.heaviest : 0;
  const weightOf = (gram: number): number => (records[gram] === NO_GRAM ? 0 : Math.ceil(squares[gram] * scale));
  screen.select(segment, from, to);
  for (let i = 0; i < count; i++) screen.addGram(segment, records[rarestFirst[i]], weightOf(rarestFirst[i]));
  const step = screen.run(segment, 'grams', Math.ceil(rest * scale), query.algorithm);
  if (step === undefined) return;
  step.inputs = vector.show(query.gramSet.table, count);
  step.weights = Array.from(rarestFirst.subarray(0, count), weightOf);
}

export function screenByTfidf(segment: Segment, query: Query, screen: Screen): void {
  const { lengths } = segment.rows;
  const { norm, available, heaviest } = query.vector;
  const leastNorms = weightsOf(segment).norms?.leastOfGroups;
  let from = 0;
  let to = 0;
  let least = 0;
  let most = 0;
  for (let group = 0; group < lengths.length; group++) {
    const needed = squaresNeeded(query.minScore, norm, leastNorms === undefined ? 0 : leastNorms[group]);
    // A row has at most length + q − 1 grams.
    if (needed > Math.min(available, (lengths[group] + query.q - 1) * heaviest)) continue;
    if (from === to || Math.max(most, needed) > BAND_SPREAD * Math.min(least, needed)) {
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
