import { afterEach, expect, test, vi } from 'vitest';
import { duplicatePairs, findDuplicates, joinPairs } from '../../../dist/src/browser.js';
import { FORCED } from '../../../dist/src/filter/query.js';
import { IndexedSide } from '../../../dist/src/join/exact/find-edges.js';
import { groupsOf, keptPairs, selfPairs } from '../../reference/pairs.js';
import { collected } from '../../support/joins.js';
import { describeBuilds } from '../../support/kernels.js';
import { ALPHABETS, forRandomAsync, mutate, randomText, range, spelledCorpus } from '../../support/random.js';

afterEach(() => vi.restoreAllMocks());

/** Hears of each join that is left to the plans by parts. */
const watchParts = () => vi.spyOn(IndexedSide.prototype, 'edges');
const byParts = { [FORCED]: { keys: 1 } };

describeBuilds((build) => {
  test('joins within one edit equal comparing all pairs', async () => {
    const parts = watchParts();
    await forRandomAsync(build === 'missing' ? 10 : 60, async (random) => {
      const { texts, draw } = spelledCorpus(random, 50);
      texts.push(draw());
      const others = range(0, random.between(1, 15)).map(draw);
      const options = {
        maxEdits: 1,
        metric: random.pick(['levenshtein', 'osa']),
        normalize: random.pick(['fold', 'case', 'none', 'compact']),
        ignoreBlank: random.chance(0.5),
      };
      expect(await collected(duplicatePairs(texts, options))).toEqual(selfPairs(texts, options));
      expect(await findDuplicates(texts, options)).toEqual(groupsOf(texts, options));
      for (const keep of ['all', 'one-to-one'])
        expect(await collected(joinPairs(others, texts, { ...options, keep }))).toEqual(
          keptPairs(others, texts, { ...options, keep }),
        );
    });
    expect(parts.mock.calls.length > 0).toBe(build === 'missing');
  });
});

describeBuilds(() => {
  test('halving the hole loses no pair and repeats none, wherever rows share a stretch', () =>
    forRandomAsync(24, async (random) => {
      const alphabet = random.pick([ALPHABETS[0], ALPHABETS[4], [...'0123456789']]);
      const shared = range(0, 3).map(() => randomText(random, alphabet, random.pick([0, 0, 7, 90])));
      const own = () => randomText(random, alphabet, random.between(2, 5));
      const texts = range(0, 1500).map(() => mutate(random, shared.join(own()) + own(), random.below(2), alphabet));
      const options = { maxEdits: 1, metric: random.pick(['levenshtein', 'osa']), normalize: 'none' };
      for (const run of [
        (extra) => duplicatePairs(texts, { ...options, ...extra }),
        (extra) => joinPairs(texts.slice(0, 400), texts.slice(400), { ...options, ...extra }),
      ])
        expect(JSON.stringify(await collected(run())) === JSON.stringify(await collected(run(byParts)))).toBe(true);
    }));

  test.each([
    ['more edges of one row than a batch holds', [...Array(5000).fill('b'), 'a', 'ab'], ['a', 'b']],
    [
      'longer rows than a sample lets it expect',
      range(0, 3000).map((i) => (i % 1000 === 7 ? `${'x'.repeat(9e4)}${i / 1000}` : `${i * i}`)),
      ['15'],
    ],
  ])('takes %s', async (_, texts, lefts) => {
    const parts = watchParts();
    const found = [
      await collected(joinPairs(lefts, texts, { maxEdits: 1 })),
      await findDuplicates(texts, { maxEdits: 1 }),
    ];
    expect(parts).not.toHaveBeenCalled();
    const options = { maxEdits: 1, ...byParts };
    expect(found).toEqual([await collected(joinPairs(lefts, texts, options)), await findDuplicates(texts, options)]);
  });

  test('leaves a join with more pairs than it may hold to the plans that hold none', async () => {
    const [parts, texts] = [watchParts(), range(0, 200).map(String)];
    const pairs = await collected(duplicatePairs(texts, { maxEdits: 1, [FORCED]: { mostHeld: 500 } }));
    expect([pairs, parts.mock.calls.length]).toEqual([selfPairs(texts, { maxEdits: 1 }), 1]);
  });

  test('two joins that take turns do not share their memory', async () => {
    const tables = [range(0, 3000), range(5000, 9000)].map((numbers) => numbers.map(String));
    const together = await Promise.all(tables.map((texts) => collected(duplicatePairs(texts, { maxEdits: 1 }))));
    for (const [at, texts] of tables.entries())
      expect(
        JSON.stringify(together[at]) ===
          JSON.stringify(await collected(duplicatePairs(texts, { maxEdits: 1, ...byParts }))),
      ).toBe(true);
  });
}, ['release', 'checked']);
