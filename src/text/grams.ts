import { checkInteger } from '../support/checks.js';
import type { IntList } from '../support/int-list.js';
import { MAX_Q } from '../support/limits.js';

export const DEFAULT_Q = 3;

/** Past the last code point, so no text can contain them. */
const START_MARK = 0x110000;
const END_MARK = 0x110001;

export function checkQ(q: unknown): number {
  return q === undefined ? DEFAULT_Q : checkInteger('q', q, 1, MAX_Q);
}

/** Writes the text between q − 1 start marks and q − 1 end marks. Gram i starts at item i. Returns the number of grams. */
export function pad(points: IntList, q: number, out: IntList): number {
  const { items, length } = points;
  const padded = out.resize(length + 2 * (q - 1));
  for (let i = 0; i < q - 1; i++) {
    padded[i] = START_MARK;
    padded[length + q - 1 + i] = END_MARK;
  }
  for (let i = 0; i < length; i++) padded[q - 1 + i] = items[i];
  return length + q - 1;
}

export function isMark(point: number): boolean {
  return point >= START_MARK;
}

/** A gram for people to read, with ^ and $ for the marks. */
export function showGram(padded: Int32Array, at: number, q: number): string {
  const show = (point: number): string => (isMark(point) ? '^$'[point - START_MARK] : String.fromCodePoint(point));
  return Array.from(padded.subarray(at, at + q), show).join('');
}
