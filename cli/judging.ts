/** `--auto` for `dedupe` and `join`: the tables that it is given, and its summary. */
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
import { CLUSTER_FLAGS, controlOf, type JoinInput, sideOfRecords } from './joining.js';
import { counted, grouped, say } from './output/messages.js';

const NAMED_COLUMNS = 4;
const CAUSES: Record<Summary['aside'][number][number]['cause'], string> = {
  empty: 'empty',
  constant: 'constant',
  id: 'id',
  timestamp: 'timestamp',
  surplus: `beyond the ${MAX_JUDGED_COLUMNS} richest`,
  unpaired: 'not in the other table',
};

function tableOf({ loaded, blocks, named }: JoinInput, replace: Table['replace']): Table {
  const { records } = loaded;
  return {
    columns: records.isTable ? records.names : ['text'],
    count: records.rows.count,
    cells: (id) => records.values(id),
    chosen: named ? records.layout.textColumns : undefined,
    replace,
    blockOf: sideOfRecords(loaded, blocks).blockOf,
  };
}

/** Says the summary, and makes the compared columns each row's text. */
function sumUp<T extends Judged>(inputs: JoinInput[], judged: T): T {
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
      (column) => !aside[side].some(({ number }) => number === column),
    );
    if (!named && compared.length > 0) records.layout.textColumns = compared;
  });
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
export async function prepareAuto(args: Arguments): Promise<Auto> {
  args.excludes('auto', 'max-edits', 'metric', 'q', 'normalize', 'filter', 'exact-numbers', 'match', 'rule');
  if (Object.keys(CLUSTER_FLAGS).some((flag) => args.has(flag))) {
    const problem = '--auto cannot run on a cluster, because it learns from all the rows at once.';
    throw usageError(problem, 'Run it on one machine, or give a bound in its place.');
  }
  const [minScore, control] = [args.fraction('min-score') ?? CUT, controlOf(args)];
  const replace = checkReplace((await indexOptions(args)).replace);
  return {
    judgeOne: async (input) => sumUp([input], await judgeOne(tableOf(input, replace), minScore, control)),
    judgeTwo: async (left, right, keep) =>
      sumUp([left, right], await judgeTwo(tableOf(left, replace), tableOf(right, replace), keep, minScore, control)),
  };
}
