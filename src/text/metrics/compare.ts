/** Comparing two strings, without an index. */
import { distance as unitLevenshtein } from 'fastest-levenshtein';
import { checkChoice, checkOptions, checkString, conflict } from '../../support/checks.js';
import { checkTextLength } from '../../support/limits.js';
import { checkQ } from '../grams.js';
import { NORMALIZE_MODES, type NormalizeMode, normalize } from '../normalize.js';
import { pointsOf } from '../points.js';
import { LONGEST_KEPT, pointDistance } from './banded.js';
import { EDIT_METRICS, type EditMetric, METRICS, type Metric } from './names.js';
import { PairScorer } from './pair-scorer.js';
import { ANY_DISTANCE } from './scores.js';

/** Options of `distance`. */
export interface DistanceOptions {
  /** Default `levenshtein`. */
  metric?: EditMetric;
  /** Default `none`: the strings are compared as they are. */
  normalize?: NormalizeMode;
}

/** Options of `similarity`. */
export interface SimilarityOptions {
  /** Default `levenshtein`. `tfidf` is refused, because its weights come from the rows of an index. */
  metric?: Metric;
  /** The gram length, for set metrics. Default 3. */
  q?: number;
  /** Default `none`: the strings are compared as they are. */
  normalize?: NormalizeMode;
}

const SURROGATE = /[\ud800-\udfff]/;
/** Beyond this length, the banded kernel's widening search beats filling the whole table. */
const FULL_TABLE_LENGTH = 4096;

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
  checkOptions(options, ['metric', 'normalize']);
  const metric = checkChoice('metric', options.metric, EDIT_METRICS);
  const [left, right] = prepare(a, b, options.normalize);
  if (metric === 'levenshtein') return levenshtein(left, right);
  return pointDistance(pointsOf(left, 'none'), pointsOf(right, 'none'), true);
}

/** How alike two strings are, from 0 to 1: the score that a search would give. */
export function similarity(a: string, b: string, options: SimilarityOptions = {}): number {
  checkOptions(options, ['metric', 'q', 'normalize']);
  const metric = checkChoice('metric', options.metric, METRICS);
  if (metric === 'tfidf') {
    const remedy = 'Search an index with it, or use cosine, which is the same without weights.';
    throw conflict('tfidf weighs grams by how many rows have them, so it cannot compare two strings alone.', remedy, {
      metric,
    });
  }
  const q = checkQ(options.q);
  const [left, right] = prepare(a, b, options.normalize).map((text) => pointsOf(text, 'none'));
  const scorer = left.length + right.length > LONGEST_KEPT ? new PairScorer() : keptScorer;
  return scorer.score(left, right, metric, q, ANY_DISTANCE, 0);
}
