import { REPORT_FORMATS } from '../../src/io/output/file-name.js';
import { KEEP_MODES } from '../../src/join/core/options.js';
import { ruledColumns } from '../../src/join/exact/rules/column-rules.js';
import { checkLimit, pairRows } from '../../src/join/pairs/pair-rows.js';
import { readSavedDecisions } from '../../src/join/review/saved-decisions.js';
import {
  type Arguments,
  type Command,
  expectPaths,
  FOUND,
  listFlag,
  NOTHING_FOUND,
  switchFlag,
  usageError,
  valueFlag,
} from '../command.js';
import { INPUT_FLAGS, outputFlags, READING_FLAGS, readingOptions } from '../flags.js';
import { applyDecisions } from '../input/decisions.js';
import { loadSources } from '../input/load.js';
import { columnOf, type Loaded } from '../input/loaded.js';
import { applySplits, splitsOf } from '../input/split.js';
import { tableOf } from '../input/table.js';
import {
  CLUSTER_FLAGS,
  type JoinInput,
  loadReport,
  MATCHING_FLAGS,
  type Matcher,
  matcherOf,
  printQuestions,
  sayUnreadable,
  sideFiles,
} from '../joining.js';
import { counted, say } from '../output/messages.js';
import { Output } from '../output/output.js';
import { lookupView, pairView } from '../output/pairs.js';

async function loadSides(args: Arguments, matcher: Matcher, types: boolean): Promise<JoinInput[]> {
  const sides: Loaded[] = [];
  for (const [number, side] of ['left', 'right'].entries()) {
    const own = args.withPrefix(`${side}-`);
    const blocks = own.list('block');
    const loaded = await loadSources([args.positionals[number]], {
      ...matcher.wanted(own.list('column'), number),
      options: readingOptions(own),
      columnFlag: `--${side}-column`,
      mentioned: side === 'right' ? [...blocks, ...args.list('add')] : blocks,
      offersAuto: true,
      types,
    });
    sides.push(loaded);
  }
  applySplits(splitsOf(args), sides);
  return sides.map((loaded, number) => {
    const blocks = args.withPrefix(number === 0 ? 'left-' : 'right-').list('block');
    return { loaded, table: tableOf(loaded, blocks, ruledColumns(matcher.rules, number)) };
  });
}

