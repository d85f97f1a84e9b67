import { afterEach, expect, test, vi } from 'vitest';
import { FuzzyIndex } from '../../dist/src/browser.js';
import { collectionOf } from '../../dist/src/search/fuzzy-index.js';
import { useBuild } from '../support/kernels.js';
import { ALPHABETS, forRandom, Random, randomText, range, spelledCorpus } from '../support/random.js';

afterEach(() => useBuild());

test('the kernels and their twins build the same bytes', () => {
  forRandom(80, (random) => {
    const { texts } = spelledCorpus(random, random.pick([60, 400, 2500]));
    const options = { normalize: random.pick(['fold', 'case', 'none']) };
    const [release, checked, missing] = ['release', 'checked', 'missing'].map((build) => {
      useBuild(build);
      return Buffer.from(FuzzyIndex.build(texts, options).toBytes());
    });
    expect([release.equals(missing), checked.equals(missing)]).toEqual([true, true]);
  });
});

test.each(['fold', 'case', 'none'])(
  'under %s, a block gives every character the text that it gets alone',
  (normalize) => {
    const random = new Random(1);
    const units = range(1, 0x2100).filter((unit) => unit !== 10);
    // An index has codes for 96 characters, and the second block is the first that can use them.
    for (let from = 0; from < units.length; from += 80) {
      const own = [...String.fromCharCode(...units.slice(from, from + 80)), ...'aZ '];
      const texts = range(0, 2048).map((at) => own[at % own.length] + randomText(random, own, at % 3));
      const [kernels, twins] = ['checked', 'missing'].map((build) => {
        useBuild(build);
        return Buffer.from(FuzzyIndex.build(texts, { normalize }).toBytes());
      });
      expect(kernels.equals(twins), `from U+${units[from].toString(16)}`).toBe(true);
    }
  },
);

test('without Buffer, as in a page, the kernels build the same bytes', () => {
  const texts = range(0, 100).map((at) => `Zoë O’Neill ${at} 𠮷`.slice(0, 3 + (at % 16)));
  const expected = FuzzyIndex.build(texts).toBytes();
  vi.stubGlobal('Buffer', undefined);
  const found = FuzzyIndex.build(texts).toBytes();
  vi.unstubAllGlobals();
  expect(found).toEqual(expected);
});

test('bitmaps are built when searches need them, and not for a first one', () => {
  const random = new Random(1);
  const texts = range(0, 20_000).map(() => randomText(random, ALPHABETS[5], random.between(12, 20)));
  const index = FuzzyIndex.build(texts);
  const [segment] = collectionOf(index).segments();
  for (const text of texts.slice(0, 200)) index.search(text, { maxEdits: 2 });
  const first = index.search(texts[0], { maxEdits: 3 });
  expect([segment.hasGrams, segment.hasLetters]).toEqual([false, false]);
  for (const text of texts.slice(0, 200)) index.search(text, { maxEdits: 3 });
  expect(segment.hasGrams || segment.hasLetters).toBe(true);
  expect(index.search(texts[0], { maxEdits: 3 })).toEqual(first);
});
