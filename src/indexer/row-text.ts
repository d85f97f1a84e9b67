import { FIRST_SHARED_CODE } from '../kernels/codes.js';
import { type IntList, lowerBound } from '../support/int-list.js';
import type { Alphabet } from './alphabet.js';

/** Normalized texts, end to end, as one code per character. A side list tells what each shared code stood for. */
export interface RowText {
  alphabet: Alphabet;
  codes: Uint8Array;
  /** Ascending. */
  rarePositions: Int32Array;
  rarePoints: Int32Array;
}

/** Replaces the list's contents with the code points of part of the text. */
export function decode(text: RowText, from: number, length: number, out: IntList): IntList {
  const { alphabet, codes } = text;
  const points = out.resize(length);
  let rare = -1;
  for (let i = 0; i < length; i++) {
    const code = codes[from + i];
    if (code < FIRST_SHARED_CODE) {
      points[i] = alphabet.pointOf(code);
    } else {
      if (rare < 0) rare = lowerBound(text.rarePositions, from + i);
      points[i] = text.rarePoints[rare++];
    }
  }
  return out;
}
