import type { AlgorithmName } from '../bitmaps/threshold/names.js';
import type { IndexSettings } from '../indexer/draft.js';
import type { Segment } from '../indexer/segment.js';
import { IntList } from '../support/int-list.js';
import { pad } from '../text/grams.js';
import { GramSet } from '../text/metrics/gram-set.js';
import { JaroWinkler, matchesNeeded } from '../text/metrics/jaro-winkler.js';
import { byWords, isEditMetric, type MatchMode, type Metric } from '../text/metrics/names.js';
import { ANY_DISTANCE, defaultEdits, editsAllowed } from '../text/metrics/scores.js';
import { checkQueryWords, WordPairs } from '../text/metrics/word-pairs.js';
import { numbersOf } from '../text/numbers.js';
import { readText } from '../text/points.js';
import { findTerms, findWords } from '../text/words.js';
import { GramVector } from './gram-vector.js';

/** Every value of the `filter` option, the default first. */
export const FILTERS = ['planned', 'all-grams'] as const;
/** `planned` picks the cheapest bitmaps that cannot miss a match; `all-grams` is the paper's method. */
export type FilterMode = (typeof FILTERS)[number];

export const UNSET = -1;
const DEFAULT_SET_SCORE = 0.5;
export const DEFAULT_JARO_SCORE = 0.9;

/** Plans that tests ask for, on data too small to call for them. Each applies wherever it is possible. */
export interface ForcedPlans {
  search?: 'grams' | 'thirds' | 'letters' | 'prefixes' | 'scan';
  /** In a join by edits, keys of this many parts, or `none` for the subsequence plan. */
  keys?: number | 'none';
  rarestGrams?: boolean;
  /** The most pairs that a self-join by length may hold. */
  mostHeld?: number;
}

/** The key under which a search's or a join's options carry `ForcedPlans`. The package does not export it. */
export const FORCED = Symbol('forced plans');

/** What counts as a match, and how to look for it, after checking. At most one bound is set. */
export interface Criteria {
  metric: Metric;
  match: MatchMode;
  maxEdits: number;
  minScore: number;
  algorithm: AlgorithmName;
  filter: FilterMode;
  exactNumbers: boolean;
  /** In a `RecordIndex`, the number of distinct key weights less one; else 0. */
  topTier: number;
  forced?: ForcedPlans;
}

/** A normalized query with its bound. One object serves query after query, so that a lookup does not allocate. */
export class Query {
  readonly points = new IntList();
  /** Under `words` and `typeahead`, the start and end of each word; under `ranked`, of each term. */
  readonly words = new IntList();
  readonly padded = new IntList();
  private readonly distinctGrams = new GramSet();
  private hasGramSet = false;
  /** The size of `gramSet`, if a filter has found that without making it; or else 0. */
  knownSize = 0;
  q = 0;
  metric: Metric = 'levenshtein';
  match: MatchMode = 'whole';
  algorithm: AlgorithmName = 'hybrid';
  filter: FilterMode = 'planned';
  forcedPlan: ForcedPlans['search'] = undefined;
  byEdits = true;
  swaps = false;
  byWords = false;
  capsWords = false;
  topTier = 0;
  /** Under `exactNumbers`, its own. */
  numbers: string[] | undefined = undefined;
  maxEdits = UNSET;
  minScore = UNSET;
  /** The characters that take part: all of them, or under `words` those of the words. */
  length = 0;
  gramCount = 0;

  /** After `bind`: the characters that take part, as the segment's codes, and the signature of their classes. */
  codes = new Uint8Array(64);
  signature = 0;
  /** Whether the filter has done the work of comparing that with each candidate's. */
  signaturesTested = false;
  /** If the filter has counted its candidates' grams: for each in order, those that it shares, its row, and all its own. */
  readonly counted = new IntList();
  /** Whether the filter has measured each of its words against the segment's. */
  wordsMeasured = false;
  /** Its distinct grams by their rarity in a segment; after `bind` under `tfidf`, with their weights. */
  readonly vector = new GramVector();
  /** The scorers that compare it with rows, and room for the row being compared. */
  readonly jaroWinkler = new JaroWinkler();
  readonly wordPairs = new WordPairs();
  readonly rowPoints = new IntList();

  set(text: string, settings: IndexSettings, criteria: Criteria): this {
    readText(text, settings, this.points);
    return this.prepare(settings.q, criteria);
  }

