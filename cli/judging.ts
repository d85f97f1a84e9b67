/** `--auto` for `dedupe` and `join`: the tables that it is given, and its summary. */
import { locateColumn } from '../src/io/formats/columns.js';
import { byFields } from '../src/join/auto/fields.js';
import { judge } from '../src/join/auto/judge.js';
import { CUT, type Model } from '../src/join/auto/model.js';
import { MAX_QUESTIONS } from '../src/join/auto/questions.js';
import { columnsNeeded } from '../src/join/auto/saved-model.js';
import type { Summary } from '../src/join/auto/summary.js';
import type { ColumnChoice } from '../src/join/auto/table.js';
import type { JoinControl } from '../src/join/core/options.js';
import { type CheckedRule, ruledColumns } from '../src/join/exact/rules/column-rules.js';
import { MAX_AUDIT } from '../src/join/proof/audit.js';
import { MAX_JUDGED_COLUMNS } from '../src/support/limits.js';
import { checkReplace } from '../src/text/replace.js';
import { type Arguments, usageError } from './command.js';
import { indexOptions } from './flags.js';
import { columnOf } from './input/loaded.js';
import { checkModelPath, readModel, saveModel } from './input/model-file.js';
import type { JoinInput, Matcher } from './joining.js';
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

export function listAside(aside: Summary['aside'][number]): string {
  return aside.map(({ column, cause }) => `${column} (${CAUSES[cause]})`).join(', ');
}

/** Each ignored column applies to the tables that have it. */
function choicesOf(inputs: JoinInput[], named: boolean[], rules: CheckedRule[], ignored: string[]): ColumnChoice[] {
  const has = ({ table }: JoinInput, name: string): boolean => locateColumn(table.columns, name) >= 0;
  return inputs.map((input, side) => {
    const { loaded, table } = input;
    const placesOf = (names: string[]): number[] =>
      table.count === 0 ? [] : names.map((name) => columnOf(loaded, name));
    return {
      chosen: named[side] ? table.compared : undefined,
      ignored: placesOf(ignored.filter((name) => has(input, name) || !inputs.some((other) => has(other, name)))),
      ruled: placesOf(ruledColumns(rules, side)),
    };
  });
}

/** The truth must be in every table, and is never compared. */
function withoutTruth(
  choices: ColumnChoice[],
  inputs: JoinInput[],
  truth: string | undefined,
  model?: Model,
): ColumnChoice[] {
  return choices.map((choice, side) => {
    const { loaded, table } = inputs[side];
    if (truth === undefined || table.count === 0) return choice;
    const place = columnOf(loaded, truth);
    const isRead = model?.tables.some((layout) => columnsNeeded(layout).includes(table.columns[place]));
    if (isRead || choice.chosen?.includes(place) || choice.ruled.includes(place))
      throw usageError(
        `"${table.columns[place]}" is the truth, so it cannot be compared.`,
        `Leave it out of ${isRead ? 'the model' : '--column and --rule'}.`,
      );
    return model ? choice : { ...choice, ignored: [...choice.ignored, place] };
  });
}

/** As it would be typed in a shell. */
function flagsFor(flag: string, columns: string[]): string {
  const quoted = (name: string): string =>
    /^[\p{L}\p{N}_.:]+$/u.test(name) ? name : `'${name.replaceAll("'", "'\\''")}'`;
  return columns.map((name) => `--${flag} ${quoted(name)}`).join(' ');
}

