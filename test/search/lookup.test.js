import { execFileSync } from 'node:child_process';
import { describe, expect, test } from 'vitest';
import { distance, FuzzyIndex } from '../../dist/src/browser.js';
import { FORCED } from '../../dist/src/filter/query.js';
import { collectionOf } from '../../dist/src/search/fuzzy-index.js';
import { forRandom, mutate, randomText, range } from '../support/random.js';

const find = (rows, query, options) =>
  FuzzyIndex.build(rows)
    .search(query, options)
    .map((match) => [match.text, match.distance]);

describe.each(['planned', 'all-grams'])('the %s gram filter', (filter) => {
  const expectFound = (row, query, options, edits) => {
    expect(
      find([row, 'unrelated'], query, { ...options, filter, maxEdits: edits, [FORCED]: { search: 'grams' } }),
    ).toEqual([[row, edits]]);
  };

  test('finds a match when the query repeats a gram', () => {
    expectFound('aaaaaaaaaaab', 'aaaaaaaaaaaa', {}, 1);
    expectFound('Mississippi', 'Missississippi', {}, 3);
  });

  test('finds a match when T is 0 or less', () => {
    expectFound('xy', 'ab', {}, 2);
    expectFound('', 'a', {}, 1);
  });

  test('finds a match when the index lacks some of the grams', () => expectFound('jonathan', 'jonqthan', {}, 1));

  test('finds a swap across two neighbouring grams', () => {
    const row = 'abcdefghijkl';
    for (const at of range(0, 11))
      expectFound(row, row.slice(0, at) + row[at + 1] + row[at] + row.slice(at + 2), { metric: 'osa' }, 1);
  });

  test('finds a part of a much longer row, without its padded grams', () => {
    expectFound('Copenhagen Central Station', 'kopenh', { match: 'prefix' }, 1);
    expectFound('Copenhagen Central Station', 'hagen sentral', { match: 'substring' }, 1);
  });
});

test.each([
  ['Arnold Schwarzenegger', 'schwarzeneger', { match: 'words' }, 1],
  ['Meryl Streep', 'Streep, Meril', { match: 'words' }, 1],
  ['Marlon Brando', 'Marlon Barndo', {}, 2],
  ['Marlon Brando', 'Marlon Barndo', { metric: 'osa' }, 1],
  ['Copenhagen', 'kopenh', { match: 'prefix' }, 1],
  ['Großstraße', 'grossstrasse', {}, 0],
  ['Łódź', 'lodz', {}, 0],
  ['İzmir', 'izmir', {}, 0],
  ['Tromsø', 'tromso', {}, 0],
  ['𠮷野家', '吉野家', {}, 1],
  ['UPS', 'UBS', { maxEdits: 1 }, 1],
  ['haste', 'paste', { minScore: 0.8 }, 1],
])('finds %s by %s with %o', (row, query, options, edits) => {
  expect(find([row], query, options)).toEqual([[row, edits]]);
});

test('ties go to fewer swaps, then weight, then the closer spelling, then the id', () => {
  expect(find(['Zurich', 'Zürich'], 'Zürich')).toEqual([
    ['Zürich', 0],
    ['Zurich', 0],
  ]);
  expect(find(['Zurich', 'Zürich'], 'Zu\u0308rich')[0]).toEqual(['Zürich', 0]);
  const index = FuzzyIndex.build(['foxy', 'fbcm', 'FOXY', 'foxy', 'form'], { weights: [1, 5, 1, 1, 0] });
  expect(index.search('from', { maxEdits: 3 }).map((match) => match.id)).toEqual([4, 1, 0, 3, 2]);
});

test('words pairs each query word with a different word, and prefers rows with none left over', () => {
  expect(find(['Duran', 'Duran Duran Band', 'Duran-Duran'], 'duran duran', { match: 'words' })).toEqual([
    ['Duran-Duran', 0],
    ['Duran Duran Band', 0],
  ]);
});

test('explain tells the grams, the thresholds and the counts', () => {
  const index = FuzzyIndex.build(['Brando', 'brando', 'Brandt', 'Rambo', 'Marlon Brando']);
  const report = index.explain('Brandi', { maxEdits: 1, filter: 'all-grams', algorithm: 'dsk' });
  expect(report).toMatchObject({
    normalized: 'brandi',
    grams: ['^^b', '^br', 'bra', 'ran', 'and', 'ndi', 'di$', 'i$$'],
    n: 8,
    sarawagiKirpalThreshold: 5,
    algorithm: 'dsk',
    plan: [{ kind: 'grams', threshold: 5, lengths: [5, 6] }],
    counts: { rows: 4, screened: 3, survivors: 2, matches: 3 },
  });
  expect(Object.keys(report.times)).toEqual(['plan', 'threshold', 'verify', 'rank']);
});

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

