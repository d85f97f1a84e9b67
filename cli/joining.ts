/** What `dedupe` and `join` share: their flags, and the choice between this machine and a cluster. */
import { FILTERS, UNSET } from '../src/filter/query.js';
import type { IndexSettings } from '../src/indexer/draft.js';
import type { View } from '../src/io/formats/view.js';
import { FileRows, MemoryRows, type RowStore } from '../src/io/store/row-store.js';
import type { Judgement } from '../src/join/auto/judge.js';
import type { Decisions } from '../src/join/core/decisions.js';
import type { EdgeFinder, EdgeSource } from '../src/join/core/edge-source.js';
import {
  checkControl,
  checkJoinOptions,
  JOIN_MATCH_MODES,
  type JoinControl,
  type JoinRules,
  type Keep,
  type PairOptions,
} from '../src/join/core/options.js';
import type { Table } from '../src/join/core/table.js';
import { boundSource, onThisMachine } from '../src/join/exact/bound-source.js';
import { type CheckedRule, ruledColumns } from '../src/join/exact/rules/column-rules.js';
import type { Joined } from '../src/join/pairs/joined.js';
import { collectionOf } from '../src/search/fuzzy-index.js';
import { isEditMetric, type Metric } from '../src/text/metrics/names.js';
import {
  type Arguments,
  type FlagGroup,
  FOUND,
  listFlag,
  NOTHING_FOUND,
  switchFlag,
  usageError,
  valueFlag,
} from './command.js';
import { BOUND_FLAGS, boundOptions, INDEX_FLAGS, indexOptions, THREAD_FLAGS } from './flags.js';
import { showIndexing } from './input/indexing.js';
import type { Loaded, Wanted } from './input/loaded.js';
import { splitsOf } from './input/split.js';
import { catchInterrupts, interruption } from './interrupt.js';
import { counted, say } from './output/messages.js';
import type { Output } from './output/output.js';
import { progressBar } from './output/progress.js';
import { readRules } from './rules.js';

export const MATCHING_FLAGS: FlagGroup = {
  auto: switchFlag('Judge which rows are the same thing, from all columns, with no bound to choose'),
  ...BOUND_FLAGS,
  'min-score': valueFlag(
    'The lowest score of a pair (default 0.85; 0.8 for set metrics; 0.9 for jaro-winkler; 0.5 with --auto)',
  ),
  match: valueFlag('whole (default), or words in any order; the text with fewer words is the query'),
  rule: listFlag(
    'A bound for one column: name:k=1, address:jaccard=0.5, zip:equal, date:days=3, total:within=2% or lat,lon:km=0.1; a final ? lets a blank pass',
  ),
  ignore: listFlag('With --auto, a column that neither matches rows nor tells them apart'),
  decisions: listFlag('The decisions saved from an HTML report. They overrule the matching, and teach --auto'),
  questions: valueFlag('With --auto, list the N pairs whose answers would teach it most'),
  truth: valueFlag('With --auto, a column that is equal for rows of one thing: say how well the result agrees with it'),
  audit: valueFlag('With --auto, list N random pairs to check. As --decisions, their answers give the precision'),
  seed: valueFlag('The same seed gives the same --audit (default: a random one)'),
  'save-model': valueFlag('With --auto, write what it has learnt to this file'),
  model: valueFlag('With --auto, learn nothing, and score by a file from --save-model'),
  ...INDEX_FLAGS,
  filter: valueFlag("planned (default), or all-grams for the paper's method"),
  ...THREAD_FLAGS,
};

export const REDIS_FLAGS: FlagGroup = {
  redis: valueFlag('The URL of the Redis server (default: $GRAMSIEVE_REDIS_URL)'),
  'work-dir': valueFlag('A folder that all the machines share'),
};

export const CLUSTER_FLAGS: FlagGroup = {
  ...REDIS_FLAGS,
  'shard-rows': valueFlag("Rows per shard, which sets a worker's memory (default: up to a million)"),
  wait: valueFlag('Seconds to go on without a worker or without Redis (default 30)'),
};

export interface JoinInput {
  loaded: Loaded;
  table: Table;
}

/** What finds the matches: a bound, or `--auto`. */
export interface Matcher {
  /** How the rows are compared, in words. */
  how: string;
  rules: CheckedRule[];
  /** What to ask of a table's reader, given the columns that its flags name. */
  wanted(columns: string[], side: number): Pick<Wanted, 'columns' | 'comparesText' | 'store' | 'unguessed'>;
  match(inputs: JoinInput[], keep: Keep, decisions: Decisions | undefined): Promise<Matched>;
}

export interface Matched {
  source: EdgeSource;
  judgement?: Judgement;
  byEdits: boolean;
}

function savedOption<Name extends 'q' | 'normalize' | 'replace' | 'transliterate'>(
  name: Name,
  sources: Loaded[],
): IndexSettings[Name] | undefined {
  const values = sources.flatMap(({ index }) => (index === undefined ? [] : [collectionOf(index).settings[name]]));
  if (new Set(values.map((value) => JSON.stringify(value))).size <= 1) return values[0];
  const shown = (i: number): string =>
    name !== 'replace' ? `--${name} ${values[i] ?? 'off'}` : `${i === 0 ? 'one' : 'another'} list of replacements`;
  const built = sources.map((source, i) => `${source.name} was built with ${shown(i)}`);
  throw usageError(`${built.join(', but ')}.`, `Choose one with --${name}.`);
}

