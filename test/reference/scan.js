import { compare, defaultEdits, editDistance, isEditMetric, isWithin, weightsAmong } from './metrics.js';
import { prepared } from './text.js';

/** What a search must return: every row compared, then sorted. `texts` has holes where rows were removed. */
export function scan(
  texts,
  query,
  options = {},
  { q = 3, normalize: mode = 'fold', weights = [], replace, transliterate } = {},
) {
  const normalize = (text) => prepared(text, mode, replace, transliterate);
  const key = normalize(query);
  const bound = { ...options };
  if (bound.maxEdits === undefined && bound.minScore === undefined) {
    if (isEditMetric(options.metric ?? 'levenshtein'))
      bound.maxEdits = options.match === 'typeahead' ? 1e9 : defaultEdits([...key]);
    else bound.minScore = options.metric === 'jaro-winkler' ? 0.9 : 0.5;
  }
  const composed = (text) => [...(mode === 'none' ? text : text.normalize('NFC'))];
  const live = texts.flatMap((text) => [normalize(text)]);
  const { weightOf = weightsAmong(live, { ...options, q }) } = options;
  const found = texts.flatMap((text, id) => {
    if (options.within !== undefined && !options.within.has(id)) return [];
    const result = compare(key, normalize(text), { ...options, q, weightOf });
    if (!isWithin(result, bound)) return [];
    const { distance, score, unpaired } = result;
    const closeness = editDistance(composed(query), composed(text));
    const keys = [
      bound.maxEdits === undefined ? -score : distance,
      result.partial ?? 0,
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
