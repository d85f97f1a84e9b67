import { ruledColumns } from '../../src/join/column-rules.js';
import type { EdgeStream } from '../../src/join/edges.js';
import { LINKAGES, type PairOptions } from '../../src/join/options.js';
import { EDIT_METRICS, isEditMetric } from '../../src/metrics/names.js';
import { type Arguments, type Command, FOUND, NOTHING_FOUND } from '../command.js';
import { expectPaths, INPUT_FLAGS, listFlag, outputFlags, readingOptions, switchFlag, valueFlag } from '../flags.js';
import { groupByBound, numberGroups, sayBridges } from '../grouping.js';
import { applyDecisions, readDecisions } from '../input/decisions.js';
import { listDocuments, readDocuments } from '../input/documents.js';
import { type Known, loadKnown } from '../input/known.js';
import { loadSources } from '../input/load.js';
import type { Loaded, Wanted } from '../input/loaded.js';
import { CLUSTER_FLAGS, MATCHING_FLAGS, prepareJoin, sideFiles, sideOfRecords } from '../joining.js';
import { REPORT_FORMATS } from '../output/file-name.js';
import { type GroupedRows, groupView } from '../output/groups.js';
import { counted, say } from '../output/messages.js';
import { inBatches, Output } from '../output/output.js';
import { pairBatches, pairView, type Reasons } from '../output/pairs.js';
import { printUnique } from '../output/unique.js';
import { type Page, reportGroups, reportPairs } from '../report/report.js';
import { readRules } from '../rules.js';
import { choiceOf, survivorOf } from '../survivors.js';

/** Prose is compared by Jaccard on 5-grams, unless an edit metric or bound is asked for. */
function documentDefaults(args: Arguments): PairOptions {
  const byEdits = args.has('metric')
    ? EDIT_METRICS.some((metric) => metric === args.text('metric'))
    : args.has('max-edits') || args.text('match') === 'words';
  return byEdits ? {} : { metric: 'jaccard', q: 5 };
}

async function printGroups(
  args: Arguments,
  loaded: Loaded,
  known: Known | undefined,
  grouping: GroupedRows['grouping'],
  page: Page,
): Promise<number> {
  const { records } = loaded;
  const { output } = page;
  const all = known?.all ?? loaded;
  const survivor = survivorOf(args);
  const numbered = numberGroups(grouping, choiceOf(survivor ?? 'first', all), known);
  const { groups, survivors } = numbered;
  const duplicates = survivors.reduce((sum, other, id) => sum + Number(other !== id), 0);
  let written = 0;
  if (args.has('unique')) {
    await printUnique(loaded, (id) => survivors[id] === id, output);
  } else if (output.format === 'html') {
    await reportGroups(page, all.records, groups, grouping, known !== undefined);
  } else {
    const onlyDuplicates = args.switch('only-duplicates') ?? records.layout.documents !== undefined;
    written = await output.print(
      groupView(records, { ...numbered, grouping, all: all.records, showsSurvivor: survivor !== undefined }),
      inBatches(
        onlyDuplicates ? groups.flatMap(({ ids }) => ids.filter((id) => id < survivors.length)) : records.ids(),
      ),
    );
  }
  if (known === undefined) {
    say(
      `${counted(records.rows.count, 'row')}: ${counted(groups.length, 'group')} of near-duplicates, ${counted(duplicates, 'row')} beyond the first of each.`,
    );
  } else {
    sayBridges(grouping.bridges, known);
    const joined = survivors.filter((id) => id >= known.firstId).length;
    say(
      `${counted(records.rows.count, 'new row')}: ${counted(joined, 'row')} in known groups, and ${counted(records.rows.count - duplicates, 'new group')}.`,
    );
  }
  if (args.has('unique') && loaded.guesses?.length)
    say(
      `${counted(duplicates, 'row was', 'rows were')} dropped. This run had to guess ${loaded.guesses.join(', and ')}.`,
    );
  const wroteRows = args.has('unique') ? records.rows.count > 0 : output.toFile && written > 0;
  return groups.length > 0 || wroteRows ? FOUND : NOTHING_FOUND;
}

async function printPairs(
  { records }: Loaded,
  found: { edges: EdgeStream; byEdits: boolean; reasons?: Reasons },
  page: Page,
): Promise<number> {
  const { output } = page;
  const tally = { pairs: 0 };
  const pairs = pairBatches(found.edges, tally);
  if (output.format === 'html') await reportPairs(page, [records, records], pairs, found);
  else await output.print(pairView(records, records, found), pairs);
  say(`${counted(records.rows.count, 'row')}: ${counted(tally.pairs, 'pair')}.`);
  return tally.pairs > 0 ? FOUND : NOTHING_FOUND;
}

async function knownOf(args: Arguments, loaded: Loaded, { store }: Pick<Wanted, 'store'>): Promise<Known | undefined> {
  return args.has('known')
    ? loadKnown(args.list('known'), loaded, !args.has('auto') || args.has('column'), store)
    : undefined;
}

