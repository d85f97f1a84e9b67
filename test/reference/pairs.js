import { normalize } from '../../dist/src/text/normalize.js';
import { compare, isEditMetric, isWithin, weightsAmong, wordsOf } from './metrics.js';
import { scan } from './scan.js';
import { prepared } from './text.js';

function withDefaults(options) {
  const {
    metric = 'levenshtein',
    maxEdits,
    minScore = isEditMetric(metric) ? 0.85 : metric === 'jaro-winkler' ? 0.9 : 0.8,
  } = options;
  return { normalize: 'fold', ...options, metric, minScore: maxEdits === undefined ? minScore : undefined };
}

/** Adds the weights that tfidf gives to grams, when these are all the texts. */
function withWeights(options, texts) {
  const keys = texts.map((text) => prepared(text, options.normalize, options.replace));
  return { ...options, weightOf: weightsAmong(keys, options) };
}

/** The text with fewer words is the query, or else the longer one. With as many, each needs the other's numbers. */
function byWords(a, b, options) {
  const [x, y] = [a, b].map(wordsOf);
  const [query, row] = (x.length - y.length || y.flat().length - x.flat().length) <= 0 ? [a, b] : [b, a];
  if (x.length === y.length && compare(row, query, options).distance === Infinity) return { distance: Infinity };
  return compare(query, row, options);
}

/** Compares every left text with every right text, or with those that are `wanted`. */
export function allPairs(lefts, rights, given, wanted = () => true) {
  const options = withDefaults(given);
  const key = (text) => normalize(text, options.normalize);
  const isBlank = (text) => text.trim() === '' || (options.normalize === 'compact' && key(text) === '');
  const rowsOf = (texts, blocks = options.blocks) =>
    texts.map((text, id) => ({
      text: prepared(text, options.normalize, options.replace),
      block: blocks && key(blocks[id]),
      isOut: (options.ignoreBlank && isBlank(text)) || blocks?.[id].trim() === '',
    }));
  const others = rowsOf(rights, options.rightBlocks);
  return rowsOf(lefts, options.leftBlocks).flatMap((a, left) =>
    others.flatMap((b, right) => {
      if (a.isOut || b.isOut || a.block !== b.block || !wanted(left, right)) return [];
      const { score, distance } = (options.match === 'words' ? byWords : compare)(a.text, b.text, options);
      return isWithin({ score, distance }, options)
        ? [{ left, right, score, ...(distance !== undefined && { distance }) }]
        : [];
    }),
  );
}

export const selfPairs = (texts, options) =>
  allPairs(texts, texts, withWeights(options, texts), (left, right) => left < right);

export function keptPairs(lefts, rights, unweighted) {
  const given = withWeights(unweighted, [...lefts, ...rights]);
  const pairs = allPairs(lefts, rights, given);
  if (given.keep === 'best') {
    const options = withDefaults(given);
    return lefts.flatMap((text, left) => {
      const own = pairs.filter((pair) => pair.left === left);
      const [best] = scan(rights, text, { ...options, within: new Set(own.map(({ right }) => right)) }, options);
      return own.filter(({ right }) => right === best.id);
    });
  }
  if (given.keep !== 'one-to-one') return pairs;
  const kept = [];
  for (const pair of pairs.toSorted((a, b) => b.score - a.score)) {
    if (kept.every(({ left, right }) => left !== pair.left && right !== pair.right)) kept.push(pair);
  }
  return kept.sort((a, b) => a.left - b.left);
}

export function groupsOf(texts, options) {
  const pairs = selfPairs(texts, options);
  const partners = (id) =>
    pairs.filter(({ left, right }) => left === id || right === id).map(({ left, right }) => left + right - id);
  const taken = new Set();
  return texts.flatMap((_, representative) => {
    if (taken.has(representative)) return [];
    const members = new Set([representative]);
    for (const id of options.linkage === 'center' ? [representative] : members) {
      for (const partner of partners(id)) if (!taken.has(partner)) members.add(partner);
    }
    for (const id of members) taken.add(id);
    return members.size > 1 ? [{ ids: [...members].sort((a, b) => a - b), representative }] : [];
  });
}
