import fc from 'fast-check';
import { Random } from '../../dist/corpora/random.js';

export { Random };

/** `npm test` draws the first half of each property's cases, and `.ci/run` all of them. */
const times = (runs) => ({ numRuns: Math.ceil(runs * Number(process.env.RUNS ?? 0.5)) });
const randoms = fc.noShrink(fc.noBias(fc.integer({ min: 1, max: 2 ** 31 - 1 })));

/** Checks a property on cases that it draws itself. A failure prints the seed of the case. */
export function forRandom(runs, property) {
  fc.assert(
    fc.property(randoms, (seed) => void property(new Random(seed))),
    times(runs),
  );
}

export function forRandomAsync(runs, property) {
  return fc.assert(
    fc.asyncProperty(randoms, async (seed) => void (await property(new Random(seed)))),
    times(runs),
  );
}

export const range = (from, to) => Array.from({ length: to - from }, (_, i) => from + i);

/** Ascending rows below `universe`: stretches that are empty, full, sparse or dense. */
export function randomRows(random, universe) {
  const rows = [];
  const end = random.chance(0.3) ? random.below(universe + 1) : universe;
  const scale = random.pick([40, 300, universe]);
  const densities = random.pick([[0, 0, 1, 0.002, 0.1, 0.5, 0.97], [0, 1], [0.001], [0.5], [0, 0.02]]);
  for (let row = 0; row < end; ) {
    const density = random.pick(densities);
    for (const stop = Math.min(end, row + 1 + random.below(scale)); row < stop; row++) {
      if (random.chance(density)) rows.push(row);
    }
  }
  return rows;
}

const han = range(0x4e00, 0x4f00).map((point) => String.fromCodePoint(point));
export const ALPHABETS = [
  [...'ab'],
  [...'ab '],
  [...'abcde -'],
  [...'aAbBéE ß'],
  [...'a𠮷😀b '],
  [...'etaoinshrdlucmfwypvbgkqjxz  '],
  han,
];

export function randomText(random, alphabet, length) {
  return Array.from({ length }, () => random.pick(alphabet)).join('');
}

/** Insertions, deletions, substitutions and swaps. */
export function mutate(random, text, edits, alphabet) {
  const characters = [...text];
  for (let i = 0; i < edits; i++) {
    const at = random.below(characters.length + 1);
    const kind = random.below(4);
    if (kind === 3) characters.splice(at, 2, ...characters.slice(at, at + 2).reverse());
    else characters.splice(at, kind === 0 ? 0 : 1, ...(kind === 1 ? [] : [random.pick(alphabet)]));
  }
  return characters.join('');
}

/** Rows in families of near-duplicates, and a way to draw queries near them. */
export function randomCorpus(random, { most = 150, lengths = [3, 8, 14, 14, 45] } = {}) {
  const alphabet = random.pick(ALPHABETS);
  const longest = random.pick(lengths);
  const texts = [];
  const draw = () =>
    texts.length > 0 && random.chance(0.7)
      ? mutate(random, random.pick(texts), random.below(4), alphabet)
      : randomText(random, alphabet, random.below(longest + 1));
  for (let count = random.below(most + 1); count > 0; count--) texts.push(draw());
  return { texts, draw, alphabet };
}

/** Rows of 0 to 300 characters in families, spelt in every way that an index stores differently. */
export function spelledCorpus(random, most = 120) {
  const alphabet = random.pick([
    ...ALPHABETS,
    [...'abc'],
    [...'abAB'],
    [...'aеж \u0301\n\ud800'],
    [...'ab\t\r\x7f\0 '],
    [...'aAéÉßΣςйЖḥ’\u00a0\u00ad '],
  ]);
  const rare = random.chance(0.3) ? [...alphabet, ...han] : alphabet;
  const longest = random.pick([2, 5, 9, 17, 33, 66, 300]);
  const title = (text) => text.replace(/(?<![a-z])[a-z]/g, (letter) => letter.toUpperCase());
  const respell = (text) => random.pick([text, text, text, title(text), text.toUpperCase(), ` ${text}`]);
  const texts = rare === alphabet ? [] : [han.slice(128).join('')];
  const draw = () =>
    respell(
      texts.length > 0 && random.chance(0.8)
        ? mutate(random, random.pick(texts), random.below(3), random.chance(0.3) ? rare : alphabet)
        : randomText(random, alphabet, random.between(longest >> 1, longest) * Number(random.chance(0.95))),
    );
  for (let count = random.below(longest > 100 ? 25 : most); count > 0; count--) texts.push(draw());
  return { texts, draw };
}
