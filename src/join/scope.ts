/** A join knows its one bound before it builds its index, so it builds only what that bound needs. */
import { UNSET } from '../filter/query.js';
import { sharedBytes } from '../indexer/parts.js';
import type { Scope } from '../indexer/sections.js';
import { IntList } from '../int-list.js';
import { isEditMetric } from '../metrics/names.js';
import { leastSizeRatio } from '../metrics/scores.js';
import { DEFAULT_Q, pad } from '../text/grams.js';
import { readPoints } from '../text/points.js';
import { countGrams, RARITY_SLOTS } from '../text/rare-grams.js';
import type { JoinRules } from './options.js';
import type { Side } from './side.js';

/** Rows read to estimate the mean length. */
const LENGTH_SAMPLE = 1000;
/** Characters read to tell rare grams from common ones. */
const RARITY_SAMPLE = 3_000_000;
/** About the most of their prefixes that unrelated texts share, beyond a word or two. The threshold is set above that. */
const CHANCE_SHARE = 0.08;
/** Shorter texts have too few grams for a prefix to save much. */
const LONG_TEXT = 200;
/** With less shared than this, a prefix is most of the text. */
const MIN_SHARED_PART = 0.5;

function* sample({ count, textOf }: Side, wanted: number): Generator<string> {
  const samples = Math.min(count, Math.ceil(wanted));
  for (let i = 0; i < samples; i++) yield textOf(Math.floor((i * count) / samples));
}

/** Longer texts share more short grams by chance. But a match must keep some grams, so many edits call for short ones. */
function chooseQ({ criteria }: JoinRules, meanLength: number): number {
  if (meanLength < 40) return DEFAULT_Q;
  const edits = criteria.maxEdits === UNSET ? meanLength / criteria.minScore - meanLength : criteria.maxEdits;
  const room = Math.floor((0.8 * meanLength) / (edits + 1)) - (criteria.metric === 'osa' ? 1 : 0);
  return Math.max(2, Math.min(meanLength < LONG_TEXT ? 4 : 5, room));
}

function sampleCounts(texts: Iterable<string>, { normalize }: JoinRules, q: number): Uint8Array {
  const [points, padded, counts] = [new IntList(), new IntList(), sharedBytes(RARITY_SLOTS)];
  for (const text of texts) {
    const count = pad(readPoints(text, normalize, points), q, padded);
    countGrams(padded.items, count, q, counts);
  }
  return counts;
}

export function chooseScope(side: Side, rules: JoinRules): { q: number; scope: Scope } {
  const { metric, maxEdits, minScore } = rules.criteria;
  const lengths = Array.from(sample(side, LENGTH_SAMPLE), ({ length }) => length);
  const meanLength = lengths.reduce((sum, length) => sum + length / lengths.length, 0);
  const q = rules.q ?? chooseQ(rules, meanLength);
  if (isEditMetric(metric)) return { q, scope: { oneEdit: maxEdits === 0 || maxEdits === 1 } };
  if (metric === 'tfidf') return { q, scope: { gramsOnly: true } };
  const sharedPart = leastSizeRatio(metric, minScore);
  if (meanLength < LONG_TEXT || sharedPart < MIN_SHARED_PART) return { q, scope: {} };
  const counts = sampleCounts(sample(side, RARITY_SAMPLE / meanLength), rules, q);
  const threshold = Math.ceil(2 * q + CHANCE_SHARE * (1 - sharedPart) * meanLength);
  return { q, scope: { order: { counts, sharedPart, threshold } } };
}
