import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import * as bitmaps from '../../dist/src/bitmap.js';
import * as cluster from '../../dist/src/cluster.js';
import * as gramsieve from '../../dist/src/index.js';
import { VERSION } from '../../dist/src/support/version.js';
import { expectError, expectRejection } from '../support/expect.js';

const {
  Bitmap,
  chunkText,
  createPool,
  distance,
  duplicatePairs,
  FuzzyIndex,
  findDuplicates,
  joinPairs,
  similarity,
  TableIndex,
} = gramsieve;
const index = FuzzyIndex.build(['abc']);
const table = TableIndex.build([{ a: 1 }]);
const bitmap = Bitmap.from([1]);

const NOT_STRINGS = [null, undefined, 7, [7], Symbol.iterator];
const NOT_COUNTS = [-1, 1.5, Number.NaN, '2', null];
const NOT_SCORES = [-0.1, 1.1, Number.NaN, '0.5'];
const NOT_CHOICES = ['nope', null, 3];
const NOT_LISTS = ['abc', null, 7, [Symbol.iterator]];
const NOT_OPTIONS = [null, 2, 'osa', { maxEdit: 1 }];

const CASES = [
  [
    NOT_STRINGS,
    [
      (x) => index.search(x),
      (x) => index.nearest(x),
      (x) => index.mostShared(x),
      (x) => index.explain(x),
      (x) => index.scan(x),
      (x) => index.add(x),
    ],
  ],
  [
    NOT_STRINGS,
    [
      (x) => index.highlight(x, { text: 'a' }),
      (x) => index.highlight('a', x),
      (x) => FuzzyIndex.build(['a', x]),
      (x) => FuzzyIndex.fromBytes(x),
    ],
  ],
  [
    NOT_STRINGS,
    [
      (x) => distance(x, 'a'),
      (x) => distance('a', x),
      (x) => similarity('a', x),
      (x) => chunkText(x),
      (x) => createPool(x),
    ],
  ],
  [
    NOT_STRINGS,
    [
      (x) => gramsieve.loadIndex(x),
      (x) => gramsieve.saveIndex(index, x),
      (x) => gramsieve.openSource(x),
      (x) => createPool(index).search(x),
    ],
  ],
  [
    NOT_STRINGS,
    [
      (x) => bitmap.and(x),
      (x) => Bitmap.deserialize(x),
      (x) => bitmaps.symmetric([], x),
      (x) => cluster.startWorker({ redis: 'redis://127.0.0.1:1', workDir: x }),
    ],
  ],
  [
    NOT_COUNTS,
    [
      (x) => index.search('a', { maxEdits: x }),
      (x) => index.nearest('a', { limit: x }),
      (x) => index.mostShared('a', { atLeast: x }),
      (x) => index.remove(x),
    ],
  ],
  [
    NOT_COUNTS,
    [
      (x) => FuzzyIndex.build([], { q: x }),
      (x) => chunkText('', { minLength: x }),
      (x) => createPool(index, { threads: x }),
      (x) => duplicatePairs([], { maxEdits: x }),
    ],
  ],
  [
    NOT_COUNTS,
    [
      (x) => gramsieve.sarawagiKirpalThreshold(5, 3, x),
      (x) => Bitmap.from([x]),
      (x) => bitmap.has(x),
      (x) => bitmap.not(x),
      (x) => table.matchAtLeast([], x),
    ],
  ],
  [
    NOT_COUNTS,
    [
      (x) => bitmaps.optThreshold([], { atLeast: x }),
      (x) => table.similarTo([x], 1),
      (x) => similarity('a', 'b', { q: x }),
    ],
  ],
  [NOT_SCORES, [(x) => index.search('a', { minScore: x }), (x) => joinPairs([], [], { minScore: x })]],
  [
    NOT_CHOICES,
    ['metric', 'match', 'algorithm', 'filter', 'within'].map((name) => (x) => index.search('a', { [name]: x })),
  ],
  [
    NOT_CHOICES,
    ['keep', 'signal', 'onProgress', 'normalize', 'ignoreBlank'].map((name) => (x) => joinPairs([], [], { [name]: x })),
  ],
  [
    NOT_CHOICES,
    [
      (x) => findDuplicates([], { linkage: x }),
      (x) => bitmap.serialize({ wordBits: x }),
      (x) => gramsieve.openSource('a', { format: x }),
    ],
  ],
  [
    NOT_LISTS,
    [
      (x) => FuzzyIndex.build(x),
      (x) => FuzzyIndex.build(['a'], { weights: x }),
      (x) => TableIndex.build(x),
      (x) => table.bestMatches(x),
      (x) => Bitmap.from(x),
    ],
  ],
  [
    NOT_LISTS,
    [
      (x) => duplicatePairs(x),
      (x) => findDuplicates(x),
      (x) => joinPairs([], x),
      (x) => createPool(index).searchMany(x),
      (x) => bitmaps.threshold(x, 1),
    ],
  ],
  [
    NOT_OPTIONS,
    [
      (x) => index.search('a', x),
      (x) => FuzzyIndex.build([], x),
      (x) => distance('a', 'b', x),
      (x) => duplicatePairs([], x),
      (x) => cluster.findDuplicates([], x),
    ],
  ],
];

