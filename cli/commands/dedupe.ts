import type { EdgeStream } from '../../src/join/edges.js';
import { groupRows, listGroups } from '../../src/join/groups.js';
import { LINKAGES, type PairOptions } from '../../src/join/options.js';
import { EDIT_METRICS, isEditMetric } from '../../src/metrics/names.js';
import { type Arguments, type Command, FOUND, NOTHING_FOUND } from '../command.js';
import { expectPaths, INPUT_FLAGS, listFlag, outputFlags, readingOptions, switchFlag, valueFlag } from '../flags.js';
import { listDocuments, readDocuments } from '../input/documents.js';
import { loadSources } from '../input/load.js';
import type { Loaded, Wanted } from '../input/loaded.js';
import { CLUSTER_FLAGS, MATCHING_FLAGS, prepareJoin, sideOfRecords } from '../joining.js';
import { REPORT_FORMATS } from '../output/file-name.js';
import { type ExplainedGrouping, groupView } from '../output/groups.js';
import { counted, say } from '../output/messages.js';
import { inBatches, Output } from '../output/output.js';
import { pairBatches, pairView, type Reasons } from '../output/pairs.js';
import { printUnique } from '../output/unique.js';
import { reportGroups, reportPairs } from '../report/report.js';

/** Prose is compared by Jaccard on 5-grams, unless an edit metric or bound is asked for. */
function documentDefaults(args: Arguments): PairOptions {
  const byEdits = args.has('metric')
    ? EDIT_METRICS.some((metric) => metric === args.text('metric'))
    : args.has('max-edits');
  return byEdits ? {} : { metric: 'jaccard', q: 5 };
}

async function printGroups(
  args: Arguments,
  loaded: Loaded,
  grouping: ExplainedGrouping,
  output: Output,
  title: string,
): Promise<number> {
  const { records } = loaded;
  const groups = listGroups(grouping.representatives);
  const duplicates = groups.reduce((sum, { ids }) => sum + ids.length - 1, 0);
  let written = 0;
  if (args.has('unique')) {
    await printUnique(loaded, (id) => grouping.representatives[id] === id, output);
  } else if (output.format === 'html') {
    await reportGroups(title, records, groups, grouping, output);
  } else {
    const onlyDuplicates = args.switch('only-duplicates') ?? records.layout.documents !== undefined;
    written = await output.print(
      groupView(records, grouping),
      inBatches(onlyDuplicates ? groups.flatMap(({ ids }) => ids) : records.ids()),
    );
  }
  say(
    `${counted(records.rows.count, 'row')}: ${counted(groups.length, 'group')} of near-duplicates, ${counted(duplicates, 'row')} beyond the first of each.`,
  );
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
  output: Output,
  title: string,
): Promise<number> {
  const tally = { pairs: 0 };
  const pairs = pairBatches(found.edges, tally);
  if (output.format === 'html') await reportPairs(title, records, records, pairs, output, found.reasons);
  else await output.print(pairView(records, records, found.byEdits, found.reasons), pairs);
  say(`${counted(records.rows.count, 'row')}: ${counted(tally.pairs, 'pair')}.`);
  return tally.pairs > 0 ? FOUND : NOTHING_FOUND;
}

async function runAuto(args: Arguments, paths: string[], wanted: Wanted, output: Output): Promise<number> {
  const { prepareAuto } = await import('../judging.js');
  const auto = prepareAuto(args);
  const loaded = await loadSources(paths, { ...wanted, comparesText: false });
  const judged = await auto.judgeOne({ loaded, blocks: args.list('block'), named: args.has('column') });
  const title = `Duplicates in ${paths.join(', ')}, judged automatically`;
  if (!args.has('pairs')) return printGroups(args, loaded, judged, output, title);
  return printPairs(loaded, { edges: judged.pairs(), byEdits: false, reasons: judged.reasons }, output, title);
}

async function run(args: Arguments): Promise<number> {
  const paths = expectPaths(args, 1, Number.POSITIVE_INFINITY, 'one or more sources');
  args.excludes('pairs', 'unique', 'linkage', 'only-duplicates');
  args.excludes('unique', 'only-duplicates');
  args.excludes('chunks', 'files', 'column', 'block');
  args.excludes('files', 'column', 'block');
  args.excludes('auto', 'chunks', 'files', 'linkage');
  const linkage = args.choice('linkage', LINKAGES) ?? 'connected';
  const kind = (['chunks', 'files'] as const).find((flag) => args.has(flag));
  const documents = kind && listDocuments(paths);
  const formats = REPORT_FORMATS.filter((format) => format !== 'html' || !args.has('unique'));
  const output = new Output(args, formats, documents?.map(({ path }) => path) ?? paths);
  const blocks = args.list('block');
  const wanted: Wanted = {
    options: readingOptions(args),
    columns: args.list('column'),
    mentioned: blocks,
    types: output.needsTypes,
    writesBack: args.has('unique')
      ? { format: output.requested, toTerminal: output.destination.isTerminal }
      : undefined,
    offersAuto: true,
  };
  if (args.has('auto')) return runAuto(args, paths, wanted, output);

  const { rulesFor, find, store, describe } = await prepareJoin(args, kind && documentDefaults(args));
  const loaded =
    kind && documents
      ? await readDocuments(documents, kind, args.text('encoding'), store())
      : await loadSources(paths, { ...wanted, store });
  const rules = rulesFor(loaded);
  const side = sideOfRecords(loaded, blocks);
  const title = `Near-duplicates in ${paths.join(', ')}, by ${describe}`;
  const { edges } = find(undefined, side, rules, args.has('pairs') ? 'pairs' : 'classes');
  if (args.has('pairs'))
    return printPairs(loaded, { edges, byEdits: isEditMetric(rules.criteria.metric) }, output, title);
  return printGroups(args, loaded, await groupRows(edges, side.count, linkage), output, title);
}

export const command: Command = {
  usage: 'SOURCE...\n\nBy default every row is written with a group number, which its near-duplicates share.',
  flags: {
    Matching: {
      ...MATCHING_FLAGS,
      block: listFlag('Compare only rows that agree in this column'),
      linkage: valueFlag("connected (default) joins chains; under center, every row matches its group's first"),
    },
    Input: {
      chunks: switchFlag('Compare passages of 1,000 characters or more, in files or folders of prose'),
      files: switchFlag('Compare whole files. Both default to jaccard 0.8 on 5-grams'),
      ...INPUT_FLAGS,
    },
    Output: {
      pairs: switchFlag('List the matching pairs'),
      unique: switchFlag('Write the input back, with the first row of each group'),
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
    ['books/ --chunks --pairs', 'Passages that recur'],
  ],
  run,
};
