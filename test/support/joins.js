import { expect } from 'vitest';
import { EDIT_METRICS, METRICS } from '../../dist/src/text/metrics/names.js';
import { groupsOf, keptPairs, selfPairs } from '../reference/pairs.js';
import { randomCorpus } from './random.js';

export async function collected(stream) {
  const items = [];
  for await (const item of stream) items.push(item);
  return items;
}

/** Holds the three joins of `library` to the plain reference on one random case. */
export async function expectJoinsRight(
  random,
  library,
  extra,
  { shape = { most: 45 }, metric = random.pick(METRICS) } = {},
) {
  const { texts, draw } = randomCorpus(random, shape);
  const bounds = [{}, { minScore: random.pick([0, 0.4, 0.6, 0.8, 0.9, 1]) }];
  if (EDIT_METRICS.includes(metric)) bounds.push({ maxEdits: random.below(2) }, { maxEdits: random.below(5) });
  const options = {
    metric,
    ...random.pick(bounds),
    q: random.pick([undefined, 1, 2, 5]),
    normalize: random.pick(['fold', 'none', 'fold', 'none', 'compact', 'sound']),
    replace: random.chance(0.3) ? { a: 'b7', 'b a': '', ab: 'a 07' } : undefined,
    exactNumbers: random.chance(0.3),
    ignoreBlank: random.chance(0.5),
  };
  const others = texts.slice(0, 30).map((text) => (random.chance(0.3) ? text : draw()));
  const blocked = random.chance(0.3);
  const [blocks, leftBlocks] = [texts, others].map((rows) =>
    blocked ? rows.map(() => random.pick(['x', 'X', 'y', ''])) : undefined,
  );

  const own = { ...options, blocks };
  expect(await collected(library.duplicatePairs(texts, { ...own, ...extra }))).toEqual(selfPairs(texts, own));
  for (const linkage of ['connected', 'center']) {
    expect(await library.findDuplicates(texts, { ...own, linkage, ...extra })).toEqual(
      groupsOf(texts, { ...own, linkage }),
    );
  }
  for (const keep of ['all', 'best', 'one-to-one']) {
    const two = { ...options, keep, leftBlocks, rightBlocks: blocks };
    expect(await collected(library.joinPairs(others, texts, { ...two, ...extra })), keep).toEqual(
      keptPairs(others, texts, two),
    );
  }
}

export const sideOf = (texts) => ({ count: texts.length, textOf: (id) => texts[id] });
