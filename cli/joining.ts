/** What `dedupe` and `join` share: their flags, and the choice between this machine and a cluster. */
import { FILTERS, UNSET } from '../src/filter/query.js';
import type { IndexSettings } from '../src/indexer/draft.js';
import type { CheckedRule } from '../src/join/column-rules.js';
import { type EdgeFinder, onThisMachine } from '../src/join/joiner.js';
import {
  checkControl,
  checkJoinOptions,
  JOIN_MATCH_MODES,
  type JoinControl,
  type JoinRules,
  type PairOptions,
} from '../src/join/options.js';
import { underRules } from '../src/join/rule-join.js';
import type { Side } from '../src/join/side.js';
import { isEditMetric } from '../src/metrics/names.js';
import { collectionOf } from '../src/search/fuzzy-index.js';
import { FileRows, MemoryRows, type RowStore } from '../src/store/row-store.js';
import { type Arguments, type FlagGroup, usageError } from './command.js';
import {
  BOUND_FLAGS,
  boundOptions,
  INDEX_FLAGS,
  indexOptions,
  listFlag,
  switchFlag,
  THREAD_FLAGS,
  valueFlag,
} from './flags.js';
import { showIndexing } from './input/indexing.js';
import { columnOf, type Loaded } from './input/loaded.js';
import { catchInterrupts, interruption } from './interrupt.js';
import { counted, say } from './output/messages.js';
import { progressBar } from './output/progress.js';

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
  decisions: listFlag('The decisions saved from an HTML report, which overrule the matching'),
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
  blocks: string[];
  /** Whether the command line names the columns to compare. */
  named: boolean;
}

export interface Joining {
  /** The rules for these sources: a saved index supplies the options that the flags leave open. */
  rulesFor(...sources: Loaded[]): JoinRules;
  /** The metric and bound, in words. */
  describe: string;
  find: EdgeFinder;
  /** Where to keep the rows. A coordinator keeps them on disk. */
  store(): RowStore;
}

function savedOption<Name extends 'q' | 'normalize' | 'replace'>(
  name: Name,
  sources: Loaded[],
): IndexSettings[Name] | undefined {
  const values = sources.flatMap(({ index }) => (index === undefined ? [] : [collectionOf(index).settings[name]]));
  if (new Set(values.map((value) => JSON.stringify(value))).size <= 1) return values[0];
  const shown = (i: number): string =>
    name !== 'replace' ? `--${name} ${values[i]}` : `${i === 0 ? 'one' : 'another'} list of replacements`;
  const built = sources.map((source, i) => `${source.name} was built with ${shown(i)}`);
  throw usageError(`${built.join(', but ')}.`, `Choose one with --${name}.`);
}

function withSavedOptions(rules: JoinRules, args: Arguments, sources: Loaded[]): JoinRules {
  // Under an edit metric q cannot change the answer, so the join still picks its own.
  const keepsQ = args.has('q') || (isEditMetric(rules.criteria.metric) && !args.has('rule'));
  return {
    ...rules,
    q: keepsQ ? rules.q : (savedOption('q', sources) ?? rules.q),
    normalize: args.has('normalize') ? rules.normalize : (savedOption('normalize', sources) ?? rules.normalize),
    replace: args.has('replace') ? rules.replace : savedOption('replace', sources),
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

export async function prepareJoin(
  args: Arguments,
  columnRules: CheckedRule[],
  defaults: PairOptions = {},
): Promise<Joining> {
  args.enables('auto', 'ignore');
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
  const rulesFor = (...sources: Loaded[]): JoinRules => withSavedOptions(rules, args, sources);
  const { metric, maxEdits, minScore } = rules.criteria;
  const ruled = (find: EdgeFinder): EdgeFinder =>
    columnRules.length > 0 ? underRules(find, columnRules, control.signal) : find;
  const describe =
    columnRules.length > 0
      ? args.list('rule').join(', ')
      : maxEdits === UNSET
        ? `${metric}, ${minScore} or more`
        : `${metric}, within ${counted(maxEdits, 'edit')}`;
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
    return { rulesFor, describe, find: ruled(find), store: () => new MemoryRows() };
  }
  const { checkCluster, checkClusterMetric } = await import('../src/cluster/options.js');
  const { onCluster } = await import('../src/cluster/coordinator.js');
  for (const bound of [{ metric }, ...columnRules.map((rule) => rule.bound)])
    if ('metric' in bound) checkClusterMetric(bound.metric);
  const cluster = checkCluster({
    redis: args.text('redis'),
    workDir: args.text('work-dir') as string,
    shardRows: args.integer('shard-rows', 1),
    wait: args.integer('wait', 1),
    onNote: say,
  });
  return { rulesFor, describe, find: ruled(onCluster(cluster, control)), store: () => new FileRows(cluster.workDir) };
}

/** The columns of the rules, if there are any, are the compared ones. Rows are in one block when they agree in all of `blocks`. A blank in any of them matches nothing. */
export function sideOfRecords(loaded: Loaded, blocks: readonly string[], ruled = false): Side {
  const { records } = loaded;
  const columns = records.rows.count === 0 ? [] : blocks.map((name) => columnOf(loaded, name));
  const blockOf = (id: number): string => {
    const cells = records.values(id);
    const values = columns.map((column) => cells[column].trim());
    return values.includes('') ? '' : values.join('\0');
  };
  const valuesOf = (id: number): string[] => {
    const values = records.values(id);
    return records.layout.textColumns.map((column) => values[column]);
  };
  return {
    count: records.rows.count,
    textOf: (id) => records.text(id),
    blockOf: blocks.length > 0 ? blockOf : undefined,
    valuesOf: ruled ? valuesOf : undefined,
  };
}

/** Files that a run reads beside its sources, and so must not write. */
export function sideFiles(args: Arguments): string[] {
  return ['replace', 'decisions', 'known'].flatMap((flag) => args.list(flag));
}
