import { describe, expect, test } from 'vitest';
import { distance } from '../../dist/src/browser.js';
import { FuzzyIndex } from '../../dist/src/index.js';
import { commonRuns } from '../../dist/src/text/metrics/common-runs.js';
import { forRandom, mutate, randomText, range } from '../support/random.js';

test('highlights are a longest common subsequence', () =>
  forRandom(300, (random) => {
    const [a, b] = [0, 1].map(() => Int32Array.from(range(0, random.below(14)), () => random.below(3)));
    let row = range(0, b.length + 1).fill(0);
    for (const letter of a)
      row = row.reduce(
        (next, above, at) =>
          next.concat(at === 0 ? 0 : Math.max(above, next[at - 1], row[at - 1] + Number(b[at - 1] === letter))),
        [],
      );
    const common = commonRuns(a, b).flatMap(({ start, end }) => [...b.subarray(start, end)]);
    expect([common.length, new RegExp(common.join('.*')).test(a.join(''))]).toEqual([row.at(-1), true]);
  }));

describe('highlight', () => {
  const marked = (text, query, options) => {
    const index = FuzzyIndex.build([text]);
    const [match] = index.search(query, options);
    return index.highlight(query, match, options).map(({ start, end }) => text.slice(start, end));
  };

  test.each([
    ['Großstraße 5', 'grossstr', { match: 'prefix' }, ['Großstr']],
    ['Die  Große   Straße', 'strasse', { match: 'substring' }, ['Straße']],
    ['ﬁne Zu\u0308rich 😀', 'zurich', { match: 'substring' }, ['Zu\u0308rich']],
    ['😀😀 Meryl Louise Streep', 'Streep, Meril', { match: 'words' }, ['Meryl', 'Streep']],
    ['Copenhagen', 'kopenh', { match: 'prefix' }, ['Copenh']],
    ['Großstraße', 'grossstrasse', {}, ['Großstraße']],
    ['Meryl', 'meril', {}, ['Mer', 'l']],
    ['Anna Karenina', 'karenina', { metric: 'overlap' }, ['Karenina']],
  ])('marks %s for %s', (text, query, options, parts) => {
    expect(marked(text, query, options)).toEqual(parts);
  });

  test('marks a name far into a paragraph', () => {
    const text = `${'Die Straße war naß.  '.repeat(150)}Then Ebenezer Scrooge spoke.`;
    expect(marked(text, 'Ebenezer Scroge', { match: 'substring' })).toEqual(['Ebenezer Scrooge']);
  });

  test('marks a part that is as close as the match says', () => {
    forRandom(300, (random) => {
      const alphabet = [...'abcdÉ😀'];
      const text = randomText(random, alphabet, 60);
      const options = {
        match: random.pick(['prefix', 'substring']),
        metric: random.pick(['osa', 'levenshtein']),
        maxEdits: 99,
      };
      const query = mutate(random, [...text].slice(random.below(3), random.between(8, 50)).join(''), 2, alphabet);
      const [match] = FuzzyIndex.build([text]).search(query, options);
      expect(distance(query, marked(text, query, options)[0] ?? '', { metric: options.metric })).toBe(match.distance);
    });
  });
});
