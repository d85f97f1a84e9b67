/** The paper's workloads through our `threshold` and JavaEWAH's, and the hybrid beside the best choice for each query. */
import { availableDatasets } from '../../corpora/datasets.js';
import { Random } from '../../corpora/random.js';
import { workload } from '../../corpora/workloads.js';
import { threshold } from '../../src/bitmap.js';
import { BASE_ALGORITHMS } from '../../src/bitmaps/threshold/names.js';
import { compete } from '../support/competition.js';
import { hasJavaEwah, NO_JAVA, runJavaEwah } from '../support/javaewah.js';
import { median, race, sum } from '../support/measure.js';
import { type Cell, printTable, requireEqual, times } from '../support/report.js';

const SEED = 3;
const QUERIES = 100;
/** The slowest algorithms take a second a query, so all seven run on fewer. */
const COMPETITIONS = 25;
/** Both sides run the workload this many times to warm up, and as many again to be timed. */
const ROUNDS = 5;

export async function thresholds(): Promise<void> {
  const withJava = hasJavaEwah();
  if (!withJava) console.log(`\nJavaEWAH is left out. ${NO_JAVA}`);
  const table: Cell[][] = [];
  for (const { name, load } of availableDatasets()) {
    const dataset = await load();
    const queries = workload(dataset, QUERIES, new Random(SEED));
    const run = (): unknown => queries.map(({ bitmaps, t }) => threshold(bitmaps, t));
    await race(ROUNDS, [run]);
    const [ours] = await race(ROUNDS, [run]);
    const java = withJava ? runJavaEwah(dataset.bitmaps, queries, 64, 2 * ROUNDS) : undefined;
    if (java !== undefined) {
      requireEqual(name, sum(queries.map(({ bitmaps, t }, i) => threshold(bitmaps, t).xor(java.answers[i]).size)), 0);
    }
    const theirs = java && median(java.ms.slice(ROUNDS));

    const competitions = workload(dataset, COMPETITIONS, new Random(SEED + 1)).map((query) =>
      compete(query, ['hybrid', ...BASE_ALGORITHMS]),
    );
    const regret =
      sum(competitions.map(([hybrid]) => hybrid)) / sum(competitions.map(([, ...others]) => Math.min(...others)));
    table.push([
      name,
      queries.length,
      theirs ?? '',
      ours,
      theirs === undefined ? '' : times(theirs / ours),
      times(regret),
    ]);
  }
  const head = ['Data set', 'Queries', 'JavaEWAH', 'Ours', 'Ratio', '`hybrid` over the best of seven'];
  printTable('Threshold queries (ms for the whole workload)', head, table);
}
