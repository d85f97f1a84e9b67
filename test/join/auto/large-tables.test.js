import { expect, test } from 'vitest';
import { findDuplicateRecords } from '../../../dist/src/index.js';
import { Random, randomText, range } from '../../support/random.js';

test.each([
  ['the same column', ({ name, street }) => ({ name: `${name}e`, street }), 1],
  [
    'either column',
    ({ name, street }, id) => (id % 2 === 0 ? { name: `${name}e`, street } : { name, street: `${street}e` }),
  ],
])(
  'a table so large that a sample of its rows teaches has its duplicates found, with typos in %s',
  async (_, misspell, threads) => {
    const random = new Random(9);
    const letters = [...'abcdefghijklmnopqrstuvwxyz'];
    const people = range(0, 95_000).map(() => ({
      name: randomText(random, letters, 9),
      street: randomText(random, letters, 8),
    }));
    const misspelt = people.slice(0, 9000).map(misspell);
    const groups = await findDuplicateRecords([...people, ...misspelt], { threads });
    expect(groups.map(({ ids }) => ids)).toEqual(misspelt.map((_, id) => [id, people.length + id]));
  },
);
