/** What a column's values show of what it is. No header is read. */
import { BLANK, type Corpus } from './corpus.js';
import type { Features } from './features.js';
import { EXACT, HAS_DIGIT, HAS_LETTER, KNOWN } from './lexicon.js';
import { AMOUNT, DATE, PLACE } from './quantities.js';
import { lettersOf } from './word-cover.js';

/** A share as its logarithm: 0 for one in a hundred thousand or less, and 1 for ten or more. */
export function logShare(share: number): number {
  return Math.min(1, Math.log10(1 + 1e5 * share) / 6) || 0;
}

/** From 0 to 1, and a half at `half`. */
export function saturated(count: number, half: number): number {
  return count / (count + half) || 0;
}

/** The places of some figures: the share of distinct values, how often two are equal, and the share of words with a digit. */
export const DISTINCT = 1;
export const CHANCE_EQUAL = 3;
export const DIGITS = 9;

/** Figures from 0 to 1 about a column of one table. */
export function profileOf(
  { sides, cells, width, values }: Corpus,
  all: Features,
  side: number,
  column: number,
): number[] {
  const { from, to, columns } = sides[side];
  const { partStarts, parts, kinds, keys, valueKinds } = all;
  const counts = new Int32Array(values.length);
  const used: number[] = [];
  let filled = 0;
  for (let row = from; row < to; row++) {
    const value = cells[row * width + column];
    if (value === BLANK) continue;
    filled++;
    if (counts[value]++ === 0) used.push(value);
  }
  const mean = (of: (value: number) => number | boolean): number =>
    used.reduce((sum, value) => sum + counts[value] * Number(of(value)), 0) / filled || 0;
  const wordsOf = (value: number): number => partStarts[value + 1] - partStarts[value];
  const shareOf = (kind: number) => (value: number) => {
    let words = 0;
    for (let at = partStarts[value]; at < partStarts[value + 1]; at++) if (kinds[parts[at]] & kind) words++;
    return words / wordsOf(value);
  };
  const letters = mean((value) => lettersOf(all, keys[value]));
  const { texts, ids } = columns[column];
  const marked = (mark: string): number => {
    const has = texts.map((text) => Number(text.includes(mark)));
    return (
      Math.min(1, ids.reduce((sum, id) => sum + has[id], 0) / ids.reduce((sum, id) => sum + +(texts[id] !== ''), 0)) ||
      0
    );
  };
  return [
    filled / (to - from) || 0,
    used.length / filled || 0,
    mean((value) => counts[value] === 1),
    logShare(mean((value) => counts[value] - 1) / filled),
    saturated(
      mean((value) => counts[value] - 1),
      3,
    ),
    saturated(mean(wordsOf) - 1, 2),
    saturated(letters, 10),
    saturated(
      mean((value) => Math.abs(lettersOf(all, keys[value]) - letters)),
      letters / 8,
    ),
    mean((value) => !(kinds[keys[value]] & HAS_LETTER)),
    ...[HAS_DIGIT, EXACT, KNOWN].map((kind) => mean(shareOf(kind))),
    ...[DATE, AMOUNT, PLACE].map((kind) => mean((value) => valueKinds[value] === kind)),
    marked('@'),
  ].map((figure) => Math.max(0, figure));
}
