import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { findDuplicateRecords, learnModel, matchRecords } from '../../../dist/src/index.js';
import { NETWORKS } from '../../../dist/src/join/auto/fitted.js';
import { scorerOf } from '../../../dist/src/join/auto/learn.js';
import { scorePairs, weightsFor } from '../../../dist/src/join/auto/network.js';
import { score } from '../../../dist/src/join/auto/scorer.js';
import { figuresOf } from '../../../dist/src/join/auto/tallies.js';
import { CELL_BYTES, OUTPUT, PAIR_BYTES, RELATIONS, UNITS } from '../../../dist/src/kernels/network-layout.js';
import { expectOneLineError, workspace } from '../../support/cli.js';
import { expectRejection } from '../../support/expect.js';
import { firms } from '../../support/firms.js';
import { useBuild } from '../../support/kernels.js';
import { people, shuffled } from '../../support/people.js';
import { forRandom, forRandomAsync, range } from '../../support/random.js';

const { run, write, path, jsonl } = workspace();
const throughJson = (value) => JSON.parse(JSON.stringify(value));
const { records } = people(200, (person) => 1 + (person % 3));
const [left, right] = [records.slice(0, 150), records.slice(150)];
const model = throughJson(await learnModel(records));
const joinModel = throughJson(await learnModel(left, { right }));

describe('a model', () => {
  test('gives what the run that learnt it gave, after a trip through JSON', async () => {
    expect(await findDuplicateRecords(records, { model })).toEqual(await findDuplicateRecords(records));
    expect(await matchRecords(left, right, { model: joinModel })).toEqual(await matchRecords(left, right));
  });

  test.each([
    ['one table', model],
    ['two', joinModel],
  ])('of %s scores a pair alike among any rows, known or new, with columns in any order', async (_, model) => {
    const fresh = people(60, () => 2, 7).records;
    const [lefts, rights] = [
      [...left, ...fresh.slice(0, 60)],
      [...right, ...fresh.slice(60)],
    ];
    const all = await matchRecords(lefts, rights, { model, keep: 'all', minScore: 0.001 });
    const turned = (record) => ({ more: 'text', ...Object.fromEntries(Object.entries(record).reverse()) });
    await forRandomAsync(40, async (random) => {
      const pair = random.pick(all);
      const others = shuffled(random, rights).slice(0, random.below(4));
      const [few, some] = [[lefts[pair.left]], [rights[pair.right], ...others].map(turned)];
      const [found] = await matchRecords(few, some, { model, keep: 'all', minScore: 0 });
      expect([found.right, found.score, found.reasons]).toEqual([0, pair.score, pair.reasons]);
    });
  });

  test('of one table joins a row to its equal', async () => {
    expect(await matchRecords([records[3]], records, { model })).toMatchObject([{ right: 3, score: 1 }]);
    expect(await matchRecords([], records, { model })).toEqual([]);
  });

  test('keeps what answers taught', async () => {
    const decisions = range(0, 10).map((at) => ({ decision: 'accept', left: firms[2 * at], right: firms[2 * at + 1] }));
    const countBy = async (options) =>
      (await findDuplicateRecords(firms, { model: await learnModel(firms, options) })).length;
    expect([await countBy({}), await countBy({ decisions })]).toEqual([0, 60]);
  });

  test('holds no text of the rows', () => {
    expect(JSON.stringify({ ...model, networks: [] })).not.toMatch(/road|example/i);
  });

  test('that an earlier release saved gives the scores that it gave then', async () => {
    const saved = JSON.parse(readFileSync('test/fixtures/model-1.json', 'utf8'));
    const matches = await matchRecords(saved.left, saved.right, { model: saved.model, keep: 'all', minScore: 0 });
    expect(matches.map(({ score }) => score)).toEqual(saved.scores.map((score) => expect.closeTo(score, 5)));
  });

  test.each([
    [
      [{ name: 'Una' }],
      { model },
      'UNKNOWN_COLUMN',
      /lacks .*: ("street"|"town"|"mail"|, ){5}\. Its columns are: name/,
    ],
    [records, { model: joinModel }, 'INVALID_ARGUMENT', /two tables/],
    [records, { model, ignore: ['town'] }, 'INVALID_ARGUMENT', /says which columns/],
    [records, { model, replace: 'address' }, 'INVALID_ARGUMENT', /other replacements/],
    [records, { model: null }, 'INVALID_ARGUMENT', /not a model/],
    [records, { model: { ...model, version: '1' } }, 'INVALID_ARGUMENT', /not a model/],
    [records, { model: { ...model, version: 2 } }, 'UNSUPPORTED_VERSION', /version 2/],
  ])('is refused where it does not apply (%#)', (rows, options, code, message) =>
    expectRejection(findDuplicateRecords(rows, options), code, message),
  );

  test('is refused if any part is missing or cut short', async () => {
    for (const part of Object.keys(model).slice(2)) {
      const cut = model[part].slice?.(0, -1) ?? {};
      for (const value of [undefined, cut].slice(0, part === 'scripts' ? 1 : 2))
        await expectRejection(
          findDuplicateRecords(records, { model: { ...model, [part]: value } }),
          'MALFORMED_INPUT',
          /damaged/,
        );
    }
  });
});