async function runAuto(args: Arguments, paths: string[], wanted: Wanted, rest: Omit<Page, 'title'>): Promise<number> {
  const [{ prepareAuto }, { decidedGroups, decidedPairs }] = await Promise.all([
    import('../judging.js'),
    import('../../src/link/decided.js'),
  ]);
  const auto = await prepareAuto(args, false);
  const loaded = await loadSources(paths, { ...wanted, comparesText: false });
  const known = await knownOf(args, loaded, {});
  const all = known?.all ?? loaded;
  const judged = await auto.judgeOne({ loaded: all, blocks: args.list('block'), named: args.has('column') });
  const decisions = applyDecisions(rest.earlier, all.records);
  const page = { ...rest, title: `Duplicates in ${paths.join(', ')}, judged automatically` };
  if (args.has('pairs')) return printPairs(loaded, { ...decidedPairs(judged, decisions), byEdits: false }, page);
  return printGroups(args, loaded, known, await decidedGroups(judged, { decisions, known }), page);
}

async function run(args: Arguments): Promise<number> {
  const paths = expectPaths(args, 1, Number.POSITIVE_INFINITY, 'one or more sources');
  args.excludes('pairs', 'unique', 'linkage', 'only-duplicates', 'survivor', 'known');
  args.excludes('known', 'chunks', 'files', 'linkage');
  args.excludes('unique', 'only-duplicates');
  args.excludes('chunks', 'files', 'column', 'block');
  args.excludes('files', 'column', 'block');
  args.excludes('auto', 'chunks', 'files', 'linkage');
  const linkage = args.choice('linkage', LINKAGES) ?? 'connected';
  const kind = (['chunks', 'files'] as const).find((flag) => args.has(flag));
  const documents = kind && listDocuments(paths);
  const formats = REPORT_FORMATS.filter((format) => format !== 'html' || !args.has('unique'));
  const output = new Output(args, formats, [...(documents?.map(({ path }) => path) ?? paths), ...sideFiles(args)]);
  const survivor = survivorOf(args);
  const columnRules = readRules(args, false);
  const ruled = columnRules.length > 0;
  const earlier = await readDecisions(args.list('decisions'));
  const blocks = args.list('block');
  const wanted: Wanted = {
    options: readingOptions(args),
    columns: ruled && !args.has('auto') ? ruledColumns(columnRules, 0) : args.list('column'),
    mentioned: typeof survivor === 'object' ? [...blocks, survivor.column] : blocks,
    types: output.needsTypes,
    writesBack: args.has('unique')
      ? { format: output.requested, toTerminal: output.destination.isTerminal }
      : undefined,
    offersAuto: true,
  };
  if (args.has('auto')) return runAuto(args, paths, wanted, { earlier, output });

  const { rulesFor, find, store, describe } = await prepareJoin(args, columnRules, kind && documentDefaults(args));
  const loaded =
    kind && documents
      ? await readDocuments(documents, kind, args.text('encoding'), store())
      : await loadSources(paths, { ...wanted, store });
  const rules = rulesFor(loaded);
  const known = await knownOf(args, loaded, { store });
  const all = known?.all ?? loaded;
  const side = sideOfRecords(all, blocks, ruled);
  const decisions = applyDecisions(earlier, all.records);
  const page = { title: `Near-duplicates in ${paths.join(', ')}, by ${describe}`, earlier, output };
  if (!args.has('pairs'))
    return printGroups(args, loaded, known, await groupByBound(find, side, rules, { linkage, decisions, known }), page);
  const { edges } = find(undefined, side, rules, 'pairs');
  return printPairs(
    loaded,
    { edges: decisions?.applyTo(edges) ?? edges, byEdits: !ruled && isEditMetric(rules.criteria.metric) },
    page,
  );
}

export const command: Command = {
  usage: 'SOURCE...\n\nBy default every row is written with a group number, which its near-duplicates share.',
  flags: {
    Matching: {
      ...MATCHING_FLAGS,
      block: listFlag('Compare only rows that agree in this column'),
      known: listFlag(
        'An earlier grouped output. The rows are matched against it and each other, and its group numbers stay',
      ),
      linkage: valueFlag("connected (default) joins chains; under center, every row matches its group's first"),
    },
    Input: {
      chunks: switchFlag('Compare passages of 1,000 characters or more, in files or folders of prose'),
      files: switchFlag('Compare whole files. Both default to jaccard 0.8 on 5-grams'),
      ...INPUT_FLAGS,
    },
    Output: {
      pairs: switchFlag('List the matching pairs'),
      unique: switchFlag('Write the input back, with one row of each group'),
      survivor: valueFlag('The row that stands for a group: first (default), commonest, fullest or max:COLUMN'),
      'only-duplicates': switchFlag(
        'List only the rows that have a near-duplicate, group by group (default for prose)',
      ),
      ...outputFlags(REPORT_FORMATS),
    },
    'Several machines': CLUSTER_FLAGS,
  },
  examples: [
    ['customers.csv --auto -o review.html', 'Judge from all columns, and show the reasons'],
    ['customers.csv -c name -c address --block zip', 'Every pair within a bound, in each zip code'],
    ['customers.csv -c name -k 1 --unique -o clean.csv', 'One row per group'],
    ['june.csv --auto --known groups.csv', 'Add new rows to earlier groups'],
    ['books/ --chunks --pairs', 'Passages that recur'],
  ],
  run,
};
