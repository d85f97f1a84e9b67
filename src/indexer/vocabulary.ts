/**
 * A segment's distinct words in order, each with the rows that have it, and each row's words. Words that start alike are
 * neighbours, so the list can be walked as a tree. It is not saved. The first `typeahead` searches each make a step of it.
 */
import { IntList } from '../support/int-list.js';
import { findWords, TEXT_MARK, TIER_MARK } from '../text/words.js';
import type { Rows } from './rows.js';
import type { Segment } from './segment.js';
import { WordTable } from './word-table.js';

/** About thirty milliseconds of work: so many rows are read in a step, or so many words sorted. */
const STEP = 2 ** 15;

/** Beside a word's tier: whether it is the first of one of a record's texts. */
export const STARTS_TEXT = 256;

export interface Listed {
  table: WordTable;
  /** The rows' words by their numbers in the table, with their tiers; and those numbers in the order of the words. */
  met: IntList;
  tiers: IntList;
  firstWords: Int32Array;
  order: number[];
}

export type ListedRows = Pick<Rows, 'count' | 'firstRows' | 'groupOf' | 'readPoints'>;

/** Yields after each step. */
export function* listWords(rows: ListedRows, find: typeof findWords): Generator<undefined, Listed> {
  const table = new WordTable();
  const [text, bounds, met, tiers] = [new IntList(), new IntList(), new IntList(), new IntList()];
  const firstWords = new Int32Array(rows.count + 1);
  const read = (from: number, to: number): void => {
    for (let row = from, group = rows.groupOf(from); row < to; firstWords[++row] = met.length) {
      if (row === rows.firstRows[group + 1]) group++;
      find(rows.readPoints(row, group, text), bounds);
      for (let i = 0, at = 0, tier = 0; i < bounds.length; i += 2) {
        let starts = 0;
        for (; at < bounds.items[i]; at++) {
          if (text.items[at] === TIER_MARK) tier++;
          if (text.items[at] === TIER_MARK || text.items[at] === TEXT_MARK) starts = STARTS_TEXT;
        }
        at = bounds.items[i + 1];
        met.push(table.numberOf(text.items, bounds.items[i], at));
        tiers.push((tier % STARTS_TEXT) + starts);
      }
    }
  };
  for (let from = 0; from < rows.count; from += STEP) {
    if (rows.count > STEP) yield;
    read(from, Math.min(rows.count, from + STEP));
  }
  const compare = (a: number, b: number): number => {
    const at = table.common(a, b);
    return table.pointAt(a, at) - table.pointAt(b, at);
  };
  // Words with one first character are sorted together.
  const branches = new Map<number, number[]>();
  for (let word = 0; word < table.size; word++) {
    const first = table.pointAt(word, 0);
    if (branches.get(first)?.push(word) === undefined) branches.set(first, [word]);
  }
  const order: number[] = [];
  for (const [, words] of [...branches].sort(([a], [b]) => a - b)) {
    if ((order.length % STEP) + words.length > STEP) yield;
    for (const word of words.sort(compare)) order.push(word);
  }
  return { table, met, tiers, firstWords, order };
}

export const FORK_FIELDS = 4;
export const FORK_POINT = 1;
export const FORK_END = 2;
const FORK_SKIP = 3;

let vocabularies = 0;

export class Vocabulary {
  /** Tells it from all others, without keeping it alive. */
  readonly number = vocabularies++;
  readonly size: number;
  /** Word w is `points` from `starts[w]` to `starts[w + 1]`. */
  readonly points: Int32Array;
  readonly starts: Int32Array;
  /**
   * Per word, together so that a walk meets one cache miss for them: how many characters it shares with the one before, its
   * next character, the first word after it that lacks that one too, and the next word that shares fewer with its own.
   */
  readonly forks: Int32Array;
  /** The rows of word w are `postings` from `firstPostings[w]` to `firstPostings[w + 1]`. */
  readonly postings: Int32Array;
  readonly firstPostings: Int32Array;
  /** The words of row r are `rowWords` from `firstWords[r]` to `firstWords[r + 1]`, and `tiers` has the tier of each, with STARTS_TEXT. */
  readonly rowWords: Int32Array;
  readonly firstWords: Int32Array;
  readonly tiers: Uint16Array;

  constructor({ table, met, tiers, firstWords, order }: Listed) {
    const { size } = table;
    const [places, starts, firstPostings] = [0, 1, 2].map(() => new Int32Array(size + 2));
    const forks = new Int32Array(FORK_FIELDS * (size + 1));
    this.forks = forks;
    const points = new Int32Array(table.points.length);
    order.forEach((word, place) => {
      places[word] = place;
      const shared = place === 0 ? 0 : table.common(order[place - 1], word);
      forks[FORK_FIELDS * place] = shared;
      forks[FORK_FIELDS * place + FORK_POINT] = table.pointAt(word, shared);
      let end = starts[place];
      for (let at = table.starts.items[word]; at < table.starts.items[word + 1]; at++)
        points[end++] = table.points.items[at];
      starts[place + 1] = end;
    });
    for (let word = size - 1; word >= 0; word--) {
      const at = FORK_FIELDS * word;
      forks[at + FORK_END] = this.endOfBranch(word, forks[at] + 1);
      forks[at + FORK_SKIP] = forks[at] === 0 ? size : this.endOfBranch(word, forks[at]);
    }
    const rowWords = met.view().map((word) => places[word]);
    for (let i = 0; i < rowWords.length; i++) firstPostings[rowWords[i] + 2]++;
    for (let word = 2; word < size + 2; word++) firstPostings[word] += firstPostings[word - 1];
    const postings = new Int32Array(rowWords.length);
    for (let row = 0, i = 0; row < firstWords.length - 1; row++)
      for (; i < firstWords[row + 1]; i++) postings[firstPostings[rowWords[i] + 1]++] = row;
    this.size = size;
    this.points = points;
    this.starts = starts;
    this.postings = postings;
    this.firstPostings = firstPostings;
    this.rowWords = rowWords;
    this.firstWords = firstWords;
    this.tiers = new Uint16Array(tiers.view());
  }

  /** The first word after `word` that does not have its first `length` characters. Needs length > 0. */
  endOfBranch(word: number, length: number): number {
    let next = word + 1;
    while (this.forks[FORK_FIELDS * next] >= length) next = this.forks[FORK_FIELDS * next + FORK_SKIP];
    return next;
  }
}

const made = new WeakMap<Segment, Vocabulary | Generator<undefined, Listed>>();

/** Makes one more step of it, and returns it if it is finished. */
export function stepVocabulary(segment: Segment): Vocabulary | undefined {
  const state = made.get(segment) ?? listWords(segment.rows, findWords);
  if (state instanceof Vocabulary) return state;
  const { value: listed } = state.next();
  const vocabulary = listed && new Vocabulary(listed);
  made.set(segment, vocabulary ?? state);
  return vocabulary;
}

export function vocabularyOf(segment: Segment): Vocabulary {
  for (;;) {
    const vocabulary = stepVocabulary(segment);
    if (vocabulary !== undefined) return vocabulary;
  }
}
