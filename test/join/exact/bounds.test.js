import { resolve } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { FORCED } from '../../../dist/src/filter/query.js';
import * as gramsieve from '../../../dist/src/index.js';
import { checkJoinOptions } from '../../../dist/src/join/core/options.js';
import { IndexedSide } from '../../../dist/src/join/exact/find-edges.js';
import { METRICS } from '../../../dist/src/text/metrics/names.js';
import { allPairs, keptPairs } from '../../reference/pairs.js';
import { workspace } from '../../support/cli.js';
import { expectRejection, expectRows } from '../../support/expect.js';
import { collected, expectJoinsRight, sideOf } from '../../support/joins.js';
import { ALPHABETS, forRandomAsync, mutate, Random, randomText, range } from '../../support/random.js';
import { killThread, watchThreads } from '../../support/threads.js';

const { exec } = workspace();
const { duplicatePairs, findDuplicates, joinPairs } = gramsieve;
const watch = watchThreads();

function manyRows(count, length = 10) {
  const random = new Random(2);
  return range(0, count).map(() => randomText(random, ALPHABETS[2].slice(0, 5), length));
}

test.each(METRICS)('pairs, groups and joins by %s equal comparing all pairs', (metric) =>
  forRandomAsync(15, (random) => expectJoinsRight(random, gramsieve, { threads: 1 }, { metric })),
);

test('so they do on long texts', () =>
  forRandomAsync(4, (random) =>
    expectJoinsRight(random, gramsieve, { threads: 1 }, { shape: { most: 8, lengths: [300] } }),
  ));

test.each(['jaccard', 'dice', 'cosine', 'overlap'])(
  'the rarest grams of long texts lose no pair by %s, even right at the bound',
  (metric) =>
    forRandomAsync(6, async (random) => {
      const alphabet = random.pick(ALPHABETS);
      const text = randomText(random, alphabet, 700);
      // Parts of one text differ in their ends, and the edited ones in rare grams, which are what prefixes hold.
      const part = () =>
        mutate(
          random,
          [...text].slice(random.below(90), random.between(500, 700)).join(''),
          random.below(25),
          ALPHABETS[6],
        );
      const texts = [...range(0, 12).map(part), text, text, '', 'ab', 'abab', 'ab'.repeat(200), 'ba'.repeat(150)];
      const options = {
        metric,
        q: random.between(1, 5),
        normalize: 'none',
        threads: random.pick([1, 1, 2]),
        [FORCED]: { rarestGrams: true },
      };
      const pairs = allPairs(texts, texts, { ...options, minScore: random.pick([0.2, 0.72]) });
      const { score: minScore } = random.pick(pairs.filter(({ left, right }) => left !== right));
      const expected = pairs.filter(({ score }) => score >= minScore);
      const { rules } = checkJoinOptions({ ...options, minScore }, []);
      expect(new IndexedSide(sideOf(texts), rules).finder.table.rarity).toBeDefined();
      expect(await collected(joinPairs(texts, texts, { ...options, minScore }))).toEqual(expected);
      expect(await collected(duplicatePairs(texts, { ...options, minScore }))).toEqual(
        expected.filter(({ left, right }) => left < right),
      );
    }),
);

test('long texts are joined by their rarest grams only where those tell them apart', () => {
  const random = new Random(1);
  const side = sideOf(range(0, 80).map(() => randomText(random, ALPHABETS[5], 600)));
  const byRarest = (q) =>
    'rarity' in new IndexedSide(side, checkJoinOptions({ metric: 'jaccard', minScore: 0.5, q }, []).rules).finder.table;
  expect([byRarest(2), byRarest(5)]).toEqual([false, true]);
});

test('a join within one edit is right, also when all rows start alike', async () => {
  const rows = manyRows(1500, 7);
  const crowded = rows.map((row) => `a long shared start ${row}`);
  const ids = async (texts) =>
    (await collected(duplicatePairs(texts, { maxEdits: 1 }))).map(({ left, right }) => [left, right]);
  const expected = rows.flatMap((a, left) =>
    rows.flatMap((b, right) => (left < right && gramsieve.distance(a, b) <= 1 ? [[left, right]] : [])),
  );
  expect([await ids(rows), await ids(crowded)]).toEqual([expected, expected]);
});

test('joins on worker threads equal comparing all pairs', async () => {
  await forRandomAsync(2, (random) => expectJoinsRight(random, gramsieve, { threads: 2 }));
  expect(watch.threads.length).toBeGreaterThan(0);
});

test('the pairs are the same for any number of threads, also when a batch finds too many to finish', async () => {
  const rows = [...new Set(manyRows(700))];
  const expected = rows.flatMap((_, left) => range(left + 1, rows.length).map((right) => left * 1000 + right));
  for (const threads of [1, 3]) {
    const pairs = await collected(duplicatePairs(rows, { maxEdits: 10, threads }));
    expectRows(
      pairs.map(({ left, right }) => left * 1000 + right),
      expected,
    );
  }
});

test('center keeps a chain from merging strangers', async () => {
  const chain = ['aaaa', 'aaab', 'aabb', 'abbb', 'bbbb'];
  expect(await findDuplicates(chain, { maxEdits: 1 })).toEqual([{ ids: [0, 1, 2, 3, 4], representative: 0 }]);
  expect((await findDuplicates(chain, { maxEdits: 1, linkage: 'center' })).map(({ ids }) => ids)).toEqual([
    [0, 1],
    [2, 3],
  ]);
});

