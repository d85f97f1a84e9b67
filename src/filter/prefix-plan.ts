/**
 * Screens a short query under a tight set bound, by the prefix filter of Chaudhuri, Ganti and Kaushik. Take the rarest gram
 * that a match shares with the query. All that they share is among each text's grams from that one on, so it is in the
 * row's prefix, and only the query's rarest few lists have to be read. Each is read up to the rows that are too large to
 * match with what is left of the query. An entry's signature then bounds what its row shares, with no look at the row.
 * The few that pass have their shared grams counted there too, so that no text is read and no set is made.
 */
import { weightsOf } from '../indexer/gram-weights.js';
import { LEAST_SHARE, listPrefixes, type PrefixLists } from '../indexer/prefixes.js';
import type { Segment } from '../indexer/segment.js';
import {
  GRAM_HASHES,
  GRAM_WEIGHTS,
  MOST_CANDIDATES,
  MOST_MATCHES,
  MOST_PREFIX_GRAMS,
  SORTING,
  TYPED,
} from '../kernels/lookup-layout.js';
import type { Scratch } from '../kernels/resident.js';
import { hashGrams } from '../text/gram-hash.js';
import type { Metric, SetMetric } from '../text/metrics/names.js';
import { leastSizeRatio } from '../text/metrics/scores.js';
import type { Criteria, Query } from './query.js';
import type { Screen } from './screen.js';

/** The lists are made after one search for so many rows, which is when the bitmaps have taken about a third as long. */
const ROWS_PER_SEARCH = 2000;
const FEWEST_SEARCHES = 16;
/** With longer rows on average, few queries are short, and a signature has nearly all its bits set. */
const LONGEST_MEAN = MOST_PREFIX_GRAMS;
/** Weights are scaled to this sum. Once each is rounded up, their sum still fits the kernels' bytes. */
const TOTAL_WEIGHT = 254 - MOST_PREFIX_GRAMS;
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

/** Hands the kernels the query's grams, and returns how many. Without weights, it is they that drop the repeats. */
function writeGrams(query: Query, scale: number, { ints, run, address }: Scratch, lists: PrefixLists): number {
  const table = query.metric === 'tfidf' ? query.gramSet.table : undefined;
  const { items, length } = table?.records ?? query.padded;
  const step = table?.stride ?? 1;
  const count = table?.size ?? query.gramCount;
  for (let at = 0; at < length; at++) ints[TYPED / 4 + at] = items[at];
  hashGrams(items, 0, step, count, query.q, ints, GRAM_HASHES / 4);
  for (let gram = 0; gram < count; gram++)
    ints[GRAM_WEIGHTS / 4 + gram] = table ? Math.ceil(query.vector.squares[gram] * scale) : 1;
  const { offsets, slots } = lists;
  const { shift } = lists.resident;
  query.knownSize = run.findGrams(
    address,
    offsets[0] + shift,
    slots.length - 1,
    offsets[1] + shift,
    query.q,
    step,
    count,
  );
  return count;
}

/** Returns false if this search is for the bitmaps. */
export function screenByPrefixes(segment: Segment, query: Query, screen: Screen): boolean {
  const { metric, minScore, forcedPlan, gramCount, counted } = query;
  if (
    gramCount === 0 ||
    gramCount > MOST_PREFIX_GRAMS ||
    (forcedPlan ?? 'prefixes') !== 'prefixes' ||
    !usesPrefixes(query)
  )
    return false;
  const lists = prefixesOf(segment, metric, forcedPlan === undefined ? 1 : Number.POSITIVE_INFINITY);
  const scratch = lists?.resident.enter();
  if (lists === undefined || scratch === undefined) return false;
  const { run, address, ints } = scratch;
  const { offsets, facts } = lists;
  const { shift } = lists.resident;
  const started = screen.startLists(segment, 0, segment.rows.lengths.length);
  const scale = metric === 'tfidf' ? TOTAL_WEIGHT / (query.vector.available || 1) : 1;
  const grams = writeGrams(query, scale, scratch, lists);
  const own = metric === 'tfidf' ? query.vector.norm : query.setSize;
  const score = minScore * (1 - SLACK) * scale;
  const ofSum = metric === 'jaccard' ? score / (1 + minScore) : metric === 'dice' ? score / 2 : 0;
  const perRoot = ofSum === 0 ? score * Math.sqrt(own * facts[0]) : 0;
  const least = ratioOf(metric, minScore) * (1 - SLACK) * scale * own;
  const passed = run.screenPrefixes(address, offsets[2] + shift, grams, least, ofSum * own, ofSum, perRoot);
  if (passed === MOST_CANDIDATES) return false;
  const count = run.countShared(address, offsets[3] + shift, offsets[4] + shift, facts[2], grams, passed);
  if (count === MOST_MATCHES) return false;
  for (let at = SORTING / 4; at < SORTING / 4 + 4 * count; at += 4) {
    screen.candidates.rows.push(ints[at + 1]);
    for (let field = 0; field < 3; field++) counted.push(ints[at + field]);
  }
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
