import { Filter } from '../filter/filter.js';
import { type Criteria, Query } from '../filter/query.js';
import type { Collection } from '../indexer/collection.js';
import { weighGrams } from '../indexer/gram-weights.js';
import type { Segment } from '../indexer/segment.js';
import { IntList } from '../support/int-list.js';
import { LONGEST_KEPT } from '../text/metrics/banded.js';
import { EditVerifier } from './edits.js';
import { keepHitsWithNumbers, keepRowsWithDigits } from './exact-numbers.js';
import { verifyJaro } from './jaro.js';
import { verifyCounted, verifySets } from './sets.js';
import { verifyTfidf } from './tfidf.js';
import { verifyTypeahead } from './typeahead.js';

export const EVERY_ID = -1;

/** Owns a query and the buffers that answer it. It serves query after query, so that a lookup does not allocate. */
export class Searcher {
  readonly query = new Query();
  readonly filter = new Filter();
  private readonly edits = new EditVerifier();
  private readonly hits = new IntList();

  /** Sets the query, ready to be bound to the collection's segments. */
  setQuery(collection: Collection, text: string, criteria: Criteria): Query {
    if (criteria.metric === 'tfidf') weighGrams(collection);
    return this.query.set(text, collection.settings, criteria);
  }

  /**
   * The candidates that match. It reorders `candidates`, and the list that it returns is good until the next call.
   * Needs the query to be bound to the segment.
   *
   * @param afterId Rows with no id above this may be passed over, which spares a self-join half of its comparisons.
   * @param ranked Whether to work out what only ranking needs.
   */
  verify(segment: Segment, candidates: IntList, afterId = EVERY_ID, ranked = true): IntList {
    const { query, hits } = this;
    hits.length = 0;
    const { numbers } = query;
    if (numbers !== undefined) keepRowsWithDigits(segment, numbers, candidates);
    if (candidates.length === 0) return hits;
    if (query.match === 'typeahead' && query.wordsMeasured)
      verifyTypeahead(segment, query, this.filter.plans.wordPlan, candidates, hits);
    else if (query.byEdits) this.edits.verify(segment, query, candidates, hits, afterId, ranked);
    else if (query.metric === 'tfidf') verifyTfidf(segment, query, candidates, hits, afterId);
    else if (query.metric === 'jaro-winkler') verifyJaro(segment, query, candidates, hits, afterId);
    else if (query.counted.length > 0) verifyCounted(segment, query, candidates, hits);
    else verifySets(segment, query, candidates, hits, afterId);
    if (numbers !== undefined) keepHitsWithNumbers(segment, query, numbers, hits);
    return hits;
  }
}

const kept = new Searcher();

/**
 * The searcher to use for this query. A search never yields or calls its caller back, so a thread keeps just one. A huge
 * query gets its own, so that the buffers that it grows are freed with it.
 */
export function searcherFor(text: string): Searcher {
  return text.length > LONGEST_KEPT ? new Searcher() : kept;
}
