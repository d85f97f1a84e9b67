/** How often `--auto` is right on labelled tables, and what it takes on large ones. */
import {
  loadLabelledJoin,
  loadLabelledTable,
  lookupTaskNames,
  multiplied,
  thinned,
  withBookkeeping,
} from '../../corpora/labelled.js';
import { FuzzyIndex, type Keep } from '../../src/index.js';
import { type Accuracy, judgeJoin, judgeTable } from '../support/accuracy.js';
import { mean, peakMegabytes, timed } from '../support/measure.js';
import { inFreshProcess } from '../support/processes.js';
import { type Cell, printTable } from '../support/report.js';

const JOINS: [name: string, keep: Keep][] = [
  ['abt-buy', 'one-to-one'],
  ['amazon-google', 'one-to-one'],
  ['walmart-amazon', 'one-to-one'],
  ['dblp-acm', 'one-to-one'],
  ['fodors-zagats', 'one-to-one'],
  ['dblp-scholar', 'best'],
];
const TABLES = [
  'febrl3',
  'fake-1000',
  'historical-50k',
  'chicago-childcare',
  'fodors-zagats-stacked',
  'dblp-acm-stacked',
];
const HEAD = ['Precision', 'Recall', 'F1', 'F1 with ids and times added'];

function figures({ precision, recall, f1 }: Accuracy, padded: Accuracy): Cell[] {
  return [precision, recall, f1, padded.f1].map((share) => share.toFixed(3));
}

async function joins(): Promise<void> {
  const rows: Cell[][] = [];
  for (const [name, keep] of JOINS) {
    const task = await loadLabelledJoin(name);
    const padded = { ...task, left: withBookkeeping(task.left, 1), right: withBookkeeping(task.right, 2) };
    rows.push([name, keep, ...figures(await judgeJoin(task, keep), await judgeJoin(padded, keep))]);
  }
  printTable('join --auto', ['Data', '`--keep`', ...HEAD], rows);
}

async function tables(): Promise<void> {
  const rows: Cell[][] = [];
  const add = async (label: string, task: Awaited<ReturnType<typeof loadLabelledTable>>): Promise<void> => {
    const padded = { ...task, records: withBookkeeping(task.records, 1) };
    rows.push([label, task.records.length, ...figures(await judgeTable(task), await judgeTable(padded))]);
  };
  for (const name of TABLES) await add(name, await loadLabelledTable(name));
  for (const name of ['febrl3', 'historical-50k', 'chicago-childcare']) {
    await add(`${name}, a second row for one thing in ten`, thinned(await loadLabelledTable(name), 0.1));
  }
  printTable('dedupe --auto', ['Data', 'Rows', ...HEAD], rows);
}

async function singles(): Promise<void> {
  const rows: Cell[][] = [];
  const lefts = ['abt-buy', 'walmart-amazon', 'fodors-zagats', 'dblp-acm'];
  for (const name of ['historical-singles', ...lefts]) {
    const records = lefts.includes(name)
      ? (await loadLabelledJoin(name)).left
      : (await loadLabelledTable(name)).records;
    const merged = [records, withBookkeeping(records, 1)].map((own) =>
      judgeTable({ records: own, clusters: [...own.keys()] }),
    );
    const shares = (await Promise.all(merged)).map((result) => `${(100 * result.merged).toFixed(2)}%`);
    rows.push([lefts.includes(name) ? `${name}, left table` : name, records.length, ...shares]);
  }
  printTable('Tables that list each thing once', ['Data', 'Rows', 'Rows merged', 'With ids and times added'], rows);
}

async function lookups(): Promise<void> {
  const shares: number[][] = [[], [], []];
  for (const name of lookupTaskNames()) {
    const task = await loadLabelledJoin(name);
    const index = FuzzyIndex.build(task.right.map(({ title }) => title));
    (['cosine', 'tfidf'] as const).forEach((metric, at) => {
      const isRight = ([left, right]: number[]): boolean =>
        index.nearest(task.left[left].title, { metric, limit: 1 })[0].id === right;
      shares[at].push(task.matches.filter(isRight).length / task.matches.length);
    });
    shares[2].push((await judgeJoin(task, 'best', 0)).recall);
  }
  const methods = ['`nearest`, `cosine`', '`nearest`, `tfidf`', '`matchRecords`, `minScore` 0'];
  const rows = methods.map((method, at) => [method, mean(shares[at]).toFixed(3)]);
  printTable(`${shares[0].length} Auto-FuzzyJoin tasks`, ['Method', 'Right first answers'], rows);
}

export async function quality(): Promise<void> {
  for (const part of [joins, tables, singles, lookups]) await part();
}

/** Runs in a fresh process. */
export async function judgeMultiple(times: number): Promise<Cell[]> {
  const task = multiplied(await loadLabelledTable('historical-50k'), times, 4);
  const { value, ms } = await timed(() => judgeTable(task));
  return [task.records.length, ms / 1000, Math.round(peakMegabytes()), value.f1.toFixed(3)];
}

export async function autoScale(): Promise<void> {
  const rows = [1, 10, 20].map((times) => inFreshProcess<Cell[]>(import.meta.url, 'judgeMultiple', times));
  printTable('findDuplicateRecords on multiples of historical-50k', ['Rows', 'Seconds', 'Peak MB', 'F1'], rows);
}
