/** How the arguments of the library's joins and judgements become tables and decisions. */
import { textsAt } from '../../search/records/keys.js';
import {
  checkBoolean,
  checkChoice,
  checkInteger,
  checkIterable,
  checkOptions,
  checkStrings,
  conflict,
  describe,
  invalid,
} from '../../support/checks.js';
import { GramsieveError } from '../../support/errors.js';
import { checkNames, checkRow, MAX_TEXT_LENGTH } from '../../support/limits.js';
import { splitCell } from '../../text/cell-lists.js';
import { type KeyedDecision, type KeyOf, VERDICTS } from '../core/decisions.js';
import { checkBlockCount } from '../core/options.js';
import { contentOf, type Table } from '../core/table.js';
import { type CheckedRule, ruledColumns } from '../exact/rules/column-rules.js';
import type { Known } from '../group/partition.js';

/** A text, a record, or within a bound, an array of one row's names. */
export type JoinRow = string | object;
/** One value per row; or for records, the property that holds it. Rows pair only if theirs agree and are not blank. */
export type BlockValues = Iterable<string> | (string & {});

/** Two rows that are one thing, or are not. It holds for all rows with the same values, and is ignored if there are none. */
export interface RecordDecision {
  decision: 'accept' | 'reject';
  left: JoinRow;
  right: JoinRow;
  /** With these, it holds for all records that have the same values in them. */
  columns?: Iterable<string>;
  /** Set if nobody judged this pair, and it only holds a reviewed group in place. It teaches a judgement nothing, and gives way to the others. */
  implied?: boolean;
}

/** Earlier rows, each with the number of its group. They never change groups. */
export interface KnownGroups {
  rows: Iterable<JoinRow>;
  groups: Iterable<number>;
  /** One for each of these rows, if the new rows' `blocks` are a list. */
  blocks?: Iterable<string>;
  /** The lowest number for a new group. Give it if groups may have been deleted, so that their numbers are not used again. */
  nextGroup?: number;
}

/** Rows that have been checked, wherever they are kept. */
export interface StoredRows {
  count: number;
  rowAt(id: number): JoinRow;
  /** Whether some row is an array of names. */
  hasNames?: boolean;
  /** Present if all rows are strings, and in memory. */
  texts?: readonly string[];
}

/** What a table's rows must be. */
export interface RowShape {
  rows: 'texts' | 'records' | 'either';
  rules?: readonly CheckedRule[];
  /** By property, the separator of its values. */
  split?: Map<string, string>;
  /** 1 for the right one of two tables. */
  side?: number;
}

/** The one column of a row that is a string. */
const TEXT = 'text';
/** Deeper values are left out, which also ends a circle. */
const MAX_DEPTH = 4;

function cellOf(value: unknown, depth = 0): string {
  if (value === null || value === undefined || typeof value === 'function' || depth > MAX_DEPTH) return '';
  if (value instanceof Date)
    return Number.isNaN(value.getTime()) ? '' : value.toISOString().replace('T00:00:00.000Z', '');
  if (typeof value !== 'object') return String(value);
  return Object.values(value)
    .map((inner) => cellOf(inner, depth + 1))
    .join(' ');
}

export function recordOf(row: JoinRow): Record<string, unknown> {
  return typeof row === 'string' ? { [TEXT]: row } : (row as Record<string, unknown>);
}

/** A string is named as the line of a list is, so that decisions carry over between a program and the command line. */
export function contentOfRow(row: JoinRow, columns?: readonly string[]): string {
  if (columns !== undefined)
    return contentOf(
      columns,
      columns.map((name) => cellOf(recordOf(row)[name])),
    );
  const names = Object.keys(recordOf(row));
  return contentOf(
    String(names) === TEXT ? [] : names,
    Object.values(recordOf(row)).map((value) => cellOf(value)),
  );
}

