/** How often each term stands in the rows that an index has now, so that a changed index ranks as one built anew. */
import { lowestBit } from '../../bitmaps/ewah/words.js';
import type { Collection } from '../../indexer/collection.js';
import type { Segment } from '../../indexer/segment.js';
import { Terms } from '../../indexer/terms.js';
import { Span } from '../../text/metrics/banded.js';
import { TermMatches } from './term-matches.js';

/** A few rows say little about which words are rare, so rarity is worked out as if there were so many more. */
const UNSEEN_ROWS = 100;

export function rarityOf(uses: number, { size }: Collection): number {
  return Math.log(1 + (size + UNSEEN_ROWS) / Math.max(1, uses));
}

export class CountedTerms {
  readonly terms: Terms;
  readonly matches: TermMatches;
  /** In this segment. */
  readonly uses: Int32Array;
  /** In the whole index; 0 until it is needed. */
  private readonly rarities: Float32Array;
  /** The ids that `uses` leaves out, and the state of the index that `rarities` are for. */
  private removed: Int32Array = new Int32Array(0);
  private state = '';

  constructor(readonly segment: Segment) {
    this.terms = new Terms(segment.rows);
    this.matches = new TermMatches(this.terms);
    this.uses = new Int32Array(this.terms.size);
    this.rarities = new Float32Array(this.terms.size);
    segment.forEachEntry((_, row) => this.count(row, 1));
  }

  update({ idCount, removedCount, removed }: Collection): this {
    const state = `${idCount} ${removedCount}`;
    if (state === this.state) return this;
    // A worker may be asked about an older state too, in which fewer are removed.
    for (let at = 0; at < Math.max(removed.length, this.removed.length); at++) {
      for (let bits = removed[at] ^ this.removed[at]; bits !== 0; bits &= bits - 1) {
        const { firstId, rows } = this.segment.rowsById();
        const row = rows[32 * at + lowestBit(bits) - firstId];
        if (row >= 0) this.count(row, removed[at] & bits & -bits ? -1 : 1);
      }
    }
    [this.state, this.removed] = [state, removed.slice()];
    this.rarities.fill(0);
    return this;
  }

  /** `all` are those of every segment. */
  rarity(term: number, all: readonly CountedTerms[], collection: Collection): number {
    if (this.rarities[term] === 0) {
      let uses = 0;
      for (const other of all)
        uses += other.uses[other === this ? term : other.terms.find(this.terms.spanOf(term, new Span()))] ?? 0;
      this.rarities[term] = rarityOf(uses, collection);
    }
    return this.rarities[term];
  }

  private count(row: number, change: number): void {
    const { firstWords, rowWords } = this.terms;
    for (let at = firstWords[row]; at < firstWords[row + 1]; at++) this.uses[rowWords[at]] += change;
  }
}

const made = new WeakMap<Segment, CountedTerms>();

/** One for each segment. */
export function countedTermsOf(collection: Collection): CountedTerms[] {
  return collection.segments().map((segment) => {
    const counted = made.get(segment) ?? new CountedTerms(segment);
    made.set(segment, counted);
    return counted.update(collection);
  });
}
