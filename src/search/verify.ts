import type { Query } from '../filter/query.js';
import type { Segment } from '../indexer/segment.js';
import { IntList } from '../int-list.js';
import { keepHitsWithNumbers, keepRowsWithDigits } from './exact-numbers.js';
import { verifyEdits } from './verify-edits.js';
import { verifyJaro } from './verify-jaro.js';
import { verifySets } from './verify-sets.js';
import { verifyTfidf } from './verify-tfidf.js';
import { verifyTypeahead } from './verify-typeahead.js';

export const EVERY_ID = -1;

const hits = new IntList();

/**
 * The survivors that match. It reorders `survivors`, and the list that it returns is good until the next call.
 * Needs the query to be bound to the segment.
 *
 * @param afterId Rows with no id above this may be passed over, which spares a self-join half of its comparisons.
 * @param ranked Whether to work out what only ranking needs.
 */
export function verify(segment: Segment, query: Query, survivors: IntList, afterId = EVERY_ID, ranked = true): IntList {
  hits.length = 0;
  const { numbers } = query;
  if (numbers !== undefined) keepRowsWithDigits(segment, numbers, survivors);
  if (survivors.length === 0) return hits;
  if (query.match === 'typeahead') verifyTypeahead(segment, query, survivors, hits);
  else if (query.byEdits) verifyEdits(segment, query, survivors, hits, afterId, ranked);
  else if (query.metric === 'tfidf') verifyTfidf(segment, query, survivors, hits, afterId);
  else if (query.metric === 'jaro-winkler') verifyJaro(segment, query, survivors, hits, afterId);
  else verifySets(segment, query, survivors, hits, afterId);
  if (numbers !== undefined) keepHitsWithNumbers(segment, query, numbers, hits);
  return hits;
}
