/** Which tables the networks are fitted on, how many, and how much each counts. */
import type { Row } from '../../corpora/labelled.js';
import { Random } from '../../corpora/random.js';
import { FEW_ROWS } from '../../src/join/auto/model.js';
import { logUniform } from './draws.js';
import { type Example, measure } from './examples.js';
import { kindsOf, loadWords, rowOf } from './kinds.js';
import { listsOf, rareKindsOf, withRightDuplicate } from './lists.js';
import { independentTable, randomTable } from './random-tables.js';
import { foldOf, loadTask, sourceNames, type Task } from './sources.js';
import {
  madeUpTask,
  Reshaper,
  retold,
  withDuplicates,
  withLargeGroups,
  withOneSlip,
  withSlipsAnywhere,
} from './tasks.js';

/** The work is cut into so many parts, each with a seed of its own. */
export const PARTS = 8;
const NO_FOLD = -1;
/** In these joins, things recur within each table, and the labels do not say so. */
const REPEATING = /amazon-google|dblp|sanctions|bank|^join-/;

/** How many tables are drawn, and their fewest and most rows. */
type Draws = [tables: number, fewest: number, most: number][];

class Collector {
  readonly examples: Example[] = [];
  readonly random: Random;

  constructor(seed: number) {
    this.random = new Random(seed);
  }

  async add(fold: number, weight: number, task: Task): Promise<void> {
    if (task.some(({ length }) => length === 0)) return;
    const measured = await measure(task);
    if (measured.labels.length > 0 && measured.sample.columns > 0) this.examples.push({ fold, weight, ...measured });
  }

  async addDrawn(fold: number, weight: number, draws: Draws, make: (rows: number) => Task): Promise<void> {
    for (const [tables, fewest, most] of draws)
      for (let table = 0; table < tables; table++)
        await this.add(fold, weight, make(Math.round(logUniform(this.random, fewest, most))));
  }

  async addReshaped(fold: number, weight: number, draws: Draws, task: Task): Promise<void> {
    const reshaper = new Reshaper(task, this.random);
    await this.addDrawn(fold, weight, draws, (rows) => reshaper.draw(rows));
  }

  async addMadeUp(weight: number, everyday: Draws, ofRandomSchema: Draws): Promise<void> {
    const { random } = this;
    const words = await loadWords();
    await this.addDrawn(NO_FOLD, weight, everyday, (rows) =>
      madeUpTask(random, random.pick(kindsOf(random, words)), rows),
    );
    await this.addDrawn(NO_FOLD, weight, ofRandomSchema, (rows) =>
      withDuplicates(
        random,
        randomTable(random, words, rows).map((record, thing) => ({ record, thing })),
      ),
    );
  }
}

export async function largeExamples(part: number): Promise<Example[]> {
  const collector = new Collector(1 + part);
  for (const [name, folder] of sourceNames().filter((_, at) => at % PARTS === part)) {
    const [task, fold] = [await loadTask(name, folder), foldOf(name)];
    const hasNames = /^(names|autofj)/.test(name);
    const hasRealErrors = folder === 'labelled' && !hasNames;
    await collector.add(fold, hasRealErrors ? 7 : name.startsWith('names') ? 6 : hasNames ? 2 : 3, task);
    let draws: Draws = name.startsWith('once') ? [[18, FEW_ROWS, 1000]] : [[2, FEW_ROWS, 1000]];
    if (hasNames)
      draws = [
        [6, FEW_ROWS, 600],
        [4, 1000, 10_000],
      ];
    if (hasRealErrors)
      draws = [
        [18, FEW_ROWS, 600],
        [7, 600, 6000],
      ];
    await collector.addReshaped(fold, 1, draws, task);
    if (task.length === 1 || REPEATING.test(name)) continue;
    const distinct = [task[hasNames ? 1 : 0].map(({ record }, thing) => ({ record, thing }))];
    if (hasRealErrors) await collector.add(fold, 7, distinct);
    await collector.addReshaped(fold, 1, [[hasNames ? 3 : 14, FEW_ROWS, 1500]], distinct);
  }
  await collector.addMadeUp(
    0.8,
    [
      [350, FEW_ROWS, 100],
      [130, 100, 1000],
      [7, 2000, 30_000],
    ],
    [
      [520, FEW_ROWS, 500],
      [30, 500, 3000],
      [2, 5000, 30_000],
    ],
  );
  const [{ random }, words] = [collector, await loadWords()];
  const independent: Draws = [
    [130, 40, 600],
    [30, 600, 3000],
    [7, 4000, 25_000],
  ];
  await collector.addDrawn(NO_FOLD, 1, independent, (rows) => {
    const records = independentTable(random, words, rows);
    const entries = records.map((record, thing) => ({ record, thing }));
    return random.chance(0.1)
      ? [entries]
      : random.chance(0.5)
        ? withSlipsAnywhere(random, records)
        : retold(random, entries);
  });
  return collector.examples;
}

