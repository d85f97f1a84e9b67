/** The library's judgements. */
import {
  checkChoice,
  checkFraction,
  checkIterable,
  checkOptions,
  checkStrings,
  conflict,
  describe,
  invalid,
} from '../checks.js';
import { contentOf, Decisions, type KeyedTable, VERDICTS } from '../join/decisions.js';
import { type DuplicateGroup, listGroups } from '../join/groups.js';
import { checkControl, type Keep, type RunOptions } from '../join/options.js';
import { unknownColumn } from '../table/table-index.js';
import { checkReplace, type ReplaceList } from '../text/replace.js';
import { decidedGroups, decidedPairs } from './decided.js';
import { judgeOne } from './judge-one.js';
import { judgeTwo } from './judge-two.js';
import { CUT } from './model.js';
import type { Reason } from './reasons.js';
import type { Table } from './table.js';

/** Options of `findDuplicateRecords`. */
export interface RecordOptions extends RunOptions {
  /** The properties to compare. Default: all but those that hold ids, timestamps or one value throughout. */
  columns?: Iterable<string>;
  /** The lowest score of a match, from 0 to 1. Default 0.5. */
  minScore?: number;
  /** Words or phrases to replace or drop in every value, as in `FuzzyIndex.build`. */
  replace?: ReplaceList | readonly ReplaceList[];
  /** What a reviewer has settled. It overrules the judgement. */
  decisions?: Iterable<RecordDecision>;
}

/** Two records that are one thing, or are not. It holds for all records with the same values, and is ignored if there are none. */
export interface RecordDecision {
  decision: 'accept' | 'reject';
  left: object | string;
  right: object | string;
}

/** Options of `matchRecords`. Each of its `columns` applies to the tables that have it. */
export interface MatchRecordOptions extends RecordOptions {
  /** Default `best`. */
  keep?: Keep;
}

/** Records that are judged to be one thing. */
export interface RecordGroup extends DuplicateGroup {
  /** That of the group's weakest link, from 0 to 1. */
  score: number;
}

/** A left and a right record that are judged to be one thing, by their positions. */
export interface RecordMatch {
  left: number;
  right: number;
  /** From 0 to 1. */
  score: number;
  /** One for each pair of columns that was compared. */
  reasons: Reason[];
}

const RECORD_OPTIONS = ['columns', 'minScore', 'replace', 'decisions', 'threads', 'signal', 'onProgress'];
const KEEP_CHOICES: Keep[] = ['best', 'one-to-one', 'all'];
/** The one column of a record that is a string. */
const TEXT = 'text';
/** Deeper values are left out, which also ends a circle. */
const MAX_DEPTH = 4;

function textOf(value: unknown, depth = 0): string {
  if (value === null || value === undefined || typeof value === 'function' || depth > MAX_DEPTH) return '';
  if (value instanceof Date)
    return Number.isNaN(value.getTime()) ? '' : value.toISOString().replace('T00:00:00.000Z', '');
  if (typeof value !== 'object') return String(value);
  return Object.values(value)
    .map((inner) => textOf(inner, depth + 1))
    .join(' ');
}

function tableOf(name: string, records: Iterable<object | string>): Table {
  const names = new Set<string>();
  const rows = Array.from(checkIterable(name, records), (record, id): Record<string, unknown> => {
    if (typeof record !== 'string' && (typeof record !== 'object' || record === null))
      throw invalid(`${name}[${id}]`, record, 'an object or a string');
    const row = typeof record === 'string' ? { [TEXT]: record } : (record as Record<string, unknown>);
    for (const key of Object.keys(row)) names.add(key);
    return row;
  });
  const columns = [...names];
  const cells = (id: number): string[] =>
    columns.map((key) => (Object.hasOwn(rows[id], key) ? textOf(rows[id][key]) : ''));
  return { columns, count: rows.length, cells };
}

function chooseWhatToCompare(tables: Table[], { columns, replace }: RecordOptions): void {
  for (const table of tables) table.replace = checkReplace(replace);
  if (columns === undefined) return;
  const names = checkStrings('columns', columns);
  if (names.length === 0) throw conflict('columns is empty.', 'Name a column, or leave the option out.', {});
  const known = [...new Set(tables.flatMap((table) => table.columns))];
  const filled = tables.filter(({ count }) => count > 0);
  const unknown = names.find((name) => !known.includes(name));
  if (unknown !== undefined && filled.length === tables.length) throw unknownColumn('The table', unknown, known);
  for (const table of filled) {
    table.chosen = names.map((name) => table.columns.indexOf(name)).filter((column) => column >= 0);
    if (table.chosen.length === 0) throw unknownColumn('One table', names[0], table.columns);
  }
}

function keyed({ columns, count, cells }: Table): KeyedTable {
  return {
    count,
    keyOf: (id) => contentOf(columns, cells(id)),
    nameOf: (id) => `record ${id}, ${describe(cells(id).join(' '))}`,
  };
}

function decisionsOf(tables: Table[], { decisions }: RecordOptions): Decisions | undefined {
  if (decisions === undefined) return undefined;
  const checked = Array.from(checkIterable('decisions', decisions), (one) => {
    checkOptions(one, ['decision', 'left', 'right']);
    const { keyOf } = keyed(tableOf("A decision's records", [one.left, one.right]));
    return { verdict: checkChoice('decision', one.decision ?? null, VERDICTS), left: keyOf(0), right: keyOf(1) };
  });
  const [left, right] = tables.map(keyed);
  return checked.length === 0 ? undefined : new Decisions(checked, left, right);
}

function checkMinScore({ minScore }: RecordOptions): number {
  return minScore === undefined ? CUT : checkFraction('minScore', minScore);
}

/**
 * The groups of two or more records that seem to be one thing, in the order of their first records. This is a judgement
 * from all their properties, and can be wrong; `findDuplicates` is exact within a bound.
 */
export async function findDuplicateRecords(
  records: Iterable<object | string>,
  options: RecordOptions = {},
): Promise<RecordGroup[]> {
  checkOptions(options, RECORD_OPTIONS);
  const table = tableOf('records', records);
  chooseWhatToCompare([table], options);
  const decisions = decisionsOf([table], options);
  const judged = await judgeOne(table, checkMinScore(options), checkControl(options));
  const { representatives, groupScore } = await decidedGroups(judged, { decisions });
  return listGroups(representatives).map((group) => ({ ...group, score: groupScore(group.representative) }));
}

/**
 * The pairs of a left and a right record that seem to be one thing, sorted by left and then right. The two sides need
 * not name their properties alike. This is a judgement, and can be wrong; `joinPairs` is exact within a bound.
 */
export async function matchRecords(
  left: Iterable<object | string>,
  right: Iterable<object | string>,
  options: MatchRecordOptions = {},
): Promise<RecordMatch[]> {
  checkOptions(options, [...RECORD_OPTIONS, 'keep']);
  const keep = checkChoice('keep', options.keep, KEEP_CHOICES);
  const tables = [tableOf('left', left), tableOf('right', right)];
  chooseWhatToCompare(tables, options);
  const decisions = decisionsOf(tables, options);
  const judged = await judgeTwo(tables[0], tables[1], keep, checkMinScore(options), checkControl(options));
  const { edges: stream, reasons } = decidedPairs(judged, decisions, keep);
  const matches: RecordMatch[] = [];
  for await (const edges of stream) {
    for (let edge = 0; edge < edges.length; edge++) {
      const pair = edges.pairAt(edge);
      matches.push({ ...pair, reasons: reasons(pair.left, pair.right) });
    }
  }
  return matches;
}
