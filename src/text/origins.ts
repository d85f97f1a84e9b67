import { IntList } from '../support/int-list.js';
import { lazyPattern } from '../support/pattern.js';
import { compact, type NormalizeMode, normalizePiece, soundOf } from './normalize.js';
import { readPoints, type TextRules, textOf } from './points.js';
import { applyChanges, type Change, changesIn } from './replace.js';
import { scriptChanges, vowelChanges } from './transliterate.js';
import { isWordPoint } from './words.js';

/** A normalized text, with the part of the original, in UTF-16 units, that each character came from. */
export interface TracedText {
  points: IntList;
  starts: IntList;
  ends: IntList;
}

const WITH_MARKS = lazyPattern(String.raw`[\s\S][\p{M}\p{Default_Ignorable_Code_Point}]*`, 'gu');
/** Normalizing moves no character of these. */
const PLAIN = /^(?! )(?!.* {2})[ -~]*(?<! )$/;
const WHITE_SPACE = lazyPattern(String.raw`\p{White_Space}`, 'u');

/** Cuts a text into the smallest pieces that normalize alone as they do together. */
function* pieces(text: string, mode: NormalizeMode): Generator<{ original: string; normalized: string }> {
  let original = '';
  let normalized = '';
  for (const [next] of text.matchAll(mode === 'none' ? /[\s\S]/gu : WITH_MARKS())) {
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

function traceLetters(text: string, mode: NormalizeMode): TracedText {
  const traced = { points: new IntList(), starts: new IntList(), ends: new IntList() };
  const { points, starts, ends } = traced;
  if (PLAIN.test(text)) {
    readPoints(text, mode, points);
    for (let at = 0; at < text.length; ends.push(++at)) starts.push(at);
    return traced;
  }
  const endsInSpace = (): boolean => points.length > 0 && points.items[points.length - 1] === 32;
  let start = 0;
  for (const { original, normalized } of pieces(text, mode)) {
    const end = start + original.length;
    for (const character of normalized) {
      const space = mode === 'fold' && WHITE_SPACE().test(character);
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

/** Every character of a sound comes from its whole word. */
export function traceOrigins(text: string, mode: NormalizeMode): TracedText {
  if (mode !== 'compact' && mode !== 'sound') return traceLetters(text, mode);
  const { points, starts, ends } = traceLetters(text, 'fold');
  const traced = { points: new IntList(), starts: new IntList(), ends: new IntList() };
  for (let from = 0, to = 1; from < points.length; from = to++) {
    const inWord = mode === 'sound' && isWordPoint(points.items[from]);
    while (inWord && to < points.length && isWordPoint(points.items[to])) to++;
    const piece = textOf(points.items.subarray(from, to));
    const changed = mode === 'sound' ? soundOf(piece) : compact(piece);
    [...changed].forEach((character, i) => {
      traced.points.push(character.codePointAt(0) as number);
      traced.starts.push(starts.items[changed === piece ? from + i : from]);
      traced.ends.push(ends.items[changed === piece ? from + i : to - 1]);
    });
  }
  return traced;
}

/** Moves ascending positions in a changed text back to the original. One inside a replacement goes to that edge of what it replaced. */
export function undo(positions: IntList, changes: readonly Change[], edge: 'start' | 'end'): void {
  const inside = edge === 'end' ? 1 : 0;
  for (let i = 0, next = 0, shift = 0; i < positions.length; i++) {
    const unit = positions.items[i] - inside;
    for (; next < changes.length && unit + shift >= changes[next].start + changes[next].text.length; next++)
      shift += changes[next].end - changes[next].start - changes[next].text.length;
    positions.items[i] = unit + shift >= changes[next]?.start ? changes[next][edge] : unit + shift + inside;
  }
}

export function traceText(text: string, { normalize, replace, transliterate }: TextRules): TracedText {
  const steps = [
    replace && ((own: string) => changesIn(own, replace)),
    ...(transliterate ? [scriptChanges, vowelChanges] : []),
  ];
  let changed = text;
  const made = steps.map((step) => {
    const changes = step?.(changed) ?? [];
    changed = applyChanges(changed, changes);
    return changes;
  });
  const traced = traceOrigins(changed, normalize);
  for (const changes of made.reverse()) {
    undo(traced.starts, changes, 'start');
    undo(traced.ends, changes, 'end');
  }
  return traced;
}
