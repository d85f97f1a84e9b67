import { execFileSync } from 'node:child_process';
import { expect, test } from 'vitest';
import { FuzzyIndex } from '../../dist/src/browser.js';
import { FORCED } from '../../dist/src/filter/query.js';
import { collectionOf } from '../../dist/src/search/fuzzy-index.js';
import { range } from '../support/random.js';

const find = (rows, query, options) =>
  FuzzyIndex.build(rows)
    .search(query, options)
    .map((match) => [match.text, match.distance]);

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
  // Every typed array is watched from its making, whether by its constructor or from another array.
  const script = `
    const huge = Array.from({ length: 60_000 }, (_, i) => (i * 7919).toString(36)).join('');
    let made = [];
    const watch = (array) => (array.byteLength >= huge.length && made.push(new WeakRef(array.buffer)), array);
    const typed = Object.getPrototypeOf(Int8Array);
    for (const name of ['slice', 'map', 'filter', 'toSorted']) {
      const copy = typed.prototype[name];
      typed.prototype[name] = function (...args) { return watch(copy.apply(this, args)); };
    }
    for (const name of Object.getOwnPropertyNames(globalThis).filter((name) => /\\d(Clamped)?Array$/.test(name)))
      globalThis[name] = new Proxy(globalThis[name], { construct: (kind, args) => watch(new kind(...args)) });
    const { distance, FuzzyIndex, RecordIndex, similarity } = await import('${new URL('../../dist/src/browser.js', import.meta.url)}');
    const rows = ['some words', 'other words'];
    const [index, records] = [FuzzyIndex.build(rows), RecordIndex.build(rows, { keys: [{ name: 'text', get: String }] })];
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
    calls['a kept array'] = () => (globalThis.kept = new Uint8Array(huge.length));
    // A thread makes its buffers of a fixed size at their first use.
    index.search('some', { metric: 'tfidf' });
    for (const algorithm of ['scancount', 'rbmrg', 'hybrid']) index.mostShared('some ' + huge.slice(0, 4000), { algorithm });
    const keeping = [];
    for (const name in calls) {
      made = [];
      calls[name]();
      await new Promise(setImmediate);
      gc();
      gc();
      if (made.some((buffer) => buffer.deref() !== undefined)) keeping.push(name);
    }
    console.log(JSON.stringify(keeping));`;
  const leaking = execFileSync(process.execPath, ['--expose-gc', '--input-type=module', '-e', script]);
  expect(JSON.parse(leaking)).toEqual(['a kept array']);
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
