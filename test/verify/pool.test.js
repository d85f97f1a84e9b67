import { expect, test } from 'vitest';
import { Bitmap, createPool, FuzzyIndex } from '../../dist/src/index.js';
import { collectionOf } from '../../dist/src/search/fuzzy-index.js';
import { SearchPool } from '../../dist/src/search/pooled/pool.js';
import { MATCH_MODES } from '../../dist/src/text/metrics/names.js';
import { share } from '../../dist/src/verify/pool/shared-index.js';
import { expectRejection } from '../support/expect.js';
import { ALPHABETS, forRandomAsync, Random, randomCorpus, randomText, range } from '../support/random.js';
import { killThread, watchThreads } from '../support/threads.js';

const watch = watchThreads();

function manyRows(count) {
  const random = new Random(1);
  return range(0, count).map(() => randomText(random, ALPHABETS[2], random.between(4, 12)));
}

test('the workers give what the index gives, also after changes', async () => {
  await forRandomAsync(8, async (random) => {
    const { texts, draw } = randomCorpus(random);
    const index = FuzzyIndex.build(texts, { q: random.between(1, 4) });
    // With no cost to handing over, every candidate is verified on a worker.
    const pool = new SearchPool(index, random.between(1, 3), 0);
    for (let step = 0; step < 8; step++) {
      const queries = range(0, 20).map(draw);
      const options = {
        ...random.pick([
          { match: random.pick(MATCH_MODES) },
          { metric: 'osa' },
          { metric: 'dice' },
          { metric: 'tfidf' },
        ]),
        limit: random.pick([undefined, 2]),
        within: random.pick([undefined, Bitmap.from(range(0, 200).filter(() => random.chance(0.5)))]),
      };
      const expected = queries.map((query) => index.search(query, options));
      const nearest = queries.map((query) => index.nearest(query, options));
      const calls = [
        pool.searchMany(queries, options),
        Promise.all(queries.map((query) => pool.search(query, options))),
        pool.nearestMany(queries, options),
      ];
      // A change made while calls are under way belongs to the next call.
      index.add(queries[0]);
      index.remove(expected[1][0]?.id ?? 0);
      expect(await Promise.all(calls)).toEqual([expected, expected, nearest]);
    }
    await pool.close();
  });
});

test('a light query stays on its thread, and a heavy one goes to workers that share the memory', async () => {
  const index = FuzzyIndex.build(manyRows(30_000));
  const pool = createPool(index, { threads: 2 });
  await pool.search('abcdeabcde', { maxEdits: 1 });
  expect(watch.threads).toHaveLength(0);
  expect(await pool.search('abcde', { maxEdits: 6, limit: 50 })).toEqual(
    index.search('abcde', { maxEdits: 6, limit: 50 }),
  );
  expect(watch.threads).toHaveLength(2);
  expect(share(collectionOf(index).snapshot()).segments[0].image.bytes.buffer).toBeInstanceOf(SharedArrayBuffer);
  await pool.close();
});

test('a batch with more text than one message carries comes back whole', async () => {
  const index = FuzzyIndex.build([`needle ${'x'.repeat(2e6)}`]);
  const pool = createPool(index, { threads: 1 });
  const results = await pool.searchMany(Array(80).fill('needle'), { match: 'prefix', maxEdits: 0 });
  expect(results.map(([match]) => match.text.length)).toEqual(Array(80).fill(2e6 + 7));
  await pool.close();
});

test.each(['starts', 'works', 'idles'])('a worker that dies while it %s costs no answer', async (when) => {
  const rows = manyRows(20_000);
  const index = FuzzyIndex.build(rows);
  const pool = createPool(index, { threads: 2 });
  if (when === 'starts') watch.onStart = (thread) => watch.threads.length === 1 && killThread(thread);
  else await pool.searchMany(['warm']);
  if (when === 'idles') await killThread(watch.threads[0]);
  const answers = pool.searchMany(rows, { maxEdits: 1 });
  if (when === 'works') setTimeout(() => killThread(watch.threads[0]), 10);
  expect((await answers).map((matches) => matches.length)).toEqual(
    rows.map((row) => index.search(row, { maxEdits: 1 }).length),
  );
  expect(watch.threads.length).toBeGreaterThan(2);
  await pool.close();
});

test('workers that keep dying give an error, not a hang', async () => {
  watch.onStart = killThread;
  const pool = createPool(FuzzyIndex.build(['a']), { threads: 2 });
  await expectRejection(pool.searchMany(['a', 'b', 'c']), 'WORKER_FAILED');
  await pool.close();
});

test('closing waits for calls under way and refuses later ones; errors keep their code', async () => {
  const pool = createPool(FuzzyIndex.build(['abc']), { threads: 1 });
  await expectRejection(pool.searchMany(['a '.repeat(300)], { match: 'words' }), 'LIMIT_EXCEEDED', /words/);
  const pending = pool.searchMany(['abd']);
  await pool.close();
  expect((await pending)[0]).toHaveLength(1);
  await expectRejection(pool.search('abc'), 'POOL_CLOSED');
});

test.each([300, 9000])(
  'a worker reads what was built for %i rows after it first met them, in the same memory',
  async (count) => {
    const rows = manyRows(count);
    const [index, plain] = [FuzzyIndex.build(rows), FuzzyIndex.build(rows)];
    const queries = rows.slice(0, 40).map((row) => `${row}xx`);
    const pool = new SearchPool(index, 1);
    for (const options of [{ maxEdits: 2 }, { metric: 'cosine', minScore: 0.7 }, { metric: 'tfidf', minScore: 0.7 }]) {
      expect(await pool.searchMany(queries, options)).toEqual(queries.map((query) => plain.search(query, options)));
      expect(await pool.nearestMany(queries)).toEqual(queries.map((query) => plain.nearest(query)));
    }
    await pool.close();
    const { image, prefixes } = share(collectionOf(index).snapshot()).segments[0];
    expect(prefixes.map(({ bytes }) => bytes.buffer instanceof SharedArrayBuffer)).toEqual([true, true]);
    expect(image.home && [...new Int32Array(image.bytes.buffer, 0, image.home.scratches)].includes(1)).toBe(
      count > 300 ? false : undefined,
    );
  },
);
