/** How often `--auto` is right on labelled tables, and what it takes on large ones. */
import {
  type LabelledTable,
  labelledNames,
  loadLabelledJoin,
  loadLabelledTable,
  lookupTaskNames,
  thinned,
  withBookkeeping,
} from '../../corpora/labelled.js';
import { FuzzyIndex, type Keep } from '../../src/index.js';
import { type Accuracy, judgeJoin, judgeTable, type Outcome, SCORE_BANDS } from '../support/accuracy.js';
import { mean, median } from '../support/measure.js';
import { type Cell, printTable } from '../support/report.js';

export const JOINS: [name: string, keep: Keep][] = [
  ['abt-buy', 'one-to-one'],
  ['amazon-google', 'one-to-one'],
  ['walmart-amazon', 'one-to-one'],
  ['dblp-acm', 'one-to-one'],
  ['fodors-zagats', 'one-to-one'],
  ['bank-transactions', 'one-to-one'],
  ['dblp-scholar', 'best'],
  ['overlap5-ons', 'best'],
  ['japan-firms', 'best'],
  ['footballers', 'best'],
  ['countries', 'best'],
];
export const tableNames = (): string[] => [
  ...['febrl3', 'fake-1000', 'historical-50k', 'rldata10000', 'foreigners-pl', 'chicago-childcare', 'affiliations'],
  ...['geo-settlements', 'values-cities', 'musicbrainz-20k', 'refs-digital', 'refs-haematology'],
  ...['fodors-zagats-stacked', 'dblp-acm-stacked'],
  ...labelledNames('mixed-'),
];
/** These are also judged with a second row for only one thing in ten. */
export const THINNED = ['febrl3', 'historical-50k', 'chicago-childcare'];
const HEAD = ['Precision', 'Recall', 'F1', 'F1 with ids and times added'];

function figures({ precision, recall, f1 }: Accuracy, padded: Accuracy): Cell[] {
  return [precision, recall, f1, padded.f1].map((share) => share.toFixed(3));
}

function percent(share: number): string {
  return `${(100 * share).toFixed(2)}%`;
}

async function joins(outcomes: Outcome[]): Promise<void> {
  const rows: Cell[][] = [];
  for (const [name, keep] of JOINS) {
    const task = await loadLabelledJoin(name);
    const padded = { ...task, left: withBookkeeping(task.left, 1), right: withBookkeeping(task.right, 2) };
    const outcome = await judgeJoin(task, keep);
    outcomes.push(outcome);
    rows.push([name, keep, ...figures(outcome, await judgeJoin(padded, keep))]);
  }
  printTable('join --auto', ['Data', '`--keep`', ...HEAD], rows);
}

async function tables(outcomes: Outcome[]): Promise<void> {
  const rows: Cell[][] = [];
  const add = async (label: string, task: LabelledTable): Promise<void> => {
    const outcome = await judgeTable(task);
    outcomes.push(outcome);
    const padded = await judgeTable({ ...task, records: withBookkeeping(task.records, 1) });
    rows.push([label, task.records.length, ...figures(outcome, padded)]);
  };
  for (const name of tableNames()) await add(name, await loadLabelledTable(name));
  for (const name of THINNED) {
    await add(`${name}, a second row for one thing in ten`, thinned(await loadLabelledTable(name), 0.1));
  }
  printTable('dedupe --auto', ['Data', 'Rows', ...HEAD], rows);
}

async function singles(): Promise<void> {
  const rows: Cell[][] = [];
  const lefts = ['abt-buy', 'walmart-amazon', 'fodors-zagats', 'dblp-acm'];
  for (const name of [...labelledNames('none-'), 'historical-singles', ...lefts]) {
    const records = lefts.includes(name)
      ? (await loadLabelledJoin(name)).left
      : (await loadLabelledTable(name)).records;
    const shares: Cell[] = [];
    for (const own of [records, withBookkeeping(records, 1)])
      shares.push(percent((await judgeTable({ records: own, truth: [...own.keys()] })).merged));
    rows.push([lefts.includes(name) ? `${name}, left table` : name, records.length, ...shares]);
  }
  printTable('Tables that list each thing once', ['Data', 'Rows', 'Rows dropped', 'With ids and times added'], rows);
}

async function strangers(): Promise<void> {
  const rows: Cell[][] = [];
  for (const name of labelledNames('apart-')) {
    const task = await loadLabelledJoin(name);
    rows.push([name, task.left.length, percent((await judgeJoin(task, 'best')).merged)]);
  }
  printTable('Two tables with nothing in common', ['Data', 'Left rows', 'Matched'], rows);
}

/** Those that an F1 does not describe. */
async function counts(outcomes: Outcome[]): Promise<void> {
  const cities = await loadLabelledTable('values-cities');
  const { groups } = await judgeTable(cities);
  const lost = groups.reduce((sum, { ids }) => sum + new Set(ids.map((id) => cities.truth[id])).size - 1, 0);
  const [sanctions, countries] = [await loadLabelledJoin('sanctions'), await loadLabelledJoin('countries')];
  const screened = await judgeJoin(sanctions, 'best');
  outcomes.push(screened);
  const listed = new Set(sanctions.matches.map(([left]) => left));
  const { found } = await judgeJoin(countries, 'best');
  const isRight = (name: string): boolean =>
    found.some(
      ({ left, right }) =>
        countries.left[left].Country === name && countries.matches.some(([a, b]) => a === left && b === right),
    );
  printTable(
    'Counts',
    ['Data', 'What', 'Number'],
    [
      ['values-cities', 'True values merged into another, of 800', lost],
      ['sanctions', `Listed people found, of ${listed.size}`, Math.round(screened.precision * screened.found.length)],
      ['sanctions', 'Others flagged', screened.found.filter(({ left }) => !listed.has(left)).length],
      ['countries', 'Right, of Sudan and Dominica', ['Sudan', 'Dominica'].filter(isRight).length],
    ],
  );
}

async function calibration(outcomes: Outcome[]): Promise<void> {
  const rows = SCORE_BANDS.map((name, band) => {
    const shares = outcomes.map(({ bands }) => bands[band]).filter((share) => !Number.isNaN(share));
    return [name, shares.length, median(shares).toFixed(2), Math.min(...shares).toFixed(2)];
  });
  printTable('The share of matches that are right', ['Score', 'Sets', 'Median set', 'Worst set'], rows);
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
    shares[2].push((await judgeJoin(task, 'best', { minScore: 0 })).recall);
  }
  const methods = ['`nearest`, `cosine`', '`nearest`, `tfidf`', '`matchRecords`, `minScore` 0'];
  const rows = methods.map((method, at) => [method, mean(shares[at]).toFixed(3)]);
  printTable(`${shares[0].length} Auto-FuzzyJoin tasks`, ['Method', 'Right first answers'], rows);
}

export async function quality(): Promise<void> {
  const outcomes: Outcome[] = [];
  for (const part of [singles, strangers, joins, tables, counts, calibration, lookups]) await part(outcomes);
}
