import { expect, test } from 'vitest';
import { distance, FuzzyIndex } from '../../dist/src/index.js';
import { scan } from '../reference/scan.js';
import { ALPHABETS, forRandom, forRandomAsync, mutate, randomText, range } from '../support/random.js';

test('queries of two words of bits get the plain distance', () =>
  forRandomAsync(40, (random) => {
    const alphabet = random.pick(ALPHABETS);
    const query = randomText(random, alphabet, random.between(33, 64));
    const texts = range(0, 20).map(() => mutate(random, query, random.below(30), alphabet));
    const [metric, maxEdits] = [random.pick(['levenshtein', 'osa']), random.below(30)];
    const found = FuzzyIndex.build(texts, { normalize: 'none' }).search(query, { metric, maxEdits });
    expect(found.map((match) => [match.id, match.distance]).sort((a, b) => a[0] - b[0])).toEqual(
      texts.map((text, id) => [id, distance(query, text, { metric })]).filter(([, edits]) => edits <= maxEdits),
    );
  }));

test('no row is lost where one batch of candidates ends and the next begins', () => {
  forRandom(3, (random) => {
    // Most of these are within the bound, so the rows at the edges of the batches are matches.
    const texts = range(0, 4000).map(() => randomText(random, [...'abc'], random.between(5, 9)));
    const query = randomText(random, [...'abc'], 7);
    const options = { maxEdits: random.between(5, 7) };
    const expected = scan(texts, query, options, {});
    expect(new Set(expected.map(({ text }) => text)).size).toBeGreaterThan(1500);
    expect(FuzzyIndex.build(texts).search(query, options)).toEqual(expected);
  });
});
