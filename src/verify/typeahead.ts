/** Verification for `typeahead`: the pairing of `WordPairs`, on the distances that the filter found for each word. */
import type { Query } from '../filter/query.js';
import type { WordPlan } from '../filter/word-plan.js';
import type { Segment } from '../indexer/segment.js';
import { STARTS_TEXT, vocabularyOf } from '../indexer/vocabulary.js';
import type { IntList } from '../support/int-list.js';
import { assignment } from '../text/metrics/assignment.js';
import { editCost, partCost } from '../text/metrics/word-pairs.js';
import { addHit, UNKNOWN } from './hits.js';

/** Needs the candidates to be the last that `plan` found. */
export function verifyTypeahead(
  segment: Segment,
  query: Query,
  plan: WordPlan,
  candidates: IntList,
  hits: IntList,
): void {
  const { rowWords, firstWords, tiers } = vocabularyOf(segment);
  const wanted = query.words.length / 2;
  const bound = Math.min(query.editsAllowed(0), query.length);
  const part = partCost(query);
  const edit = editCost(query);
  const tooFar = (bound + 1) * edit;
  const tierBits = query.topTier > 0 ? STARTS_TEXT - 1 : 0;
  for (let at = 0; at < candidates.length; at++) {
    const row = candidates.items[at];
    const first = firstWords[row];
    const offered = firstWords[row + 1] - first;
    if (offered < wanted) continue;
    const costs = assignment.table(wanted, offered);
    let total = 0;
    for (let i = 0; i < wanted && total < tooFar; i++) {
      const { marks } = plan.closeWords[i];
      let least = tooFar;
      for (let j = 0; j < offered; j++) {
        const mark = marks[rowWords[first + j]];
        const tier = tiers[first + j] & tierBits;
        const cost = mark === 0 ? tooFar : ((mark >> 1) - 1) * edit + (mark & 1) * part + tier;
        costs[i * offered + j] = cost;
        if (cost < least) least = cost;
      }
      total += least;
    }
    if (total < tooFar && wanted > 1) total = assignment.solve(wanted, offered);
    if (total >= tooFar) continue;
    const distance = Math.floor(total / edit);
    addHit(
      hits,
      row,
      distance,
      query.swaps || distance < 2 ? distance : UNKNOWN,
      offered - wanted,
      total - distance * edit,
    );
  }
}
