import { describe, expect, test } from 'vitest';
import { findDuplicateRecords, findQuestions, matchRecords, RecordMatcher } from '../../../dist/src/index.js';
import { workspace } from '../../support/cli.js';
import { groupsIn } from '../../support/customers.js';
import { expectRejection } from '../../support/expect.js';
import { firms, firmsCsv } from '../../support/firms.js';

const { write, jsonl } = workspace();

describe('answers', () => {
  test('teach the judgement about other rows, though one is wrong', async () => {
    expect(await findDuplicateRecords(firms)).toEqual([]);
    const questions = await findQuestions(firms, { limit: 10 });
    expect(new Set(questions.flatMap(({ left, right }) => [left, right])).size).toBe(20);
    const decisions = questions.map(({ left, right }, at) => ({
      decision: firms[left].firm === firms[right].firm && at > 0 ? 'accept' : 'reject',
      left: firms[left],
      right: firms[right],
    }));
    const groups = await findDuplicateRecords(firms, { decisions });
    expect([groups.length, groups.some(({ ids }) => ids.includes(questions[0].left))]).toEqual([59, false]);
    const asked = questions.flatMap(({ left, right }) => [left, right]);
    expect((await findQuestions(firms, { decisions })).filter(({ left }) => asked.includes(left))).toEqual([]);
  });

  test('that are only implied bind their own rows and teach nothing, in a saved matcher too', async () => {
    const records = firms.map((firm, key) => ({ key, ...firm }));
    const options = { ignore: ['key'] };
    const questions = await findQuestions(records, { ...options, limit: 10 });
    const pairs = questions.filter(({ left, right }) => firms[left].firm === firms[right].firm);
    const decide = (implied) =>
      pairs.map(({ left, right }) => ({ decision: 'accept', left: records[left], right: records[right], implied }));
    const counts = async (decisions) => {
      const built = await RecordMatcher.build(records, { primaryKey: 'key', decisions });
      const matcher = RecordMatcher.fromBytes(built.toBytes());
      await matcher.relearn();
      return [(await findDuplicateRecords(records, { ...options, decisions })).length, groupsIn(matcher).length];
    };
    expect([await counts(decide(true)), await counts(decide(false))]).toEqual([
      [pairs.length, pairs.length],
      [60, 60],
    ]);
  });

  test('let a join fall back to the next partner', async () => {
    const [left, right] = [
      ['Petra Lindqvist', 'Bo Li'],
      ['Petra Lindqvist', 'Petra Lindquist', 'Tom Vale'],
    ];
    const decisions = [{ decision: 'reject', left: left[0], right: right[0] }];
    expect((await matchRecords(left, right, { decisions })).map((match) => match.right)).toEqual([1]);
  });

  test('are asked for with --questions', () => {
    const file = write('firms.csv', firmsCsv);
    expect(jsonl(['dedupe', file, '--auto', '--questions', '4']).map(({ reasons }) => reasons.length)).toEqual([
      4, 4, 4, 4,
    ]);
  });
});

test("the library's decisions overrule its judgement", async () => {
  const people = ['Ana Ruiz, 12 Elm Row', 'Ben Ott, 5 Birch Road', 'Ana Ruiz, 12 Elm Row.'];
  const decide = (decision, a, b) => ({ decision, left: people[a], right: people[b] });
  const ids = async (...decisions) => (await findDuplicateRecords(people, { decisions })).map((group) => group.ids);
  expect([await ids(), await ids(decide('reject', 0, 2), decide('accept', 2, 1))]).toEqual([[[0, 2]], [[1, 2]]]);
  await expectRejection(
    ids(decide('reject', 0, 2), decide('accept', 0, 1), decide('accept', 1, 2)),
    'INVALID_ARGUMENT',
    /record 0.*record 2|record 2.*record 0/,
  );
  expect(await matchRecords([people[0]], people, { decisions: [decide('accept', 0, 1)] })).toEqual([
    { left: 0, right: 1, score: 1, reasons: [] },
  ]);
});

test('an implied rejection gives way to acceptances, in a matcher as in one run', async () => {
  const records = ['Anna Smith', 'Anna Smyth', 'Bo Li'].map((name, id) => ({ id, name }));
  const accept = (a, b) => ({ decision: 'accept', left: records[a], right: records[b] });
  const implied = { decision: 'reject', left: records[0], right: records[1], implied: true };
  for (const [decisions, groups] of [
    [[implied], []],
    [[accept(0, 1), implied], [[0, 1]]],
    [[accept(2, 0), accept(2, 1), implied], [[0, 1, 2]]],
  ]) {
    expect((await findDuplicateRecords(records, { decisions })).map(({ ids }) => ids)).toEqual(groups);
    expect(groupsIn(await RecordMatcher.build(records, { primaryKey: 'id', decisions }))).toEqual(groups);
  }
});