/** For the scorer alone, which so meets tables that are strange to its teacher. */
export async function strangeExamples(part: number): Promise<Example[]> {
  const collector = new Collector(1 + 2 * PARTS + part);
  const { random } = collector;
  const words = await loadWords();
  const everyday = (rows: number): Row[] => {
    const kind = random.pick(kindsOf(random, words));
    const columns = random.pick(kind.layouts).split(',');
    return Array.from({ length: rows }, () => rowOf(kind.fresh(), columns));
  };
  await collector.addDrawn(NO_FOLD, 1, [[36, 20, 400]], (rows) => withLargeGroups(random, everyday(rows)));
  await collector.addDrawn(NO_FOLD, 1, [[12, 20, 400]], (rows) =>
    withLargeGroups(random, randomTable(random, words, rows)),
  );
  await collector.addDrawn(NO_FOLD, 1.5, [[90, 50, 1000]], (rows) => [
    randomTable(random, words, rows).map((record, thing) => ({ record, thing })),
  ]);
  const word = (): string => random.pick(words.family) + random.pick(words.nouns).slice(0, random.below(5));
  const plain = (rows: number, columns = random.between(2, 4)): Row[] =>
    Array.from({ length: rows }, () =>
      Object.fromEntries(Array.from({ length: columns }, (_, at) => [`c${at}`, word()])),
    );
  await collector.addDrawn(
    NO_FOLD,
    1.5,
    [
      [20, 30, 1000],
      [2, 3000, 20_000],
    ],
    (rows) => withOneSlip(random, plain(rows)),
  );
  await collector.addDrawn(NO_FOLD, 1, [[15, 30, 1000]], (rows) =>
    withOneSlip(random, randomTable(random, words, rows)),
  );
  return collector.examples;
}

/** None is from `varied/`, which has tables that this network judges. */
export async function smallExamples(part: number): Promise<Example[]> {
  const collector = new Collector(1 + PARTS + part);
  for (const [name, folder] of sourceNames().filter((_, at) => at % PARTS === part))
    if (folder === 'labelled')
      await collector.addReshaped(NO_FOLD, 0.5, [[35, 5, FEW_ROWS]], await loadTask(name, folder));
  await collector.addMadeUp(
    1,
    [
      [7000, 2, 10],
      [800, 10, FEW_ROWS],
    ],
    [[700, 4, FEW_ROWS]],
  );
  const { random } = collector;
  const lists = listsOf(random, await loadWords());
  await collector.addDrawn(NO_FOLD, 1, [[2400, 2, 14]], (rows) =>
    withRightDuplicate(random, madeUpTask(random, random.pick(lists), rows)),
  );
  const rare = rareKindsOf(random, await loadWords());
  await collector.addDrawn(NO_FOLD, 1, [[500, 2, 10]], (rows) => madeUpTask(random, random.pick(rare), rows));
  return collector.examples;
}
