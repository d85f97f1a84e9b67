/**
 * Pairs each query word with a different word of a row so that the total edit distance is least. Among equal totals it
 * takes the least looseness: the fewest words that match only a beginning, and then the lowest tiers.
 */
import { overLimit } from '../../support/checks.js';
import { IntList } from '../../support/int-list.js';
import { MAX_QUERY_WORDS, MAX_TYPED_WORD } from '../../support/limits.js';
import { findWords, TIER_MARK } from '../words.js';
import { assignment } from './assignment.js';
import { banded, Span } from './banded.js';
import type { MatchMode } from './names.js';
import { defaultEdits } from './scores.js';

export interface WordQuery {
  points: IntList;
  /** The start and end of each word. */
  words: IntList;
  match: MatchMode;
  /** Whether each word may have only the default edits for its length. */
  capsWords: boolean;
  /** The highest tier that a row's word can be in. With 0, TIER_MARK is a separator like any other. */
  topTier: number;
}

/** Takes the start and end of each word. */
export function checkQueryWords(words: IntList, match: MatchMode): IntList {
  if (words.length > 2 * MAX_QUERY_WORDS)
    throw overLimit('The number of words in the query', words.length / 2, MAX_QUERY_WORDS, 'Use a set metric.');
  for (let i = 0; match !== 'words' && i < words.length; i += 2) {
    const length = words.items[i + 1] - words.items[i];
    if (length > MAX_TYPED_WORD)
      throw overLimit('The length of a word in the query', length, MAX_TYPED_WORD, 'Match by prefix or words.');
  }
  return words;
}

/** What a word that matches only a beginning adds to a pairing's cost. A tier adds 1. */
export function partCost({ words, topTier }: WordQuery): number {
  return (words.length / 2) * topTier + 1;
}

/** What an edit adds, which is more than any looseness. */
export function editCost(query: WordQuery): number {
  return (query.words.length / 2 + 1) * partCost(query);
}

/** The most edits that word `i` may have, when all together may have `bound`. */
export function wordBound({ words, capsWords }: WordQuery, i: number, bound: number): number {
  return capsWords ? Math.min(bound, defaultEdits(words.items[2 * i + 1] - words.items[2 * i])) : bound;
}

export function wordAt(span: Span, text: IntList, bounds: IntList, index: number): Span {
  const start = bounds.items[2 * index];
  return span.set(text.items, start, bounds.items[2 * index + 1] - start);
}

export class WordPairs {
  /** The start and end of each word of the last row measured. `assignment` has those that were paired. */
  readonly rowWords = new IntList();
  looseness = 0;
  private readonly queryWord = new Span();
  private readonly rowWord = new Span();

  /** The least total distance, or some number above `bound`, as it is when the row has too few words. */
  measure(query: WordQuery, row: IntList, bound: number, swaps: boolean): number {
    const wanted = query.words.length / 2;
    const offered = findWords(row, this.rowWords).length / 2;
    if (wanted === 0 || offered < wanted) return bound + 1;
    const costs = assignment.table(wanted, offered);
    const mode = query.match === 'typeahead' ? 'prefix' : 'whole';
    const part = partCost(query);
    const edit = editCost(query);
    // Costs stay exact numbers, since no pairing takes more edits than this.
    const most = Math.min(bound, query.points.length + row.length);
    for (let i = 0, floor = 0; i < wanted; i++) {
      const word = wordAt(this.queryWord, query.points, query.words, i);
      const own = wordBound(query, i, most);
      let least = most + 1;
      for (let j = 0, tier = 0, at = 0; j < offered; j++) {
        const other = wordAt(this.rowWord, row, this.rowWords, j);
        for (; query.topTier > 0 && at < other.from; at++) if (row.items[at] === TIER_MARK) tier++;
        const found = banded.measure(word, other, own, swaps, mode);
        const distance = found > own ? most + 1 : found;
        const partial = mode === 'prefix' && found <= own && banded.measure(word, other, found, swaps, 'whole') > found;
        costs[i * offered + j] = distance * edit + (partial ? part : 0) + tier;
        least = Math.min(least, distance);
      }
      floor += least;
      if (floor > most) return bound + 1;
    }
    const total = assignment.solve(wanted, offered);
    const distance = Math.floor(total / edit);
    this.looseness = total - distance * edit;
    return distance > most ? bound + 1 : distance;
  }
}
