/** The rows nearest to a query, however far: by a search within an edit or two, and then by counting letters or widening the bound. */
import { Cutoff } from '../bitmaps/threshold/cutoff.js';
import { LetterCounts } from '../filter/letter-counts.js';
import { MAX_LETTERS } from '../filter/letter-plan.js';
import { type Criteria, type Query, UNSET } from '../filter/query.js';
import type { Selection } from '../filter/selection.js';
import { MOST_THIRD_EDITS } from '../filter/third-plan.js';
import { type Collection, hasBit } from '../indexer/collection.js';
import type { Segment } from '../indexer/segment.js';
import { CANDIDATES } from '../kernels/lookup-layout.js';
import type { Scratch } from '../kernels/resident.js';
import { IntList, lowerBound } from '../support/int-list.js';
import { ANY_DISTANCE } from '../text/metrics/scores.js';
import { HIT_FIELDS, MEASURE } from '../verify/hits.js';
import { FEWEST_IN_LANES, fitsLanes, keepClose } from '../verify/lane-check.js';
import { type Searcher, searcherFor } from '../verify/searcher.js';
import { lookUpDirectly } from './direct-lookup.js';
import { gather, search } from './lookup.js';
import { type Match, Ranking } from './ranking.js';

/** The minimum scores that are tried in turn. Each search costs a few times the one before. */
const WIDENING_SCORES = [0.8, 0.6, 0.45, 0.3, 0.2, 0.1, 0.01, 0];
const WIDENING_JARO = [0.93, 0.87, 0.8, 0.7, 0];
/** Within so many edits, a search for all matches is quicker than one for the nearest. */
const MOST_SEARCHED_EDITS = 3;

const [candidates, found] = [new IntList(), new IntList()];
/** It keeps the highest counts, so it is given ANY_DISTANCE less each distance. */
const closest = new Cutoff();

/** Of the kernels' candidates, which are of one group, lists those in the mask that pass the test in lanes. */
function narrow(
  segment: Segment,
  scratch: Scratch,
  query: Query,
  group: number,
  count: number,
  mask?: Int32Array,
): IntList {
  const tests =
    count >= FEWEST_IN_LANES && query.maxEdits < query.length && fitsLanes(query, segment.rows.lengths[group]);
  const kept = tests ? keepClose(segment, scratch, query, group, count) : count;
  candidates.length = 0;
  for (let at = 0; at < kept; at++) {
    const row = scratch.ints[CANDIDATES / 4 + at];
    if (mask === undefined || hasBit(mask, row)) candidates.push(row);
  }
  return candidates;
}

/** A copy of the hits that are within the bound as it is now. Most of the early ones are not. */
function within({ items, length }: IntList, maxEdits: number): IntList {
  let kept = 0;
  for (let at = 0; at < length; at += HIT_FIELDS)
    for (let field = 0, isClose = items[at + MEASURE] <= maxEdits; isClose && field < HIT_FIELDS; field++)
      items[kept++] = items[at + field];
  return IntList.of(items.slice(0, kept));
}

/**
 * Opt-threshold on the letters. A row that lacks n of the longer text's letters is n edits away or more. So rows are
 * compared by rising n, each once, while the query's bound falls to the distance that `wanted` of them are within.
 */
function findClosest(searcher: Searcher, segment: Segment, mask: Int32Array | undefined): IntList {
  const { query } = searcher;
  const { lengths, firstRows } = segment.rows;
  query.bind(segment);
  query.signaturesTested = true;
  const counts = new LetterCounts(segment, searcher.filter.plans.letterPlan.findPlanes(segment, query));
  found.length = 0;
  for (let lacking = 0; ; lacking++) {
    let group = lowerBound(lengths, lacking > query.length ? lacking : query.length - lacking);
    if (lacking > query.length) lacking = Math.max(lacking, (lengths[group] ?? 2 * ANY_DISTANCE) - query.length);
    if (lacking > query.maxEdits) return within(found, query.maxEdits);
    for (; group < lengths.length && lengths[group] <= query.length + lacking; group++) {
      const count = Math.max(lengths[group], query.length) - lacking;
      const isNew = Math.abs(lengths[group] - query.length) === lacking;
      for (let from = firstRows[group], end = firstRows[group + 1]; from < end; from = counts.reached) {
        const rows = narrow(segment, counts.scratch, query, group, counts.list(from, end, count, isNew), mask);
        const { items, length } = searcher.verify(segment, rows);
        for (let at = 0; at < length; at++) found.push(items[at]);
        for (let at = MEASURE; at < length; at += HIT_FIELDS) closest.add(ANY_DISTANCE - items[at], 1);
        if (closest.satisfied) query.maxEdits = ANY_DISTANCE - closest.floor;
      }
    }
  }
}

