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
import { type CheckedRule, type ColumnRule, checkRules, ruledColumns } from '../join/column-rules.js';
import { contentOf, Decisions, type KeyedTable, VERDICTS } from '../join/decisions.js';
import { type DuplicateGroup, listGroups } from '../join/groups.js';
import { checkControl, type Keep, type RunOptions } from '../join/options.js';
import { textsAt } from '../records/keys.js';
import { unknownColumn } from '../table/table-index.js';
import { checkReplace, type ReplaceList } from '../text/replace.js';
import { decidedGroups, decidedPairs } from './decided.js';
import { judgeOne } from './judge-one.js';
import { judgeTwo } from './judge-two.js';
import { CUT } from './model.js';
import type { Reason } from './reasons.js';
import type { Judging } from './study.js';
import type { Table } from './table.js';

/** Options of `findDuplicateRecords`. */
export interface RecordOptions extends RunOptions {
  /** The properties to compare. Default: all but those that hold ids, timestamps or one value throughout. */
  columns?: Iterable<string>;
  /** Properties that neither match records nor tell them apart. */
  ignore?: Iterable<string>;
  /** Conditions that every match must meet, and in a group every pair. */
  rules?: Iterable<ColumnRule>;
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

const RECORD_OPTIONS = [
  'columns',
  'ignore',
  'rules',
  'minScore',
  'replace',
  'decisions',
  'threads',
  'signal',
  'onProgress',
];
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

function tableOf(name: string, records: Iterable<object | string>, rules: CheckedRule[] = [], side = 0): Table {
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
  const ruled = ruledColumns(rules, side);
  const needed = ruledColumns(
    rules.filter(({ optional }) => !optional),
    side,
  );
  const lacking = needed.find((path) => !names.has(path) && !names.has(path.split('.')[0]));
  if (lacking !== undefined && rows.length > 0) throw unknownColumn('The table', lacking, columns);
  const valuesOf = (id: number): string[] => ruled.map((path) => textsAt(rows[id], path).join(' '));
  return { columns, count: rows.length, cells, ruled: ruled.map((path) => columns.indexOf(path)), valuesOf };
}

function chooseWhatToCompare(tables: Table[], { columns, ignore = [], replace }: RecordOptions): void {
  const [chosen, ignored] = [
    columns === undefined ? undefined : checkStrings('columns', columns),
    checkStrings('ignore', ignore),
  ];
  if (chosen?.length === 0) throw conflict('columns is empty.', 'Name a column, or leave the option out.', {});
  const known = [...new Set(tables.flatMap((table) => table.columns))];
  const filled = tables.filter(({ count }) => count > 0);
  const unknown = [...(chosen ?? []), ...ignored].find((name) => !known.includes(name));
  if (unknown !== undefined && filled.length === tables.length) throw unknownColumn('The table', unknown, known);
  for (const table of tables) table.replace = checkReplace(replace);
  for (const table of filled) {
    const placesOf = (names: string[]): number[] =>
      names.map((name) => table.columns.indexOf(name)).filter((at) => at >= 0);
    [table.chosen, table.ignored] = [chosen && placesOf(chosen), placesOf(ignored)];
    if (chosen && table.chosen?.length === 0) throw unknownColumn('One table', chosen[0], table.columns);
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

function checkJudging(options: RecordOptions): Judging & { rules?: CheckedRule[] } {
  const { minScore = CUT, rules } = options;
  return {
    minScore: checkFraction('minScore', minScore),
    rules: rules === undefined ? undefined : checkRules(rules),
    control: checkControl(options),
  };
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
  const judging = checkJudging(options);
  const table = tableOf('records', records, judging.rules);
  chooseWhatToCompare([table], options);
  const decisions = decisionsOf([table], options);
  const judged = await judgeOne(table, judging);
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
  const judging = checkJudging(options);
  const tables = [tableOf('left', left, judging.rules), tableOf('right', right, judging.rules, 1)];
  chooseWhatToCompare(tables, options);
  const decisions = decisionsOf(tables, options);
  const judged = await judgeTwo(tables[0], tables[1], keep, judging);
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
