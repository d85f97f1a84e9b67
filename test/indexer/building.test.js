import { afterEach, expect, test } from 'vitest';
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
