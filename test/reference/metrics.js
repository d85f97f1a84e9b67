import { remembered } from './remembered.js';
import { gramWeights, weightedCosine } from './tfidf.js';

function codesOf(characters) {
  const codes = [];
  for (const character of characters) codes.push(character.codePointAt(0));
  return codes;
}

/** The textbook table, over arrays of characters. Only its last three rows are kept. */
export function editDistance(a, b, swaps = false, match = 'whole') {
  const [x, y] = [codesOf(a), codesOf(b)];
  let [twoUp, up, row] = [[], [], []];
  for (let j = 0; j <= y.length; j++) row[j] = match === 'substring' ? 0 : j;
  for (let i = 1; i <= x.length; i++) {
    [twoUp, up, row] = [up, row, twoUp];
    row[0] = i;
    for (let j = 1; j <= y.length; j++) {
      row[j] = Math.min(up[j] + 1, row[j - 1] + 1, up[j - 1] + (x[i - 1] === y[j - 1] ? 0 : 1));
      if (swaps && i > 1 && j > 1 && x[i - 1] === y[j - 2] && x[i - 2] === y[j - 1])
        row[j] = Math.min(row[j], twoUp[j - 2] + 1);
    }
  }
  return match === 'whole' ? row[y.length] : Math.min(...row);
}

export const wordsOf = (text) => (text.match(/[\p{L}\p{N}\p{M}]+/gu) ?? []).map((word) => [...word]);

export const defaultEdits = (characters) => [2, 5, 11, Infinity].findIndex((most) => characters.length <= most);

/** Tries every set of query words against every beginning of the row. */
export function leastPairing(queryWords, rowWords, costOf) {
  if (queryWords.length === 0) return Infinity;
  let least = Array.from({ length: 1 << queryWords.length }, (_, paired) => (paired === 0 ? 0 : Infinity));
  for (const rowWord of rowWords) {
    const costs = queryWords.map((word) => costOf(word, rowWord));
    least = least.map((skipped, paired, before) =>
      Math.min(skipped, ...costs.map((cost, i) => (paired & (1 << i) ? before[paired ^ (1 << i)] + cost : Infinity))),
    );
  }
  return least.at(-1);
}

/** The edits to a word's best beginning, and a 64th more if the whole word is not as close. */
export function typedCost(word, rowWord, swaps, capped) {
  const edits = editDistance(word, rowWord, swaps, 'prefix');
  if (capped && edits > defaultEdits(word)) return Infinity;
  return edits + (editDistance(word, rowWord, swaps) > edits ? 1 / 64 : 0);
}

export function jaroWinkler(a, b) {
  const reach = Math.max(0, Math.floor(Math.max(a.length, b.length) / 2) - 1);
  const taken = [];
  const ours = a.filter((character, i) => {
    const j = b.findIndex((other, at) => other === character && Math.abs(at - i) <= reach && !taken[at]);
    if (j >= 0) taken[j] = true;
    return j >= 0;
  });
  const m = ours.length;
  if (m === 0) return Number(a.length + b.length === 0);
  const swapped = Math.floor(b.filter((_, j) => taken[j]).filter((character, i) => character !== ours[i]).length / 2);
  const jaro = (m / a.length + m / b.length + (m - swapped) / m) / 3;
  const prefix = [0, 1, 2, 3, 4].findIndex((i) => i === 4 || a[i] === undefined || a[i] !== b[i]);
  return jaro > 0.7 ? jaro + prefix * 0.1 * (1 - jaro) : jaro;
}

function hasNumbers(query, row, match) {
  const [own, others] = [query, row].map((text) => (text.match(/\d+/g) ?? []).map(BigInt));
  return match === 'whole' ? own.join() === others.join() : own.every((number) => others.includes(number));
}

/** The marks that pad a text are no characters, and no test has them in one. */
export const gramSet = remembered((text, q) => {
  const padded = [...Array(q - 1).fill('\u{10fffe}'), ...text, ...Array(q - 1).fill('\u{10ffff}')];
  return new Set(Array.from({ length: padded.length - q + 1 }, (_, i) => padded.slice(i, i + q).join('')));
});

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
  metric === 'tfidf' ? gramWeights(texts.map((text) => gramSet(text, q))) : undefined;

/** Compares two normalized texts. */
export function compare(
  query,
  row,
  { metric = 'levenshtein', match = 'whole', q = 3, weightOf, exactNumbers, maxEdits, minScore },
) {
  const [a, b] = [[...query], [...row]];
  if (exactNumbers && !hasNumbers(query, row, match)) return { distance: Infinity };
  if (metric === 'jaro-winkler') return { score: jaroWinkler(a, b), unpaired: 0, osa: () => editDistance(a, b, true) };
  if (!isEditMetric(metric)) {
    const sets = [gramSet(query, q), gramSet(row, q)];
    return {
      score: metric === 'tfidf' ? weightedCosine(...sets, weightOf) : setSimilarity(metric, ...sets),
      unpaired: 0,
      osa: () => editDistance(a, b, true),
    };
  }
  const words = match === 'words' || match === 'typeahead';
  const capped = maxEdits === undefined && minScore === undefined;
  const costOf = (swaps) => (x, y) => (match === 'words' ? editDistance(x, y, swaps) : typedCost(x, y, swaps, capped));
  const measure = (swaps) =>
    words ? leastPairing(wordsOf(query), wordsOf(row), costOf(swaps)) : editDistance(a, b, swaps, match);
  const cost = measure(metric === 'osa');
  const distance = Math.floor(cost);
  const length = words ? wordsOf(query).flat().length : match === 'whole' ? Math.max(a.length, b.length) : a.length;
  return {
    distance,
    partial: cost - distance,
    score: distance === 0 ? 1 : Math.max(0, (length - distance) / length),
    unpaired: words ? wordsOf(row).length - wordsOf(query).length : 0,
    osa: () => Math.floor(measure(true)),
  };
}

export function isWithin({ distance, score }, { maxEdits, minScore }) {
  if (distance === Infinity) return false;
  return maxEdits === undefined ? score >= minScore - 1e-12 : distance <= maxEdits;
}
