import { type CheckedRule, ruledColumns } from '../../src/join/column-rules.js';
import type { EdgeStream } from '../../src/join/edges.js';
import { checkLimit, joinEdges, type Keeping } from '../../src/join/joiner.js';
import { BY_SCORE, keepBest } from '../../src/join/keep.js';
import { KEEP_MODES } from '../../src/join/options.js';
import { isEditMetric } from '../../src/metrics/names.js';
import { type Arguments, type Command, FOUND, NOTHING_FOUND, usageError } from '../command.js';
import { expectPaths, INPUT_FLAGS, listFlag, outputFlags, readingOptions, switchFlag, valueFlag } from '../flags.js';
import { applyDecisions, readDecisions, type SavedDecision } from '../input/decisions.js';
import { loadSources } from '../input/load.js';
import type { Loaded, Wanted } from '../input/loaded.js';
import { CLUSTER_FLAGS, type JoinInput, MATCHING_FLAGS, prepareJoin, sideFiles, sideOfRecords } from '../joining.js';
import { REPORT_FORMATS } from '../output/file-name.js';
import { counted, say } from '../output/messages.js';
import { Output } from '../output/output.js';
import { pairBatches, pairView, type Reasons } from '../output/pairs.js';
import { reportPairs } from '../report/report.js';
import { readRules } from '../rules.js';

interface Joined {
  left: Loaded;
  right: Loaded;
  edges: EdgeStream;
  byEdits: boolean;
  /** How the rows were compared, in words. */
  how: string;
  reasons?: Reasons;
  paired?: [string, string][];
}

interface Asked extends Partial<Omit<Keeping, 'decisions'>> {
  types: boolean;
  saved: SavedDecision[];
}

function forSide(args: Arguments, side: string, flag: string): string[] {
  return args.list(args.has(`${side}-${flag}`) ? `${side}-${flag}` : flag);
}

async function loadSides(args: Arguments, wanted: Partial<Wanted>, rules: CheckedRule[] = []): Promise<JoinInput[]> {
  const inputs: JoinInput[] = [];
  for (const [number, side] of ['left', 'right'].entries()) {
    const [columns, blocks] = [
      rules.length > 0 ? ruledColumns(rules, number) : forSide(args, side, 'column'),
      forSide(args, side, 'block'),
    ];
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

async function joinByBound(args: Arguments, { types, saved, keep = 'all', ...keeping }: Asked): Promise<Joined> {
  const columnRules = readRules(args, true);
  const ruled = columnRules.length > 0;
  const { rulesFor, find, store, describe } = await prepareJoin(args, columnRules);
  const inputs = await loadSides(args, { store, types }, columnRules);
  const [left, right] = inputs.map(({ loaded }) => loaded);
  const [leftSide, rightSide] = inputs.map(({ loaded, blocks }) => sideOfRecords(loaded, blocks, ruled));
  const rules = rulesFor(left, right);
  const decisions = applyDecisions(saved, left.records, right.records);
  const edges = joinEdges(find, leftSide, rightSide, rules, { ...keeping, keep, decisions });
  return { left, right, edges, byEdits: !ruled && isEditMetric(rules.criteria.metric), how: `by ${describe}` };
}

async function joinAuto(args: Arguments, { types, saved, keep = 'best', limit, onTie }: Asked): Promise<Joined> {
  const [{ prepareAuto }, { decidedPairs }] = await Promise.all([
    import('../judging.js'),
    import('../../src/link/decided.js'),
  ]);
  const auto = await prepareAuto(args, true);
  const [left, right] = await loadSides(args, { comparesText: false, types });
  const decisions = applyDecisions(saved, left.loaded.records, right.loaded.records);
  const kept = limit === undefined ? keep : 'all';
  const judged = await auto.judgeTwo(left, right, kept);
  for (let tie = 0; tie < judged.summary.ties; tie++) onTie?.();
  const { edges, reasons } = decidedPairs(judged, decisions, kept);
  return {
    left: left.loaded,
    right: right.loaded,
    edges: limit === undefined ? edges : keepBest(edges, BY_SCORE, limit, onTie),
    byEdits: false,
    how: 'judged automatically',
    reasons,
    paired: judged.summary.counted.map(({ column, rightColumn = column }) => [column, rightColumn]),
  };
}

async function run(args: Arguments): Promise<number> {
  const paths = expectPaths(args, 2, 2, 'two sources, LEFT and RIGHT');
  const keep = args.choice('keep', KEEP_MODES);
  if (forSide(args, 'left', 'block').length !== forSide(args, 'right', 'block').length)
    throw usageError('The two sides have unequal numbers of block columns.', 'Give each the same number.');
  const limit = checkLimit(args.integer('limit', 1), keep);
  const output = new Output(args, REPORT_FORMATS, [...paths, ...sideFiles(args)]);
  const saved = await readDecisions(args.list('decisions'));
  const tally = { pairs: 0, ties: 0 };
  const asked = { types: output.needsTypes, saved, keep, limit, onTie: () => tally.ties++ };
  const { left, right, edges, how, ...joined } = await (args.has('auto') ? joinAuto : joinByBound)(args, asked);
  const pairs = pairBatches(edges, tally, args.has('unmatched') ? left.records.rows.count : undefined);
  const title = `${paths[0]} joined with ${paths[1]}, ${how}`;
  let written = 0;
  if (output.format === 'html')
    await reportPairs({ title, earlier: saved, output }, [left.records, right.records], pairs, joined);
  else
    written = await output.print(
      pairView(left.records, right.records, { ...joined, ranked: limit !== undefined }),
      pairs,
    );
  say(
    `${counted(left.records.rows.count, 'left row')} and ${counted(right.records.rows.count, 'right row')}: ${counted(tally.pairs, 'pair')}.`,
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
