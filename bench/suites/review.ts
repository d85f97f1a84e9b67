/** A reviewer, played from the labels through the public calls: two rounds of 25 questions. */
import { labelledNames, loadLabelledJoin, loadLabelledTable, type Row } from '../../corpora/labelled.js';
import { Random } from '../../corpora/random.js';
import { findQuestions, type Keep, type RecordDecision, reviewPage } from '../../src/index.js';
import { judgeJoin, judgeTable, type Outcome } from '../support/accuracy.js';
import { mean } from '../support/measure.js';
import { type Cell, printTable } from '../support/report.js';
import { reportIn } from '../support/review-data.js';
import { JOINS, tableNames } from './quality.js';

const ROUNDS = 2;
/** The sets that are also tried with wrong answers. */
const HARD = /^(rldata|refs-|geo-|foreigners|dblp-acm-stacked|overlap5|mixed-)/;

interface Task {
  left: Row[];
  right?: Row[];
  keep?: Keep;
  isSame(left: number, right: number): boolean;
  judge(decisions: RecordDecision[]): Promise<Outcome>;
}

async function taskOf(name: string, keep?: Keep): Promise<Task> {
  if (keep === undefined) {
    const table = await loadLabelledTable(name);
    const isSame = (a: number, b: number): boolean => table.truth[a] === table.truth[b];
    return { left: table.records, isSame, judge: (decisions) => judgeTable(table, { decisions }) };
  }
  const join = await loadLabelledJoin(name);
  const truth = new Set(join.matches.map(String));
  return {
    ...join,
    keep,
    isSame: (a, b) => truth.has(`${a},${b}`),
    judge: (decisions) => judgeJoin(join, keep, { decisions }),
  };
}

/** With `slips`, that share of the answers is wrong. */
async function review({ left, right, keep, isSame, judge }: Task, slips: number): Promise<Outcome> {
  const decisions: RecordDecision[] = [];
  const random = new Random(1);
  for (let round = 0; round < ROUNDS; round++) {
    for (const pair of await findQuestions(left, { right, keep, decisions })) {
      const same = isSame(pair.left, pair.right) !== random.chance(slips);
      decisions.push({
        decision: same ? 'accept' : 'reject',
        left: left[pair.left],
        right: (right ?? left)[pair.right],
      });
    }
  }
  return judge(decisions);
}

/** The lower F1 after the first question is answered rightly, and after the first two. */
async function afterFewAnswers({ left, right, keep, isSame, judge }: Task): Promise<number> {
  const decisions = (await findQuestions(left, { right, keep, limit: 2 })).map(
    (pair): RecordDecision => ({
      decision: isSame(pair.left, pair.right) ? 'accept' : 'reject',
      left: left[pair.left],
      right: (right ?? left)[pair.right],
    }),
  );
  return Math.min((await judge(decisions.slice(0, 1))).f1, (await judge(decisions)).f1);
}

/** The share of the groups that mix labelled things that stand in the first quarter of the page. */
export async function mixedGroupsFirst(name: string): Promise<Cell[]> {
  const table = await loadLabelledTable(name);
  const { entries } = await reportIn(await reviewPage(table.records));
  const groups = (await judgeTable(table)).groups
    .map(({ ids }, at) => ({
      mixed: new Set(ids.map((id) => table.truth[id])).size > 1,
      strength: entries[at].strength ?? 1,
    }))
    .sort((a, b) => a.strength - b.strength);
  const mixedIn = (count: number): number => groups.slice(0, count).filter(({ mixed }) => mixed).length;
  return [name, groups.length, mixedIn(groups.length), mixedIn(groups.length / 4)];
}

export async function reviews(): Promise<void> {
  const sets = [...tableNames().map((name) => [name] as const), ...JOINS];
  const rows: Cell[][] = [];
  const hard: number[][] = [];
  for (const [name, keep] of sets) {
    const task = await taskOf(name, keep);
    const outcomes = [
      (await task.judge([])).f1,
      await afterFewAnswers(task),
      (await review(task, 0)).f1,
      ...(HARD.test(name) ? [(await review(task, 0.1)).f1] : []),
    ];
    if (HARD.test(name)) hard.push(outcomes);
    rows.push([name, ...[0, 1, 2, 3].map((at) => outcomes[at]?.toFixed(3) ?? '')]);
  }
  rows.push([
    'The mean of those with four figures',
    ...[0, 1, 2, 3].map((at) => mean(hard.map((own) => own[at])).toFixed(3)),
  ]);
  printTable(
    'F1 after a review',
    ['Data', 'No answers', 'The worse of 1 and 2 answers', '50 answers', 'With one in ten wrong'],
    rows,
  );
  const order = [];
  for (const name of ['chicago-childcare', 'geo-settlements', ...labelledNames('dblp-acm-')])
    order.push(await mixedGroupsFirst(name));
  printTable('Wrong groups on the page', ['Data', 'Groups', 'Mixed', 'Of those, in its first quarter'], order);
}
