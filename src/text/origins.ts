import { IntList } from '../int-list.js';
import { type NormalizeMode, normalizePiece } from './normalize.js';

/** A normalized text, with the part of the original, in UTF-16 units, that each character came from. */
export interface TracedText {
  points: IntList;
  starts: IntList;
  ends: IntList;
}

const WITH_MARKS = /[\s\S][\p{M}\p{Default_Ignorable_Code_Point}]*/gu;
const WHITE_SPACE = /\p{White_Space}/u;

/** Cuts a text into the smallest pieces that normalize alone as they do together. */
function* pieces(text: string, mode: NormalizeMode): Generator<{ original: string; normalized: string }> {
  let original = '';
  let normalized = '';
  for (const [next] of text.matchAll(mode === 'none' ? /[\s\S]/gu : WITH_MARKS)) {
    const ascii = next.length === 1 && next < '\x80';
    const alone = ascii && mode !== 'none' ? next.toLowerCase() : normalizePiece(next, mode);
    const together = ascii ? undefined : normalizePiece(original + next, mode);
    if (together !== undefined && together !== normalized + alone) {
      original += next;
      normalized = together;
    } else {
      yield { original, normalized };
      original = next;
      normalized = alone;
    }
  }
  yield { original, normalized };
}

export function traceOrigins(text: string, mode: NormalizeMode): TracedText {
  const traced = { points: new IntList(), starts: new IntList(), ends: new IntList() };
  const { points, starts, ends } = traced;
  const endsInSpace = (): boolean => points.length > 0 && points.items[points.length - 1] === 32;
  let start = 0;
  for (const { original, normalized } of pieces(text, mode)) {
    const end = start + original.length;
    for (const character of normalized) {
      const space = mode === 'fold' && WHITE_SPACE.test(character);
      if (space && endsInSpace()) ends.items[points.length - 1] = end;
      if (space && (endsInSpace() || points.length === 0)) continue;
      points.push(space ? 32 : (character.codePointAt(0) as number));
      starts.push(start);
      ends.push(end);
    }
    start = end;
  }
  if (mode === 'fold' && endsInSpace()) points.length--;
  return traced;
}
