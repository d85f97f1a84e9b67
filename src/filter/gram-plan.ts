import type { Segment } from '../indexer/segment.js';
import { IntList } from '../support/int-list.js';
import { NO_GRAM } from '../text/gram-table.js';
import { showGram } from '../text/grams.js';
import { CANDIDATE, chanceOfAtLeast, comparisonCost, GRAM_INPUT, GRAM_WORD, THRESHOLD_CALL } from './costs.js';
import type { Query } from './query.js';
import type { Screen } from './screen.js';
import { SpacedGrams, UNUSABLE } from './spaced-grams.js';

/** The share of a gram plan's candidates that also pass the signature test, when the query is short. */
const SIGNATURE_PASSES = 0.2;

/**
 * Screens by q-grams. Sarawagi and Kirpal's bound is a case of a wider one: for any N grams of the query, a match
 * has T = N − (the most of them that k edits can destroy). For `Arnold Schwarzeneger` with k = q = 3, the paper
 * reads all 22 grams, the commonest too, for T = 22 − 9. This plan reads the cheapest k + 2 that do not overlap, for T = 2.
 */
export class GramPlan {
  private readonly spaced = new SpacedGrams();
  private readonly records = new IntList();
  private threshold = 0;

  /** How many grams fit in the query such that no edit touches two. A swap reaches across two that only abut. */
  capacity(query: Query): number {
    return Math.ceil((query.usableGramEnd - query.firstUsableGram) / (query.q + (query.swaps ? 1 : 0)));
  }

  private lookUp(segment: Segment, query: Query): void {
    const costs = this.spaced.reserve(query.gramCount);
    const records = this.records.resize(query.gramCount);
    const from = query.firstUsableGram;
    const to = query.usableGramEnd;
    segment.grams.findAll(query.padded.items, from, 1, to - from, records, from);
    for (let at = from; at < to; at++) {
      const record = records[at];
      costs[at] = record === NO_GRAM ? 0 : segment.sizeOf(record) + segment.cardinalityOf(record) / 8;
    }
    if (!query.byWords) return;
    // Words may be reordered, so only the grams inside one word hold.
    for (let at = query.q - 1, word = 0; at < query.usableGramEnd; at++) {
      const start = at - (query.q - 1);
      while (word < query.words.length && query.words.items[word + 1] <= at) word += 2;
      if (word === query.words.length || query.words.items[word] > start) costs[at] = UNUSABLE;
    }
  }

  /** The paper's plan: every gram, of which one edit destroys q, or q + 1 if it is a swap. */
  planAll(segment: Segment, query: Query, edits: number): void {
    this.lookUp(segment, query);
    const { chosen, costs } = this.spaced;
    chosen.length = 0;
    for (let at = query.firstUsableGram; at < query.usableGramEnd; at++) if (costs[at] !== UNUSABLE) chosen.push(at);
    this.threshold = chosen.length - edits * (query.q + (query.swaps ? 1 : 0));
  }

  /** Plans the cheapest grams that do not overlap, for `rows` rows, and returns the expected cost. Needs capacity > edits. */
  planSpaced(segment: Segment, query: Query, edits: number, rows: number): number {
    this.lookUp(segment, query);
    const most = this.capacity(query) - edits;
    let cost = this.tryThreshold(segment, query, edits, rows, Math.min(2, most));
    if (cost === UNUSABLE) return this.tryThreshold(segment, query, edits, rows, 1);
    // Among many grams, unrelated rows hold a few by chance, and T has to clear that.
    const mean = this.meanCount(segment);
    const wanted = Math.min(most, Math.ceil(1 + 3 * mean + 4 * Math.sqrt(mean) * Math.min(1, edits / 8)));
    if (wanted > 2) {
      const higher = this.tryThreshold(segment, query, edits, rows, wanted);
      cost = higher <= cost ? higher : this.tryThreshold(segment, query, edits, rows, 2);
    }
    return cost;
  }

  private tryThreshold(segment: Segment, query: Query, edits: number, rows: number, t: number): number {
    const step = query.q + (query.swaps ? 1 : 0);
    const words = this.spaced.choose(query.firstUsableGram, query.usableGramEnd, edits + t, step);
    if (words === UNUSABLE) return UNUSABLE;
    this.threshold = t;
    const comparison = comparisonCost(query.length, edits) * (query.length <= 32 ? SIGNATURE_PASSES : 1);
    const candidates = rows * chanceOfAtLeast(t, this.meanCount(segment));
    const reading = (words * GRAM_WORD * rows) / segment.rows.count;
    return THRESHOLD_CALL + (edits + t) * GRAM_INPUT + reading + candidates * (CANDIDATE + comparison);
  }

  /** How many of the chosen grams the average row has. */
  private meanCount(segment: Segment): number {
    const { chosen } = this.spaced;
    let bits = 0;
    for (let i = 0; i < chosen.length; i++) {
      const record = this.records.items[chosen.items[i]];
      if (record !== NO_GRAM) bits += segment.cardinalityOf(record);
    }
    return bits / segment.rows.count;
  }

  run(segment: Segment, query: Query, fromGroup: number, toGroup: number, screen: Screen): void {
    const { chosen } = this.spaced;
    screen.select(segment, fromGroup, toGroup);
    for (let i = 0; i < chosen.length; i++) screen.addGram(segment, this.records.items[chosen.items[i]]);
    const step = screen.run(segment, 'grams', this.threshold, query.algorithm);
    if (step !== undefined) step.inputs = Array.from(chosen.view(), (at) => showGram(query.padded.items, at, query.q));
  }
}
