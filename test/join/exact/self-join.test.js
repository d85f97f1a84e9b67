import { expect, test } from 'vitest';
import { FORCED } from '../../../dist/src/filter/query.js';
import { duplicatePairs, findDuplicates, joinPairs } from '../../../dist/src/index.js';
import { collected } from '../../support/joins.js';
import { Random, randomText, range } from '../../support/random.js';

const unpacked = (batches) =>
  batches.flatMap(({ lefts, rights, scores, distances }) =>
    Array.from(lefts, (left, at) => ({
      left,
      right: rights[at],
      score: scores[at],
      ...(distances[at] >= 0 && { distance: distances[at] }),
    })),
  );

test.each([{ maxEdits: 1 }, { metric: 'dice', minScore: 0.6 }])(
  'batches hold the pairs that are left: %o',
  async (options) => {
    const texts = range(0, 1500).map((number) => `n${number}`);
    for (const start of [() => duplicatePairs(texts, options), () => joinPairs(texts, texts, options)]) {
      const [expected, pairs] = [await collected(start()), start()];
      const { value: first } = await pairs.next();
      expect(expected.length).toBeGreaterThan(100);
      expect([first, ...unpacked(await collected(pairs.batches()))]).toEqual(expected);
    }
  },
);

test('a self-join by length gives the pairs and groups of one by id, also when it has to give up', async () => {
  const random = new Random(5);
  for (let round = 0; round < 150; round++) {
    const letters = [...random.pick(['ab', 'abcA ', 'aбв\u0161', 'a\u{10061}\u0461'])];
    const texts = range(0, random.below(round % 50 === 0 ? 1500 : 60)).map(() =>
      randomText(random, letters, random.below(round % 50 === 0 ? 30 : 7)),
    );
    const options = {
      maxEdits: random.below(3),
      metric: random.pick(['levenshtein', 'osa']),
      ignoreBlank: random.chance(0.5),
      blocks: random.chance(0.3) ? texts.map(() => random.pick(['x', 'y', ''])) : undefined,
      threads: 1,
    };
    const giving = (mostHeld) => ({ ...options, [FORCED]: { mostHeld } });
    const expected = await collected(duplicatePairs(texts, options));
    for (const most of [undefined, 5])
      expect(unpacked(await collected(duplicatePairs(texts, giving(most)).batches()))).toEqual(expected);
    const [held, streamed] = [undefined, -1].map((most) =>
      findDuplicates(texts, { ...giving(most), linkage: 'center' }),
    );
    expect(await held).toEqual(await streamed);
  }
});

test('leaving the batches ends the join', async () => {
  const pairs = duplicatePairs(Array(300).fill('a'));
  for await (const { lefts } of pairs.batches()) if (lefts.length > 0) break;
  expect((await pairs.next()).done).toBe(true);
});