  /** Finishes a query whose `points` have been filled. */
  prepare(q: number, criteria: Criteria): this {
    this.q = q;
    this.metric = criteria.metric;
    this.match = criteria.match;
    this.algorithm = criteria.algorithm;
    this.filter = criteria.filter;
    this.forcedPlan = criteria.forced?.search;
    this.byEdits = isEditMetric(criteria.metric) && criteria.match !== 'ranked';
    this.swaps = criteria.metric === 'osa';
    this.maxEdits = Math.min(criteria.maxEdits, ANY_DISTANCE);
    this.minScore = criteria.minScore;
    this.byWords = byWords(criteria.match);
    this.capsWords = false;
    this.topTier = criteria.topTier;
    this.numbers = criteria.exactNumbers ? numbersOf(this.points) : undefined;
    this.gramCount = pad(this.points, q, this.padded);
    this.hasGramSet = false;
    this.knownSize = 0;
    this.findParts();
    if (this.maxEdits === UNSET && this.minScore === UNSET) this.setDefaultBound();
    return this;
  }

  /** Its distinct grams, for set metrics. */
  get gramSet(): GramSet {
    if (!this.hasGramSet) this.distinctGrams.set(this.points, this.q);
    this.hasGramSet = true;
    return this.distinctGrams;
  }

  get setSize(): number {
    return this.knownSize || this.gramSet.table.size;
  }

  private setDefaultBound(): void {
    this.capsWords = this.match === 'typeahead';
    if (this.match === 'ranked') this.minScore = 0;
    else if (!this.byEdits) this.minScore = this.metric === 'jaro-winkler' ? DEFAULT_JARO_SCORE : DEFAULT_SET_SCORE;
    else this.maxEdits = this.capsWords ? 0 : defaultEdits(this.points.length);
    const { items, length } = this.words;
    for (let i = 0; this.capsWords && i < length; i += 2) this.maxEdits += defaultEdits(items[i + 1] - items[i]);
  }

  private findParts(): void {
    const { words } = this;
    if (this.byWords || this.match === 'ranked') {
      checkQueryWords((this.byWords ? findWords : findTerms)(this.points, words), this.match);
    } else {
      words.items[0] = 0;
      words.items[1] = this.points.length;
      words.length = 2;
    }
    this.length = 0;
    for (let i = 0; i < words.length; i += 2) this.length += words.items[i + 1] - words.items[i];
  }

  bind(segment: Segment): void {
    const { alphabet } = segment.rows.text;
    const { letterClasses } = segment.sections;
    if (this.codes.length < this.length) this.codes = new Uint8Array(2 * this.length);
    const { codes, words } = this;
    const points = this.points.items;
    let signature = 0;
    for (let word = 0, count = 0; word < words.length; word += 2) {
      for (let i = words.items[word], stop = words.items[word + 1]; i < stop; i++) {
        const code = alphabet.codeOf(points[i]);
        codes[count++] = code;
        signature |= 1 << letterClasses[code];
      }
    }
    this.signature = signature;
    this.signaturesTested = false;
    this.counted.length = 0;
    if (this.metric === 'tfidf') this.vector.weigh(segment, this.gramSet.table);
  }

  /** The length that a distance is scored against: the longer text's, or the query's when it matches only a part. */
  scoredLength(rowLength: number): number {
    return this.match === 'whole' ? Math.max(this.length, rowLength) : this.length;
  }

  /** The most edits at which a row of this length matches. It never falls as the length grows. */
  editsAllowed(rowLength: number): number {
    return editsAllowed(this.maxEdits, this.minScore, this.scoredLength(rowLength));
  }

  /** The fewest letters that a match of this length has in common with it. */
  lettersNeeded(rowLength: number): number {
    if (!this.byEdits) return matchesNeeded(this.minScore, this.length, rowLength);
    return this.scoredLength(rowLength) - this.editsAllowed(rowLength);
  }

  /** The grams before this one hold start marks, which a match need not have. */
  get firstUsableGram(): number {
    return this.match === 'whole' || this.match === 'prefix' ? 0 : this.q - 1;
  }

  /** The grams from this one on hold end marks, which only a match of the whole row must have. */
  get usableGramEnd(): number {
    return this.match === 'whole' ? this.gramCount : this.points.length;
  }
}
