import { lowestBit } from '../bitmaps/ewah/words.js';
import type { Query } from '../filter/query.js';
import { LETTER_CLASSES } from '../indexer/letters.js';
import type { Segment } from '../indexer/segment.js';
import { isMark } from '../text/grams.js';

/** Tells from a row's signature which of a query's first 32 distinct grams it cannot have. */
export class LostGrams {
  /** Per letter class, the grams that contain it. A row without the class lacks all of those. */
  private readonly gramsWithLetter = new Int32Array(LETTER_CLASSES);
  private signature = 0;

  set(segment: Segment, query: Query): void {
    const { gramsWithLetter } = this;
    const { table } = query.gramSet;
    this.signature = query.signature;
    gramsWithLetter.fill(0);
    for (let gram = 0; gram < Math.min(32, table.size); gram++) {
      for (let i = 0; i < query.q; i++) {
        const point = table.records.items[gram * table.stride + i];
        if (isMark(point)) continue;
        gramsWithLetter[segment.sections.letterClasses[segment.rows.text.alphabet.codeOf(point)]] |= 1 << gram;
      }
    }
  }

  /** One bit for each such gram. */
  of(rowSignature: number): number {
    let lost = 0;
    for (let left = this.signature & ~rowSignature; left !== 0; left &= left - 1)
      lost |= this.gramsWithLetter[lowestBit(left)];
    return lost;
  }
}
