/** The options of a search, and their checking. */
import type { Bitmap } from '../bitmaps/ewah/bitmap.js';
import { checkBitmap } from '../bitmaps/ewah/open.js';
import { ALGORITHMS, type AlgorithmName } from '../bitmaps/threshold/names.js';
import { type Criteria, FILTERS, type FilterMode, FORCED, type ForcedPlans, UNSET } from '../filter/query.js';
import {
  checkBoolean,
  checkChoice,
  checkFraction,
  checkInteger,
  checkOptions,
  checkString,
  conflict,
} from '../support/checks.js';
import { checkTextLength, MAX_TEXT_LENGTH } from '../support/limits.js';
import { checkMatch, isEditMetric, type MatchMode, METRICS, type Metric } from '../text/metrics/names.js';

/**
 * Options of `search`. Give at most one bound. Without one, queries of up to 2 characters get 0 edits, up to 5 get 1,
 * up to 11 get 2 and longer ones 3, and under `typeahead` and `ranked` each word gets its own. Set metrics get a `minScore`
 * of 0.5, and `jaro-winkler` 0.9.
 */
export interface SearchOptions {
  /** The most edits that a match may have; under `ranked`, that each word may. */
  maxEdits?: number;
  /** The lowest score that a match may have, from 0 to 1. */
  minScore?: number;
  /** The most matches to return. Default: all for `search`, but 10 for `nearest` and under `ranked`. */
  limit?: number;
  /** Default `levenshtein`. */
  metric?: Metric;
  /** Default `whole`. The others need an edit metric. */
  match?: MatchMode;
  /** Whether the numbers in a match must be those of the query, leading zeros aside. Default false. */
  exactNumbers?: boolean;
  /** Look only among these ids. */
  within?: Bitmap;
  /** Default `hybrid`. It changes the time, never the answer. */
  algorithm?: AlgorithmName;
  /** Default `planned`. It changes the time, never the answer. */
  filter?: FilterMode;
}

/** Options of `nearest`, which has no bound unless it is given one. */
export interface NearestOptions extends SearchOptions {}

export interface Request extends Criteria {
  limit: number;
  within: Bitmap | undefined;
}

export const NO_LIMIT = 2 ** 29;
export const DEFAULT_LIMIT = 10;
export const SEARCH_OPTIONS = [
  'maxEdits',
  'minScore',
  'limit',
  'metric',
  'match',
  'exactNumbers',
  'within',
  'algorithm',
  'filter',
];

export function checkQuery(query: unknown): string {
  if (typeof query === 'string' && query.length <= MAX_TEXT_LENGTH) return query;
  return checkTextLength('the query', checkString('The query', query));
}

/** Checks the options that searches and joins share. */
export function checkCriteria(options: SearchOptions & { [FORCED]?: ForcedPlans }): Request {
  const { maxEdits, minScore, within, exactNumbers } = options;
  const metric = checkChoice('metric', options.metric, METRICS);
  const match = checkMatch(options.match, metric);
  const { limit = match === 'ranked' ? DEFAULT_LIMIT : undefined } = options;
  if (maxEdits !== undefined && minScore !== undefined) {
    throw conflict('maxEdits and minScore cannot be used together.', 'Give one of them.', { maxEdits, minScore });
  }
  if (!isEditMetric(metric) && maxEdits !== undefined) {
    throw conflict(`${metric} counts no edits.`, 'Bound it by a minimum score instead.', { metric, maxEdits });
  }
  return {
    metric,
    match,
    maxEdits: maxEdits === undefined ? UNSET : checkInteger('maxEdits', maxEdits, 0),
    minScore: minScore === undefined ? UNSET : checkFraction('minScore', minScore),
    algorithm: checkChoice('algorithm', options.algorithm, ALGORITHMS),
    filter: checkChoice('filter', options.filter, FILTERS),
    exactNumbers: exactNumbers !== undefined && checkBoolean('exactNumbers', exactNumbers),
    topTier: 0,
    forced: options[FORCED],
    limit: limit === undefined || limit === Number.POSITIVE_INFINITY ? NO_LIMIT : checkInteger('limit', limit, 0),
    within: within === undefined ? undefined : checkBitmap('within', within),
  };
}

export function checkSearchOptions(options: SearchOptions, known: readonly string[] = SEARCH_OPTIONS): Request {
  checkOptions(options, known);
  return checkCriteria(options);
}

export function checkNearestOptions(options: NearestOptions): Request {
  const request = checkSearchOptions(options);
  return options.limit === undefined ? { ...request, limit: DEFAULT_LIMIT } : request;
}

/** The options of the last search that `checkRepeated` passed, and what came of them. */
let last: { options: SearchOptions; request: Readonly<Request> } | undefined;

/** Like `checkSearchOptions`. Programs search again and again with one bound, and checking it would take a fifth of a first lookup. */
export function checkRepeated(options: SearchOptions & { [FORCED]?: ForcedPlans }): Readonly<Request> {
  checkOptions(options, SEARCH_OPTIONS);
  const { maxEdits, minScore, limit, metric, match, exactNumbers, within, algorithm, filter } = options;
  if (
    within !== undefined ||
    exactNumbers !== undefined ||
    algorithm !== undefined ||
    filter !== undefined ||
    FORCED in options
  )
    return checkCriteria(options);
  const before = last?.options;
  if (
    before === undefined ||
    before.maxEdits !== maxEdits ||
    before.minScore !== minScore ||
    before.limit !== limit ||
    before.metric !== metric ||
    before.match !== match
  )
    last = { request: checkCriteria(options), options: { maxEdits, minScore, limit, metric, match } };
  return (last as NonNullable<typeof last>).request;
}
