/** The library's joins within a bound. */
import { checkChoice, conflict } from '../../support/checks.js';
import type { EdgeFinder, EdgeSource } from '../core/edge-source.js';
import {
  checkJoinOptions,
  type JoinControl,
  KEEP_MODES,
  type Keep,
  LINKAGES,
  type Linkage,
  type PairOptions,
} from '../core/options.js';
import type { Table } from '../core/table.js';
import { boundSource, onThisMachine } from '../exact/bound-source.js';
import { type ColumnRule, checkRules } from '../exact/rules/column-rules.js';
import { groupRows } from '../group/group-rows.js';
import { checkSurvivor } from '../group/survivors.js';
import { checkLimit, pairRows } from '../pairs/pair-rows.js';
import { type Pairs, pairsOf } from '../pairs/pair-stream.js';
import {
  type BlockValues,
  blocksOfSides,
  checkDecisions,
  checkSplit,
  type Input,
  inputOf,
  type JoinRow,
  type RecordDecision,
  type RowShape,
  tableOf,
} from './input.js';
import { type CleanUpOptions, type DuplicateGroup, listResults, tableWithKnown } from './results.js';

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
export interface JoinOptions extends RuleOptions {
  /** Each left row's best so many partners, the best first, each with its `rank`. */
  limit?: number;
  /** Default `all`. */
  keep?: Keep;
  /** Rows are paired only if their values are equal once normalized, and not blank. `blocks` is a property of both tables' records. */
  blocks?: string;
  leftBlocks?: BlockValues;
  rightBlocks?: BlockValues;
}

/** What finds a join's edges, and keeps its rows meanwhile: this machine, or a cluster. */
export interface Backend<Rows> {
  /** The names of the options that it adds. */
  options: readonly string[];
  finder(control: JoinControl): EdgeFinder;
  /** Checks what it can of a table at once, and gives a way to get it when the work starts. */
  open(name: string, rows: Rows, blocks: BlockValues | undefined, shape: RowShape): () => Promise<Input>;
  close(): void;
}

export const THIS_MACHINE: Backend<Iterable<JoinRow>> = {
  options: [],
  finder: onThisMachine,
  open(...table) {
    const input = inputOf(...table);
    return async () => input;
  },
  close() {},
};

export interface BoundJoin {
  shape: RowShape;
  control: JoinControl;
  sourceOf(tables: Table[]): EdgeSource;
  decisionsOf: ReturnType<typeof checkDecisions>;
}

export function checkBoundJoin<Rows>(backend: Backend<Rows>, options: RuleOptions, others: string[]): BoundJoin {
  const { rules: common, control } = checkJoinOptions(options, [
    'rules',
    'split',
    'decisions',
    ...others,
    ...backend.options,
  ]);
  const bound = (['maxEdits', 'minScore', 'metric', 'match'] as const).find((name) => options[name] !== undefined);
  if (options.rules !== undefined && bound !== undefined)
    throw conflict(`rules and ${bound} cannot be used together.`, 'Give each rule its own bound.', {});
  const rules = options.rules === undefined ? undefined : checkRules(options.rules);
  if (options.split !== undefined && rules === undefined)
    throw conflict('split names properties, so it needs rules.', 'Give a row its names as an array of texts.', {});
  return {
    shape: { rows: rules ? 'records' : 'texts', rules, split: checkSplit(options.split) },
    control,
    sourceOf: (tables) => boundSource(backend.finder(control), tables, { common, rules, signal: control.signal }),
    decisionsOf: checkDecisions(options.decisions),
  };
}

export function duplicatePairsOn<Rows>(backend: Backend<Rows>, texts: Rows, options: DuplicateOptions): Pairs {
  const { shape, control, sourceOf, decisionsOf } = checkBoundJoin(backend, options, ['blocks']);
  const open = backend.open('texts', texts, options.blocks, shape);
  const start = async (inBatches: boolean) => {
    control.lazy = !inBatches;
    const tables = [tableOf(await open())];
    const source = sourceOf(tables);
    return { source, stream: pairRows(source, { keep: 'all', decisions: decisionsOf(tables) }) };
  };
  return pairsOf(start, control.signal, backend.close);
}

export async function findDuplicatesOn<Rows>(
  backend: Backend<Rows>,
  texts: Rows,
  options: GroupOptions,
): Promise<DuplicateGroup[]> {
  const { shape, sourceOf, decisionsOf } = checkBoundJoin(backend, options, ['blocks', 'linkage', 'known', 'survivor']);
  const [linkage, survivor] = [checkChoice('linkage', options.linkage, LINKAGES), checkSurvivor(options.survivor)];
  if (options.known !== undefined && linkage === 'center')
    throw conflict('known groups are joined by chains, so they take no linkage.', 'Give one of them.', {});
  try {
    const { table, known } = tableWithKnown(await backend.open('texts', texts, options.blocks, shape)(), options.known);
    const found = await groupRows(table, sourceOf([table]), {
      linkage,
      survivor,
      known,
      decisions: decisionsOf([table]),
    });
    return listResults(table, found, survivor, known);
  } finally {
    backend.close();
  }
}

export function joinPairsOn<Rows>(backend: Backend<Rows>, lefts: Rows, rights: Rows, options: JoinOptions): Pairs {
  const others = ['keep', 'limit', 'blocks', 'leftBlocks', 'rightBlocks'];
  const { shape, control, sourceOf, decisionsOf } = checkBoundJoin(backend, options, others);
  const keep = checkChoice('keep', options.keep, KEEP_MODES);
  const limit = checkLimit(options.limit, keep);
  const [leftBlocks, rightBlocks] = blocksOfSides(options);
  const left = backend.open('leftTexts', lefts, leftBlocks, shape);
  const right = backend.open('rightTexts', rights, rightBlocks, { ...shape, side: 1 });
  const start = async () => {
    const tables = [tableOf(await left()), tableOf(await right())];
    const source = sourceOf(tables);
    return { source, stream: pairRows(source, { keep, limit, decisions: decisionsOf(tables) }) };
  };
  return pairsOf(start, control.signal, backend.close);
}

/** Every pair of near-duplicates, with left < right, sorted by left and then right. Work waits for the reader. */
export function duplicatePairs(texts: Iterable<JoinRow>, options: DuplicateOptions = {}): Pairs {
  return duplicatePairsOn(THIS_MACHINE, texts, options);
}

/** The groups of two or more near-duplicates, in the order of their first rows. */
export function findDuplicates(texts: Iterable<JoinRow>, options: GroupOptions = {}): Promise<DuplicateGroup[]> {
  return findDuplicatesOn(THIS_MACHINE, texts, options);
}

/** The pairs of a left and a right text that match, sorted by left and then right. */
export function joinPairs(
  leftTexts: Iterable<JoinRow>,
  rightTexts: Iterable<JoinRow>,
  options: JoinOptions = {},
): Pairs {
  return joinPairsOn(THIS_MACHINE, leftTexts, rightTexts, options);
}