test('every public function checks its arguments', async () => {
  for (const [values, calls] of CASES) {
    for (const call of calls)
      for (const value of values) await expectRejection((async () => call(value))(), 'INVALID_ARGUMENT');
  }
  expect([index.size, distance('kitten', 'sitting')]).toEqual([1, 3]);
});

test('combinations that make no sense are refused', () => {
  expectError(() => index.search('a', { maxEdits: 1, minScore: 0.5 }), 'INVALID_ARGUMENT', /together/);
  expectError(
    () => index.search('a', { metric: 'jaccard', maxEdits: 1 }),
    'INVALID_ARGUMENT',
    /jaccard counts no edits/,
  );
  expectError(() => index.search('a', { metric: 'cosine', match: 'prefix' }), 'INVALID_ARGUMENT', /only whole texts/);
  expectError(() => index.nearest('a', { maxEdits: 1, minScore: 1 }), 'INVALID_ARGUMENT', /together/);
  expectError(() => distance('a', 'b', { metric: 'dice' }), 'INVALID_ARGUMENT', /levenshtein, osa/);
  expectError(() => FuzzyIndex.build(['a', 'b'], { weights: [1] }), 'INVALID_ARGUMENT', /1 weights for 2 texts/);
  expectError(() => joinPairs(['a'], ['a'], { leftBlocks: ['x'] }), 'INVALID_ARGUMENT', /one side/);
});

test('a text over the limit is refused, and the index is unharmed', () => {
  const huge = 'a'.repeat(2 ** 24 + 1);
  for (const call of [() => index.add(huge), () => index.search(huge), () => distance(huge, '')])
    expectError(call, 'LIMIT_EXCEEDED', /16,777,216/);
  expect(index.search('abc', { maxEdits: Number.MAX_SAFE_INTEGER })).toHaveLength(1);
});

test('the exports are these, and the version is that of the package', () => {
  const names = (module) => Object.keys(module).sort().join(' ');
  expect(names(gramsieve)).toBe(
    'Bitmap FuzzyIndex GramsieveError RecordIndex RecordMatcher TableIndex chunkText createPool distance drawAudit duplicatePairs estimatePrecision findDuplicateRecords findDuplicates findPassages findQuestions joinPairs learnModel linkRecords loadIndex loadMatcher matchRecords measureAccuracy measureOverlaps mergeRecords openSource readDecisions reviewPage sarawagiKirpalThreshold saveIndex saveMatcher similarity writeRecords',
  );
  expect(names(bitmaps)).toBe('Bitmap GramsieveError optThreshold symmetric threshold');
  expect(names(cluster)).toBe('duplicatePairs findDuplicates joinPairs startWorker');
  expect(VERSION).toBe(JSON.parse(readFileSync('package.json', 'utf8')).version);
});
