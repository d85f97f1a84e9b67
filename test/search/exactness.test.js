import { expect, test } from 'vitest';
import { ALGORITHMS } from '../../dist/src/bitmaps/threshold/names.js';
import { Bitmap, FuzzyIndex } from '../../dist/src/browser.js';
import { FORCED } from '../../dist/src/filter/query.js';
import { EDIT_METRICS, MATCH_MODES, METRICS, SET_METRICS } from '../../dist/src/text/metrics/names.js';
import { NORMALIZE_MODES } from '../../dist/src/text/normalize.js';
import { gramSet, sharedGrams, wordsOf } from '../reference/metrics.js';
import { scan, scanNearest } from '../reference/scan.js';
import { prepared } from '../reference/text.js';
import { ALPHABETS, forRandom, mutate, randomCorpus, randomText, range } from '../support/random.js';

const SCORES = [0, 0.1, 0.3, 0.5, 0.6, 2 / 3, 0.7, 0.75, 0.8, 0.9, 1];

function randomIndex(random, shape) {
  const corpus = randomCorpus(random, shape);
  const settings = { q: random.between(1, 5), normalize: random.pick(NORMALIZE_MODES) };
  if (random.chance(0.2)) settings.replace = { a: 'b7', 'b a': '', ab: 'a 07' };
  if (random.chance(0.3)) settings.weights = corpus.texts.map(() => random.below(3));
  return { ...corpus, settings, index: FuzzyIndex.build(corpus.texts, settings) };
}

function randomExtras(random, count) {
  return {
    algorithm: random.pick(ALGORITHMS),
    exactNumbers: random.chance(0.2),
    ...(random.chance(0.3) && { limit: random.below(6) }),
    ...(random.chance(0.2) && { within: Bitmap.from(range(0, count + 40).filter(() => random.chance(0.5))) }),
  };
}

function randomEditBound(random) {
  return random.pick([
    {},
    { minScore: random.pick(SCORES) },
    { maxEdits: random.below(6) },
    { maxEdits: random.below(3) },
  ]);
}

/** Cuts a query down to what its mode is for. Few words, because the reference tries every subset of them. */
function queryFor(random, text, match) {
  const characters = [...text];
  if (match === 'words' || match === 'typeahead')
    return wordsOf(text)
      .slice(0, 4)
      .map((word) => word.slice(0, match === 'words' ? undefined : random.between(1, 8)).join(''))
      .reverse()
      .join(', ');
  if (match === 'whole') return text;
  return characters
    .slice(match === 'prefix' ? 0 : random.below(4), random.between(characters.length >> 1, characters.length))
    .join('');
}

/** Runs a search under every plan, and notes in `seen` the kinds of step that really ran. */
function expectEveryPlan(index, query, options, expected, seen) {
  for (const plan of [undefined, 'grams', 'thirds', 'letters', 'scan', 'all-grams']) {
    const all = { ...options, ...(plan === 'all-grams' ? { filter: plan } : { [FORCED]: { search: plan } }) };
    expect(index.search(query, all), JSON.stringify({ query, plan, ...options })).toEqual(expected);
    for (const step of index.explain(query, all).plan) if (step.survivors < step.rows) seen.add(step.kind);
  }
}

test.each(MATCH_MODES.flatMap((match) => EDIT_METRICS.map((metric) => [match, metric])))(
  'a %s search by %s equals a scan under every plan',
  (match, metric) => {
    const seen = new Set();
    forRandom(50, (random) => {
      const { index, texts, draw, settings } = randomIndex(random);
      for (let i = 0; i < 4; i++) {
        const query = queryFor(random, draw(), match);
        const options = { match, metric, ...randomEditBound(random), ...randomExtras(random, texts.length) };
        expectEveryPlan(index, query, options, scan(texts, query, options, settings), seen);
      }
    });
    expect([...seen]).toEqual(expect.arrayContaining(['grams', 'letters', ...(match === 'whole' ? ['thirds'] : [])]));
  },
);

test.each([...SET_METRICS, 'tfidf', 'jaro-winkler'])('a search by %s equals a scan under both filters', (metric) => {
  forRandom(50, (random) => {
    const { index, texts, draw, settings } = randomIndex(random);
    for (let i = 0; i < 3; i++) {
      const query = draw();
      const options = { metric, minScore: random.pick([undefined, ...SCORES]), ...randomExtras(random, texts.length) };
      const expected = scan(texts, query, options, settings);
      for (const filter of ['planned', 'all-grams'])
        expect(index.search(query, { ...options, filter })).toEqual(expected);
    }
  });
});

test('a search equals a scan on an index large enough for zones and skip entries', () => {
  forRandom(5, (random) => {
    const alphabet = random.pick([ALPHABETS[2], ALPHABETS[6]]);
    const texts = range(0, 3000).map(() => randomText(random, alphabet.slice(0, 130), random.below(14)));
    const settings = { q: random.between(1, 3) };
    const index = FuzzyIndex.build(texts, settings);
    for (let i = 0; i < 8; i++) {
      const query = mutate(random, random.pick(texts), 1, alphabet);
      const options = {
        ...random.pick([{ maxEdits: 1 }, { maxEdits: 2 }, { metric: 'dice' }]),
        algorithm: random.pick(ALGORITHMS),
      };
      expectEveryPlan(index, query, options, scan(texts, query, options, settings), new Set());
    }
  });
});

