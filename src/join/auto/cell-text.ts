/** A cell's text, reduced to what is compared. */
import { NO_VALUE } from '../../text/no-value.js';
import { normalize } from '../../text/normalize.js';

/** What a record is about is said well before this, and longer cells would only cost time. */
const COMPARED_CHARACTERS = 5000;

/** A letter or a digit that none of the ways to write no value starts with. */
const STARTS_VALUE = /^[\dac-mo-tv-z]/i;
/** Folding such a text only lowers its case. */
const TIDY_ASCII = /^[!-~]+( [!-~]+)*$/;
const NUMBER = /^(-?)\+?\p{Sc}? ?(\d{1,3}(?:,\d{3})+|\d+)(\.\d+)?$/u;
/** Letters and digits, with the signs that end names such as C++ and F#. */
const PART = /[\p{L}\p{N}\p{M}]+(?:(?:\+\+?|#)(?![\p{L}\p{N}]))?/gu;
const PLAIN = /^[a-z0-9]+( [a-z0-9]+)*$/;

const LOW_SEED = 0x243f6a88;
const HIGH_SEED = 0x13198a2e;

/** Stands for the punctuation inside a word. */
export const JOINT = '/';

/**
 * The folded words of a cell, with a space between words and `JOINT` between the parts of one: `KX-FP145, black` gives
 * `kx/fp145 black`. A number is one word, in one form. A cell without a value gives nothing.
 */
export function cellText(raw: string): string {
  const text =
    raw.length < COMPARED_CHARACTERS && TIDY_ASCII.test(raw)
      ? raw.toLowerCase()
      : normalize(raw.slice(0, COMPARED_CHARACTERS), 'fold');
  if (NO_VALUE.test(text)) return '';
  if (PLAIN.test(text)) return text;
  const number = NUMBER.exec(text);
  if (number !== null) return number[1] + number[2].replaceAll(',', '') + (number[3]?.replace(/\.?0*$/, '') ?? '');
  return text
    .split(' ')
    .flatMap((word) => word.match(PART)?.join(JOINT) ?? [])
    .join(' ');
}

/** Whether `cellText` gives anything. */
export function hasValue(raw: string): boolean {
  return STARTS_VALUE.test(raw) || cellText(raw) !== '';
}

export function hashText(text: string): number {
  let hash = LOW_SEED;
  for (let i = 0; i < text.length; i++) hash = mixHash(hash, text.charCodeAt(i));
  return hash;
}

/** A hash of 52 bits, by which a saved model knows a word. No two words of a table are likely to share one. */
export function fingerprintOf(text: string): number {
  let low = LOW_SEED;
  let high = HIGH_SEED;
  for (let i = 0; i < text.length; i++) {
    low = mixHash(low, text.charCodeAt(i));
    high = mixHash(high, text.charCodeAt(i));
  }
  return widened(low, high);
}

export function widened(low: number, high: number): number {
  return (high >>> 12) * 2 ** 32 + (low >>> 0);
}

export function mixHash(hash: number, value: number): number {
  const mixed = Math.imul(hash ^ value, 0x9e3779b1);
  return mixed ^ (mixed >>> 15);
}
