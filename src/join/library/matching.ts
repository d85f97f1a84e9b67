/** The one way by which a program's rows enter a join: checked, made into tables, and matched by a bound or by judgement. */
import { checkChoice, conflict, invalid } from '../../support/checks.js';
import type { Judgement } from '../auto/judge.js';
import { Decisions, type KeyOf } from '../core/decisions.js';
import type { EdgeFinder, EdgeSource } from '../core/edge-source.js';
import { type JoinControl, type Keep, LINKAGES, type Linkage, type RunOptions } from '../core/options.js';
import type { Table } from '../core/table.js';
import { onThisMachine } from '../exact/bound-source.js';
import { noteUnreadable } from '../exact/rules/unreadable.js';
import type { Known } from '../group/partition.js';
import { checkSurvivor, type Survivor } from '../group/survivors.js';
import { checkLimit, type Keeping } from '../pairs/pair-rows.js';
import {
  type BlockValues,
  blocksNameOf,
  type Input,
  type JoinRow,
  keyDecisions,
  type RecordDecision,
  type RowShape,
  storeBlocks,
  storeRows,
  tableOf,
  withKnown,
} from './input.js';
import type { CleanUpOptions } from './results.js';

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
  open(name, given, blocks, shape) {
    const rows = storeRows(name, given, shape);
    const named = blocks === undefined || (typeof blocks === 'string' && shape.rows !== 'texts');
    const input = { name, rows, shape, blocks: named ? blocks : storeBlocks(blocksNameOf(name), blocks, rows) };
    return async () => input;
  },
  close() {},
};

/** A bound, or a judgement. */
export interface Matcher {
  shape: RowShape;
  /** The values of `keep`, the default first. */
  keepModes: readonly Keep[];
  match(tables: Table[], keep: Keep, decisions?: Decisions): Promise<Pick<Matching, 'source' | 'judgement'>>;
}

/** Options of `joinPairs` and `matchRecords`. */
export interface TwoTableOptions {
  /** Default `all` within a bound, and `best` for a judgement. */
  keep?: Keep;
  /** Each left row's best so many partners, the best first, each with its `rank`. */
  limit?: number;
  /** Rows are paired only if their values are equal once normalized, and not blank. `blocks` is a property of both tables' records. */
  blocks?: string;
  leftBlocks?: BlockValues;
  rightBlocks?: BlockValues;
}

/** The options that mean the same under every matcher. Each call accepts only some. */
interface MatchingOptions extends Omit<TwoTableOptions, 'blocks'>, CleanUpOptions, Pick<RunOptions, 'onNote'> {
  blocks?: BlockValues;
  linkage?: Linkage;
  decisions?: Iterable<RecordDecision>;
}

export const GROUP_OPTIONS = ['blocks', 'known', 'survivor'];
export const TWO_TABLE_OPTIONS = ['keep', 'limit', 'blocks', 'leftBlocks', 'rightBlocks'];

/** All that it takes to go on to pairs, to groups or to a review page. */
export interface Matching extends Keeping {
  /** Known rows follow the new ones. */
  tables: Table[];
  source: EdgeSource;
  judgement?: Judgement;
  linkage: Linkage;
  survivor: Survivor;
  known?: Known;
}

const keyOf: KeyOf = (content, ofValues) => `${ofValues} ${content}`;

/** `blocks` names a property of both tables, or each side has its own. */
function blocksOfSides(options: MatchingOptions): (BlockValues | undefined)[] {
  const { blocks, leftBlocks = blocks, rightBlocks = blocks } = options;
  if (blocks !== undefined && typeof blocks !== 'string')
    throw invalid('blocks', blocks, 'a property of both tables, or leftBlocks and rightBlocks');
  if ((leftBlocks === undefined) !== (rightBlocks === undefined))
    throw conflict('Only one side has blocks.', 'Give both leftBlocks and rightBlocks, or neither.');
  return [leftBlocks, rightBlocks];
}

/** Checks the options and one table or two, given by their names, at once. The function that it returns does the work. */
export function prepareMatching<Rows>(
  backend: Backend<Rows>,
  matcher: Matcher,
  given: Record<string, Rows>,
  options: MatchingOptions,
): () => Promise<Matching> {
  const named = Object.entries(given);
  const keep = named.length === 1 ? 'all' : checkChoice('keep', options.keep, matcher.keepModes);
  const limit = checkLimit(options.limit, keep);
  const [linkage, survivor] = [checkChoice('linkage', options.linkage, LINKAGES), checkSurvivor(options.survivor)];
  if (options.known !== undefined && linkage === 'center')
    throw conflict('known groups are joined by chains, so they take no linkage.', 'Give one of them.');
  const keyed = options.decisions === undefined ? [] : keyDecisions(options.decisions, keyOf);
  const blocks = named.length === 1 ? [options.blocks] : blocksOfSides(options);
  const opens = named.map(([name, rows], side) => backend.open(name, rows, blocks[side], { ...matcher.shape, side }));
  return async () => {
    const inputs: Input[] = [];
    for (const open of opens) inputs.push(await open());
    const { input, known } = withKnown(inputs[0], options.known);
    const tables = [input, ...inputs.slice(1)].map(tableOf);
    const decisions = keyed.length === 0 ? undefined : new Decisions(keyed, tables[0], tables[1], keyOf);
    const { rules } = matcher.shape;
    if (rules !== undefined && options.onNote !== undefined) await noteUnreadable(rules, tables, options.onNote);
    const matched = await matcher.match(tables, limit === undefined ? keep : 'all', decisions);
    return { ...matched, tables, keep, limit, linkage, survivor, known, decisions };
  };
}