test('a search equals a scan on paragraphs', () => {
  forRandom(8, (random) => {
    const { index, texts, alphabet, settings } = randomIndex(random, { most: 14, lengths: [350] });
    const query = mutate(random, texts[0] ?? '', 12, alphabet);
    const options = { metric: random.pick(METRICS), minScore: random.pick([0.7, 0.9]) };
    expectEveryPlan(index, query, options, scan(texts, query, options, settings), new Set());
  });
});

function expectMostShared(index, texts, query, atLeast, { algorithm, replace }) {
  const grams = (text) => gramSet(prepared(text, index.normalize, replace), index.q);
  const shared = texts
    .flatMap((text, id) => [[id, sharedGrams(grams(query), grams(text))]])
    .sort((a, b) => b[1] - a[1]);
  const threshold = shared[atLeast - 1]?.[1] ?? 0;
  const found = index.mostShared(query, { atLeast, algorithm });
  const expected = shared.filter(([, count]) => threshold > 0 && count >= threshold);
  expect(found.threshold).toBe(threshold);
  expect(found.matches.map((match) => match.shared)).toEqual(expected.map(([, count]) => count));
  expect(new Map(found.matches.map((match) => [match.id, match.shared]))).toEqual(new Map(expected));
}

test('answers stay right through adding, removing, saving and loading', () => {
  forRandom(40, (random) => {
    let { index, texts, draw, settings } = randomIndex(random, { most: 60, lengths: [6, 12] });
    const weights = settings.weights ?? [];
    const within = Bitmap.from(range(0, 400).filter((id) => id % 3 > 0));
    const removalRate = random.pick([0.2, 0.9]);
    for (let step = 0; step < 25; step++) {
      for (let changes = random.below(5); changes > 0; changes--) {
        const id = random.below(texts.length + 1);
        if (random.chance(removalRate)) {
          expect(index.remove(id)).toBe(id in texts);
          delete texts[id];
        } else {
          const text = texts.length in weights ? 'x' : mutate(random, texts[id] ?? 'ab', 1, ['a', 'É']);
          weights[texts.length] = random.below(2);
          expect(index.add(text, { weight: weights[texts.length] })).toBe(texts.push(text) - 1);
        }
      }
      if (random.chance(0.2)) index = FuzzyIndex.fromBytes(index.toBytes(), { verify: true });
      const query = random.pick(texts.filter(() => true)) ?? (texts.length === 0 ? draw() : 'ab');
      const metric = random.pick(METRICS);
      const options = { metric, exactNumbers: random.chance(0.2), within: random.pick([undefined, within]) };
      if (EDIT_METRICS.includes(metric)) options.match = random.pick(MATCH_MODES);
      expect(index.size).toBe(Object.keys(texts).length);
      expect(index.search(query, options)).toEqual(scan(texts, query, options, { ...settings, weights }));
      if (step % 5 > 0) continue;
      expect(index.nearest(query, options)).toEqual(scanNearest(texts, query, options, { ...settings, weights }));
      expectMostShared(index, texts, query, 2, settings);
    }
  });
});

test('every original text comes back as it was given', () => {
  forRandom(60, (random) => {
    const alphabet = random.pick([[...'aA bB-1'], ['é', 'e\u0301', '\ud800', '\0', '\n', 'x', '😀'], ALPHABETS[6]]);
    const draw = () => randomText(random, alphabet, random.below(random.pick([3, 70, 200])));
    const texts = range(0, 80).map(() => random.pick([draw(), draw().toUpperCase(), draw().toLowerCase()]));
    const index = FuzzyIndex.build(texts, { normalize: random.pick(NORMALIZE_MODES) });
    const matches = index.search('', { minScore: 0 }).sort((a, b) => a.id - b.id);
    expect(matches.map((match) => match.text)).toEqual(texts);
  });
});

test('a letter that only one row of a large index has is still found', () => {
  const index = FuzzyIndex.build([...range(0, 30_000).map((i) => `a${i}`), 'a0xyzw']);
  expect(index.search('a0xyzw', { maxEdits: 1, [FORCED]: { search: 'letters' } }).map(({ id }) => id)).toEqual([
    30_000,
  ]);
});

test('rows that differ only in rare characters stay apart', () => {
  const common = ALPHABETS[6].slice(0, 100).join('');
  const texts = [common, ...range(0, 80).map((i) => `x${String.fromCodePoint(0x5000 + 32 * (i % 40))}`)];
  const index = FuzzyIndex.build(texts);
  for (const query of texts) expect(index.search(query, { maxEdits: 0 })).toEqual(scan(texts, query, { maxEdits: 0 }));
  expect(index.explain('x').counts.rows).toBe(41);
});

test('nearest gives the true top rows, however far away', () => {
  forRandom(150, (random) => {
    const { index, texts, draw, settings } = randomIndex(random, { most: 50 });
    const metric = random.pick(METRICS);
    const match = EDIT_METRICS.includes(metric) ? random.pick(MATCH_MODES) : 'whole';
    const query = queryFor(random, random.chance(0.3) ? 'something else entirely' : draw(), match);
    const options = { metric, match, ...randomExtras(random, texts.length) };
    expect(index.nearest(query, options)).toEqual(scanNearest(texts, query, options, settings));
  });
});

test('mostShared gives the rows that share the most grams', () => {
  forRandom(120, (random) => {
    const { index, texts, draw, settings } = randomIndex(random);
    expectMostShared(index, texts, draw(), random.pick([1, 1, 3, 20]), {
      ...settings,
      algorithm: random.pick(ALGORITHMS),
    });
  });
});
