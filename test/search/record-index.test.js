import { readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { expect, test } from 'vitest';
import { Bitmap, FuzzyIndex, RecordIndex } from '../../dist/src/browser.js';
import { editDistance, leastPairing, typedCost, wordsOf } from '../reference/metrics.js';
import { scan } from '../reference/scan.js';
import { prepared } from '../reference/text.js';
import { expectError } from '../support/expect.js';
import { forRandom, randomText, range } from '../support/random.js';

const books = [
  {
    title: 'Salt Roads',
    author: { last: 'Vance' },
    tags: ['sea', null, 7],
    on: new Date(0),
    big: 2n ** 70n,
    odd: '\ud800',
  },
  { title: null },
  { title: 'Vance and the Long Way Home', author: [{ last: 'Ott' }] },
];

test("a query's words match in different keys, with a range in each", () => {
  const index = RecordIndex.build(books, { keys: ['title', 'author.last', 'tags'] });
  const matches = [
    { key: 'title', text: 'Salt Roads', ranges: [{ start: 0, end: 4 }] },
    { key: 'author.last', text: 'Vance', ranges: [{ start: 0, end: 5 }] },
  ];
  expect(index.search('salt vance')).toEqual([{ item: books[0], id: 0, score: 1, distance: 0, matches }]);
  expect(index.search('7')[0].item).toBe(books[0]);
  expect(index.search('null')).toEqual([]);
});

test('the heavier key wins a tie', () => {
  const order = (weight) =>
    RecordIndex.build(books, { keys: [{ name: 'title', weight }, 'author.last'] })
      .search('vance')
      .map(({ id }) => id);
  expect([order(2), order(0.5)]).toEqual([
    [2, 0],
    [0, 2],
  ]);
});

test('items come back from bytes as they were, and what cannot is refused', () => {
  const keys = [(book) => book.title];
  const bytes = RecordIndex.build(books, { keys }).toBytes();
  expect(RecordIndex.fromBytes(bytes).search('salt')[0].item).toEqual(books[0]);
  expect(RecordIndex.fromBytes(bytes, { keys }).add({ title: 'x' })).toBe(3);
  expectError(() => RecordIndex.fromBytes(bytes).add({}), 'INVALID_ARGUMENT', /not saved/);
  expectError(() => FuzzyIndex.fromBytes(bytes), 'INVALID_ARGUMENT', /RecordIndex.fromBytes/);
  expectError(() => RecordIndex.fromBytes(FuzzyIndex.build([]).toBytes()), 'INVALID_ARGUMENT', /FuzzyIndex.fromBytes/);
  expectError(() => RecordIndex.build([{ f() {} }], { keys: ['f'] }).toBytes(), 'INVALID_ARGUMENT', /cannot be saved/);
});

test('searches equal comparing every item, through adding, removing, saving and loading', () => {
  forRandom(60, (random) => {
    const text = () => randomText(random, [...'abÉ7  -'], random.below(9));
    const item = () => ({ a: random.pick([text(), null]), b: range(0, random.below(3)).map(() => ({ c: text() })) });
    const settings = {
      normalize: random.pick(['fold', 'compact', 'sound']),
      replace: random.pick([undefined, { a: 'b b' }]),
    };
    const items = range(0, 25).map(item);
    let index = RecordIndex.build(items, { keys: ['a', { name: 'b.c', weight: 2 }], ...settings });
    const words = (typed) => wordsOf(prepared(typed, settings.normalize, settings.replace));
    const textsOf = ({ a, b }) => [[a, 1], ...b.map(({ c }) => [c, 0])].filter(([typed]) => typed);
    for (let step = 0; step < 6; step++) {
      expect(index.add(items[items.push(item()) - 1])).toBe(items.length - 1);
      const gone = random.below(items.length);
      expect(index.remove(gone)).toBe(gone in items);
      delete items[gone];
      if (random.chance(0.3)) index = RecordIndex.fromBytes(index.toBytes());
      const [query, match, maxEdits] = [text(), random.pick(['typeahead', 'words', 'prefix']), random.below(3)];
      const costOf = (word, [other, tier]) =>
        (match === 'words' ? editDistance(word, other) : typedCost(word, other)) + tier / 4096;
      const costs = items.map((one) =>
        match === 'prefix'
          ? (scan(
              textsOf(one).map(([typed]) => typed),
              query,
              { match, maxEdits },
              settings,
            )[0]?.distance ?? Infinity)
          : leastPairing(
              words(query),
              textsOf(one).flatMap(([typed, tier]) => words(typed).map((word) => [word, tier])),
              costOf,
            ),
      );
      const found = index.search(query, { match, maxEdits });
      expect(found.map(({ id }) => costs[id])).toEqual(
        costs.filter((cost) => cost < maxEdits + 1).sort((a, b) => a - b),
      );
      expect(found.map((result) => [result.item, result.distance])).toEqual(
        found.map(({ id }) => [items[id], Math.floor(costs[id])]),
      );
      expect(index.search(query, { match, maxEdits, limit: 2 })).toEqual(found.slice(0, 2));
    }
  });
});

test('after any adds and removes, a prefix search finds what a new index of the same items does', () =>
  forRandom(10, (random) => {
    const draw = () => ({ tags: range(0, random.below(4)).map(() => randomText(random, [...'abc'], 4)) });
    const index = RecordIndex.build([], { keys: ['tags'] });
    const live = new Map();
    for (const step of range(0, 80)) {
      if (live.size === 0 || random.below(10) < (step % 40 < 20 ? 8 : 2)) {
        const item = draw();
        live.set(index.add(item), item);
      } else {
        const id = random.pick([...live.keys()]);
        expect(index.remove(id)).toBe(live.delete(id));
      }
      const found = (some) => some.search('ab', { match: 'prefix' }).map(({ item, matches }) => ({ item, matches }));
      expect(found(index)).toEqual(found(RecordIndex.build(live.values(), { keys: ['tags'] })));
    }
  }));

const fixture = (name) => fileURLToPath(new URL(`../fixtures/${name}`, import.meta.url));

test.each([2, 3, 4])('a RecordIndex of format version %i opens whole', (version) => {
  const index = RecordIndex.fromBytes(readFileSync(fixture(`records-${version}.bin`)));
  const item = { name: 'Nora Quill', born: new Date(0), tags: new Set(['a']), big: 5n, map: new Map([[1, undefined]]) };
  expect([index.size, index.search('nora')[0].item, index.search('tom')]).toEqual([version === 2 ? 2 : 1002, item, []]);
});

test('items are got, replaced and deleted by their primary key, as in a map, also once saved', () => {
  forRandom(100, (random) => {
    const model = new Map();
    let index = RecordIndex.build([], { keys: ['name'], primaryKey: 'isbn' });
    for (let step = 0; step < 30; step++) {
      const isbn = random.pick([0, 1, '1', 'x', '__proto__']);
      const item = { isbn, name: `book ${randomText(random, [...'abc'], 3)}` };
      if (random.chance(0.6)) {
        const id = index.upsert(item);
        model.set(isbn, { ...item });
        if (random.chance(0.2)) expect([index.remove(id), model.delete(isbn)]).toEqual([true, true]);
      } else expect(index.delete(isbn)).toBe(model.delete(isbn));
      if (random.chance(0.1)) index = RecordIndex.fromBytes(index.toBytes());
      expect([index.get(isbn), index.size]).toEqual([model.get(isbn), model.size]);
      const found = index.search('book', { match: random.pick(['typeahead', 'ranked', 'prefix']) });
      expect(new Map(found.map((one) => [one.item.isbn, one.item]))).toEqual(model);
    }
  });
});

test('a missing or repeated primary key is refused, and a refused upsert leaves the old item', () => {
  const options = { keys: ['name'], primaryKey: 'id' };
  const item = { id: 7, name: 'Ann' };
  expectError(() => RecordIndex.build([item, { name: 'Bo' }], options), 'INVALID_ARGUMENT', /The id of item 1/);
  expectError(() => RecordIndex.build([item, item], options), 'INVALID_ARGUMENT', /Two items have the id 7/);
  expectError(() => RecordIndex.build([item], { keys: ['name'] }).get(7), 'INVALID_ARGUMENT', /no primaryKey/);
  const index = RecordIndex.build([item], options);
  expectError(() => index.upsert({ id: 7, name: 'x'.repeat(2 ** 24 + 1) }), 'LIMIT_EXCEEDED');
  expect([index.get(7), index.search('ann').length]).toEqual([item, 1]);
});

test('`where` gives the best of the items that pass, and may search too', () => {
  forRandom(150, (random) => {
    const items = range(0, 60).map((n) => ({ n, name: randomText(random, [...'ab '], 5) }));
    const index = RecordIndex.build(items, { keys: ['name'] });
    const within = random.chance(0.3) ? Bitmap.from(range(10, 50)) : undefined;
    const options = { match: random.pick(['typeahead', 'ranked', 'whole']), within };
    const [query, every, limit] = [
      randomText(random, [...'ab'], 3),
      random.pick([1, 2, 15]),
      random.pick([0, 1, 3, Infinity]),
    ];
    const where = ({ n }) => index.search('b', { limit: 1 }) && n % every === 0;
    const all = index.search(query, { ...options, limit: Infinity });
    expect(index.search(query, { ...options, limit, where })).toEqual(
      all.filter(({ item }) => where(item)).slice(0, limit),
    );
  });
});

test('a key that no item has is an error, but one that is only empty is not', () => {
  expectError(() => RecordIndex.build(books, { keys: ['titel'] }), 'UNKNOWN_COLUMN', /"titel".*title, author, tags/);
  expectError(() => RecordIndex.build(books, { keys: ['author.first'] }), 'UNKNOWN_COLUMN', /"author.first"/);
  const items = [{ a: null, b: '', c: [], d: { e: undefined } }];
  expect(RecordIndex.build(items, { keys: ['a.x', 'b', 'c.y', 'c.0', 'd.e', (item) => item.later] }).size).toBe(1);
});
