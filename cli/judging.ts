/** `--auto` for `dedupe` and `join`: the tables that it is given, and its summary. */
import { locateColumn } from '../src/formats/columns.js';
import { type CheckedRule, ruledColumns } from '../src/join/column-rules.js';
import type { Keep } from '../src/join/options.js';
import { MAX_JUDGED_COLUMNS } from '../src/limits.js';
import { type Judged, type JudgedTable, judgeOne } from '../src/link/judge-one.js';
import { judgeTwo } from '../src/link/judge-two.js';
import { CUT } from '../src/link/model.js';
import type { Summary } from '../src/link/reasons.js';
import type { Table } from '../src/link/table.js';
import { checkReplace } from '../src/text/replace.js';
import { type Arguments, usageError } from './command.js';
import { indexOptions } from './flags.js';
import { columnOf } from './input/loaded.js';
import { CLUSTER_FLAGS, controlOf, type JoinInput, sideOfRecords } from './joining.js';
import { counted, grouped, say } from './output/messages.js';
import { readRules } from './rules.js';

const NAMED_COLUMNS = 4;
const CAUSES: Record<Summary['aside'][number][number]['cause'], string> = {
  empty: 'empty',
  constant: 'constant',
  id: 'id',
  timestamp: 'timestamp',
  surplus: `beyond the ${MAX_JUDGED_COLUMNS} richest`,
  unpaired: 'not in the other table',
};

/** Each ignored column applies to the tables that have it. */
function tablesOf(inputs: JoinInput[], replace: Table['replace'], rules: CheckedRule[], ignored: string[]): Table[] {
  const has = ({ loaded }: JoinInput, name: string): boolean => locateColumn(loaded.records.names, name) >= 0;
  return inputs.map((input, side) => {
    const { loaded, blocks, named } = input;
    const { records } = loaded;
    const placesOf = (names: string[]): number[] =>
      records.rows.count === 0 ? [] : names.map((name) => columnOf(loaded, name));
    const ruled = placesOf(ruledColumns(rules, side));
    return {
      ignored: placesOf(ignored.filter((name) => has(input, name) || !inputs.some((other) => has(other, name)))),
      columns: records.isTable ? records.names : ['text'],
      count: records.rows.count,
      cells: (id) => records.values(id),
      chosen: named ? records.layout.textColumns : undefined,
      replace,
      blockOf: sideOfRecords(loaded, blocks).blockOf,
      ruled,
      valuesOf(id) {
        const values = records.values(id);
        return ruled.map((column) => values[column]);
      },
    };
  });
}

/** As it would be typed in a shell. */
function flagsFor(flag: string, columns: string[]): string {
  const quoted = (name: string): string =>
    /^[\p{L}\p{N}_.]+$/u.test(name) ? name : `'${name.replaceAll("'", "'\\''")}'`;
  return columns.map((name) => `--${flag} ${quoted(name)}`).join(' ');
}

function sayApart({ apart, aside }: Summary, [{ loaded }]: JoinInput[]): void {
  if (apart === undefined) return;
  const { rows, differing, agreeing } = apart;
  const oneTable = aside.length === 1;
  const who = oneTable ? counted(rows, 'row') : counted(rows, 'left row');
  if (!loaded.records.isTable || agreeing.length === 0) {
    say(`Kept apart as look-alikes: ${who}. A lower --min-score, or a bound, would match them.`);
    return;
  }
  // Without the columns that differ, the rest may no longer identify a row, and an id would take their place.
  const ids = oneTable
    ? aside[0].flatMap(({ column, cause }) => (cause === 'id' || cause === 'timestamp' ? column : []))
    : [];
  const columns = oneTable ? `, or ${flagsFor('column', agreeing)}` : ', or name the columns to compare with --column';
  say(
    `Kept apart as look-alikes by ${differing.join(', ')}: ${who}. If they are the same thing, give ${flagsFor('ignore', [...ids, ...differing])}${columns}.`,
  );
}

/** Says the summary, and makes the compared columns each row's text. */
function sumUp<T extends Judged>(inputs: JoinInput[], tables: Table[], judged: T): T {
  const { counted: columns, aside, close } = judged.summary;
  const leading = columns
    .slice(0, NAMED_COLUMNS)
    .filter(({ share }) => share >= 0.005)
    .map(
      ({ column, rightColumn, share }) =>
        `${column}${rightColumn ? ` / ${rightColumn}` : ''} (${Math.round(100 * share)}%)`,
    );
  if (leading.length > 0 && inputs.some(({ loaded }) => loaded.records.isTable))
    say(`Counted most: ${leading.join(', ')}.`);
  inputs.forEach(({ loaded: { name, records }, named }, side) => {
    const listed = aside[side].map(({ column, cause }) => `${column} (${CAUSES[cause]})`);
    if (listed.length > 0 && records.rows.count > 0)
      say(`Set aside${inputs.length > 1 ? ` in ${name}` : ''}: ${listed.join(', ')}.`);
    const compared = [...records.layout.columns.keys()].filter(
      (column) => !aside[side].some(({ number }) => number === column) && !tables[side].ignored?.includes(column),
    );
    if (!named && compared.length > 0) records.layout.textColumns = compared;
  });
  sayApart(judged.summary, inputs);
  const total = close.taken + close.left;
  const split = `: ${grouped(close.taken)} for a match and ${grouped(close.left)} against. --min-score moves the cut`;
  say(total === 0 ? 'No decision was close.' : `${counted(total, 'decision was', 'decisions were')} close${split}.`);
  return judged;
}

export interface Auto {
  judgeOne(input: JoinInput): Promise<JudgedTable>;
  judgeTwo(left: JoinInput, right: JoinInput, keep: Keep): Promise<Judged>;
}

/** Checks the flags, before any input is read. */
export async function prepareAuto(args: Arguments, twoTables: boolean): Promise<Auto> {
  args.excludes('auto', 'max-edits', 'metric', 'q', 'normalize', 'filter', 'exact-numbers', 'match');
  if (Object.keys(CLUSTER_FLAGS).some((flag) => args.has(flag))) {
    const problem = '--auto cannot run on a cluster, because it learns from all the rows at once.';
    throw usageError(problem, 'Run it on one machine, or give a bound in its place.');
  }
  const rules = readRules(args, twoTables);
  const judging = {
    minScore: args.fraction('min-score') ?? CUT,
    rules: rules.length > 0 ? rules : undefined,
    control: controlOf(args),
  };
  const replace = checkReplace((await indexOptions(args)).replace);
  const judge = async <T extends Judged>(inputs: JoinInput[], run: (tables: Table[]) => Promise<T>): Promise<T> => {
    const tables = tablesOf(inputs, replace, rules, args.list('ignore'));
    return sumUp(inputs, tables, await run(tables));
  };
  return {
    judgeOne: (input) => judge([input], ([table]) => judgeOne(table, judging)),
    judgeTwo: (left, right, keep) => judge([left, right], ([a, b]) => judgeTwo(a, b, keep, judging)),
  };
}
