import { type Grouping, groupRows, listGroups } from '../../src/join/groups.js';
import { LINKAGES, type PairOptions } from '../../src/join/options.js';
import { EDIT_METRICS, isEditMetric } from '../../src/metrics/names.js';
import { type Arguments, type Command, FOUND, NOTHING_FOUND } from '../command.js';
import { expectPaths, INPUT_FLAGS, listFlag, outputFlags, readingOptions, switchFlag, valueFlag } from '../flags.js';
import { listDocuments, readDocuments } from '../input/documents.js';
import { type Loaded, loadSources } from '../input/load.js';
import { CLUSTER_FLAGS, MATCHING_FLAGS, prepareJoin, sideOfRecords } from '../joining.js';
import { groupView, printUnique } from '../output/groups.js';
import { counted, say } from '../output/messages.js';
import { inBatches, Output, REPORT_FORMATS } from '../output/output.js';
import { pairBatches, pairView } from '../output/pairs.js';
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
  grouping: Grouping,
  output: Output,
  title: string,
): Promise<number> {
  const { records } = loaded;
  const groups = listGroups(grouping.representatives);
  const duplicates = groups.reduce((sum, { ids }) => sum + ids.length - 1, 0);
  if (args.has('unique')) {
    await printUnique(
      loaded,
      records.ids((id) => grouping.representatives[id] === id),
      output,
    );
  } else if (output.format === 'html') {
    await reportGroups(title, records, groups, grouping.bestScores, output);
  } else {
    const onlyDuplicates = args.switch('only-duplicates') ?? records.layout.documents !== undefined;
    await output.print(
      groupView(records, grouping.representatives),
      inBatches(onlyDuplicates ? groups.flatMap(({ ids }) => ids) : records.ids()),
    );
  }
  say(
    `${counted(records.rows.count, 'row')}: ${counted(groups.length, 'group')} of near-duplicates, ${counted(duplicates, 'row')} beyond the first of each.`,
  );
  return groups.length > 0 || (args.has('unique') && records.rows.count > 0) ? FOUND : NOTHING_FOUND;
}

async function run(args: Arguments): Promise<number> {
  const paths = expectPaths(args, 1, Number.POSITIVE_INFINITY, 'one or more sources');
  args.excludes('pairs', 'unique', 'linkage', 'only-duplicates');
  args.excludes('unique', 'only-duplicates');
  args.excludes('chunks', 'files', 'column', 'block');
  args.excludes('files', 'column', 'block');
  const linkage = args.choice('linkage', LINKAGES) ?? 'connected';
  const kind = (['chunks', 'files'] as const).find((flag) => args.has(flag));
  const documents = kind && listDocuments(paths);
  const formats = REPORT_FORMATS.filter((format) => format !== 'html' || !args.has('unique'));
  const output = new Output(args, formats, documents?.map(({ path }) => path) ?? paths);
  const { rulesFor, find, store, describe } = await prepareJoin(args, kind && documentDefaults(args));

  const blocks = args.list('block');
  const wanted = {
    options: readingOptions(args),
    columns: args.list('column'),
    mentioned: blocks,
    store,
    keepsJson: args.has('unique'),
  };
  const loaded =
    kind && documents
      ? await readDocuments(documents, kind, args.text('encoding'), store())
      : await loadSources(paths, wanted);
  const { records } = loaded;
  const rules = rulesFor(loaded);
  const side = sideOfRecords(loaded, blocks);
  const title = `Near-duplicates in ${paths.join(', ')}, by ${describe}`;
  if (!args.has('pairs')) {
    const grouping = await groupRows(find(undefined, side, rules, 'classes').edges, side.count, linkage);
    return printGroups(args, loaded, grouping, output, title);
  }
  const tally = { pairs: 0 };
  const pairs = pairBatches(find(undefined, side, rules, 'pairs').edges, tally);
  if (output.format === 'html') await reportPairs(title, records, records, pairs, output);
  else await output.print(pairView(records, records, isEditMetric(rules.criteria.metric)), pairs);
  say(`${counted(side.count, 'row')}: ${counted(tally.pairs, 'pair')}.`);
  return tally.pairs > 0 ? FOUND : NOTHING_FOUND;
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
    ['customers.csv -c name -c address --block zip -o review.html', 'A page for reviewing the groups'],
    ['customers.csv -c name -k 1 --unique -o clean.csv', 'One row per group'],
    ['books/ --chunks --pairs', 'Passages that recur'],
  ],
  run,
};
