import type { EdgeStream } from '../../src/join/edges.js';
import { joinEdges } from '../../src/join/joiner.js';
import { KEEP_MODES, type Keep } from '../../src/join/options.js';
import { isEditMetric } from '../../src/metrics/names.js';
import { type Arguments, type Command, FOUND, NOTHING_FOUND, usageError } from '../command.js';
import { expectPaths, INPUT_FLAGS, listFlag, outputFlags, readingOptions, switchFlag, valueFlag } from '../flags.js';
import { loadSources } from '../input/load.js';
import type { Loaded, Wanted } from '../input/loaded.js';
import { CLUSTER_FLAGS, type JoinInput, MATCHING_FLAGS, prepareJoin, sideOfRecords } from '../joining.js';
import { REPORT_FORMATS } from '../output/file-name.js';
import { counted, say } from '../output/messages.js';
import { Output } from '../output/output.js';
import { pairBatches, pairView, type Reasons } from '../output/pairs.js';
import { reportPairs } from '../report/report.js';

interface Joined {
  left: Loaded;
  right: Loaded;
  edges: EdgeStream;
  byEdits: boolean;
  /** How the rows were compared, in words. */
  how: string;
  reasons?: Reasons;
}

function forSide(args: Arguments, side: string, flag: string): string[] {
  return args.list(args.has(`${side}-${flag}`) ? `${side}-${flag}` : flag);
}

async function loadSides(args: Arguments, wanted: Partial<Wanted>): Promise<JoinInput[]> {
  const inputs: JoinInput[] = [];
  for (const [number, side] of ['left', 'right'].entries()) {
    const [columns, blocks] = [forSide(args, side, 'column'), forSide(args, side, 'block')];
    const loaded = await loadSources([args.positionals[number]], {
      options: { ...readingOptions(args), sheet: forSide(args, side, 'sheet')[0] },
      columns,
      columnFlag: `--${side}-column`,
      mentioned: blocks,
      offersAuto: true,
      ...wanted,
    });
    inputs.push({ loaded, blocks, named: columns.length > 0 });
  }
  return inputs;
}

async function joinByBound(args: Arguments, types: boolean, keep: Keep = 'all'): Promise<Joined> {
  const { rulesFor, find, store, describe } = await prepareJoin(args);
  const inputs = await loadSides(args, { store, types });
  const [left, right] = inputs.map(({ loaded }) => loaded);
  const [leftSide, rightSide] = inputs.map(({ loaded, blocks }) => sideOfRecords(loaded, blocks));
  const rules = rulesFor(left, right);
  const edges = joinEdges(find, leftSide, rightSide, rules, keep);
  return { left, right, edges, byEdits: isEditMetric(rules.criteria.metric), how: `by ${describe}` };
}

async function joinAuto(args: Arguments, types: boolean, keep: Keep = 'best'): Promise<Joined> {
  const auto = (await import('../judging.js')).prepareAuto(args);
  const [left, right] = await loadSides(args, { comparesText: false, types });
  const { pairs, reasons } = await auto.judgeTwo(left, right, keep);
  return {
    left: left.loaded,
    right: right.loaded,
    edges: pairs(),
    byEdits: false,
    how: 'judged automatically',
    reasons,
  };
}

async function run(args: Arguments): Promise<number> {
  const paths = expectPaths(args, 2, 2, 'two sources, LEFT and RIGHT');
  const keep = args.choice('keep', KEEP_MODES);
  if (forSide(args, 'left', 'block').length !== forSide(args, 'right', 'block').length)
    throw usageError('The two sides have unequal numbers of block columns.', 'Give each the same number.');
  const output = new Output(args, REPORT_FORMATS, paths);
  const { left, right, edges, byEdits, how, reasons } = await (args.has('auto') ? joinAuto : joinByBound)(
    args,
    output.needsTypes,
    keep,
  );
  const tally = { pairs: 0 };
  const pairs = pairBatches(edges, tally, args.has('unmatched') ? left.records.rows.count : undefined);
  const title = `${paths[0]} joined with ${paths[1]}, ${how}`;
  let written = 0;
  if (output.format === 'html') await reportPairs(title, left.records, right.records, pairs, output, reasons);
  else written = await output.print(pairView(left.records, right.records, byEdits, reasons), pairs);
  say(
    `${counted(left.records.rows.count, 'left row')} and ${counted(right.records.rows.count, 'right row')}: ${counted(tally.pairs, 'pair')}.`,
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
    [
      'dblp.csv acm.csv -c title -c authors --metric jaccard --min-score 0.5 --keep one-to-one',
      'Link two bibliographies',
    ],
  ],
  run,
};
