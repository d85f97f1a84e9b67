import { describe, expect, test } from 'vitest';
import { ALGORITHMS } from '../../dist/src/bitmaps/threshold/names.js';
import { distance, sarawagiKirpalThreshold } from '../../dist/src/browser.js';
import { FORCED } from '../../dist/src/filter/query.js';
import { SpacedGrams } from '../../dist/src/filter/spaced-grams.js';
import { Bitmap, FuzzyIndex } from '../../dist/src/index.js';
import { EDIT_METRICS } from '../../dist/src/text/metrics/names.js';
import { scan } from '../reference/scan.js';
import { forRandom, mutate, Random, randomText, range } from '../support/random.js';

test('a type-ahead gives one answer before, while and after the words of a large index are listed', () => {
  const random = new Random(3);
  const letters = [...'abcdefghijé'];
  const rows = range(0, 70_000).map(() => `${randomText(random, letters, 5)} ${randomText(random, letters, 4)}`);
  const bytes = FuzzyIndex.build(rows).toBytes();
  const [plain, queries] = [
    FuzzyIndex.fromBytes(bytes),
    range(0, 8).map((id) => mutate(random, rows[id], id % 2, letters).slice(0, 9 - id)),
  ];
  for (const limit of [undefined, 10]) {
    const index = FuzzyIndex.fromBytes(bytes);
    for (const query of queries) {
      const options = { match: 'typeahead', limit };
      expect(index.search(query, options)).toEqual(plain.search(query, { ...options, [FORCED]: { search: 'scan' } }));
    }
    expect(index.explain(rows[0], { match: 'typeahead' }).plan[0].kind).toBe('words');
  }
});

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

test.each(EDIT_METRICS)('thirds of rows lose no match by %s, wherever the edits fall', (metric) => {
  const spell = (number) => number.toString(3).slice(1);
  const texts = [...new Set(range(1, 2 * 3 ** 6).map(spell))];
  const index = FuzzyIndex.build(texts);
  const thirds = { [FORCED]: { search: 'thirds' } };
  forRandom(40, (random) => {
    const query = spell(random.between(1, 3 ** random.between(1, 9)));
    const options = { metric, ...random.pick([{ maxEdits: random.below(3) }, { maxEdits: 2 }, { minScore: 0.7 }]) };
    const expected = scan(texts, query, options, {});
    for (const algorithm of ALGORITHMS)
      expect(index.search(query, { ...options, ...thirds, algorithm })).toEqual(expected);
  });
  expect(index.explain('01201', { ...thirds, maxEdits: 1, algorithm: 'dsk' }).plan).toMatchObject([
    { kind: 'thirds', algorithm: 'dsk' },
  ]);
  expect(
    index.explain('01201', { ...thirds, maxEdits: 1, within: Bitmap.from([texts.indexOf('01202')]) }).counts.survivors,
  ).toBe(1);
  // With distinct letters, no other third can stand in for one that is looked up wrongly.
  const row = [...'abcdefghij'];
  const edited = (letters) =>
    range(0, letters.length + 1).flatMap((at) => [
      letters.toSpliced(at, 1),
      letters.toSpliced(at, 0, 'x'),
      letters.toSpliced(at, 1, 'y'),
      letters.toSpliced(at, 2, ...letters.slice(at, at + 2).reverse()),
    ]);
  const one = FuzzyIndex.build([row.join('')]);
  for (const query of new Set(
    edited(row).flatMap((once) => [once, ...edited(once)].map((letters) => letters.join(''))),
  )) {
    const edits = distance(query, row.join(''), { metric });
    for (let maxEdits = edits; maxEdits <= 2; maxEdits++)
      expect(one.search(query, { ...thirds, metric, maxEdits }), query).toHaveLength(1);
  }
  expect(one.explain('abcdefghix', { ...thirds, maxEdits: 2 }).plan).toMatchObject([
    { kind: 'thirds', inputs: ['^abc', 'hix$', 'cdef', 'defg', 'efgh'] },
  ]);
});

test('thirds give way where their lists are long and signatures stop few rows', () => {
  const index = FuzzyIndex.build(range(0, 20_000).map((i) => `202555${String((i * 7919) % 1e7).padStart(7, '0')}`));
  const kindAt = (maxEdits) => index.explain('2025550791900', { maxEdits }).plan[0].kind;
  expect(kindAt(1)).toBe('thirds');
  expect(kindAt(2)).not.toBe('thirds');
});

test('the chosen grams are spaced, and the cheapest there are unless the query is very long', () => {
  const cheapest = (costs, from, count, step) =>
    count === 0
      ? 0
      : Math.min(
          ...range(from, Math.max(from, costs.length)).map(
            (at) => costs[at] + cheapest(costs, at + step, count - 1, step),
          ),
        );
  const spaced = new SpacedGrams();
  forRandom(150, (random) => {
    const [length, count, step] = random.chance(0.1)
      ? [3000, 400, 4]
      : [random.between(1, 14), random.between(1, 4), random.between(1, 4)];
    const costs = range(0, length).map(() => random.below(9));
    spaced.reserve(length).set(costs);
    const total = spaced.choose(0, length, count, step);
    if (length < 100) expect(total).toBe(cheapest(costs, 0, count, step));
    if (total === Infinity) return;
    const chosen = [...spaced.chosen.view()];
    expect(chosen.reduce((sum, at) => sum + costs[at], 0)).toBe(total);
    expect(chosen.filter((at, i) => i === 0 || at - chosen[i - 1] >= step)).toHaveLength(count);
  });
});

test("Sarawagi and Kirpal's threshold is the paper's", () => {
  expect(sarawagiKirpalThreshold(64, 3, 2)).toBe(60);
  expect(sarawagiKirpalThreshold(3, 3, 2)).toBe(-1);
});
