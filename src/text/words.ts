import type { IntList } from '../support/int-list.js';
import { lazyPattern } from '../support/pattern.js';

export const WORD_CHARACTER = lazyPattern(String.raw`[\p{L}\p{N}\p{M}]`, 'u');

/** A character of a script that puts no spaces between its words. */
export const UNSPACED = String.raw`[\p{sc=Han}\p{scx=Hira}\p{scx=Kana}\p{sc=Thai}\p{sc=Laoo}\p{sc=Khmr}\p{sc=Mymr}]`;
const KINDS_OF_POINT = lazyPattern(String.raw`(\p{M})|(\p{N})|(?=\p{L})(${UNSPACED})?`, 'uy');

/** In the row that stands for a record, each of these starts the words of lighter keys: the next tier. */
export const TIER_MARK = 0x1f;
/** In such a row for a ranked search, this parts the texts of one tier. */
export const TEXT_MARK = 0x1e;

/** The kinds of character. One that stands ALONE is a word by itself, with its marks. */
export const [SEPARATOR, MARK, DIGIT, ALONE, LETTER] = [0, 1, 2, 3, 4];

/** Letters, digits and their marks. Everything else separates words. */
export function isWordPoint(point: number): boolean {
  if (point >= 128) return WORD_CHARACTER().test(String.fromCodePoint(point));
  return ((point | 32) >= 97 && (point | 32) <= 122) || (point >= 48 && point <= 57);
}

/** Replaces the list's contents with the start and end of each word. */
export function findWords({ items, length }: IntList, bounds: IntList): IntList {
  bounds.length = 0;
  let inside = false;
  for (let i = 0; i < length; i++) {
    if (isWordPoint(items[i]) === inside) continue;
    bounds.push(i);
    inside = !inside;
  }
  if (inside) bounds.push(length);
  return bounds;
}

export function kindOf(point: number): number {
  if (point < 128) return isWordPoint(point) ? (point > 57 ? LETTER : DIGIT) : SEPARATOR;
  const pattern = KINDS_OF_POINT();
  pattern.lastIndex = 0;
  const found = pattern.exec(String.fromCodePoint(point));
  return found === null ? SEPARATOR : found[1] ? MARK : found[2] ? DIGIT : found[3] ? ALONE : LETTER;
}

/** Like `findWords`, for the *terms* of a ranked search: runs of letters, runs of digits, and characters that stand alone. */
export function findTerms({ items, length }: IntList, bounds: IntList): IntList {
  bounds.length = 0;
  let before = SEPARATOR;
  for (let i = 0; i <= length; i++) {
    const kind = i < length ? kindOf(items[i]) : SEPARATOR;
    if (kind === MARK ? before !== SEPARATOR : kind === before && kind !== ALONE) continue;
    if (before !== SEPARATOR) bounds.push(i);
    if (kind !== SEPARATOR) bounds.push(i);
    before = kind;
  }
  return bounds;
}
