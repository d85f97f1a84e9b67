/** A search from end to end: filter, verify, rank. */
import type { AlgorithmName } from '../bitmaps/threshold/names.js';
import { type Criteria, type Query, UNSET } from '../filter/query.js';
import type { Selection } from '../filter/selection.js';
import type { Collection } from '../indexer/collection.js';
import { type Searcher, searcherFor } from '../verify/searcher.js';
import { lookUpDirectly } from './direct-lookup.js';
import { NO_LIMIT } from './options.js';
import { rankRows } from './ranked/rank-rows.js';
import { type Match, type Order, Ranking } from './ranking.js';

export function orderOf({ maxEdits }: Query): Order {
  return maxEdits === UNSET ? 'score' : 'edits';
}

/** Runs the query as it is set now. */
export function gather(
  searcher: Searcher,
  collection: Collection,
  text: string,
  limit: number,
  selection: Selection | undefined,
): Ranking {
  const { query, filter } = searcher;
  if (query.match === 'ranked') return rankRows(collection, query, text, limit, selection);
  const segments = collection.segments();
  const ranking = new Ranking(collection, query, text, orderOf(query), limit, selection);
  for (let i = 0; i < segments.length; i++) {
    const segment = segments[i];
    query.bind(segment);
    ranking.add(segment, searcher.verify(segment, filter.candidates(segment, query, selection?.maskFor(segment))));
  }
  return ranking;
}

/**
 * A few letters begin a large part of all rows, and far more with a typo. The closest are usually enough, so a type-ahead
 * with a limit starts at no edits. Returns the most edits that it may widen to, which is 0 for any other query.
 */
export function startWidening(query: Query, limit: number): number {
  const last = query.match === 'typeahead' && limit < NO_LIMIT ? Math.min(query.editsAllowed(0), query.length) : 0;
  if (last > 0) query.maxEdits = 0;
  return last;
}

/** Allows the query more edits, up to `last`. Returns false if it has them all already. */
export function widen(query: Query, last: number): boolean {
  if (last === 0 || query.maxEdits === last) return false;
  query.maxEdits = Math.min(last, query.maxEdits + 1 + (query.maxEdits >> 2));
  return true;
}

export function search(
  collection: Collection,
  text: string,
  criteria: Criteria,
  limit: number,
  selection?: Selection,
): Match[] {
  return (
    lookUpDirectly(collection, text, criteria, limit, selection) ??
    searchWith(searcherFor(text), collection, text, criteria, limit, selection)
  );
}

/** Leaves the searcher's query set, for highlighting. */
export function searchWith(
  searcher: Searcher,
  collection: Collection,
  text: string,
  criteria: Criteria,
  limit: number,
  selection?: Selection,
): Match[] {
  const query = searcher.setQuery(collection, text, criteria);
  const last = startWidening(query, limit);
  for (;;) {
    const ranking = gather(searcher, collection, text, limit, selection);
    if (ranking.count >= limit || !widen(query, last)) return ranking.matches();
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
  const searcher = searcherFor(text);
  const query = searcher.setQuery(collection, text, criteria);
  const ranking = new Ranking(collection, query, text, 'shared', NO_LIMIT);
  for (const segment of collection.segments()) {
    query.bind(segment);
    // The engine counts rows, and a row's ids may all have been removed, so it may have to be asked for more.
    for (let rows = wanted; ; rows *= 4) {
      const best = searcher.filter.mostShared(segment, query, rows);
      const hits = searcher.verify(segment, best.rows);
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
