import { expect, test } from 'vitest';
import { FORCED } from '../../dist/src/filter/query.js';
import { Bitmap, FuzzyIndex } from '../../dist/src/index.js';
import { scan } from '../reference/scan.js';
import { forRandom, mutate, Random, randomCorpus, randomText, range } from '../support/random.js';

test.each(['levenshtein', 'osa'])('the nearest rows by letters are those by widening a scan: %s', (metric) => {
  const random = new Random(7);
  const letters = [...'abcdefghijkl'];
  const rows = range(0, 70_000).map((id) => randomText(random, letters, id % 40 === 0 ? random.below(70) : 9));
  const index = FuzzyIndex.build(rows);
  for (const row of rows.slice(0, 300)) index.add(row);
  for (let round = 0; round < 12; round++) {
    const query = mutate(random, rows[20 * round], random.below(9), letters);
    const options = {
      metric,
      limit: random.pick([1, 10, 200]),
      within: round % 4 === 0 ? Bitmap.from(range(5, 900)) : undefined,
    };
    const found = index.nearest(query, options);
    expect(found).toHaveLength(options.limit);
    const bounded = { ...options, maxEdits: found.at(-1).distance, [FORCED]: { search: 'scan' } };
    expect(found).toEqual(index.search(query, bounded));
    for (const { id } of found.slice(0, 9)) index.remove(id);
  }
});

test('with a bound, the nearest rows are the first that a scan finds within it', () => {
  forRandom(400, (random) => {
    const { texts, draw } = randomCorpus(random);
    const bound = random.chance(0.3)
      ? { minScore: random.pick([0.3, 0.8]), metric: random.pick(['levenshtein', 'jaccard']) }
      : { maxEdits: random.below(8), match: random.pick(['whole', 'whole', 'prefix', 'typeahead']) };
    const [query, limit] = [draw(), random.pick([undefined, 1, 4])];
    expect(FuzzyIndex.build(texts).nearest(query, { ...bound, limit })).toEqual(
      scan(texts, query, { ...bound, limit: limit ?? 10 }),
    );
  });
});
