/**
 * How to get a row's original text back. Most originals are their normalized text, or that in ASCII title or upper
 * case, and then they are not stored. Any other spelling is an offset into the stored originals.
 */
import { AS_NORMALIZED, LONGEST_DERIVED, TITLE_CASE, UPPER_CASE } from '../kernels/codes.js';
import type { IntList } from '../support/int-list.js';
import { UNITS_PER_CALL, unitArray } from './strings.js';

function isLowerCase(code: number): boolean {
  return code >= 97 && code <= 122;
}

/** One of those three spellings, if the text is short, printable ASCII and fits one. */
export function derivedSpelling(text: string, { items, length }: IntList): number | undefined {
  if (text.length !== length || length > LONGEST_DERIVED) return undefined;
  let notSame = 0;
  let notTitle = 0;
  let notUpper = 0;
  let inWord = false;
  for (let i = 0; i < length; i++) {
    const unit = text.charCodeAt(i);
    const point = items[i];
    if (point >= 128 || point < 32) return undefined;
    const upper = isLowerCase(point) ? point - 32 : point;
    notSame |= unit ^ point;
    notTitle |= unit ^ (inWord ? point : upper);
    notUpper |= unit ^ upper;
    inWord = upper !== point;
  }
  if (notSame === 0) return AS_NORMALIZED;
  if (notTitle === 0) return TITLE_CASE;
  return notUpper === 0 ? UPPER_CASE : undefined;
}

/** The units of the original text, which are good until the next call. */
export function spell(codes: Uint8Array, from: number, length: number, spelling: number): number[] {
  const units = unitArray(Math.min(length, UNITS_PER_CALL));
  const atWordStart = spelling === AS_NORMALIZED ? 0 : 32;
  const inWord = spelling === UPPER_CASE ? 32 : 0;
  let shift = atWordStart;
  for (let i = 0; i < units.length; i++) {
    const code = codes[from + i];
    const letter = isLowerCase(code);
    units[i] = letter ? code - shift : code;
    shift = letter ? inWord : atWordStart;
  }
  return units;
}
