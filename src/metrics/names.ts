export const EDIT_METRICS = ['levenshtein', 'osa'] as const;
export const SET_METRICS = ['jaccard', 'dice', 'cosine', 'overlap'] as const;
/** Every value of the `metric` option, the default first. */
export const METRICS = [...EDIT_METRICS, ...SET_METRICS, 'tfidf'] as const;
/** Every value of the `match` option, the default first. */
export const MATCH_MODES = ['whole', 'prefix', 'substring', 'words'] as const;

/** `levenshtein` counts insertions, deletions and substitutions; `osa` also counts a swap of neighbours as one edit. */
export type EditMetric = (typeof EDIT_METRICS)[number];
export type SetMetric = (typeof SET_METRICS)[number];
/** An edit distance, or a similarity of the two sets of distinct grams. Under `tfidf`, rarer grams count for more. */
export type Metric = EditMetric | SetMetric | 'tfidf';
/** What the query is compared with: the whole row, its best prefix or substring, or its words in any order. */
export type MatchMode = (typeof MATCH_MODES)[number];

export function isEditMetric(metric: Metric): metric is EditMetric {
  return metric === 'levenshtein' || metric === 'osa';
}
