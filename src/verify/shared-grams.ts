/** Verification by shared grams in the kernels, for a short query whose codes each stand for one character. */
import type { Query } from '../filter/query.js';
import { writeCodes } from '../filter/third-plan.js';
import type { Segment } from '../indexer/segment.js';
import { CANDIDATES, MOST_CANDIDATES } from '../kernels/lookup-layout.js';
import type { Scratch } from '../kernels/resident.js';
import type { IntList } from '../support/int-list.js';
import type { SetMetric } from '../text/metrics/names.js';
import { reaches, setScore } from '../text/metrics/scores.js';
import { addHit, UNKNOWN } from './hits.js';

const FIRST = CANDIDATES >> 2;

/** Needs the query to be `isShort`. */
export function verifyShortSets(segment: Segment, query: Query, { items, length }: IntList, hits: IntList): void {
  const scratch = segment.enter() as Scratch;
  const { ints } = scratch;
  const { gramCounts } = segment.bitmaps;
  writeCodes(scratch, query);
  for (let from = 0; from < length; from += MOST_CANDIDATES) {
    const count = Math.min(MOST_CANDIDATES, length - from);
    for (let at = 0; at < count; at++) ints[FIRST + 2 * at] = items[from + at];
    scratch.run.countShared(scratch.address, query.length, query.q, count);
    for (let at = 0; at < count; at++) {
      const [row, shared] = [items[from + at], ints[FIRST + 2 * at]];
      // The score is highest for a row with no other grams, which spares most a look at their size.
      if (!reaches(setScore(query.metric as SetMetric, shared, query.setSize, shared), query.minScore)) continue;
      if (reaches(setScore(query.metric as SetMetric, shared, query.setSize, gramCounts[row]), query.minScore))
        addHit(hits, row, shared, UNKNOWN, 0);
    }
  }
}