function sayApart({ apart, aside }: Summary, [{ loaded }]: JoinInput[], isModelled: boolean): void {
  if (apart === undefined) return;
  const { rows, differing, agreeing, differInName } = apart;
  const oneTable = aside.length === 1;
  const who = oneTable ? counted(rows, 'row') : counted(rows, 'left row');
  if (!loaded.records.isTable || agreeing.length === 0) {
    say(`Kept apart as look-alikes: ${who}. A lower --min-score, or a bound, would match them.`);
    return;
  }
  if (differInName || isModelled || loaded.paired) {
    say(`Kept apart as look-alikes by ${differing.join(', ')}: ${who}.`);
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

function saySummary(inputs: JoinInput[], summary: Summary, isModelled: boolean): void {
  const { counted: columns, aside, close, doubtful, repeated } = summary;
  const leading = columns
    .slice(0, NAMED_COLUMNS)
    .filter(({ share }) => share >= 0.005)
    .map(
      ({ column, rightColumn, share }) =>
        `${column}${rightColumn ? ` / ${rightColumn}` : ''} (${Math.round(100 * share)}%)`,
    );
  if (leading.length > 0 && inputs.some(({ loaded }) => loaded.records.isTable))
    say(`Counted most: ${leading.join(', ')}.`);
  inputs.forEach(({ loaded: { name, records } }, side) => {
    if (aside[side].length > 0 && records.rows.count > 0)
      say(`Set aside${inputs.length > 1 ? ` in ${name}` : ''}: ${listAside(aside[side])}.`);
  });
  if (repeated !== undefined) {
    const { column, rows } = repeated;
    say(
      `${counted(rows, 'row differs', 'rows differ')} from an earlier one only in ${column}. To keep such rows, give ${flagsFor('rule', [`${column}:equal`])}.`,
    );
  }
  sayApart(summary, inputs, isModelled);
  const total = close.taken + close.left;
  const split = `: ${grouped(close.taken)} for a match and ${grouped(close.left)} against. --min-score moves the cut`;
  if (total > 0) say(`${counted(total, 'decision was', 'decisions were')} close${split}.`);
  else if (doubtful > 0)
    say(
      `${counted(doubtful, 'pair that was left apart is', 'pairs that were left apart are')} in doubt. --questions 25 lists such pairs.`,
    );
  else say(`No ${summary.apart ? 'other ' : ''}decision was close.`);
}

export async function autoMatcher(
  args: Arguments,
  rules: CheckedRule[],
  control: JoinControl,
  clusterFlags: string[],
  inputPaths: string[],
): Promise<Matcher> {
  args.excludes('auto', 'max-edits', 'metric', 'q', 'normalize', 'filter', 'exact-numbers', 'match');
  if (clusterFlags.some((flag) => args.has(flag))) {
    const problem = '--auto cannot run on a cluster, because it learns from all the rows at once.';
    throw usageError(problem, 'Run it on one machine, or give a bound in its place.');
  }
  const [minScore, replace] = [args.fraction('min-score') ?? CUT, checkReplace((await indexOptions(args)).replace)];
  args.integer('questions', 1, MAX_QUESTIONS);
  args.integer('audit', 1, MAX_AUDIT);
  args.integer('seed', 0, 2 ** 31 - 1);
  args.enables('audit', 'seed');
  args.excludes('questions', 'audit', 'truth');
  args.excludes('model', 'save-model');
  checkModelPath(args, inputPaths);
  const model = args.has('model') ? readModel(args.text('model') as string) : undefined;
  const named: boolean[] = [];
  return {
    how: 'judged automatically',
    rules,
    wanted(columns, side) {
      named[side] = columns.length > 0;
      return { columns, comparesText: false };
    },
    async match(inputs, keep, decisions) {
      const [{ loaded, table }] = inputs;
      const view = loaded.paired && byFields(table, loaded.paired.fields, loaded.parts ?? []);
      const asked = withoutTruth(
        choicesOf(inputs, named, rules, args.list('ignore')),
        inputs,
        args.text('truth'),
        model,
      );
      const [tables, choices] = view
        ? [[view.table], [view.choose(asked[0], model)]]
        : [inputs.map((input) => input.table), asked];
      const judging = {
        choices,
        minScore,
        replace,
        rules: rules.length > 0 ? rules : undefined,
        keep,
        decisions,
        model,
        parts: view?.parts,
        control,
      };
      const judgement = await judge(tables, judging);
      saySummary(inputs, judgement.summary, model !== undefined);
      if (args.has('save-model')) await saveModel(args.text('save-model') as string, judgement.model());
      if (decisions && model === undefined)
        say(`What the decisions taught has changed ${counted(judgement.summary.changed, 'other row')}.`);
      return { source: judgement, judgement, byEdits: false };
    },
  };
}
