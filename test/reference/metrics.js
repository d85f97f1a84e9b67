import { gramWeights, weightedCosine } from './tfidf.js';

/** The textbook table, over arrays of characters. */
export function editDistance(a, b, swaps = false, match = 'whole') {
  const table = [Array.from({ length: b.length + 1 }, (_, j) => (match === 'substring' ? 0 : j))];
  for (let i = 1; i <= a.length; i++) {
    table[i] = [i];
    for (let j = 1; j <= b.length; j++) {
      let best = Math.min(
        table[i - 1][j] + 1,
        table[i][j - 1] + 1,
        table[i - 1][j - 1] + (a[i - 1] === b[j - 1] ? 0 : 1),
      );
      if (swaps && i > 1 && j > 1 && a[i - 1] === b[j - 2] && a[i - 2] === b[j - 1]) {
        best = Math.min(best, table[i - 2][j - 2] + 1);
      }
      table[i][j] = best;
    }
  }
  return match === 'whole' ? table[a.length][b.length] : Math.min(...table[a.length]);
}

export const wordsOf = (text) => (text.match(/[\p{L}\p{N}\p{M}]+/gu) ?? []).map((word) => [...word]);

/** Tries every set of query words against every beginning of the row. */
export function wordDistance(queryWords, rowWords, swaps) {
  if (queryWords.length === 0) return Infinity;
  let least = Array.from({ length: 1 << queryWords.length }, (_, paired) => (paired === 0 ? 0 : Infinity));
  for (const rowWord of rowWords) {
    const costs = queryWords.map((word) => editDistance(word, rowWord, swaps));
    least = least.map((skipped, paired, before) =>
      Math.min(skipped, ...costs.map((cost, i) => (paired & (1 << i) ? before[paired ^ (1 << i)] + cost : Infinity))),
    );
  }
  return least.at(-1);
}

export function gramSet(text, q) {
  const padded = [...Array(q - 1).fill('start'), ...text, ...Array(q - 1).fill('end')];
  return new Set(Array.from({ length: padded.length - q + 1 }, (_, i) => JSON.stringify(padded.slice(i, i + q))));
}

export const sharedGrams = (a, b) => [...a].filter((gram) => b.has(gram)).length;

export function setSimilarity(metric, a, b) {
  if (a.size === 0 || b.size === 0) return a.size === b.size ? 1 : 0;
  const shared = sharedGrams(a, b);
  return {
    jaccard: shared / (a.size + b.size - shared),
    dice: (2 * shared) / (a.size + b.size),
    cosine: Math.sqrt(shared ** 2 / (a.size * b.size)),
    overlap: shared / Math.min(a.size, b.size),
  }[metric];
}

export const isEditMetric = (metric) => metric === 'levenshtein' || metric === 'osa';

/** Under tfidf, the weights that these normalized texts give to grams. */
export const weightsAmong = (texts, { metric, q = 3 }) =>
  metric === 'tfidf' ? gramWeights(texts.map((text) => gramSet([...text], q))) : undefined;

/** Compares two normalized texts. */
export function compare(query, row, { metric = 'levenshtein', match = 'whole', q = 3, weightOf }) {
  const [a, b] = [[...query], [...row]];
  if (!isEditMetric(metric)) {
    const sets = [gramSet(a, q), gramSet(b, q)];
    return {
      score: metric === 'tfidf' ? weightedCosine(...sets, weightOf) : setSimilarity(metric, ...sets),
      unpaired: 0,
      osa: () => editDistance(a, b, true),
    };
  }
  const words = match === 'words';
  const measure = (swaps) =>
    words ? wordDistance(wordsOf(query), wordsOf(row), swaps) : editDistance(a, b, swaps, match);
  const distance = measure(metric === 'osa');
  const length = words ? wordsOf(query).flat().length : match === 'whole' ? Math.max(a.length, b.length) : a.length;
  return {
    distance,
    score: distance === 0 ? 1 : Math.max(0, (length - distance) / length),
    unpaired: words ? wordsOf(row).length - wordsOf(query).length : 0,
    osa: () => measure(true),
  };
}

export function isWithin({ distance, score }, { maxEdits, minScore }) {
  if (distance === Infinity) return false;
  return maxEdits === undefined ? score >= minScore - 1e-12 : distance <= maxEdits;
}
