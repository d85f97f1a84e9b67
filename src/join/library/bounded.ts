/** The library's joins within a bound. */
import { conflict } from '../../support/checks.js';
import { checkJoinOptions, type JoinControl, KEEP_MODES, type Linkage, type PairOptions } from '../core/options.js';
import { boundSource } from '../exact/bound-source.js';
import { type ColumnRule, checkRules } from '../exact/rules/column-rules.js';
import { groupRows } from '../group/group-rows.js';
import { pairRows } from '../pairs/pair-rows.js';
import { type Pairs, pairsOf } from '../pairs/pair-stream.js';
import { type BlockValues, checkSplit, type JoinRow, type RecordDecision } from './input.js';
import {
  type Backend,
  GROUP_OPTIONS,
  type Matcher,
  prepareMatching,
  THIS_MACHINE,
  TWO_TABLE_OPTIONS,
  type TwoTableOptions,
} from './matching.js';
import { type CleanUpOptions, type DuplicateGroup, listResults } from './results.js';

export interface RuleOptions extends PairOptions {
  /** A bound for each column, in place of one for the text. All must hold, and a pair's score is the mean of theirs. */
  rules?: Iterable<ColumnRule>;
  /** With `rules`: the properties that hold several values, each with its separator. The best value counts. */
  split?: Readonly<Record<string, string>>;
  /** What a reviewer has settled. It overrules the bound. */
  decisions?: Iterable<RecordDecision>;
}

/** Options of `duplicatePairs`. */
export interface DuplicateOptions extends RuleOptions {
  /** Rows are paired only if their values are equal once normalized, and not blank. */
  blocks?: BlockValues;
}

/** Options of `findDuplicates`. */
export interface GroupOptions extends DuplicateOptions, CleanUpOptions {
  /** Default `connected`. */
  linkage?: Linkage;
}

/** Options of `joinPairs`. */
export interface JoinOptions extends RuleOptions, TwoTableOptions {}

export function byBound<Rows>(
  backend: Backend<Rows>,
  options: RuleOptions,
  others: string[],
): Matcher & { control: JoinControl } {
  const names = ['rules', 'split', 'decisions', ...others, ...backend.options];
  const { rules: common, control } = checkJoinOptions(options, names);
  const bound = (['maxEdits', 'minScore', 'metric', 'match'] as const).find((name) => options[name] !== undefined);
  if (options.rules !== undefined && bound !== undefined)
    throw conflict(`rules and ${bound} cannot be used together.`, 'Give each rule its own bound.');
  const rules = options.rules === undefined ? undefined : checkRules(options.rules);
  if (options.split !== undefined && rules === undefined)
    throw conflict('split names properties, so it needs rules.', 'Give a row its names as an array of texts.');
  return {
    shape: { rows: rules ? 'records' : 'texts', rules, split: checkSplit(options.split) },
    control,
    keepModes: KEEP_MODES,
    match: async (tables) => ({
      source: boundSource(backend.finder(control), tables, { common, rules, signal: control.signal }),
    }),
  };
}

export function pairsOn<Rows>(
  backend: Backend<Rows>,
  tables: Record<string, Rows>,
  options: DuplicateOptions | JoinOptions,
): Pairs {
  const matcher = byBound(backend, options, 'texts' in tables ? ['blocks'] : TWO_TABLE_OPTIONS);
  const match = prepareMatching(backend, matcher, tables, options);
  const start = async (inBatches: boolean) => {
    matcher.control.lazy = 'texts' in tables && !inBatches;
    const matching = await match();
    return { source: matching.source, stream: pairRows(matching.source, matching) };
  };
  return pairsOf(start, matcher.control.signal, backend.close);
}

export async function groupsOn<Rows>(
  backend: Backend<Rows>,
  texts: Rows,
  options: GroupOptions,
): Promise<DuplicateGroup[]> {
  const matcher = byBound(backend, options, [...GROUP_OPTIONS, 'linkage']);
  try {
    const matching = await prepareMatching(backend, matcher, { texts }, options)();
    return listResults(matching, await groupRows(matching.tables[0], matching.source, matching));
  } finally {
    backend.close();
  }
}

/** Every pair of near-duplicates, with left < right, sorted by left and then right. Work waits for the reader. */
export function duplicatePairs(texts: Iterable<JoinRow>, options: DuplicateOptions = {}): Pairs {
  return pairsOn(THIS_MACHINE, { texts }, options);
}

/** The groups of two or more near-duplicates, in the order of their first rows. */
export function findDuplicates(texts: Iterable<JoinRow>, options: GroupOptions = {}): Promise<DuplicateGroup[]> {
  return groupsOn(THIS_MACHINE, texts, options);
}

/** The pairs of a left and a right text that match, sorted by left and then right. */
export function joinPairs(
  leftTexts: Iterable<JoinRow>,
  rightTexts: Iterable<JoinRow>,
  options: JoinOptions = {},
): Pairs {
  return pairsOn(THIS_MACHINE, { leftTexts, rightTexts }, options);
}
