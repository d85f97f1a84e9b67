import { expect, test } from 'vitest';
import { Bitmap, FuzzyIndex } from '../../dist/src/browser.js';
import { FORCED } from '../../dist/src/filter/query.js';
import { scan } from '../reference/scan.js';
import { describeBuilds } from '../support/kernels.js';
import { forRandom, randomText, range, spelledCorpus } from '../support/random.js';

const forced = { [FORCED]: { search: 'prefixes' } };
const kindsOf = (index, query, options) => index.explain(query, options).plan.map(({ kind }) => kind);

describeBuilds(() => {
  test.each([
    ['cosine', 0.7],
    ['tfidf', 0.7],
    ['jaccard', 0.5],
    ['dice', 2 / 3],
  ])('the lists of prefixes lose no match by %s from %d on, as the index changes', (metric, lowest) => {
    let ran = 0;
    forRandom(50, (random) => {
      const { texts, draw } = spelledCorpus(random);
      const settings = { q: random.between(1, 5), normalize: random.pick(['fold', 'none']) };
      const [index, live] = [FuzzyIndex.build(texts, settings), [...texts]];
      for (let i = 0; i < 5; i++) {
        const query = draw();
        const minScore = random.pick([lowest, lowest, 0.75, 0.8, 0.9, 1]);
        const within = random.chance(0.2) ? Bitmap.from(range(0, 150).filter(() => random.chance(0.5))) : undefined;
        const options = { metric, minScore, within };
        expect(index.search(query, { ...options, ...forced })).toEqual(scan(live, query, options, settings));
        if (kindsOf(index, query, { ...options, ...forced }).includes('prefixes')) ran++;
        if (random.chance(0.3)) index.add(live[live.push(draw()) - 1]);
        if (random.chance(0.3) && index.remove(i)) delete live[i];
      }
    });
    expect(ran).toBeGreaterThan(40);
  });

  test('the lists of prefixes tell apart more grams than sixteen bits count', () => {
    forRandom(1, (random) => {
      const letters = range(0x4e00, 0x5000).map((point) => String.fromCodePoint(point));
      const texts = range(0, 7000).map(() => randomText(random, letters, 14));
      const index = FuzzyIndex.build(texts);
      for (const id of [0, 3500, 6999]) {
        const [query, options] = [`${texts[id].slice(1)}z`, { metric: 'dice', minScore: 2 / 3 }];
        const expected = scan(texts, query, options, {});
        expect(expected.map((match) => match.id)).toEqual([id]);
        expect(index.search(query, { ...options, ...forced })).toEqual(expected);
        expect(kindsOf(index, query, { ...options, ...forced })).toEqual(['prefixes']);
      }
    });
  });

  test('a repeated gram counts once, whether or not a row has it', () => {
    const texts = ['abababab cd', 'abab cd', 'ab cd xy', ''];
    const index = FuzzyIndex.build(texts, { q: 2 });
    for (const query of ['abababab cd', 'abab cd zzzzzz', 'zzzz', 'ab cd xyzxyzxyz']) {
      const options = { metric: 'jaccard', minScore: 0.5 };
      expect(index.search(query, { ...options, ...forced })).toEqual(scan(texts, query, options, { q: 2 }));
    }
  });

  test.each([700, 5000])('the bitmaps take over when %d rows give more candidates than a buffer holds', (count) => {
    const texts = range(0, count).map((i) => `the same long beginning of all ${i.toString(36)}`);
    const [index, query, options] = [
      FuzzyIndex.build(texts),
      'the same long beginning of all',
      { metric: 'cosine', minScore: 0.8 },
    ];
    expect(index.search(query, { ...options, ...forced })).toEqual(scan(texts, query, options, {}));
    expect(kindsOf(index, query, { ...options, ...forced })).not.toContain('prefixes');
  });
}, ['release', 'checked']);

test('the lists are made once searches keep asking for them', () => {
  const index = FuzzyIndex.build(range(0, 500).map((i) => `row number ${i * 7919}`));
  const kinds = range(0, 30).map(() => kindsOf(index, 'row number 7919', { metric: 'cosine', minScore: 0.7 })[0]);
  expect([kinds[0], kinds.at(-1)]).toEqual(['grams', 'prefixes']);
});
