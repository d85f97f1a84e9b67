/** The numbers in a text, for `exactNumbers`. */

import type { IntList } from '../support/int-list.js';
import { lazyPattern } from '../support/pattern.js';

const DIGIT = lazyPattern(String.raw`\p{Nd}`, 'u');

function isDigit(point: number): boolean {
  return point < 128 ? point >= 48 && point <= 57 : DIGIT().test(String.fromCodePoint(point));
}

/** Unicode lists every script's digits from 0 to 9, and some of those tens one after another. */
export function digitValue(point: number): number {
  let first = point;
  while (isDigit(first - 1)) first--;
  return (point - first) % 10;
}

/** The runs of digits, without their leading zeros. Zero itself is the empty string. */
export function numbersOf({ items, length }: IntList): string[] {
  const runs: string[] = [];
  for (let at = 0; at < length; at++) {
    if (!isDigit(items[at])) continue;
    let run = '';
    for (; at < length && isDigit(items[at]); at++)
      if (run !== '' || digitValue(items[at]) !== 0) run += String.fromCodePoint(items[at]);
    runs.push(run);
  }
  return runs;
}

/** Whole texts need the same numbers in the same order. A part needs only its own to be among the row's. */
export function numbersAgree(query: readonly string[], row: readonly string[], whole: boolean): boolean {
  if (!whole) return query.every((run) => row.includes(run));
  return query.length === row.length && query.every((run, i) => run === row[i]);
}
