import type { IntList } from '../support/int-list.js';
import { lazyPattern } from '../support/pattern.js';

export const WORD_CHARACTER = lazyPattern(String.raw`[\p{L}\p{N}\p{M}]`, 'u');

/** In the row that stands for a record, each of these starts the words of lighter keys: the next tier. */
export const TIER_MARK = 0x1f;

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
