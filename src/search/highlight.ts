/** Finds the characters of a row that account for a match, in the normalized text, and maps them back to the original. */
import diff from 'fast-diff';
import type { Query } from '../filter/query.js';
import { IntList } from '../int-list.js';
import { banded, Span } from '../metrics/banded.js';
import { ANY_DISTANCE } from '../metrics/scores.js';
import { wordPairs } from '../metrics/word-pairs.js';
import { NO_GRAM } from '../text/gram-table.js';
import { pad } from '../text/grams.js';
import type { NormalizeMode } from '../text/normalize.js';
import { traceOrigins } from '../text/origins.js';
import { textOf } from '../text/points.js';

/** Part of a text, in UTF-16 units: `text.slice(start, end)`. */
export interface TextRange {
  start: number;
  end: number;
}

function spanOf(points: Int32Array): Span {
  return new Span().set(points, 0, points.length);
}

function commonCharacters(query: Query, row: IntList): TextRange[] {
  const ranges: TextRange[] = [];
  let at = 0;
  for (const [change, text] of diff(textOf(query.points.view()), textOf(row.view()))) {
    if (change === diff.DELETE) continue;
    const start = at;
    at = Math.min(row.length, at + [...text].length);
    if (change === diff.EQUAL) ranges.push({ start, end: at });
  }
  return ranges;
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
  if (wordPairs.measure(query.points, query.words, row, ANY_DISTANCE, query.swaps) > ANY_DISTANCE) return [];
  const { items, length } = wordPairs.rowWords;
  const words = Array.from({ length: length / 2 }, (_, j) => ({ start: items[2 * j], end: items[2 * j + 1] }));
  return words.filter((_, j) => wordPairs.isPaired(j));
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
  if (!query.byEdits) return sharedGrams(query, row);
  if (query.match === 'words') return pairedWords(query, row);
  return query.match === 'whole' ? commonCharacters(query, row) : bestPart(query, row);
}

export function highlight(query: Query, text: string, mode: NormalizeMode): TextRange[] {
  const { points, starts, ends } = traceOrigins(text, mode);
  const ranges: TextRange[] = [];
  for (const { start, end } of matchedParts(query, points)) {
    if (start >= end) continue;
    const last = ranges.at(-1);
    if (last !== undefined && starts.items[start] <= last.end) last.end = ends.items[end - 1];
    else ranges.push({ start: starts.items[start], end: ends.items[end - 1] });
  }
  return ranges;
}
