import { expect, test } from 'vitest';
import {
  drawAudit,
  estimatePrecision,
  findDuplicateRecords,
  learnModel,
  matchRecords,
  measureAccuracy,
} from '../../../dist/src/index.js';
import { outcomeOf } from '../../../dist/src/join/library/proved.js';
import { auditor } from '../../../dist/src/join/proof/audit.js';
import { expectError, expectRejection } from '../../support/expect.js';
import { people } from '../../support/people.js';
import { range } from '../../support/random.js';

const { records, truth } = people(120, (number) => 1 + (number % 4));
/** Some rows get another's label and some none, so that there are errors of both kinds. */
const labels = truth.map((thing, id) => (id % 23 === 0 ? '' : `t${id % 9 === 0 ? truth[id + 1] : thing}`));
const labelled = records.map((record, id) => ({ ...record, who: labels[id] }));
const pairsOf = (ids) => ids.flatMap((a, at) => ids.slice(at + 1).map((b) => [a, b]));
const isKnown = ([a, b]) => labels[a] !== '' && labels[b] !== '';
const isTrue = ([a, b]) => labels[a] !== '' && labels[a] === labels[b];

test('accuracy is what counting every pair gives, and the truth is not compared', async () => {
  const found = (await findDuplicateRecords(records)).flatMap(({ ids }) => pairsOf(ids)).filter(isKnown);
  const pairs = {
    found: found.length,
    true: pairsOf([...labels.keys()]).filter(isTrue).length,
    right: found.filter(isTrue).length,
  };
  const accuracy = await measureAccuracy(labelled, { truth: 'who' });
  expect(accuracy).toMatchObject({
    pairs,
    precision: pairs.right / pairs.found,
    recall: pairs.right / pairs.true,
    f1: (2 * pairs.right) / (pairs.found + pairs.true),
    unlabelled: 14,
  });
  const kindOf = ({ left, right }) => [
    found.some(([a, b]) => a + b === left + right && a * b === left * right),
    isTrue([left, right]),
  ];
  expect(accuracy.wrong.map(kindOf)).toEqual(Array(5).fill([true, false]));
  expect(accuracy.missed.map(kindOf)).toEqual(Array(5).fill([false, true]));
  expect(accuracy.wrong[0].score).toBeGreaterThanOrEqual(accuracy.wrong[4].score);
});

test('so it is in a join', async () => {
  const found = (await matchRecords(records.slice(0, 100), records.slice(100)))
    .map(({ left, right }) => [left, right + 100])
    .filter(isKnown);
  const all = range(0, 100).flatMap((a) => range(100, labels.length).map((b) => [a, b]));
  const { pairs } = await measureAccuracy(labelled.slice(0, 100), { right: labelled.slice(100), truth: 'who' });
  expect(pairs).toEqual({ found: found.length, true: all.filter(isTrue).length, right: found.filter(isTrue).length });
});

test('a truth that is missing, or that would be compared, is refused', async () => {
  const few = labelled.slice(0, 9);
  await expectRejection(measureAccuracy(few, { truth: 'whom' }), 'UNKNOWN_COLUMN');
  await expectRejection(measureAccuracy(few, { truth: 'who', right: records.slice(9, 20) }), 'UNKNOWN_COLUMN');
  await expectRejection(
    measureAccuracy(few, { truth: 'who', model: await learnModel(few, { columns: ['who', 'name'] }) }),
    'INVALID_ARGUMENT',
  );
});

const answered = (pairs) =>
  pairs.map((pair) => ({ ...pair, decision: isTrue([pair.left, pair.right]) ? 'accept' : 'reject' }));

test('an audit has different pairs on both sides of the cut, and a seed repeats it', async () => {
  const pairs = await drawAudit(records, { size: 40, seed: 3 });
  expect(new Set(pairs.map(({ left, right }) => `${left} ${right}`)).size).toBe(40);
  expect(pairs.filter(({ isMatch }) => isMatch)).toHaveLength(30);
  expect(await drawAudit(records, { size: 40, seed: 3 })).toEqual(pairs);
  const other = await drawAudit(records, { size: 40 });
  expect(other.map(({ left }) => left)).not.toEqual(pairs.map(({ left }) => left));
  expectError(() => estimatePrecision(answered([...pairs, ...other])), 'INVALID_ARGUMENT', /different audits/);
  expect(estimatePrecision(pairs)).toMatchObject({ precision: null, low: 0, high: 1 });
});

test("an audit's interval holds the precision, even half answered, and closes on it when all is checked", async () => {
  const { outcome } = await outcomeOf(records, {});
  const all = (await findDuplicateRecords(records)).flatMap(({ ids }) => pairsOf(ids));
  const [precision, draw] = [all.filter(isTrue).length / all.length, auditor(outcome)];
  for (const count of [80, 40]) {
    const estimates = range(0, 200).map((seed) => estimatePrecision(answered(draw(80, seed).slice(0, count))));
    expect(estimates.filter(({ low, high }) => low <= precision && precision <= high).length).toBeGreaterThanOrEqual(
      186,
    );
    expect(estimates.reduce((sum, one) => sum + one.precision, 0) / 200).toBeCloseTo(precision, 1.7);
    expect(Math.max(...estimates.map(({ low, high }) => high - low))).toBeLessThan(0.55);
  }
  const close = expect.closeTo(precision, 9);
  expect(estimatePrecision(answered(draw(5000)))).toMatchObject({ precision: close, low: close, high: close });
});

test("one band has Wilson's corrected interval, as Newcombe gives it for 81 of 263", () => {
  const answers = range(0, 263).map((at) => ({
    ticket: `audit_1_0_${at}_9999_9999`,
    decision: at < 81 ? 'accept' : 'reject',
  }));
  expect(estimatePrecision(answers)).toMatchObject({ low: expect.closeTo(0.2535, 4), high: expect.closeTo(0.3682, 4) });
});