export function checkJoinRow(name: string, id: number, row: unknown, { rows }: RowShape): JoinRow {
  if (typeof row === 'string' && rows !== 'records') return rows === 'texts' ? checkRow(row, id) : row;
  if (typeof row === 'object' && row !== null && rows !== 'texts') return row;
  if (Array.isArray(row) && rows === 'texts') return checkNames(row, id);
  const wanted = {
    texts: 'a string, or an array of them',
    records: 'an object, since there are rules',
    either: 'an object or a string',
  };
  throw invalid(`${name}[${id}]`, row, wanted[rows]);
}

function isNoText(row: JoinRow): boolean {
  return typeof row !== 'string' || row.length > MAX_TEXT_LENGTH;
}

export function storeRows(name: string, rows: Iterable<JoinRow>, shape: RowShape): StoredRows {
  const all = [...checkIterable(name, rows)];
  let hasNames = false;
  const isPlain = shape.rows === 'texts' && all.findIndex(isNoText) < 0;
  for (let id = 0; id < all.length && !isPlain; id++)
    if (typeof checkJoinRow(name, id, all[id], shape) !== 'string') hasNames = shape.rows === 'texts';
  return { count: all.length, rowAt: (id) => all[id], hasNames, texts: isPlain ? (all as string[]) : undefined };
}

export function storeBlocks(name: string, blocks: Iterable<string>, { count }: Pick<StoredRows, 'count'>): StoredRows {
  const all = checkStrings(name, blocks);
  checkBlockCount(name, all.length, count);
  return { count, rowAt: (id) => all[id] };
}

function concat(first: StoredRows, second: StoredRows): StoredRows {
  return {
    count: first.count + second.count,
    hasNames: first.hasNames || second.hasNames,
    rowAt: (id) => (id < first.count ? first.rowAt(id) : second.rowAt(id - first.count)),
  };
}

export interface Input {
  name: string;
  rows: StoredRows;
  /** A value for each row, or the property that holds it. */
  blocks?: StoredRows | string;
  shape: RowShape;
  /** Default: all that the rows have. */
  columns?: readonly string[];
}

/** Adds the known rows after the new ones. */
export function withKnown(input: Input, known: KnownGroups | undefined): { input: Input; known?: Known } {
  if (known === undefined) return { input };
  checkOptions(known, ['rows', 'groups', 'blocks', 'nextGroup']);
  const nextGroup = checkInteger('known.nextGroup', known.nextGroup ?? 1, 1);
  const rows = storeRows('known.rows', known.rows, input.shape);
  const numbers = Array.from(checkIterable('known.groups', known.groups), (group, at) =>
    checkInteger(`known.groups[${at}]`, group, 0),
  );
  checkBlockCount('known.groups', numbers.length, rows.count);
  let { blocks } = input;
  if (typeof blocks === 'object') {
    if (known.blocks === undefined && rows.count > 0)
      throw conflict('The known rows have no blocks.', 'Give known.blocks too.');
    blocks = concat(blocks, storeBlocks('known.blocks', known.blocks ?? [], rows));
  }
  return {
    input: { ...input, rows: concat(input.rows, rows), blocks },
    known: { firstId: input.rows.count, numbers, nextGroup },
  };
}