test('equal rows are handled as one, where their pairs would number billions', async () => {
  const rows = range(0, 300_000).map((i) => ['Anna Smith', 'Anna Smyth', 'Bo Li'][i % 3]);
  expect((await findDuplicates(rows)).map(({ ids }) => ids.length)).toEqual([200_000, 100_000]);
  const few = rows.slice(0, 60_000);
  expect(
    (await collected(joinPairs(few, few, { keep: 'one-to-one' }))).every(({ left, right }) => left === right),
  ).toBe(true);
  expect((await collected(joinPairs(few, few, { keep: 'best' }))).map(({ right }) => right)).toEqual(
    few.map((_, i) => i % 3),
  );
  expect((await duplicatePairs(rows).next()).value).toEqual({ left: 0, right: 1, score: 0.9, distance: 1 });
});

test('a stream of pairs answers requests in order, and none after it is closed', async () => {
  const all = await collected(duplicatePairs(Array(5).fill('a')));
  const pairs = duplicatePairs(Array(5).fill('a'));
  const steps = [...(await Promise.all([pairs.next(), pairs.next()])), await pairs.next()];
  steps.push(...(await Promise.all([pairs.next(), pairs.return(), pairs.next()])), await pairs.next());
  expect(steps.map(({ value }) => value)).toEqual([...all.slice(0, 4), undefined, undefined, undefined]);
  expect(steps.map(({ done }) => done)).toEqual([false, false, false, false, true, true, true]);
});

test('a small join within one edit starts no workers', async () => {
  expect(await findDuplicates(manyRows(30_000), { maxEdits: 1, threads: 2 })).not.toEqual([]);
  expect(watch.threads).toEqual([]);
});

test('work waits for the reader, and progress ends at the total', async () => {
  const reports = [];
  const pairs = duplicatePairs(manyRows(60_000), {
    maxEdits: 1,
    threads: 2,
    onProgress: (progress) => reports.push(progress),
  });
  await pairs.next();
  await sleep(200);
  expect(reports).toHaveLength(1);
  await collected(pairs);
  expect(reports.map(({ done }) => done)).toEqual(reports.map(({ done }) => done).sort((a, b) => a - b));
  expect(reports.at(-1)).toEqual({ done: 60_000, total: 60_000 });
});

test.each([1, 2])('a signal stops a join on %i threads, and its workers', async (threads) => {
  const controller = new AbortController();
  const options = { maxEdits: 2, threads, signal: controller.signal, onProgress: () => controller.abort() };
  await expectRejection(findDuplicates(manyRows(30_000), options), 'ABORTED');
  await expectRejection(collected(joinPairs(['a'], ['a'], options)), 'ABORTED');
  expect(watch.threads.map((thread) => thread.threadId)).toEqual(threads === 1 ? [] : [-1, -1]);
});

test('a worker that dies in the middle of a join loses no pair and repeats none', async () => {
  const rows = manyRows(40_000, 12);
  let reports = 0;
  const onProgress = () => ++reports === 1 && killThread(watch.threads[0]);
  const pairs = await collected(duplicatePairs(rows, { maxEdits: 2, threads: 2, onProgress }));
  expect(watch.threads.length).toBeGreaterThan(2);
  expect(pairs).toEqual(await collected(duplicatePairs(rows, { maxEdits: 2, threads: 1 })));
});

test('workers that keep dying fail the join loudly', async () => {
  watch.onStart = killThread;
  await expectRejection(findDuplicates(['a', 'b'], { threads: 2 }), 'WORKER_FAILED');
});

test.each([{ metric: 'jaro-winkler' }, { match: 'words', maxEdits: 1 }, { filter: 'all-grams', maxEdits: 1 }])(
  'an index for each part of the blocks loses no pair under %j',
  (bound) =>
    forRandomAsync(2, async (random) => {
      const texts = range(0, 900).map(() => randomText(random, [...'abcd'], 6));
      const blocks = texts.map(() => String(random.below(40)));
      const options = { ...bound, threads: random.between(1, 2) };
      const inBlocks = (pairs) => pairs.filter(({ left, right }) => blocks[left] === blocks[right]);
      expect(await collected(duplicatePairs(texts, { ...options, blocks }))).toEqual(
        inBlocks(await collected(duplicatePairs(texts, options))),
      );
      const two = { ...options, leftBlocks: blocks.slice(0, 40), rightBlocks: blocks };
      expect(await collected(joinPairs(texts.slice(0, 40), texts, two))).toEqual(
        keptPairs(texts.slice(0, 40), texts, two),
      );
    }),
);

test('an iterator that is dropped half read gives its threads back', () => {
  const program = `
    const { duplicatePairs } = await import(${JSON.stringify(resolve('dist/src/index.js'))});
    const workers = () => process.report.getReport().workers.length;
    const texts = Array.from({ length: 20000 }, (_, n) => 'row number ' + n);
    const start = async () => { const pairs = duplicatePairs(texts, { maxEdits: 2, threads: 2 }); await pairs.next(); return workers(); };
    const before = await start();
    while (workers() > 0) { gc(); await new Promise((done) => setTimeout(done, 50)); }
    console.log(before > 0);`;
  expect(
    exec(process.execPath, ['--expose-gc', '--input-type=module', '-e', program], { timeout: 60_000 }).stdout,
  ).toMatch(/true/);
});
