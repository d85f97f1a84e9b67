import { expect, test } from 'vitest';
import { distance, FuzzyIndex, similarity } from '../../dist/src/browser.js';
import { banded, Span } from '../../dist/src/text/metrics/banded.js';
import { EDIT_METRICS, SET_METRICS } from '../../dist/src/text/metrics/names.js';
import { ShortPattern } from '../../dist/src/text/metrics/short-pattern.js';
import { compare, editDistance } from '../reference/metrics.js';
import { ALPHABETS, forRandom, mutate, randomText } from '../support/random.js';

const MODES = ['whole', 'prefix', 'substring'];
const spanOf = (text) =>
  new Span().set(Int32Array.from([0, ...[...text].map((c) => c.codePointAt(0))]), 1, [...text].length);

function nearPair(random, alphabet, longest) {
  const a = randomText(random, alphabet, random.below(longest + 1));
  const margin = () => (random.chance(0.3) ? randomText(random, alphabet, random.below(50)) : '');
  return [a, margin() + mutate(random, a, random.below(random.pick([2, 4, 12, longest])), alphabet) + margin()];
}

function expectBounded(found, expected, bound) {
  expect(Math.min(found, bound + 1)).toBe(Math.min(expected, bound + 1));
}

test('the one-word kernel equals the textbook table', () => {
  const pattern = new ShortPattern();
  forRandom(1500, (random) => {
    const [a, b] = nearPair(random, random.pick(ALPHABETS.slice(0, 3)), 32);
    if (a === '') return;
    pattern.set(Buffer.from(a), a.length);
    const [swaps, mode] = [random.chance(0.5), random.pick(['whole', ...MODES])];
    for (const bound of [0, 1, random.below(12), 99]) {
      expectBounded(
        pattern.measure(Buffer.from(`x${b}`), 1, b.length, bound, swaps, mode),
        editDistance(a, b, swaps, mode),
        bound,
      );
    }
  });
});

test('the banded kernel equals the textbook table, at and around its bound', () => {
  forRandom(1500, (random) => {
    const [a, b] = nearPair(random, random.pick(ALPHABETS), random.pick([5, 70, 140]));
    const [swaps, mode] = [random.chance(0.5), random.pick(MODES)];
    const expected = editDistance([...a], [...b], swaps, mode);
    for (const bound of [0, Math.max(0, expected - 1), expected, expected + 1, 1e6]) {
      expectBounded(banded.measure(spanOf(a), spanOf(b), bound, swaps, mode), expected, bound);
    }
  });
});

test('the widening search of long texts finds the same distance', () => {
  forRandom(4, (random) => {
    const a = randomText(random, ALPHABETS[4], 1300);
    for (const b of [40, 600].map((edits) => mutate(random, a, edits, ALPHABETS[5]))) {
      expect(distance(a, b, { metric: 'osa' })).toBe(editDistance([...a], [...b], true));
    }
  });
});

test('distance and similarity equal their definitions', () => {
  forRandom(600, (random) => {
    const [a, b] = nearPair(random, random.pick(ALPHABETS), random.pick([2, 12, 50]));
    const options = { metric: random.pick([...EDIT_METRICS, ...SET_METRICS]), q: random.between(1, 5) };
    const expected = compare(a, b, options);
    expect(similarity(a, b, options)).toBe(expected.score);
    if (expected.distance !== undefined) expect(distance(a, b, { metric: options.metric })).toBe(expected.distance);
  });
});

test('a character is a code point, and nothing is normalized unless asked', () => {
  expect(distance('𠮷野家', '吉野家')).toBe(1);
  expect(distance('😀', '')).toBe(1);
  expect(distance('Zürich', 'zurich')).toBe(2);
  expect(distance('Zürich', 'zurich', { normalize: 'fold' })).toBe(0);
  expect(distance('ca', 'abc', { metric: 'osa' })).toBe(3);
});

test('distance stops at one more than maxEdits, and similarity scores a part as a search does', () => {
  forRandom(800, (random) => {
    const [a, b] = nearPair(random, random.pick(ALPHABETS), random.pick([2, 12, 12, 50]));
    const [metric, maxEdits] = [random.pick(EDIT_METRICS), random.below(6)];
    expect(distance(a, b, { metric, maxEdits })).toBe(Math.min(maxEdits + 1, compare(a, b, { metric }).distance));
    const match = random.pick(['prefix', 'substring', ...(a.length + b.length < 30 ? ['words', 'typeahead'] : [])]);
    const [found] = FuzzyIndex.build([b], { normalize: 'none' }).search(a, { metric, match, maxEdits: 1000 });
    expect(similarity(a, b, { metric, match })).toBe(found?.score ?? 0);
  });
  expect(similarity('Streep, Meril', 'Meryl Louise Streep', { match: 'words' })).toBe(10 / 11);
  expect(similarity('Scroge', 'said Scrooge, and', { match: 'substring' })).toBe(5 / 6);
});
