/** `npm run reproduce [QUERIES]`: the paper's experiments, with that many queries of each kind per data set. */

import { availableDatasets, paperDatasets } from '../../corpora/datasets.js';
import { checkInteger } from '../../src/support/checks.js';
import { machine } from '../support/measure.js';
import { type Cell, printTable } from '../support/report.js';
import { type Competition, indexAgainstRowScan, runWorkload, timeAgainstN, timeAgainstT } from './experiments.js';
import { plotTimes, printThroughput, printWhoBeatsWhom } from './summaries.js';

/** The paper has 10,000 in all, which takes hours. This takes minutes. */
const DEFAULT_QUERIES = 30;

const count = checkInteger('The number of queries', Number(process.argv[2] ?? DEFAULT_QUERIES), 1);
console.log(machine());
if (paperDatasets().length === 0)
  console.log('\nThere are no corpora, so this runs on the data that npm ships. See docs/reproduction.md.');

const statistics: Cell[][] = [];
const rowScans: Cell[][] = [];
const competitions: Competition[] = [];
for (const { name, load } of availableDatasets()) {
  console.error(`Measuring ${name}...`);
  const dataset = await load();
  const results = runWorkload(dataset, count);
  statistics.push(results.statistics);
  competitions.push(...results.competitions);
  rowScans.push(...(await indexAgainstRowScan(dataset)));
  if (dataset.table !== undefined) {
    await plotTimes('time-against-n', `Majority queries on ${name}`, 'N', timeAgainstN(dataset, Math.ceil(count / 4)));
  }
  if (name.endsWith('-2gr')) {
    const { n, points } = timeAgainstT(dataset);
    await plotTimes('time-against-t', `One Similarity(1) query on ${name}, N = ${n}`, 'T', points);
  }
}

printTable('Data sets', ['Data set', 'Rows', 'Bitmaps', 'Density', 'In Many-Criteria', 'In Similarity'], statistics);
printTable(
  'Index against row scan (ms for 30 queries)',
  ['Queries', 'Row scan', 'scancount', 'Gain', 'hybrid', 'Gain'],
  rowScans,
);
printWhoBeatsWhom(competitions);
await printThroughput(competitions);
