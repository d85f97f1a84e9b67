/** Verification by Jaro-Winkler. A row's real prefix raises the matches that it needs, and its signature bounds those that it has. */
import { popcount } from '../bitmaps/ewah/words.js';
import type { Query } from '../filter/query.js';
import type { Segment } from '../indexer/segment.js';
import type { IntList } from '../support/int-list.js';
import { matchesNeeded, WINKLER_PREFIX } from '../text/metrics/jaro-winkler.js';
import { reaches } from '../text/metrics/scores.js';
import { addScoredHit } from './hits.js';

/** For the current length, by the length of the common prefix. */
const needed = new Int32Array(WINKLER_PREFIX + 1);

export function verifyJaro(segment: Segment, query: Query, candidates: IntList, hits: IntList, afterId: number): void {
  const { rows } = segment;
  const { codes, signatures } = segment.sections;
  const jaroWinkler = query.jaroWinkler.set(query.points);
  for (let i = 0, group = -1, length = 0; i < candidates.length; i++) {
    const row = candidates.items[i];
    if (row >= rows.firstRows[group + 1]) {
      group = rows.groupOf(row);
      length = rows.lengths[group];
      for (let prefix = 0; prefix <= WINKLER_PREFIX; prefix++)
        needed[prefix] = matchesNeeded(query.minScore, query.length, length, prefix);
    }
    const most = Math.min(
      query.length - popcount(query.signature & ~signatures[row]),
      length - popcount(signatures[row] & ~query.signature),
    );
    if (most < needed[WINKLER_PREFIX]) continue;
    const start = rows.startOf(row, group);
    let prefix = 0;
    while (prefix < WINKLER_PREFIX && codes[start + prefix] === query.codes[prefix]) prefix++;
    if (most < needed[prefix] || (afterId >= 0 && segment.lastIdOf(row) <= afterId)) continue;
    const score = jaroWinkler.score(rows.readPoints(row, group, query.rowPoints));
    if (reaches(score, query.minScore)) addScoredHit(hits, row, score);
  }
}
