import { expect, test } from 'vitest';
import { findDuplicateRecords } from '../../../dist/src/index.js';
import { groupScorer } from '../../../dist/src/join/group/weakest-link.js';
import { mutate, Random, randomText, range } from '../../support/random.js';

const LETTERS = [...'abcdefghiklmnoprstuv'];
const random = new Random(5);
const person = () =>
  Object.fromEntries(
    ['first', 'last', 'street', 'town'].map((key) => [key, randomText(random, LETTERS, 5 + random.below(4))]),
  );
const garbled = (row) =>
  Object.fromEntries(
    Object.entries(row).map(([key, text]) => [
      key,
      random.chance(0.3) ? '' : mutate(random, text, random.below(3), LETTERS),
    ]),
  );
/** A group is often two pairs of close rows with a weak link between them, so a row's best match says nothing of that link. */
const people = range(0, 120).flatMap(() => {
  const own = person();
  const other = garbled(own);
  return [own, { ...own, town: `${own.town}s` }, other, other];
});
const scoresOf = async (options) =>
  new Map((await findDuplicateRecords(people, options)).map(({ ids, score }) => [String(ids), score]));

test.each([
  ['a known row', { known: { rows: [person()], groups: [1] } }],
  ['a decision', { decisions: [{ decision: 'reject', left: people[0], right: people[400] }] }],
])('%s that has nothing to do with a group leaves its score', async (_, options) => {
  const [plain, other] = [await scoresOf({}), await scoresOf(options)];
  const weak = [...plain].filter(([ids, score]) => score < 0.9 && ids.split(',').length === 4 && other.has(ids));
  expect(weak.length).toBeGreaterThan(3);
  expect(weak.filter(([ids, score]) => Math.abs(other.get(ids) - score) > 0.05)).toEqual([]);
});

test('a link between rows that are known to be together is no weak one', () => {
  const judgement = {
    leftCount: 4,
    linksAmong: () => [
      [0, 1, 0.9],
      [1, 2, 0.8],
      [2, 3, 0.6],
    ],
  };
  expect(groupScorer(judgement, {})([0, 1, 2, 3])).toBe(0.6);
  expect(groupScorer(judgement, { known: { firstId: 2, numbers: [7, 7] } })([0, 1, 2, 3])).toBe(0.8);
});
