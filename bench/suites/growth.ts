/** How a self-join's time follows its bound, its rows and its blocks. Each is run once, in a fresh process, on two threads. */
import { loadChunks } from '../../corpora/books.js';
import { Random } from '../../corpora/random.js';
import { type DuplicateOptions, duplicatePairs } from '../../src/index.js';
import { timed } from '../support/measure.js';
import { inFreshProcess } from '../support/processes.js';
import { type Cell, figure, printTable, requireEqual } from '../support/report.js';
import { benchmarkNames, generatedNames } from '../support/rivals.js';

interface Work extends DuplicateOptions {
  data: 'names' | 'generated' | 'chunks';
  rows: number;
  blockCount?: number;
}

interface Outcome {
  seconds: number;
  pairs: number;
  /** Of the pairs' ids, in their order. */
  hash: number;
}

const SCORES = [0.9, 0.8, 0.7, 0.6];

async function textsOf({ data, rows }: Work): Promise<string[]> {
  if (data === 'chunks') return (await loadChunks()).slice(0, rows);
  const real = (await benchmarkNames()).rows;
  if (data === 'generated') return [...generatedNames(real, rows)];
  return real.filter((_, id) => (id * rows) % real.length < rows);
}

/** Runs in a fresh process. */
export async function selfJoin(work: Work): Promise<Outcome> {
  const { data: _data, rows: _rows, blockCount, ...options } = work;
  const [texts, random] = [await textsOf(work), new Random(1)];
  const blocks = blockCount === undefined ? undefined : texts.map(() => String(random.below(blockCount)));
  let [pairs, hash] = [0, 0];
  const { ms } = await timed(async () => {
    for await (const { left, right } of duplicatePairs(texts, { ...options, blocks, threads: 2 })) {
      pairs++;
      hash = (Math.imul(hash, 31) + 7 * left + right) | 0;
    }
  });
  return { seconds: ms / 1000, pairs, hash };
}

function run(work: Work): Outcome {
  return inFreshProcess(import.meta.url, 'selfJoin', work);
}

function shown({ seconds, pairs }: Outcome): string {
  return `${figure(seconds)} (${figure(pairs)})`;
}

export async function growth(): Promise<void> {
  const names: Work = { data: 'names', rows: 100_000 };
  const edits = (name: string, work: Work): Cell[] => [
    name,
    ...[1, 2].map((maxEdits) => shown(run({ ...work, maxEdits }))),
  ];
  const paper = [1, 2].map((maxEdits) => {
    const [ours, theirs] = (['planned', 'all-grams'] as const).map((filter) => run({ ...names, maxEdits, filter }));
    requireEqual("the pairs under the paper's plan", ours.hash, theirs.hash);
    return [shown(ours), shown(theirs)];
  });
  printTable(
    'Seconds (pairs) by rows',
    ['Rows', 'k = 1', 'k = 2'],
    [
      ['100,000 names', paper[0][0], paper[1][0]],
      ["The same by the paper's plan, `filter: 'all-grams'`", paper[0][1], paper[1][1]],
      ...[300_000, 3_000_000].map((rows) => edits(`${figure(rows)} generated names`, { data: 'generated', rows })),
    ],
  );
  const table: Cell[][] = [];
  const sweep = (name: string, work: Work): number =>
    table.push([name, ...SCORES.map((minScore) => shown(run({ ...work, minScore })))]);
  try {
    sweep('100,000 names, `levenshtein`', names);
    for (const blockCount of [10, 100]) sweep(`The same in ${blockCount} blocks`, { ...names, blockCount });
    for (const metric of ['jaccard', 'tfidf'] as const) sweep(`100,000 names, \`${metric}\``, { ...names, metric });
    for (const metric of ['levenshtein', 'jaccard', 'tfidf'] as const)
      sweep(`3,000 chunks, \`${metric}\``, { data: 'chunks', rows: 3000, metric });
  } finally {
    printTable('Seconds (pairs) by minimum score', ['Work', ...SCORES.map(String)], table);
  }
}
