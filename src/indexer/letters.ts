/**
 * The index of single characters. Characters fall into 32 classes of about equal frequency. Each row has a signature,
 * with one bit per class that it contains, and plane (c, n) is the bitmap of the rows with at least n characters of
 * class c. These are the 1-grams' bitmaps, numbered by occurrence. They are too dense to compress.
 *
 * They filter where longer grams cannot: a short query with several edits can lose every 3-gram, but each edit
 * takes at most one of its letters.
 */
import { popcount } from '../bitmaps/ewah/words.js';
import type { Rows } from './rows.js';

export const LETTER_CLASSES = 32;
/** Eight bytes a row. More planes would only serve letters that are repeated unusually often. */
export const MAX_PLANES = 64;
const MAX_REPEATS = 32;
/** Rows read to tell which repeats are common. */
const SAMPLED_ROWS = 10_000;

export interface Planes {
  /** Per class, the number of its first plane; and one more item, the number of planes. */
  firstPlanes: Int32Array;
  planeCardinalities: Int32Array;
  planes: Int32Array;
}

/** Even, so that every plane is aligned to eight bytes. */
export function planeWords(rowCount: number): number {
  return 2 * Math.ceil(rowCount / 64);
}

/** Gives each code, the most frequent first, to the class that has the fewest characters so far. */
export function classify(frequencies: Int32Array): Uint8Array {
  const present: number[] = [];
  for (let code = 0; code < 256; code++) if (frequencies[code] > 0) present.push(code);
  const loads = new Int32Array(LETTER_CLASSES);
  const lightest = (): number => loads.indexOf(Math.min(...loads));
  const classes = new Uint8Array(256);
  for (const code of present.sort((a, b) => frequencies[b] - frequencies[a])) {
    classes[code] = lightest();
    loads[classes[code]] += frequencies[code];
  }
  const forAbsentCodes = lightest();
  for (let code = 0; code < 256; code++) if (frequencies[code] === 0) classes[code] = forAbsentCodes;
  return classes;
}

/** Counts, for each class and n, the rows among every `step`th that have more than n of its characters. */
function countRepeats(rows: Rows, classes: Uint8Array, step: number): Int32Array {
  const populations = new Int32Array(LETTER_CLASSES * MAX_REPEATS);
  const seen = new Int32Array(LETTER_CLASSES);
  for (let row = 0; row < rows.count; row += step) {
    const group = rows.groupOf(row);
    seen.fill(0);
    for (let at = rows.startOf(row, group), stop = at + rows.lengths[group]; at < stop; at++) {
      const letter = classes[rows.text.codes[at]];
      if (seen[letter] < MAX_REPEATS) populations[letter * MAX_REPEATS + seen[letter]++]++;
    }
  }
  return populations;
}

/** Gathers one word of every plane at a time, so that the loop stays in the cache. */
function fillPlanes(rows: Rows, classes: Uint8Array, firstPlanes: Int32Array): Int32Array {
  const { codes } = rows.text;
  const [width, planeCount] = [planeWords(rows.count), firstPlanes[LETTER_CLASSES]];
  const planes = new Int32Array(planeCount * width);
  const words = new Int32Array(planeCount);
  const lastRows = new Int32Array(LETTER_CLASSES).fill(-1);
  const counts = new Int32Array(LETTER_CLASSES);
  for (let group = 0, row = 0, at = 0; group < rows.lengths.length; group++) {
    for (const length = rows.lengths[group]; row < rows.firstRows[group + 1]; row++) {
      for (const stop = at + length; at < stop; at++) {
        const letter = classes[codes[at]];
        // Zero on the row's first character of the class, without a branch that could not be predicted.
        const seen = counts[letter] & ~((lastRows[letter] - row) >> 31);
        lastRows[letter] = row;
        counts[letter] = seen + 1;
        const plane = firstPlanes[letter] + seen;
        if (plane < firstPlanes[letter + 1]) words[plane] |= 1 << (row & 31);
      }
      if ((row & 31) < 31 && row < rows.count - 1) continue;
      for (let plane = 0; plane < planeCount; plane++) planes[plane * width + (row >>> 5)] = words[plane];
      words.fill(0);
    }
  }
  return planes;
}

/** Every class that occurs gets its first plane; the rest go to the repeats that most rows have. */
function choosePlanes(populations: Int32Array, occurring: number): Int32Array {
  const candidates: number[] = [];
  for (let i = 0; i < populations.length; i++) {
    if (i % MAX_REPEATS === 0 ? (occurring >>> (i / MAX_REPEATS)) & 1 : populations[i] > 0) candidates.push(i);
  }
  const merit = (i: number): number => (i % MAX_REPEATS === 0 ? 2 ** 31 : populations[i]);
  const chosen = candidates.sort((a, b) => merit(b) - merit(a)).slice(0, MAX_PLANES);
  const firstPlanes = new Int32Array(LETTER_CLASSES + 1);
  for (const i of chosen) firstPlanes[Math.floor(i / MAX_REPEATS) + 1]++;
  for (let letter = 0; letter < LETTER_CLASSES; letter++) firstPlanes[letter + 1] += firstPlanes[letter];
  return firstPlanes;
}

export function indexLetters(rows: Rows, letterClasses: Uint8Array, signatures: Int32Array): Planes {
  const populations = countRepeats(rows, letterClasses, Math.ceil(rows.count / SAMPLED_ROWS));
  const firstPlanes = choosePlanes(
    populations,
    signatures.reduce((all, signature) => all | signature, 0),
  );
  const planes = fillPlanes(rows, letterClasses, firstPlanes);
  const width = planeWords(rows.count);
  const planeCardinalities = new Int32Array(firstPlanes[LETTER_CLASSES]);
  for (let plane = 0, at = 0; plane < planeCardinalities.length; plane++) {
    for (const stop = at + width; at < stop; at++) planeCardinalities[plane] += popcount(planes[at]);
  }
  return { firstPlanes, planeCardinalities, planes };
}
