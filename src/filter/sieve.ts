/**
 * A filter that needs no index, for a few queries on rows that are read once. An edit takes at most one letter from the
 * query, so a row that matches it in any mode lacks at most k of the letters of its words.
 */
import type { IndexSettings } from '../indexer/draft.js';
import { IntList } from '../int-list.js';
import { readText } from '../text/points.js';
import { findWords } from '../text/words.js';
import { type Criteria, Query } from './query.js';

/** Characters that share a slot can only make a row look closer. */
const SLOTS = 256;

interface Letters {
  query: Query;
  counts: Int32Array;
  total: number;
}

export class Sieve {
  private readonly settings: IndexSettings;
  private readonly wanted: Letters[];
  private readonly row = new IntList();
  private readonly seen = new Int32Array(SLOTS);

  /** `criteria` has an edit metric. Its bound then holds for every mode, but `typeahead` has a default of its own. */
  constructor(queries: readonly string[], settings: IndexSettings, criteria: Criteria) {
    this.settings = settings;
    const words = new IntList();
    this.wanted = queries.map((text) => {
      const query = new Query().set(text, settings, {
        ...criteria,
        match: criteria.match === 'typeahead' ? 'typeahead' : 'whole',
      });
      const letters = { query, counts: new Int32Array(SLOTS), total: 0 };
      findWords(query.points, words);
      for (let word = 0; word < words.length; word += 2) {
        for (let i = words.items[word]; i < words.items[word + 1]; i++, letters.total++)
          letters.counts[query.points.items[i] % SLOTS]++;
      }
      return letters;
    });
  }

  /** False only if the text matches none of the queries. */
  passes(text: string): boolean {
    const { row, seen } = this;
    readText(text, this.settings, row);
    const { items, length } = row;
    for (const { query, counts, total } of this.wanted) {
      let lacking = total - query.editsAllowed(length);
      if (lacking > length) continue;
      for (let i = 0; i < length; i++) {
        const slot = items[i] & (SLOTS - 1);
        lacking -= (seen[slot]++ - counts[slot]) >>> 31;
      }
      for (let i = 0; i < length; i++) seen[items[i] & (SLOTS - 1)] = 0;
      if (lacking <= 0) return true;
    }
    return false;
  }
}
