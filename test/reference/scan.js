import { normalize } from '../../dist/src/text/normalize.js';
import { compare, editDistance, isEditMetric, isWithin, weightsAmong } from './metrics.js';

/** What a search must return: every row compared, then sorted. `texts` has holes where rows were removed. */
export function scan(texts, query, options = {}, { q = 3, normalize: mode = 'fold', weights = [] } = {}) {
  const key = normalize(query, mode);
  const bound = { ...options };
  if (bound.maxEdits === undefined && bound.minScore === undefined) {
    if (isEditMetric(options.metric ?? 'levenshtein'))
      bound.maxEdits = [2, 5, 11, Infinity].findIndex((most) => [...key].length <= most);
    else bound.minScore = 0.5;
  }
  const composed = (text) => [...(mode === 'none' ? text : text.normalize('NFC'))];
  const live = texts.flatMap((text) => [normalize(text, mode)]);
  const { weightOf = weightsAmong(live, { ...options, q }) } = options;
  const found = texts.flatMap((text, id) => {
    if (options.within !== undefined && !options.within.has(id)) return [];
    const result = compare(key, normalize(text, mode), { ...options, q, weightOf });
    if (!isWithin(result, bound)) return [];
    const { distance, score, unpaired } = result;
    const closeness = editDistance(composed(query), composed(text));
    const keys = [
      bound.maxEdits === undefined ? -score : distance,
      unpaired,
      result.osa(),
      -(weights[id] ?? 0),
      closeness,
      id,
    ];
    return [{ keys, match: { id, text, score, ...(distance !== undefined && { distance }) } }];
  });
  found.sort((a, b) => a.keys.map((key, i) => key - b.keys[i]).find((difference) => difference !== 0));
  return found.slice(0, options.limit).map(({ match }) => match);
}

export function scanNearest(texts, query, options, settings) {
  const bound = isEditMetric(options.metric ?? 'levenshtein') ? { maxEdits: 1e9 } : { minScore: 0 };
  return scan(texts, query, { limit: 10, ...options, ...bound }, settings);
}
