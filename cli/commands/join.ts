import { ruledColumns } from '../../src/join/column-rules.js';
import { KEEP_MODES } from '../../src/join/options.js';
import { REPORT_FORMATS } from '../../src/output/file-name.js';
import { pairBatches } from '../../src/pipeline/joined.js';
import { checkLimit, pairRows } from '../../src/pipeline/pair-rows.js';
import { reportPairs } from '../../src/report/report.js';
import { readSavedDecisions } from '../../src/report/saved-decisions.js';
import { type Arguments, type Command, FOUND, NOTHING_FOUND, usageError } from '../command.js';
import { expectPaths, INPUT_FLAGS, listFlag, outputFlags, readingOptions, switchFlag, valueFlag } from '../flags.js';
import { applyDecisions } from '../input/decisions.js';
import { loadSources } from '../input/load.js';
import { tableOf } from '../input/table.js';
import { CLUSTER_FLAGS, type JoinInput, MATCHING_FLAGS, type Matcher, matcherOf, sideFiles } from '../joining.js';
import { counted, say } from '../output/messages.js';
import { Output } from '../output/output.js';
import { pairView } from '../output/pairs.js';

function forSide(args: Arguments, side: string, flag: string): string[] {
  return args.list(args.has(`${side}-${flag}`) ? `${side}-${flag}` : flag);
}

async function loadSides(args: Arguments, matcher: Matcher, types: boolean): Promise<JoinInput[]> {
  const inputs: JoinInput[] = [];
  for (const [number, side] of ['left', 'right'].entries()) {
    const blocks = forSide(args, side, 'block');
    const loaded = await loadSources([args.positionals[number]], {
      ...matcher.wanted(forSide(args, side, 'column'), number),
      options: { ...readingOptions(args), sheet: forSide(args, side, 'sheet')[0] },
      columnFlag: `--${side}-column`,
      mentioned: blocks,
      offersAuto: true,
      types,
    });
    inputs.push({ loaded, table: tableOf(loaded, blocks, ruledColumns(matcher.rules, number)) });
  }
  return inputs;
}

async function run(args: Arguments): Promise<number> {
  const paths = expectPaths(args, 2, 2, 'two sources, LEFT and RIGHT');
  const keep = args.choice('keep', KEEP_MODES) ?? (args.has('auto') ? 'best' : 'all');
  if (forSide(args, 'left', 'block').length !== forSide(args, 'right', 'block').length)
    throw usageError('The two sides have unequal numbers of block columns.', 'Give each the same number.');
  const limit = checkLimit(args.integer('limit', 1), keep);
  const output = new Output(args, REPORT_FORMATS, [...paths, ...sideFiles(args)]);
  const earlier = await readSavedDecisions(args.list('decisions'));
  const matcher = await matcherOf(args, true);
  const inputs = await loadSides(args, matcher, output.needsTypes);
  const tables = inputs.map(({ table }) => table);
  const [left, right] = inputs.map(({ loaded }) => loaded.records);
  const decisions = applyDecisions(earlier, tables);
  const { source, judgement, byEdits } = await matcher.match(inputs, limit === undefined ? keep : 'all', decisions);
  const tally = { pairs: 0, ties: judgement?.summary.ties ?? 0 };
  const edges = pairRows(source, { keep, limit, decisions, onTie: () => tally.ties++ });
  const pairs = pairBatches(edges, tally, args.has('unmatched') ? left.rows.count : undefined);
  const title = `${paths[0]} joined with ${paths[1]}, ${matcher.how}`;
  let written = 0;
  if (output.format === 'html') await output.write(reportPairs({ title, earlier, judgement }, tables, pairs), 'html');
  else written = await output.print(pairView(left, right, { byEdits, judgement, ranked: limit !== undefined }), pairs);
  say(
    `${counted(left.rows.count, 'left row')} and ${counted(right.rows.count, 'right row')}: ${counted(tally.pairs, 'pair')}.`,
  );
  if (tally.ties > 0)
    say(
      `A tie had to be broken for ${counted(tally.ties, 'left row')}. -n ${(limit ?? 1) + 1} shows the next partner too.`,
    );
  return tally.pairs > 0 || (output.toFile && written > 0) ? FOUND : NOTHING_FOUND;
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
      block: listFlag('Compare only rows that agree in this column'),
    },
    Input: INPUT_FLAGS,
    'Where the sides differ': Object.fromEntries(
      ['column', 'block', 'sheet'].flatMap((flag) =>
        ['left', 'right'].map((side) => [`${side}-${flag}`, listFlag(`--${flag} for the ${side} side alone`)]),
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
    ['a.csv b.csv --rule name:k=1 --rule address=street:jaccard=0.3', 'A bound for each column'],
    [
      'papers-a.csv papers-b.csv -c title -c authors --metric jaccard --min-score 0.5 --keep one-to-one',
      'Link two bibliographies',
    ],
  ],
  run,
};
