/** Finds the characters of a row that account for a match, in the normalized text, and maps them back to the original. */
import type { Query } from '../filter/query.js';
import { IntList } from '../support/int-list.js';
import { NO_GRAM } from '../text/gram-table.js';
import { pad } from '../text/grams.js';
import { assignment } from '../text/metrics/assignment.js';
import { banded, Span } from '../text/metrics/banded.js';
import { commonRuns } from '../text/metrics/common-runs.js';
import { ANY_DISTANCE } from '../text/metrics/scores.js';
import { wordAt } from '../text/metrics/word-pairs.js';
import { type TracedText, traceText } from '../text/origins.js';
import type { TextRules } from '../text/points.js';
import { TEXT_MARK, TIER_MARK } from '../text/words.js';
import { rankedParts } from './ranked/ranked-parts.js';

/** Part of a text, in UTF-16 units: `text.slice(start, end)`. */
export interface TextRange {
  start: number;
  end: number;
}

function spanOf(points: Int32Array): Span {
  return new Span().set(points, 0, points.length);
}

function bestPart(query: Query, row: IntList): TextRange[] {
  banded.measure(spanOf(query.points.view()), spanOf(row.view()), ANY_DISTANCE, query.swaps, query.match);
  const { end } = banded;
  if (query.match === 'prefix') return [{ start: 0, end }];
  // Read backwards from its end, the best substring is the best prefix.
  const backwards = spanOf(row.items.slice(0, end).reverse());
  banded.measure(spanOf(query.points.copy().reverse()), backwards, ANY_DISTANCE, query.swaps, 'prefix');
  const range = { start: end - banded.end, end };
  // A space may stand in for an extra character of the query, but it is no part of what the reader looks for.
  const [first, last] = [query.points.items[0], query.points.items[query.length - 1]];
  if (row.items[range.start] === 32 && first !== 32) range.start++;
  if (row.items[range.end - 1] === 32 && last !== 32) range.end--;
  return [range];
}

function pairedWords(query: Query, row: IntList): TextRange[] {
  const { wordPairs } = query;
  const pairs = (capsWords: boolean): boolean => {
    const { points, words, match, topTier } = query;
    return (
      wordPairs.measure({ points, words, match, topTier, capsWords }, row, ANY_DISTANCE, query.swaps) <= ANY_DISTANCE
    );
  };
  // A row that `nearest` found may lie beyond each word's own bound.
  if (!pairs(query.capsWords) && !pairs(false)) return [];
  const ranges: TextRange[] = [];
  for (let i = 0; i < assignment.places.length; i++) {
    const word = wordAt(new Span(), row, wordPairs.rowWords, assignment.places.items[i]);
    if (query.match === 'typeahead')
      banded.measure(wordAt(new Span(), query.points, query.words, i), word, ANY_DISTANCE, query.swaps, 'prefix');
    ranges.push({ start: word.from, end: word.from + (query.match === 'typeahead' ? banded.end : word.length) });
  }
  return ranges.sort((a, b) => a.start - b.start);
}

function matchingCharacters(query: Query, row: IntList): TextRange[] {
  query.jaroWinkler.set(query.points).score(row);
  return Array.from(query.jaroWinkler.matched.view(), (start) => ({ start, end: start + 1 }));
}

function sharedGrams(query: Query, row: IntList): TextRange[] {
  const padded = new IntList();
  const ranges: TextRange[] = [];
  for (let at = 0, count = pad(row, query.q, padded); at < count; at++) {
    if (query.gramSet.table.find(padded.items, at) === NO_GRAM) continue;
    ranges.push({ start: Math.max(0, at - query.q + 1), end: Math.min(row.length, at + 1) });
  }
  return ranges;
}

function matchedParts(query: Query, row: IntList): TextRange[] {
  if (query.match === 'ranked') return rankedParts(query, row);
  if (query.metric === 'jaro-winkler') return matchingCharacters(query, row);
  if (!query.byEdits) return sharedGrams(query, row);
  if (query.byWords) return pairedWords(query, row);
  return query.match === 'whole' ? commonRuns(query.points.view(), row.view()) : bestPart(query, row);
}

/** The parts that lie in a text, which starts at `offset` of the row. */
function inOriginal(parts: TextRange[], { points, starts, ends }: TracedText, offset: number): TextRange[] {
  const ranges: TextRange[] = [];
  for (const part of parts) {
    if (part.start >= part.end || part.start < offset || part.end > offset + points.length) continue;
    const [start, end] = [starts.items[part.start - offset], ends.items[part.end - offset - 1]];
    const last = ranges.at(-1);
    if (last !== undefined && start <= last.end) last.end = end;
    else ranges.push({ start, end });
  }
  return ranges;
}

export function highlight(query: Query, text: string, rules: TextRules): TextRange[] {
  const traced = traceText(text, rules);
  return inOriginal(matchedParts(query, traced.points), traced, 0);
}

/** The ranges in each of a record's texts, whose words are paired as those of one row. */
export function highlightEach(query: Query, texts: string[], tiers: number[], rules: TextRules): TextRange[][] {
  const traced = texts.map((text) => traceText(text, rules));
  const offsets = texts.map(() => 0);
  const joined = query.rowPoints;
  joined.length = 0;
  for (let tier = 0; tier <= query.topTier; tier++, joined.push(TIER_MARK)) {
    traced.forEach(({ points }, i) => {
      if (tiers[i] !== tier) return;
      offsets[i] = joined.length;
      for (let at = 0; at < points.length; at++) joined.push(points.items[at] === TIER_MARK ? 32 : points.items[at]);
      joined.push(TEXT_MARK);
    });
  }
  const parts = matchedParts(query, joined);
  return traced.map((one, i) => inOriginal(parts, one, offsets[i]));
}