describe('--save-model and --model', () => {
  const table = write('people.jsonl', records.map((record) => JSON.stringify(record)).join('\n'));

  test('give the same groups, from a file that the library reads too', async () => {
    const groups = jsonl(['dedupe', table, '--auto', '--save-model', 'model.json']);
    expect(jsonl(['dedupe', table, '--auto', '--model', 'model.json'])).toEqual(groups);
    expect(JSON.parse(readFileSync(path('model.json'), 'utf8'))).toEqual(model);
  });

  test('work on lists', () => {
    const [known, typed] = [write('known.txt', 'Petra Lindqvist\nTom Vale\n'), write('typed.txt', 'Petra Lindquist\n')];
    const matches = jsonl(['join', typed, known, '--auto', '--save-model', 'names.json']);
    expect([matches.length, jsonl(['join', typed, known, '--auto', '--model', 'names.json'])]).toEqual([1, matches]);
  });

  test.each([
    [['--save-model', table], /is also an input/],
    [['--save-model', 'same.json', '-o', 'same.json'], /a file of its own/],
    [['--model', write('whole.json', JSON.stringify(model)), '-o', 'whole.json'], /is also an input/],
    [['--model', write('cut.json', JSON.stringify(model).slice(0, 999))], /cut\.json: That is not a whole model/],
    [['--model', 'absent.json'], /Cannot read absent\.json/],
  ])('refuse %j', (flags, message) => {
    expectOneLineError(run(['dedupe', table, '--auto', ...flags]), message);
  });
});

test('one more row moves no score far', async () => {
  const scoresOf = async (rows) => (await matchRecords(rows, right, { minScore: 0 })).map(({ score }) => score);
  const [before, after] = [await scoresOf(left), await scoresOf([...left, people(1, () => 1, 9).records[0]])];
  expect(Math.max(...before.map((score, at) => Math.abs(score - after[at])))).toBeLessThan(0.1);
});

function randomPairs(random, columns) {
  const byte = () => (random.chance(0.5) ? 0 : random.below(256));
  const cells = () => [random.below(RELATIONS), ...range(1, CELL_BYTES).map(byte)];
  return Uint8Array.from(
    range(0, random.below(50)).flatMap(() => [...range(0, PAIR_BYTES).map(byte), ...columns.flatMap(cells)]),
  );
}

test('a score is the mean of the networks, up to the first that makes their sum decisive', () => {
  const scorer = scorerOf(model.networks, model);
  const asked = new Set();
  forRandom(30, (random) => {
    const bytes = randomPairs(random, model.columnPairs);
    const found = score(scorer, bytes, model.columnPairs.length);
    const each = scorer.networks.map((weights) => scorePairs(weights, bytes));
    for (const [pair, logOdds] of found.entries()) {
      let [sum, count] = [0, 0];
      while (count < each.length && Math.abs(sum) < 4.5) sum += each[count++][pair];
      asked.add(count);
      expect(logOdds).toBeCloseTo(sum / count, 4);
    }
  });
  expect([...asked].sort()).toEqual([1, 2, 3]);
});

test("the network's kernel gives the log-odds that its twin does", () =>
  forRandom(10, (random) => {
    const columns = range(0, 1 + random.below(9)).map(() => random.pick(model.statistics.columns));
    const network = random.pick(Object.values(NETWORKS).flat());
    const weights = weightsFor(network, figuresOf({ ...model.statistics, columns }));
    const bytes = randomPairs(random, columns);
    const [plain, ...others] = ['missing', 'checked', 'release'].map((build) => {
      useBuild(build);
      return [...scorePairs(weights, bytes)];
    });
    expect(others).toEqual([plain, plain]);
  }));

/** The network with an output that is always far below the cut. */
function refuser(network) {
  const bytes = Buffer.from(network, 'base64').fill(0, OUTPUT, OUTPUT + UNITS);
  bytes.writeInt8(-100, OUTPUT + UNITS);
  return bytes.toString('base64');
}

test('a join matches an equal row, whatever the networks make of it', async () => {
  const rows = right.filter((row) => Object.values(row).every(Boolean)).slice(0, 20);
  const refusing = { ...joinModel, networks: joinModel.networks.map(refuser) };
  expect(await matchRecords(left, right, { model: refusing })).not.toEqual(await matchRecords(left, right));
  const matches = await matchRecords(rows, right, { model: refusing });
  expect(matches.map((match) => right[match.right])).toEqual(rows);
  expect(Math.max(...matches.map(({ score }) => score))).toBeLessThan(0.6);
});
