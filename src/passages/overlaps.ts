/** How much each two texts have in common, from their passages. */
import { checkInteger, checkIterable, checkOptions } from '../support/checks.js';
import type { Passage, PassagePlace } from './find-passages.js';

/** Two texts that share passages. Under `against`, `right` is one of those texts. */
export interface Overlap {
  left: number;
  right: number;
  /** The UTF-16 units of each that lie in passages which the other has too. */
  leftLength: number;
  rightLength: number;
}

/** A passage in more texts than this is boilerplate, such as a licence, and says nothing about any two of them. */
export const MOST_TEXTS = 50;

/** A text's number on its side, with those of `against` below 0. */
function keyOf({ source, against }: PassagePlace): number {
  return against ? ~source : source;
}

/** The different texts that have it: the corpus's, and those of `against`. */
function sidesOf({ places }: Passage): number[][] {
  const texts = [...new Set(places.map(keyOf))];
  return [texts.filter((key) => key >= 0), texts.filter((key) => key < 0)];
}

/** The number of texts that have it; under `against`, on the side with fewer. */
export function breadthOf(passage: Passage): number {
  const [own, against] = sidesOf(passage);
  return Math.min(own.length, against.length || own.length);
}

/**
 * Each pair of texts that share a passage, in order. Passages in more than `maxTexts` texts, 50 unless told, are passed over,
 * since their pairs grow with the square of that number. Under `against`, that counts the side with fewer.
 */
export function measureOverlaps(passages: Iterable<Passage>, options: { maxTexts?: number } = {}): Overlap[] {
  checkOptions(options, ['maxTexts']);
  const most = checkInteger('maxTexts', options.maxTexts ?? MOST_TEXTS, 1);
  const placed = new Map<number, { start: number; end: number; others: number[] }[]>();
  for (const passage of checkIterable('passages', passages)) {
    const [own, against] = sidesOf(passage);
    if (breadthOf(passage) > most) continue;
    for (const place of passage.places) {
      const entry = { ...place, others: place.against || against.length === 0 ? own : against };
      if (placed.get(keyOf(place))?.push(entry) === undefined) placed.set(keyOf(place), [entry]);
    }
  }
  const covered = new Map<number, Map<number, { length: number; end: number }>>();
  for (const [text, places] of placed) {
    const byOther = new Map<number, { length: number; end: number }>();
    for (const { start, end, others } of places.sort((a, b) => a.start - b.start)) {
      for (const other of others) {
        const sum = byOther.get(other) ?? { length: 0, end: 0 };
        sum.length += Math.max(0, end - Math.max(start, sum.end));
        sum.end = Math.max(sum.end, end);
        byOther.set(other, sum);
      }
    }
    covered.set(text, byOther);
  }
  const overlaps: Overlap[] = [];
  for (const [left, byOther] of covered)
    for (const [other, { length }] of byOther)
      if (left >= 0 && (other < 0 || other > left))
        overlaps.push({
          left,
          right: other < 0 ? ~other : other,
          leftLength: length,
          rightLength: covered.get(other)?.get(left)?.length ?? 0,
        });
  return overlaps.sort((a, b) => a.left - b.left || a.right - b.right);
}
