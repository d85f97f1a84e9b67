/**
 * Screens a short query under a tight set bound, by the prefix filter of Chaudhuri, Ganti and Kaushik. Take the rarest gram
 * that a match shares with the query. All that they share is among each text's grams from that one on, so it is in the
 * row's prefix, and only the query's rarest few lists have to be read. Each is read up to the rows that are too large to
 * match with what is left of the query. An entry's signature then bounds what its row shares, with no look at the row.
 */
import { weightsOf } from '../indexer/gram-weights.js';
import { LEAST_SHARE, listPrefixes, type PrefixLists } from '../indexer/prefixes.js';
import type { Segment } from '../indexer/segment.js';
import { CANDIDATES, INPUTS, MOST_CANDIDATES, MOST_PREFIX_GRAMS } from '../kernels/lookup-layout.js';
import { NO_GRAM } from '../text/gram-table.js';
import type { Metric, SetMetric } from '../text/metrics/names.js';
import { leastSizeRatio } from '../text/metrics/scores.js';
import type { Criteria, Query } from './query.js';
import type { Screen } from './screen.js';

/** The lists are made after one search for so many rows, which is when the bitmaps have taken about a third as long. */
const ROWS_PER_SEARCH = 2000;
const FEWEST_SEARCHES = 16;
/** With longer rows on average, few queries are short, and a signature has nearly all its bits set. */
const LONGEST_MEAN = MOST_PREFIX_GRAMS;
/** The heaviest gram's whole-number weight. Higher loses less to rounding up, and more to the kernels' limit of 31 a bit. */
const HEAVIEST = 20;
/** The filter asks for this much less than a match has, which is far more than the lists' sums can be off by. */
const SLACK = 5e-4;

/** Of the searches that could have used a segment's lists, without weights and with: the weights' state, and how many. */
const asked = new WeakMap<Segment, [state: number, searches: number][]>();

function ratioOf(metric: Metric, minScore: number): number {
  return leastSizeRatio(metric === 'tfidf' ? 'cosine' : (metric as SetMetric), minScore);
}

export function usesPrefixes({
  metric,
  minScore,
  filter,
  algorithm,
}: Pick<Criteria, 'metric' | 'minScore' | 'filter' | 'algorithm'>): boolean {
  return filter === 'planned' && algorithm === 'hybrid' && ratioOf(metric, minScore) * (1 - SLACK) >= LEAST_SHARE;
}

/** The lists, if they are there or `searches` more make them worth their time. Under `tfidf`, it needs the weights up to date. */
export function prefixesOf(segment: Segment, metric: Metric, searches: number): PrefixLists | undefined {
  const weights = metric === 'tfidf' ? weightsOf(segment) : undefined;
  const kind = weights === undefined ? 0 : 1;
  const state = weights?.state ?? 0;
  if (segment.prefixes[kind]?.facts[1] === state) return segment.prefixes[kind];
  const { count, text } = segment.rows;
  if (state < 0 || text.codes.length > LONGEST_MEAN * count || segment.enter() === undefined) return undefined;
  const tally = asked.get(segment) ?? [];
  tally[kind] = [state, searches + (tally[kind]?.[0] === state ? tally[kind][1] : 0)];
  asked.set(segment, tally);
  if (tally[kind][1] < Math.max(FEWEST_SEARCHES, count / ROWS_PER_SEARCH)) return undefined;
  const squares = weights && new Float64Array(segment.grams.size).map((_, gram) => weights.squareOf(gram));
  segment.prefixes[kind] = listPrefixes(segment, state, squares);
  return segment.prefixes[kind];
}

/** Writes the number and the weight of each of the query's grams that the segment has, and returns how many. */
function writeGrams(
  segment: Segment,
  { gramSet: { table }, vector, metric }: Query,
  scale: number,
  ints: Int32Array,
): number {
  const { grams } = segment;
  if (metric !== 'tfidf')
    grams.findAll(table.records.items, 0, table.stride, table.size, vector.records.resize(table.size));
  let count = 0;
  for (let gram = 0; gram < table.size; gram++) {
    const record = vector.records.items[gram];
    if (record === NO_GRAM) continue;
    ints[INPUTS / 4 + 4 * count] = grams.numberOf(record);
    ints[INPUTS / 4 + 4 * count++ + 1] = metric === 'tfidf' ? Math.ceil(vector.squares[gram] * scale) : 1;
  }
  return count;
}

/** Returns false if this search is for the bitmaps. */
export function screenByPrefixes(segment: Segment, query: Query, screen: Screen): boolean {
  const { metric, minScore, forcedPlan } = query;
  const { size } = query.gramSet.table;
  if (size === 0 || size > MOST_PREFIX_GRAMS || (forcedPlan ?? 'prefixes') !== 'prefixes' || !usesPrefixes(query))
    return false;
  const lists = prefixesOf(segment, metric, forcedPlan === undefined ? 1 : Number.POSITIVE_INFINITY);
  const scratch = lists?.resident.enter();
  if (lists === undefined || scratch === undefined) return false;
  const started = screen.startLists(segment, 0, segment.rows.lengths.length);
  const own = metric === 'tfidf' ? query.vector.norm : size;
  const scale = metric === 'tfidf' ? HEAVIEST / (query.vector.heaviest || 1) : 1;
  const gramCount = writeGrams(segment, query, scale, scratch.ints);
  const score = minScore * (1 - SLACK) * scale;
  const ofSum = metric === 'jaccard' ? score / (1 + minScore) : metric === 'dice' ? score / 2 : 0;
  const perRoot = ofSum === 0 ? score * Math.sqrt(own * lists.facts[0]) : 0;
  const least = ratioOf(metric, minScore) * (1 - SLACK) * scale * own;
  const directory = lists.directoryAt + lists.resident.shift;
  const entries = lists.entriesAt + lists.resident.shift;
  const count = scratch.run.screenPrefixes(
    scratch.address,
    directory,
    entries,
    gramCount,
    least,
    ofSum * own,
    ofSum,
    perRoot,
  );
  if (count === MOST_CANDIDATES) return false;
  for (let at = 0; at < count; at++) screen.candidates.rows.push(scratch.ints[CANDIDATES / 4 + at]);
  query.signaturesTested = true;
  const step = screen.endLists(segment, 'prefixes', started);
  if (step !== undefined) step.inputs = rarestOf(segment, query, least / scale);
  return true;
}

/** The grams whose lists can have a match, for people to read. */
function rarestOf(segment: Segment, { vector, gramSet: { table }, metric }: Query, least: number): string[] {
  vector.rank(segment, table);
  let count = 0;
  for (let left = metric === 'tfidf' ? vector.norm : table.size; left >= least && count < table.size; count++)
    left -= metric === 'tfidf' ? vector.squares[vector.rarestFirst.items[count]] : 1;
  return vector.show(table, count);
}
