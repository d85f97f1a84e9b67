import { expect, test } from 'vitest';
import { duplicatePairs, findDuplicates, joinPairs } from '../../../dist/src/index.js';
import { collected } from '../../support/joins.js';
import { forRandomAsync, randomText, range } from '../../support/random.js';

/** Many equal rows with several names each, and a bound or rules for them. */
function crowded(random) {
  const names = () => range(0, random.between(1, 3)).map(() => randomText(random, [...'abc'], random.below(6)));
  const isRuled = random.chance(0.4);
  const kinds = range(0, random.between(1, 7)).map(() =>
    isRuled ? { name: names().join(';'), total: random.pick(['', '1', '2', 'some']) } : names(),
  );
  const table = () => [
    ...(isRuled ? [{ name: 'zzz', total: '9' }] : []),
    ...range(0, 40).map(() => random.pick(kinds)),
  ];
  const rules = [
    { column: 'name', maxEdits: 1 },
    { column: 'total', within: 1, optional: random.chance(0.6) },
  ];
  const bound = random.pick([{ maxEdits: 1 }, { minScore: 0.55 }, { metric: 'tfidf', minScore: 0.4 }]);
  return { table, options: isRuled ? { rules, split: { name: ';' } } : { ...bound, ignoreBlank: random.chance(0.5) } };
}

test('equal rows with several names are grouped as all their pairs would group them', () =>
  forRandomAsync(150, async (random) => {
    const { table, options } = crowded(random);
    const rows = table();
    if (random.chance(0.3)) options.blocks = rows.map(() => random.pick(['x', 'y', '']));
    let groups = rows.map((_, id) => id);
    for (const { left, right } of await collected(duplicatePairs(rows, options))) {
      const [low, high] = [groups[left], groups[right]].sort((a, b) => a - b);
      groups = groups.map((group) => (group === high ? low : group));
    }
    const expected = groups
      .map((_, first) => range(0, rows.length).filter((id) => groups[id] === first))
      .filter(({ length }) => length > 1);
    expect((await findDuplicates(rows, options)).map(({ ids }) => ids)).toEqual(expected);
  }));

test('their best partners are the best of all pairs, with the same names', () =>
  forRandomAsync(150, async (random) => {
    const { table, options } = crowded(random);
    const [lefts, rights] = [table(), table()];
    const all = await collected(joinPairs(lefts, rights, options));
    const byEdits = 'maxEdits' in options;
    const expected = lefts.flatMap((_, id) =>
      all
        .filter(({ left }) => left === id)
        .sort((a, b) => (byEdits ? a.distance - b.distance : 0) || b.score - a.score)
        .slice(0, 2)
        .map((pair, at) => ({ ...pair, rank: at + 1 })),
    );
    expect(await collected(joinPairs(lefts, rights, { ...options, limit: 2 }))).toEqual(expected);
  }));
