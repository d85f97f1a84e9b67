import { joinEdges } from '../../src/join/joiner.js';
import { KEEP_MODES } from '../../src/join/options.js';
import { isEditMetric } from '../../src/metrics/names.js';
import { type Arguments, type Command, FOUND, NOTHING_FOUND, usageError } from '../command.js';
import { expectPaths, INPUT_FLAGS, listFlag, outputFlags, readingOptions, switchFlag, valueFlag } from '../flags.js';
import { type Loaded, loadSources } from '../input/load.js';
import { CLUSTER_FLAGS, MATCHING_FLAGS, prepareJoin, sideOfRecords } from '../joining.js';
import { counted, say } from '../output/messages.js';
import { Output, REPORT_FORMATS } from '../output/output.js';
import { pairBatches, pairView } from '../output/pairs.js';
import { reportPairs } from '../report/report.js';

async function run(args: Arguments): Promise<number> {
  const paths = expectPaths(args, 2, 2, 'two sources, LEFT and RIGHT');
  const keep = args.choice('keep', KEEP_MODES) ?? 'all';
  const forSide = (side: string, flag: string): string[] =>
    args.list(args.has(`${side}-${flag}`) ? `${side}-${flag}` : flag);
  const [leftBlocks, rightBlocks] = [forSide('left', 'block'), forSide('right', 'block')];
  if (leftBlocks.length !== rightBlocks.length)
    throw usageError('The two sides have unequal numbers of block columns.', 'Give each the same number.');
  const output = new Output(args, REPORT_FORMATS, paths);
  const { rulesFor, find, store, describe } = await prepareJoin(args);

  const load = (path: string, side: string, mentioned: string[]): Promise<Loaded> =>
    loadSources([path], {
      options: { ...readingOptions(args), sheet: forSide(side, 'sheet')[0] },
      columns: forSide(side, 'column'),
      columnFlag: `--${side}-column`,
      mentioned,
      store,
    });
  const left = await load(paths[0], 'left', leftBlocks);
  const right = await load(paths[1], 'right', rightBlocks);
  const rules = rulesFor(left, right);
  const edges = joinEdges(find, sideOfRecords(left, leftBlocks), sideOfRecords(right, rightBlocks), rules, keep);
  const tally = { pairs: 0 };
  const pairs = pairBatches(edges, tally, args.has('unmatched') ? left.records.rows.count : undefined);
  if (output.format === 'html')
    await reportPairs(
      `${paths[0]} joined with ${paths[1]}, by ${describe}`,
      left.records,
      right.records,
      pairs,
      output,
    );
  else await output.print(pairView(left.records, right.records, isEditMetric(rules.criteria.metric)), pairs);
  say(
    `${counted(left.records.rows.count, 'left row')} and ${counted(right.records.rows.count, 'right row')}: ${counted(tally.pairs, 'pair')}.`,
  );
  return tally.pairs > 0 ? FOUND : NOTHING_FOUND;
}

export const command: Command = {
  usage: 'LEFT RIGHT',
  flags: {
    Matching: {
      ...MATCHING_FLAGS,
      keep: valueFlag("all (default); best, each left row's best partner; or one-to-one, best scores first"),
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
