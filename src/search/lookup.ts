/** A search from end to end: filter, verify, rank. */
import { findMostShared, findSurvivors } from '../filter/filter.js';
import { type Criteria, Query, UNSET } from '../filter/query.js';
import type { Collection } from '../indexer/collection.js';
import { weighGrams } from '../indexer/gram-weights.js';
import { ANY_DISTANCE } from '../metrics/scores.js';
import type { AlgorithmName } from '../threshold/names.js';
import { NO_LIMIT } from './options.js';
import { type Match, type Order, Ranking } from './ranking.js';
import type { Selection } from './selection.js';
import { verify } from './verify.js';

/** This thread's query. A search never yields or calls its caller back, so one is enough. */
export const query = new Query();

/** Sets this thread's query, ready to be bound to the collection's segments. */
export function setQuery(collection: Collection, text: string, criteria: Criteria): Query {
  if (criteria.metric === 'tfidf') weighGrams(collection);
  return query.set(text, collection.settings, criteria);
}

export function orderOf({ maxEdits }: Query): Order {
  return maxEdits === UNSET ? 'score' : 'edits';
}

/** Runs the query as it is set now. */
function gather(collection: Collection, text: string, limit: number, selection: Selection | undefined): Ranking {
  const segments = collection.segments();
  const ranking = new Ranking(collection, query, text, orderOf(query), limit, selection);
  for (let i = 0; i < segments.length; i++) {
    const segment = segments[i];
    query.bind(segment);
    ranking.add(segment, verify(segment, query, findSurvivors(segment, query, selection?.maskFor(segment))));
  }
  return ranking;
}

export function search(
  collection: Collection,
  text: string,
  criteria: Criteria,
  limit: number,
  selection?: Selection,
): Match[] {
  setQuery(collection, text, criteria);
  // A few letters begin a large part of all rows, and far more with a typo. The closest are usually enough.
  const bound = query.match === 'typeahead' && limit < NO_LIMIT ? Math.min(query.editsAllowed(0), query.length) : 0;
  for (let edits = 0; bound > 0; edits = Math.min(bound, edits + 1 + (edits >> 2))) {
    query.maxEdits = edits;
    const ranking = gather(collection, text, limit, selection);
    if (edits === bound || ranking.count >= limit) return ranking.matches();
  }
  return gather(collection, text, limit, selection).matches();
}

/** The minimum scores that `nearest` tries in turn. Each search costs a few times the one before. */
const WIDENING_SCORES = [0.8, 0.6, 0.45, 0.3, 0.2, 0.1, 0.01, 0];
const WIDENING_JARO = [0.93, 0.87, 0.8, 0.7, 0];

/** Widens the bound until `limit` rows are within it. They are then the nearest, since all others are beyond it. */
export function nearest(
  collection: Collection,
  text: string,
  criteria: Criteria,
  limit: number,
  selection?: Selection,
): Match[] {
  setQuery(collection, text, criteria);
  query.capsWords = false;
  const longest = Math.max(0, ...collection.segments().map(({ rows }) => rows.lengths[rows.lengths.length - 1] ?? 0));
  for (let round = 0, edits = 0; ; round++, edits += 1 + (edits >> (edits < 32 ? 4 : 1))) {
    if (query.byEdits) query.maxEdits = edits > query.length + longest ? ANY_DISTANCE : edits;
    else query.minScore = (query.metric === 'jaro-winkler' ? WIDENING_JARO : WIDENING_SCORES)[round];
    const ranking = gather(collection, text, limit, selection);
    const everything = query.maxEdits === ANY_DISTANCE || query.minScore === 0;
    if (everything || ranking.count >= Math.min(limit, collection.size)) return ranking.matches();
  }
}

/** A match of `mostShared`. Its `score` is the Jaccard similarity. */
export interface SharedMatch extends Match {
  /** How many of the query's distinct grams the row has. */
  shared: number;
}

/** The answer of `mostShared`. */
export interface MostShared {
  /** The most grams that enough rows share with the query, or 0 when too few share any. */
  threshold: number;
  /** Every row that shares that many or more, the most first. */
  matches: SharedMatch[];
}

export function mostShared(collection: Collection, text: string, wanted: number, algorithm: AlgorithmName): MostShared {
  const criteria: Criteria = {
    metric: 'jaccard',
    match: 'whole',
    maxEdits: UNSET,
    minScore: 0,
    algorithm,
    filter: 'planned',
    exactNumbers: false,
    topTier: 0,
  };
  setQuery(collection, text, criteria);
  const ranking = new Ranking(collection, query, text, 'shared', NO_LIMIT);
  for (const segment of collection.segments()) {
    query.bind(segment);
    // The engine counts rows, and a row's ids may all have been removed, so it may have to be asked for more.
    for (let rows = wanted; ; rows *= 4) {
      const best = findMostShared(segment, query, rows);
      const hits = verify(segment, query, best.rows);
      const live = new Ranking(collection, query, text, 'shared', NO_LIMIT);
      live.add(segment, hits);
      if (best.enough && live.count < wanted) continue;
      ranking.add(segment, hits);
      break;
    }
  }
  const shared = ranking.measures();
  if (shared.length < wanted) return { threshold: 0, matches: [] };
  const threshold = shared[wanted - 1];
  const matches = ranking.matches().map((match, i) => ({ ...match, shared: shared[i] }));
  return { threshold, matches: matches.filter((match) => match.shared >= threshold) };
}
