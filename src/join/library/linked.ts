/** `linkRecords`: the duplicates in and among several tables whose columns differ. */
import {
  checkIterable,
  checkOptions,
  checkString,
  checkStrings,
  invalid,
  unknownColumn,
} from '../../support/checks.js';
import { checkReplace } from '../../text/replace.js';
import { byFields, renamedBy } from '../auto/fields.js';
import { pairFields } from '../auto/pair-fields.js';
import type { Part } from '../auto/rows.js';
import { runJudging } from '../auto/scores.js';
import { checkControl } from '../core/options.js';
import { checkRules } from '../exact/rules/column-rules.js';
import { checkColumnLists, JUDGEMENT_OPTIONS } from './columns.js';
import { checkSplit, type JoinRow, keyDecisions, recordOf, storeRows, tableOf } from './input.js';
import { type JudgementOptions, judgeRecords, listGroups } from './judged.js';

/** Options of `linkRecords`. A column that is paired goes by any of its names. */
export interface LinkOptions extends JudgementOptions {
  /** Lists of properties, of different tables, that hold the same thing. One that stands alone is paired with no other. */
  same?: Iterable<readonly string[]>;
  /** A property. Records match only if their values of it agree and are not blank. */
  blocks?: string;
  /** Hears which properties were paired: for each thing, its properties in each table that has it. */
  onPaired?(fields: string[][][]): void;
}

/** Records that are judged to be one thing, each by its table's position and its own. */
export interface LinkedGroup {
  members: { table: number; id: number }[];
  /** That of the group's weakest link, from 0 to 1. */
  score: number;
}

const SHAPE = { rows: 'either' } as const;

/** The options with other names for some columns, in the records of decisions too. */
function withNames(
  options: LinkOptions,
  nameOf: (name: string) => string,
  rename: (row: JoinRow) => JoinRow,
): LinkOptions {
  const { columns, ignore, split, rules, blocks, decisions } = options;
  return {
    ...options,
    columns: columns && Array.from(columns, nameOf),
    ignore: ignore && Array.from(ignore, nameOf),
    split: split && Object.fromEntries(Object.entries(split).map(([name, separator]) => [nameOf(name), separator])),
    rules:
      rules &&
      Array.from(rules, (rule) => ({
        ...rule,
        column:
          typeof rule.column === 'string' ? nameOf(rule.column) : [nameOf(rule.column[0]), nameOf(rule.column[1])],
      })),
    blocks: blocks && nameOf(blocks),
    decisions:
      decisions &&
      Array.from(decisions, (one) => ({
        ...one,
        left: rename(one.left),
        right: rename(one.right),
        columns: one.columns && Array.from(one.columns, nameOf),
      })),
  };
}

/** Checks what `withNames` reads, and makes lists of what can be read only once. */
function checked(options: LinkOptions): LinkOptions {
  checkOptions(options, [...JUDGEMENT_OPTIONS, 'same', 'blocks', 'onPaired']);
  const rules = options.rules === undefined ? undefined : [...checkIterable('rules', options.rules)];
  const decisions = [...checkIterable('decisions', options.decisions ?? [])];
  if (rules !== undefined) checkRules(rules);
  if (options.blocks !== undefined) checkString('blocks', options.blocks);
  if (options.onPaired !== undefined && typeof options.onPaired !== 'function')
    throw invalid('onPaired', options.onPaired, 'a function');
  checkSplit(options.split);
  keyDecisions(decisions, String);
  return { ...options, ...checkColumnLists(options), rules, decisions };
}

/**
 * The groups of two or more records that seem to be one thing, within a table or across them, in the order of their first
 * records. The tables need not name their properties alike. This is a judgement, and can be wrong.
 */
export async function linkRecords(
  tables: Iterable<Iterable<JoinRow>>,
  given: LinkOptions = {},
): Promise<LinkedGroup[]> {
  const { same = [], onPaired, ...options } = checked(given);
  const each = Array.from(checkIterable('tables', tables), (rows, at) => storeRows(`tables[${at}]`, rows, SHAPE));
  const all = each.flatMap(({ count, rowAt }) => Array.from({ length: count }, (_, id) => rowAt(id)));
  const whole = tableOf({ name: 'tables', rows: { count: all.length, rowAt: (id) => all[id] }, shape: SHAPE });
  const placeOf = (name: string): number => {
    if (!whole.columns.includes(name)) throw unknownColumn('The set of tables', name, whole.columns);
    return whole.columns.indexOf(name);
  };
  let to = 0;
  const parts = each.map((rows): Part => {
    to += rows.count;
    return { from: to - rows.count, to, columns: tableOf({ name: 'tables', rows, shape: SHAPE }).columns.map(placeOf) };
  });
  const lists = Array.from(checkIterable('same', same), (names, at) => checkStrings(`same[${at}]`, names));
  if (all.length === 0) return [];
  const control = checkControl(options);
  const pairing = {
    same: lists.map((names) => names.map(placeOf)),
    ignored: Array.from(options.ignore ?? [], placeOf),
    replace: checkReplace(options.replace),
    control,
  };
  const fields = await runJudging(pairFields(whole, parts, pairing), control, whole.count * whole.width);
  onPaired?.(fields.map(({ forms }) => forms).filter(({ length }) => length > 1));
  const names = renamedBy(fields);
  const nameOf = (name: string): string => names.get(name) ?? name;
  const rename = (row: JoinRow): JoinRow =>
    Object.fromEntries(Object.entries(recordOf(row)).map(([name, value]) => [nameOf(name), value]));
  const judged = await judgeRecords({ records: all.map(rename) }, withNames(options, nameOf, rename), (table) =>
    byFields(table, fields, parts),
  );
  return (await listGroups(judged)).map(({ ids, score }) => ({
    members: ids.map((id) => {
      const table = parts.findIndex((part) => id < part.to);
      return { table, id: id - parts[table].from };
    }),
    score,
  }));
}
