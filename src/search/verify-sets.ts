/** Verification by shared grams: tests on the row's size and signature, then an exact count. */
import { lowestBit, popcount } from '../bitmap/words.js';
import type { Query } from '../filter/query.js';
import { LETTER_CLASSES } from '../indexer/letters.js';
import type { Segment } from '../indexer/segment.js';
import { IntList } from '../int-list.js';
import type { SetMetric } from '../metrics/names.js';
import { SCORE_TOLERANCE, setScore, sharedNeeded } from '../metrics/scores.js';
import { isMark } from '../text/grams.js';
import { addHit, UNKNOWN } from './hits.js';

const rowPoints = new IntList();
/** Per letter class, which of the query's first 32 grams contain it. A row without the class lacks all of those. */
const gramsWithLetter = new Int32Array(LETTER_CLASSES);

function mapLetters(segment: Segment, query: Query): void {
  const { table } = query.gramSet;
  gramsWithLetter.fill(0);
  for (let gram = 0; gram < Math.min(32, table.size); gram++) {
    for (let i = 0; i < query.q; i++) {
      const point = table.records.items[gram * table.stride + i];
      if (isMark(point)) continue;
      gramsWithLetter[segment.sections.letterClasses[segment.rows.text.alphabet.codeOf(point)]] |= 1 << gram;
    }
  }
}

function gramsLost(missingLetters: number): number {
  let lost = 0;
  for (let left = missingLetters; left !== 0; left &= left - 1) lost |= gramsWithLetter[lowestBit(left)];
  return popcount(lost);
}

export function verifySets(segment: Segment, query: Query, survivors: IntList, hits: IntList, afterId: number): void {
  const { gramCounts, signatures } = segment.sections;
  const metric = query.metric as SetMetric;
  const size = query.gramSet.table.size;
  mapLetters(segment, query);
  for (let i = 0; i < survivors.length; i++) {
    const row = survivors.items[i];
    const rowSize = gramCounts[row];
    const needed = sharedNeeded(metric, query.minScore, size, rowSize);
    if (needed > rowSize || needed > size - gramsLost(query.signature & ~signatures[row])) continue;
    if (afterId >= 0 && segment.lastIdOf(row) <= afterId) continue;
    const shared = query.gramSet.shared(segment.rows.readPoints(row, segment.rows.groupOf(row), rowPoints), needed);
    if (shared < needed || setScore(metric, shared, size, rowSize) < query.minScore - SCORE_TOLERANCE) continue;
    addHit(hits, row, shared, UNKNOWN, 0);
  }
}