/** What only some calls need, such as the names of all columns, is worked out when it is first read. */
export function tableOf({
  name,
  rows: { count, rowAt, hasNames, texts },
  blocks,
  shape,
  columns: given,
}: Input): Table {
  const { rules = [], side = 0, split } = shape;
  const ruled = ruledColumns(rules, side);
  const valueAt = (id: number, path: string): string => textsAt(recordOf(rowAt(id)), path).join(' ');
  const needed = [
    ...ruledColumns(
      rules.filter(({ optional }) => !optional),
      side,
    ),
    ...(typeof blocks === 'string' ? [blocks] : []),
  ];
  for (const column of count === 0 || given ? [] : needed) {
    let id = 0;
    while (id < count && !(column in recordOf(rowAt(id)) || column.split('.')[0] in recordOf(rowAt(id)))) id++;
    if (id === count)
      throw new GramsieveError('UNKNOWN_COLUMN', `No record of ${name} has "${column}".`, "Check the column's name.", {
        column,
      });
  }
  let columns = given;
  const valuesOf = (id: number): string[] => ruled.map((path) => valueAt(id, path));
  const comparedText = (id: number): string => {
    const cells = table.cells(id);
    return table.compared
      .map((column) => cells[column])
      .filter(Boolean)
      .join(' ');
  };
  const table: Table = {
    count,
    get columns() {
      if (columns !== undefined) return columns;
      const names = new Set<string>();
      for (let id = 0; id < count; id++) for (const key of Object.keys(recordOf(rowAt(id)))) names.add(key);
      columns = [...names];
      return columns;
    },
    get width() {
      return table.columns.length;
    },
    compared: [0],
    textOf: {
      texts: hasNames ? (id: number) => cellOf(rowAt(id)) : (rowAt as (id: number) => string),
      records: (id: number) => JSON.stringify(valuesOf(id)),
      either: comparedText,
    }[shape.rows],
    texts,
    blockOf: typeof blocks === 'string' ? (id) => valueAt(id, blocks) : (blocks?.rowAt as Table['blockOf']),
    valuesOf,
    cells(id) {
      const record = recordOf(rowAt(id));
      return table.columns.map((key) => (Object.hasOwn(record, key) ? cellOf(record[key]) : ''));
    },
    contentOf: (id) => contentOfRow(rowAt(id)),
    nameOf: (id) => `record ${id}, ${describe(table.cells(id).join(' '))}`,
    placeOf: (id, withName) => `${withName ? `${name}, ` : ''}id ${id}`,
  };
  const listOf = (value: unknown, column: string): string[] | undefined => {
    if (Array.isArray(value) && value.every((one) => typeof one === 'string')) return value.map((one) => one.trim());
    return split?.has(column) ? splitCell(cellOf(value), split.get(column)) : undefined;
  };
  const splitAt = (id: number, path: string): string[] =>
    textsAt(rowAt(id), path).flatMap((text) => splitCell(text, split?.get(path)));
  if (hasNames) table.namesOf = (id) => [checkNames([rowAt(id)].flat() as string[], id)];
  if (shape.rows === 'records' && split)
    table.namesOf = (id) => ruled.map((path) => (split.has(path) ? splitAt(id, path) : valueAt(id, path)));
  if (shape.rows === 'either')
    table.listsOf = (id) => {
      const record = recordOf(rowAt(id));
      return split || Object.values(record).some(Array.isArray)
        ? table.columns.map((key) => listOf(record[key], key))
        : undefined;
    };
  return table;
}

export function checkSplit(split: unknown): Map<string, string> | undefined {
  if (split === undefined) return undefined;
  const entries =
    typeof split === 'object' && split !== null && !Array.isArray(split) ? Object.entries(split) : undefined;
  if (!entries?.every(([, separator]) => typeof separator === 'string' && separator !== ''))
    throw invalid('split', split, "a separator for each property, such as { aliases: ';' }");
  return new Map(entries);
}

export function keyDecisions(decisions: Iterable<RecordDecision>, keyOf: KeyOf): KeyedDecision[] {
  return Array.from(checkIterable('decisions', decisions), (one, at) => {
    checkOptions(one, ['decision', 'left', 'right', 'columns', 'implied']);
    const columns = one.columns === undefined ? undefined : checkStrings('columns', one.columns);
    const [lefts, rights] = [one.left, one.right].map((row) => [
      keyOf(
        contentOfRow(checkJoinRow('The rows of decisions', at, row, { rows: 'either' }), columns),
        columns !== undefined,
      ),
    ]);
    const implied = checkBoolean('implied', one.implied ?? false);
    return { verdict: checkChoice('decision', one.decision ?? null, VERDICTS), lefts, rights, columns, implied };
  });
}

export function blocksNameOf(table: string): string {
  return /^(left|right)/.test(table) ? table.replace(/(Texts)?$/, 'Blocks') : 'blocks';
}
