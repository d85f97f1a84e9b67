/** Building, holding, loading and sharing an index of the names. */
import { execFileSync } from 'node:child_process';
import { statSync } from 'node:fs';
import { join } from 'node:path';
import { misspeltQueries } from '../../corpora/names.js';
import { Random } from '../../corpora/random.js';
import { createPool, FuzzyIndex, loadIndex, saveIndex } from '../../src/index.js';
import { collectionOf } from '../../src/search/fuzzy-index.js';
import { liveMegabytes, race } from '../support/measure.js';
import { EXECUTABLE, scratchFolder } from '../support/processes.js';
import { figure, printTable, requireEqual, times } from '../support/report.js';
import { benchmarkNames, passjoin } from '../support/rivals.js';

const BATCH = 100_000;

async function sizeOf<T>(build: () => T): Promise<{ built: T; megabytes: number }> {
  const before = await liveMegabytes();
  const built = build();
  return { built, megabytes: (await liveMegabytes()) - before };
}

export async function index(): Promise<void> {
  const { label, originals, rows } = await benchmarkNames();
  const path = join(scratchFolder(), 'names.gsi');
  const { built, megabytes: outside } = await sizeOf(() => FuzzyIndex.build(originals));
  // Node does not count a shared WebAssembly memory.
  const megabytes = outside + collectionOf(built).segments()[0].image.length / 1e6;
  const rivalMegabytes = (await sizeOf(() => passjoin(rows, 2))).megabytes;
  await saveIndex(built, path);
  const [build, rivalBuild, load] = await race(5, [
    () => FuzzyIndex.build(originals),
    () => passjoin(rows, 2),
    () => loadIndex(path),
  ]);

  const queries = misspeltQueries(rows, BATCH, 2, new Random(2));
  const options = { maxEdits: 2 };
  const pool = createPool(built, { threads: 2 });
  const alone = (): unknown => queries.map((query) => built.search(query, options));
  requireEqual('searchMany', await pool.searchMany(queries, options), alone());
  const [oneThread, twoThreads] = await race(5, [alone, () => pool.searchMany(queries, options)]);
  await pool.close();

  // Extra certificates can double the time that Node takes to start, which would flatter the ratio.
  const env = { ...process.env, NODE_EXTRA_CA_CERTS: undefined };
  const node = (...args: string[]): unknown => execFileSync(process.execPath, args, { env });
  const [bare, oneOff] = await race(21, [
    () => node('-e', '0'),
    () => node(EXECUTABLE, 'search', path, queries[0], '-k', '2'),
  ]);

  printTable(
    `An index of the ${label}, as they are spelt, with the default options`,
    ['Measure', 'Ours', 'Beside', 'Ratio'],
    [
      ['Build', `${figure(build)} ms`, `${figure(rivalBuild)} ms, PassjoinIndex at k=2`, times(build / rivalBuild)],
      [
        'Memory, text included',
        `${figure(megabytes)} MB`,
        `${figure(rivalMegabytes)} MB without the text, the same`,
        times(megabytes / rivalMegabytes),
      ],
      [`Load (${figure(statSync(path).size / 1e6)} MB file)`, `${figure(load)} ms`, 'our build', times(load / build)],
      [
        `\`searchMany\`, ${figure(BATCH)} queries, k=2, two threads`,
        `${figure(twoThreads)} ms`,
        `${figure(oneThread)} ms, \`search\` in a loop`,
        `${times(oneThread / twoThreads)} as fast`,
      ],
      [
        'One-off `gramsieve search` on the saved index',
        `${figure(oneOff)} ms`,
        `${figure(bare)} ms, \`node -e 0\``,
        times(oneOff / bare),
      ],
    ],
  );
}