function rankClosest(
  searcher: Searcher,
  collection: Collection,
  text: string,
  limit: number,
  selection?: Selection,
): Match[] {
  const { query } = searcher;
  // A row's ids may have been removed, and several rows may be names of one, so more may have to be asked for.
  for (let wanted = limit; ; wanted *= 4) {
    const ranking = new Ranking(collection, query, text, 'edits', limit, selection);
    closest.reset(wanted);
    query.maxEdits = ANY_DISTANCE;
    const segments = collection.segments();
    const found = segments.map((segment) => findClosest(searcher, segment, selection?.maskFor(segment)));
    segments.forEach((segment, at) => void ranking.add(segment, found[at], query.maxEdits));
    if (ranking.count >= limit || !closest.satisfied) return ranking.matches();
  }
}

/** Widens the bound until `limit` rows are within it. They are then the nearest, since all others are beyond it. */
export function nearest(
  collection: Collection,
  text: string,
  criteria: Criteria,
  limit: number,
  selection?: Selection,
): Match[] {
  if (criteria.match === 'ranked' || criteria.minScore !== UNSET)
    return search(collection, text, criteria, limit, selection);
  if (criteria.maxEdits !== UNSET) {
    // A wide bound lets a great many rows through, where the nearest are found at once.
    const found =
      criteria.maxEdits > MOST_SEARCHED_EDITS
        ? nearest(collection, text, { ...criteria, maxEdits: UNSET }, limit, selection)
        : search(collection, text, criteria, limit, selection);
    return found.filter(({ distance = 0 }) => distance <= criteria.maxEdits);
  }
  for (let maxEdits = 1; maxEdits <= MOST_THIRD_EDITS; maxEdits++) {
    const close = lookUpDirectly(collection, text, { ...criteria, maxEdits }, limit, selection);
    if (close === undefined) return widen(collection, text, criteria, limit, selection, maxEdits > 1 ? maxEdits : 0);
    if (close.length === limit) return close;
  }
  return widen(collection, text, criteria, limit, selection, MOST_THIRD_EDITS + 1);
}

/** Goes on from a bound of `first` edits, or from the highest score. */
function widen(
  collection: Collection,
  text: string,
  criteria: Criteria,
  limit: number,
  selection: Selection | undefined,
  first: number,
): Match[] {
  const searcher = searcherFor(text);
  const query = searcher.setQuery(collection, text, criteria);
  const segments = collection.segments();
  query.capsWords = false;
  const longest = Math.max(0, ...segments.map(({ rows }) => rows.lengths[rows.lengths.length - 1] ?? 0));
  const byLetters =
    query.byEdits &&
    query.match === 'whole' &&
    query.filter === 'planned' &&
    query.algorithm === 'hybrid' &&
    query.length <= MAX_LETTERS &&
    segments.every((segment) => segment.enter() !== undefined);
  for (let round = 0, edits = first; ; round++, edits += 1 + (edits >> (edits < 32 ? 4 : 1))) {
    if (byLetters && edits > MOST_THIRD_EDITS) return rankClosest(searcher, collection, text, limit, selection);
    if (query.byEdits) query.maxEdits = edits > query.length + longest ? ANY_DISTANCE : edits;
    else query.minScore = (query.metric === 'jaro-winkler' ? WIDENING_JARO : WIDENING_SCORES)[round];
    const ranking = gather(searcher, collection, text, limit, selection);
    const everything = query.maxEdits === ANY_DISTANCE || query.minScore === 0;
    if (everything || ranking.count >= Math.min(limit, collection.rowsLeft)) return ranking.matches();
  }
}