async function run(args: Arguments): Promise<number> {
  const paths = expectPaths(args, 2, 2, 'two sources, LEFT and RIGHT');
  const keep = args.choice('keep', KEEP_MODES) ?? (args.has('auto') || args.has('add') ? 'best' : 'all');
  if (args.withPrefix('left-').list('block').length !== args.withPrefix('right-').list('block').length)
    throw usageError('The two sides have unequal numbers of block columns.', 'Give each the same number.');
  const limit = checkLimit(args.integer('limit', 1), keep);
  args.excludes('questions', 'add', 'limit', 'unmatched', 'unmatched-right');
  args.excludes('audit', 'add', 'unmatched', 'unmatched-right');
  const formats = REPORT_FORMATS.filter((format) => format !== 'html' || !(args.has('add') || args.has('questions')));
  const output = new Output(args, formats, [...paths, ...sideFiles(args)]);
  const earlier = await readSavedDecisions(args.list('decisions'));
  const matcher = await matcherOf(args, true);
  const inputs = await loadSides(
    args,
    matcher,
    output.needsTypes || (args.has('add') && output.format.startsWith('json')),
  );
  const tables = inputs.map(({ table }) => table);
  const [left, right] = inputs.map(({ loaded }) => loaded.records);
  const added =
    right.rows.count === 0 && !right.isTable
      ? []
      : args.list('add').map((name) => (right.isTable || name !== 'text' ? columnOf(inputs[1].loaded, name) : 0));
  await sayUnreadable(matcher.rules, tables);
  const decisions = applyDecisions(earlier, tables);
  const { source, judgement, byEdits } = await matcher.match(inputs, limit === undefined ? keep : 'all', decisions);
  const pairs = pairView(left, right, { byEdits, judgement, source, ranked: limit !== undefined });
  if (judgement && args.has('questions')) return printQuestions(args, judgement, pairs, output);
  if (judgement && (args.has('truth') || args.has('audit'))) {
    const { outcomeOfPairs, printAudit, sayTruth } = await import('../proof.js');
    const outcome = await outcomeOfPairs(judgement, pairRows(source, { keep, limit, decisions }));
    if (args.has('truth')) sayTruth(args, inputs, outcome);
    if (args.has('audit')) return printAudit(args, inputs, outcome, pairs, output, { keep, limit });
  }
  const tally = { pairs: 0, ties: judgement?.summary.ties ?? 0 };
  const keeping = { keep, limit, decisions, onTie: () => tally.ties++ };
  const unmatched = {
    lefts: args.has('unmatched') || args.has('add') ? left.rows.count : undefined,
    rights: args.has('unmatched-right') ? right.rows.count : undefined,
  };
  let written = 0;
  if (output.format === 'html') {
    const { nextCommands, reportPairs } = await loadReport();
    const title = `${paths[0]} joined with ${paths[1]}, ${matcher.how}`;
    const page = { title, earlier, judgement, commands: nextCommands('join', args) };
    await output.write(reportPairs(page, tables, source, keeping, tally, unmatched), 'html');
  } else {
    const view = args.has('add') ? lookupView(left, right, added) : pairs;
    written = await output.printPairs(view, pairRows(source, keeping), tally, unmatched);
  }
  say(
    `${counted(left.rows.count, 'left row')} and ${counted(right.rows.count, 'right row')}: ${counted(tally.pairs, 'pair')}.`,
  );
  if (tally.ties > 0)
    say(
      `A tie had to be broken for ${counted(tally.ties, 'left row')}. -n ${(limit ?? 1) + 1} shows the next partner too.`,
    );
  return tally.pairs > 0 || ((output.toFile || args.has('add')) && written > 0) ? FOUND : NOTHING_FOUND;
}

export const command: Command = {
  usage: 'LEFT RIGHT',
  flags: {
    Matching: {
      ...MATCHING_FLAGS,
      keep: valueFlag(
        "all (default); best, each left row's best partner (default with --auto); or one-to-one, best scores first",
      ),
      limit: valueFlag("Each left row's best N partners, with their rank", 'n'),
      unmatched: switchFlag('Also write the left rows that have no partner'),
      'unmatched-right': switchFlag('Also write the right rows that have no partner, at the end'),
      add: listFlag("Write the left table as it was, with this column of each row's best partner, and the score"),
      block: listFlag('Compare only rows that agree in this column'),
    },
    Input: INPUT_FLAGS,
    'Where the sides differ': Object.fromEntries(
      Object.entries({ column: listFlag(''), block: listFlag(''), ...READING_FLAGS }).flatMap(([flag, { kind }]) =>
        ['left', 'right'].map((side) => [
          `${side}-${flag}`,
          { kind, describe: `--${flag} for the ${side} side alone` },
        ]),
      ),
    ),
    Output: outputFlags(REPORT_FORMATS),
    'Several machines': CLUSTER_FLAGS,
  },
  examples: [
    ['shop-a.csv shop-b.xlsx --auto', 'Judge from all columns, whatever they are called'],
    [
      'orders.csv customers.csv --left-column buyer --right-column name --keep best --unmatched',
      'Each order with its customer',
    ],
    ['orders.csv customers.csv --auto --add phone --add email', 'A fuzzy VLOOKUP'],
    ['a.csv b.csv --rule name:k=1 --rule address=street:jaccard=0.3', 'A bound for each column'],
    [
      'papers-a.csv papers-b.csv -c title -c authors --metric jaccard --min-score 0.5 --keep one-to-one',
      'Link two bibliographies',
    ],
  ],
  run,
};