/** A saved index supplies the options that the flags leave open. */
function withSavedOptions(rules: JoinRules, args: Arguments, sources: Loaded[]): JoinRules {
  // Under an edit metric q cannot change the answer, so the join still picks its own.
  const keepsQ = args.has('q') || (isEditMetric(rules.criteria.metric) && !args.has('rule'));
  return {
    ...rules,
    q: keepsQ ? rules.q : (savedOption('q', sources) ?? rules.q),
    normalize: args.has('normalize') ? rules.normalize : (savedOption('normalize', sources) ?? rules.normalize),
    replace: args.has('replace') ? rules.replace : savedOption('replace', sources),
    transliterate:
      args.switch('transliterate') === undefined ? savedOption('transliterate', sources) : rules.transliterate,
  };
}

export function controlOf(args: Arguments, bar = progressBar('Comparing')): JoinControl {
  return checkControl({
    threads: args.integer('threads', 1),
    signal: interruption,
    onProgress(progress) {
      catchInterrupts();
      bar(progress);
    },
  });
}

async function finderOf(
  args: Arguments,
  metrics: Metric[],
  control: JoinControl,
  bar: ReturnType<typeof progressBar>,
): Promise<{ find: EdgeFinder; store(): RowStore }> {
  if (args.has('redis') && !args.has('work-dir'))
    throw usageError('--redis needs --work-dir.', 'Give a folder that all the machines share.');
  args.enables('work-dir', 'shard-rows', 'wait');
  if (!args.has('work-dir')) {
    const find: EdgeFinder = (left, right, ...rest) => {
      // A join in bulk reports only a few times, so the bar's clock cannot wait for the first.
      bar({ done: 0, total: (left ?? right).count });
      showIndexing(right.count);
      return onThisMachine(control)(left, right, ...rest);
    };
    return { find, store: () => new MemoryRows() };
  }
  const { checkCluster, checkClusterMetric } = await import('../src/join/cluster/options.js');
  const { onCluster } = await import('../src/join/cluster/coordinator.js');
  metrics.forEach(checkClusterMetric);
  const cluster = checkCluster({
    redis: args.text('redis'),
    workDir: args.text('work-dir') as string,
    shardRows: args.integer('shard-rows', 1),
    wait: args.integer('wait', 1),
    onNote: say,
  });
  // A coordinator keeps the rows on disk.
  return { find: onCluster(cluster, control), store: () => new FileRows(cluster.workDir) };
}

export async function sayUnreadable(rules: readonly CheckedRule[], tables: readonly Table[]): Promise<void> {
  if (rules.length > 0)
    await (await import('../src/join/exact/rules/unreadable.js')).noteUnreadable(rules, tables, say);
}

/** Checks the flags, before any input is read. */
export async function matcherOf(args: Arguments, twoTables: boolean, defaults: PairOptions = {}): Promise<Matcher> {
  const columnRules = readRules(args, twoTables);
  if (args.has('auto'))
    return (await import('./judging.js')).autoMatcher(args, columnRules, controlOf(args), Object.keys(CLUSTER_FLAGS), [
      ...args.positionals,
      ...sideFiles(args),
    ]);
  args.enables('auto', 'ignore', 'questions', 'save-model', 'model', 'truth', 'audit', 'seed', 'same');
  const given = Object.entries({
    ...boundOptions(args),
    ...(await indexOptions(args)),
    match: args.choice('match', JOIN_MATCH_MODES),
    filter: args.choice('filter', FILTERS),
  });
  const bar = progressBar('Comparing');
  const control = controlOf(args, bar);
  const { rules } = checkJoinOptions(
    {
      ...defaults,
      ...Object.fromEntries(given.filter(([, value]) => value !== undefined)),
      ignoreBlank: true,
    },
    [],
  );
  const { metric, maxEdits, minScore } = rules.criteria;
  const ruled = columnRules.length > 0;
  const metrics = [metric, ...columnRules.flatMap(({ bound }) => ('metric' in bound ? bound.metric : []))];
  const { find, store } = await finderOf(args, metrics, control, bar);
  const bound = maxEdits === UNSET ? `${minScore} or more` : `within ${counted(maxEdits, 'edit')}`;
  return {
    how: `by ${ruled ? args.list('rule').join(', ') : `${metric}, ${bound}`}`,
    rules: columnRules,
    wanted: (columns, side) => ({
      columns: ruled ? ruledColumns(columnRules, side) : columns,
      store,
      unguessed: splitsOf(args).map(([name]) => name),
    }),
    async match(inputs) {
      const common = withSavedOptions(
        rules,
        args,
        inputs.map(({ loaded }) => loaded),
      );
      const tables = inputs.map(({ table }) => table);
      const source = boundSource(find, tables, {
        common,
        rules: ruled ? columnRules : undefined,
        signal: control.signal,
      });
      return { source, byEdits: !ruled && isEditMetric(metric) };
    },
  };
}

/** Files that a run reads beside its sources, and so must not write. */
export function sideFiles(args: Arguments): string[] {
  return [
    ...['replace', 'decisions', 'known'].flatMap((flag) => args.list(flag)),
    ...[args.text('model') ?? []].flat(),
  ];
}

export function loadReport(): Promise<typeof import('./output/report.js')> {
  return import('./output/report.js');
}

export async function printQuestions(
  args: Arguments,
  judgement: Judgement,
  view: View<Joined>,
  output: Output,
): Promise<number> {
  const questions = judgement.questions(args.integer('questions', 1) as number);
  await output.print(view, [questions]);
  say(
    `${counted(questions.length, 'question')}. With -o review.html in place of --questions, you can answer them in a browser.`,
  );
  return questions.length > 0 ? FOUND : NOTHING_FOUND;
}
