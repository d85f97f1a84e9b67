import { checkChoice, conflict } from '../../support/checks.js';

export const EDIT_METRICS = ['levenshtein', 'osa'] as const;
export const SET_METRICS = ['jaccard', 'dice', 'cosine', 'overlap'] as const;
/** Every value of the `metric` option, the default first. */
export const METRICS = [...EDIT_METRICS, ...SET_METRICS, 'tfidf', 'jaro-winkler'] as const;
/** The values of the `match` option that have a bound, the default first; and all that a search takes. */
export const MATCH_MODES = ['whole', 'prefix', 'substring', 'words', 'typeahead'] as const;
export const SEARCH_MODES = [...MATCH_MODES, 'ranked'] as const;

/** `levenshtein` counts insertions, deletions and substitutions; `osa` also counts a swap of neighbours as one edit. */
export type EditMetric = (typeof EDIT_METRICS)[number];
export type SetMetric = (typeof SET_METRICS)[number];
/** An edit distance, Jaro-Winkler, or a similarity of the two sets of distinct grams. Under `tfidf`, rarer grams count for more. */
export type Metric = EditMetric | SetMetric | 'tfidf' | 'jaro-winkler';
/**
 * What the query is compared with: the whole row, its best prefix or substring, or in any order its words or their beginnings.
 * `ranked` is no bound: it gives the rows that account for most of the query.
 */
export type MatchMode = (typeof SEARCH_MODES)[number];

export function isEditMetric(metric: Metric): metric is EditMetric {
  return metric === 'levenshtein' || metric === 'osa';
}

export function byWords(match: MatchMode): boolean {
  return match === 'words' || match === 'typeahead';
}

export function checkMatch(given: unknown, metric: Metric): MatchMode {
  const match = checkChoice('match', given, SEARCH_MODES);
  if (isEditMetric(metric) || match === 'whole') return match;
  throw conflict(`${metric} compares only whole texts.`, `Use levenshtein or osa to match by ${match}.`, {
    metric,
    match,
  });
}
