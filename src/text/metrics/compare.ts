/** Comparing two strings, without an index. */
import { distance as unitLevenshtein } from 'fastest-levenshtein';
import { checkChoice, checkInteger, checkOptions, checkString, conflict } from '../../support/checks.js';
import { IntList } from '../../support/int-list.js';
import { checkTextLength } from '../../support/limits.js';
import { checkQ } from '../grams.js';
import { NORMALIZE_MODES, type NormalizeMode, normalize } from '../normalize.js';
import { pointsOf } from '../points.js';
import { findWords } from '../words.js';
import { LONGEST_KEPT, pointDistance } from './banded.js';
import { byWords, checkMatch, EDIT_METRICS, type EditMetric, type MatchMode, METRICS, type Metric } from './names.js';
import { PairScorer } from './pair-scorer.js';
import { ANY_DISTANCE, editScore } from './scores.js';
import { checkQueryWords, WordPairs } from './word-pairs.js';

/** Options of `distance`. */
export interface DistanceOptions {
  /** Default `levenshtein`. */
  metric?: EditMetric;
  /** It stops once the distance is sure to be more than this, and gives `maxEdits + 1`. */
  maxEdits?: number;
  /** Default `none`: the strings are compared as they are. */
  normalize?: NormalizeMode;
}

/** Options of `similarity`. */
export interface SimilarityOptions {
  /** Default `levenshtein`. `tfidf` is refused, because its weights come from the rows of an index. */
  metric?: Metric;
  /** Default `whole`. With the others, which need an edit metric, `a` is a query and `b` the row that it is looked for in. */
  match?: Exclude<MatchMode, 'ranked'>;
  /** The gram length, for set metrics. Default 3. */
  q?: number;
  /** Default `none`: the strings are compared as they are. */
  normalize?: NormalizeMode;
}

const SURROGATE = /[\ud800-\udfff]/;
/** Beyond this length, the banded kernel's widening search beats filling the whole table. */
const FULL_TABLE_LENGTH = 4096;
/** Up to this length a column of the table is one machine word, and stopping early saves less than it costs. */
const ONE_WORD_LENGTH = 32;

const keptScorer = /* @__PURE__ */ new PairScorer();

/** Levenshtein distance in code points. fastest-levenshtein counts UTF-16 units, so it gets no surrogates. */
export function levenshtein(a: string, b: string): number {
  if (Math.min(a.length, b.length) > FULL_TABLE_LENGTH || SURROGATE.test(a) || SURROGATE.test(b)) {
    return pointDistance(pointsOf(a, 'none'), pointsOf(b, 'none'), false);
  }
  return unitLevenshtein(a, b);
}

function prepare(a: string, b: string, mode: NormalizeMode | undefined): string[] {
  const checked = checkChoice('normalize', mode === undefined ? 'none' : mode, NORMALIZE_MODES);
  return [checkString('a', a), checkString('b', b)].map((text) => normalize(checkTextLength('a text', text), checked));
}

/** The number of edits, in Unicode code points, that turn one string into the other. */
export function distance(a: string, b: string, options: DistanceOptions = {}): number {
  checkOptions(options, ['metric', 'maxEdits', 'normalize']);
  const metric = checkChoice('metric', options.metric, EDIT_METRICS);
  const bound = options.maxEdits === undefined ? ANY_DISTANCE : checkInteger('maxEdits', options.maxEdits, 0);
  const [left, right] = prepare(a, b, options.normalize);
  const isCheap = bound === ANY_DISTANCE || Math.max(left.length, right.length) <= ONE_WORD_LENGTH;
  if (metric === 'levenshtein' && isCheap) return Math.min(bound + 1, levenshtein(left, right));
  return Math.min(bound + 1, pointDistance(pointsOf(left, 'none'), pointsOf(right, 'none'), metric === 'osa', bound));
}

/** A search's score for a part of the row, or for its words. A row with fewer words than the query scores 0. */
function partScore(query: IntList, row: IntList, match: MatchMode, swaps: boolean): number {
  if (!byWords(match)) return editScore(pointDistance(query, row, swaps, ANY_DISTANCE, match), query.length);
  const words = checkQueryWords(findWords(query, new IntList()), match);
  const length = words.view().reduce((sum, bound, at) => sum + (at % 2 === 0 ? -bound : bound), 0);
  const asked = { points: query, words, match, capsWords: false, topTier: 0 };
  return length === 0 ? 0 : editScore(new WordPairs().measure(asked, row, length, swaps), length);
}

/** How alike two strings are, from 0 to 1: the score that a search would give. */
export function similarity(a: string, b: string, options: SimilarityOptions = {}): number {
  checkOptions(options, ['metric', 'match', 'q', 'normalize']);
  const metric = checkChoice('metric', options.metric, METRICS);
  const match = checkMatch(options.match, metric);
  if (match === 'ranked')
    throw conflict(
      'ranked weighs words by how many rows have them, so it cannot compare two strings alone.',
      'Search an index with it, or use words.',
      { match },
    );
  if (metric === 'tfidf') {
    const remedy = 'Search an index with it, or use cosine, which is the same without weights.';
    throw conflict('tfidf weighs grams by how many rows have them, so it cannot compare two strings alone.', remedy, {
      metric,
    });
  }
  const q = checkQ(options.q);
  const [left, right] = prepare(a, b, options.normalize).map((text) => pointsOf(text, 'none'));
  if (match !== 'whole') return partScore(left, right, match, metric === 'osa');
  const scorer = left.length + right.length > LONGEST_KEPT ? new PairScorer() : keptScorer;
  return scorer.score(left, right, metric, q, ANY_DISTANCE, 0);
}