test('a change does not rebuild what is already indexed', () => {
  const index = FuzzyIndex.build(range(0, 5000).map((i) => `row ${i}`));
  const [base] = collectionOf(index).segments();
  for (const i of range(0, 300)) {
    const id = index.add(`added ${i}`);
    index.remove(i);
    expect(index.search(`added ${i}`, { maxEdits: 0 })[0].id).toBe(id);
  }
  expect(collectionOf(index).segments()[0]).toBe(base);
  expect(collectionOf(index).segments().length).toBeLessThan(7);
});

test('a thousand small indexes live side by side', () => {
  const indexes = range(0, 1000).map((i) => FuzzyIndex.build([`name ${i}`, 'other']));
  expect(indexes.map((index, i) => index.search(`nmae ${i}`, { maxEdits: 2, filter: 'all-grams' }).length)).toEqual(
    indexes.map(() => 1),
  );
});

test('a huge query leaves no buffers behind, under any metric or match mode', () => {
  const script = `
    import { distance, FuzzyIndex, RecordIndex, similarity } from '${new URL('../../dist/src/browser.js', import.meta.url)}';
    const rows = ['some words', 'other words'];
    const [index, records] = [FuzzyIndex.build(rows), RecordIndex.build(rows, { keys: [{ name: 'text', get: String }] })];
    const huge = Array.from({ length: 60_000 }, (_, i) => (i * 7919).toString(36)).join('');
    const calls = {
      nearest: () => index.nearest(huge, { metric: 'dice' }),
      mostShared: () => index.mostShared(huge),
      explain: () => index.explain(huge, { minScore: 0, filter: 'all-grams' }),
      records: () => records.search(huge, { metric: 'dice', minScore: 0 }),
      distance: () => distance('some', huge, { metric: 'osa' }),
    };
    for (const match of ['whole', 'prefix', 'substring', 'words']) calls[match] = () => index.search(huge, { match, minScore: 0 });
    calls.typeahead = () => index.search(huge.replace(/./g, '-') + 'some', { match: 'typeahead' });
    calls.highlight = () => index.highlight(huge, { text: rows[0] }, { match: 'words' });
    for (const metric of ['osa', 'jaccard', 'dice', 'cosine', 'overlap', 'jaro-winkler', 'tfidf']) {
      calls[metric] = () => index.search(huge, { metric, minScore: 0 });
      if (metric !== 'tfidf') calls['similarity ' + metric] = () => [similarity(huge, 'some', { metric }), similarity('some', huge, { metric })];
    }
    const used = () => (gc(), gc(), process.memoryUsage().arrayBuffers);
    index.search('some', { metric: 'tfidf' });
    const before = used();
    console.log(JSON.stringify(Object.keys(calls).filter((name) => (calls[name](), used() - before > huge.length))));`;
  const leaking = execFileSync(process.execPath, ['--expose-gc', '--input-type=module', '-e', script]);
  expect(JSON.parse(leaking)).toEqual([]);
});

test('explain names an algorithm for the thirds only if one ran', () => {
  const index = FuzzyIndex.build(range(1000, 3000).map((i) => `row ${i}`));
  const options = { maxEdits: 1, [FORCED]: { search: 'thirds' } };
  expect(index.explain('row 1234', options)).toMatchObject({
    algorithm: undefined,
    plan: [{ kind: 'thirds', algorithm: undefined }],
  });
  expect(index.explain('row 1234', { ...options, algorithm: 'scancount' }).algorithm).toBe('scancount');
});

test('explain stops widening a type-ahead where the search does', () => {
  const index = FuzzyIndex.build(['garden', 'gardens', 'harden', 'warden']);
  const explained = (limit) => index.explain('garden', { match: 'typeahead', limit });
  expect(explained(2)).toMatchObject({ maxEdits: 2, plan: [{ survivors: 2 }], counts: { matches: 2 } });
  expect(explained(3)).toMatchObject({ plan: [{ survivors: 2 }, { survivors: 4 }], counts: { matches: 3 } });
});
