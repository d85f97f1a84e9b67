/** Texts as lists of Unicode code points. A lone surrogate counts as one. */
import { IntList } from '../support/int-list.js';
import { NOT_PLAIN, type NormalizeMode, normalize, plainLetterOf } from './normalize.js';
import { type Replacements, replaced } from './replace.js';
import { transliterate } from './transliterate.js';

/** How a text becomes what is compared. */
export interface TextRules {
  normalize: NormalizeMode;
  replace?: Replacements;
  transliterate?: boolean;
}

const SPACE = 32;
/** Arguments per call of `String.fromCodePoint`, well below any engine's stack limit. */
const POINTS_PER_CALL = 8192;

/** Replaces the list's contents with the code points of the normalized text. */
export function readPoints(text: string, mode: NormalizeMode, out: IntList): IntList {
  if (mode !== 'compact' && mode !== 'sound' && readPlainAscii(text, mode, out)) return out;
  const normalized = normalize(text, mode);
  const items = out.resize(normalized.length);
  let count = 0;
  for (let i = 0; i < normalized.length; i++) {
    const point = normalized.codePointAt(i) as number;
    items[count++] = point;
    if (point > 0xffff) i++;
  }
  out.length = count;
  return out;
}

/** The text as it is before `normalize`. */
export function rewritten(text: string, rules: TextRules): string {
  const words = replaced(text, rules.replace);
  return rules.transliterate ? transliterate(words) : words;
}

export function readText(text: string, rules: TextRules, out: IntList = new IntList()): IntList {
  return readPoints(rewritten(text, rules), rules.normalize, out);
}

/** Printable ASCII with single spaces, and most Latin letters, are normalized one by one, and no string has to be made. */
function readPlainAscii(text: string, mode: NormalizeMode, out: IntList): boolean {
  const items = out.resize(text.length);
  const lower = mode === 'none' ? 0 : 32;
  let previous = SPACE;
  let faults = 0;
  // Each test is a sign bit, since a branch would be mispredicted at every space and capital.
  for (let i = 0; i < text.length; i++) {
    let unit = text.charCodeAt(i);
    if (unit > 126) {
      unit = mode === 'fold' ? plainLetterOf(unit) : NOT_PLAIN;
      if (unit === NOT_PLAIN) return false;
    }
    faults |= (unit - SPACE) | (((unit ^ SPACE) | (previous ^ SPACE)) - 1);
    items[i] = unit + ((((64 - unit) & (unit - 91)) >> 31) & lower);
    previous = unit;
  }
  return faults >= 0 && previous !== SPACE;
}

export function pointsOf(text: string, mode: NormalizeMode): IntList {
  return readPoints(text, mode, new IntList());
}

export function textOf(points: Int32Array): string {
  let text = '';
  for (let i = 0; i < points.length; i += POINTS_PER_CALL) {
    text += String.fromCodePoint.apply(null, points.subarray(i, i + POINTS_PER_CALL) as unknown as number[]);
  }
  return text;
}
