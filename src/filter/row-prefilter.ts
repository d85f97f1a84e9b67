/**
 * A filter that needs no index, for a few queries on rows that are read once. In any mode, each of a query's words is
 * turned into some part of a matching row, and their edits add up to at most k. An edit takes at most one letter from the
 * query, so counting letters rules most rows out first.
 */
import { popcount } from '../bitmaps/ewah/words.js';
import { ByteList } from '../indexer/byte-list.js';
import type { IndexSettings } from '../indexer/draft.js';
import { IntList } from '../support/int-list.js';
import { SHORT_PATTERN, ShortPattern } from '../text/metrics/short-pattern.js';
import { readText } from '../text/points.js';
import { findWords } from '../text/words.js';
import { type Criteria, Query } from './query.js';

/** Characters that share a slot can only make a row look closer. */
const SLOTS = 256;
/** Of a query with more words, these are enough. */
const MOST_WORDS = 16;

interface Wanted {
  query: Query;
  /** The letters of its words: how many of each, how many in all, and a bit for each of 32 classes. */
  counts: Int32Array;
  total: number;
  classes: number;
  /** The start of each word. */
  patterns: ShortPattern[];
}

function wantedOf(query: Query): Wanted {
  const wanted: Wanted = { query, counts: new Int32Array(SLOTS), total: 0, classes: 0, patterns: [] };
  const words = new IntList();
  const slots = Uint8Array.from(query.points.view());
  findWords(query.points, words);
  for (let word = 0; word < words.length; word += 2) {
    const letters = slots.subarray(words.items[word], words.items[word + 1]);
    for (const slot of letters) {
      wanted.counts[slot]++;
      wanted.classes |= 1 << slot;
    }
    wanted.total += letters.length;
    if (wanted.patterns.length === MOST_WORDS) continue;
    const pattern = new ShortPattern();
    pattern.set(letters, Math.min(letters.length, SHORT_PATTERN));
    wanted.patterns.push(pattern);
  }
  return wanted;
}

export class RowPrefilter {
  private readonly settings: IndexSettings;
  private readonly wanted: Wanted[];
  private readonly row = new IntList();
  private readonly slots = new ByteList();
  private readonly seen = new Int32Array(SLOTS);

  /** `criteria` has an edit metric. Its bound then holds for every mode, but `typeahead` has a default of its own. */
  constructor(queries: readonly string[], settings: IndexSettings, criteria: Criteria) {
    const match = criteria.match === 'typeahead' ? 'typeahead' : 'whole';
    this.settings = settings;
    this.wanted = queries.map((text) => wantedOf(new Query().set(text, settings, { ...criteria, match })));
  }

  /** False only if the text matches none of the queries. */
  passes(text: string): boolean {
    const { items, length } = readText(text, this.settings, this.row);
    let present = 0;
    for (let i = 0; i < length; i++) present |= 1 << items[i];
    for (let i = 0; i < this.wanted.length; i++) {
      const wanted = this.wanted[i];
      const edits = wanted.query.editsAllowed(length);
      if (wanted.total - edits > length || popcount(wanted.classes & ~present) > edits) continue;
      if (this.lacking(wanted) <= edits && this.hasWords(wanted, edits)) return true;
    }
    return false;
  }

  /** How many of a query's letters the row lacks. It leaves the row's slots for `hasWords`. */
  private lacking({ counts, total }: Wanted): number {
    const { seen } = this;
    const { items, length } = this.row;
    const slots = this.slots.reserve(length);
    let lacking = total;
    for (let i = 0; i < length; i++) {
      slots[i] = items[i];
      lacking -= (seen[slots[i]]++ - counts[slots[i]]) >>> 31;
    }
    for (let i = 0; i < length; i++) seen[slots[i]] = 0;
    return lacking;
  }

  private hasWords({ patterns, query }: Wanted, edits: number): boolean {
    let left = edits;
    for (let i = 0; i < patterns.length && left >= 0; i++)
      left -= patterns[i].measure(this.slots.items, 0, this.row.length, left, query.swaps, 'substring');
    return left >= 0;
  }
}
