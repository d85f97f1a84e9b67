import { REPORT_FORMATS } from '../../src/io/output/file-name.js';
import type { RowStore } from '../../src/io/store/row-store.js';
import { LINKAGES, type PairOptions } from '../../src/join/core/options.js';
import { ruledColumns } from '../../src/join/exact/rules/column-rules.js';
import { type Groups, groupRows } from '../../src/join/group/group-rows.js';
import { NAMED_SURVIVORS, type Survivor } from '../../src/join/group/survivors.js';
import { pairRows } from '../../src/join/pairs/pair-rows.js';
import { readSavedDecisions } from '../../src/join/review/saved-decisions.js';
import { EDIT_METRICS } from '../../src/text/metrics/names.js';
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
import { INPUT_FLAGS, outputFlags, readingOptions } from '../flags.js';
import { applyDecisions } from '../input/decisions.js';
import { listDocuments, readDocuments } from '../input/documents.js';
import { loadKnown } from '../input/known.js';
import { loadSources } from '../input/load.js';
import { columnOf } from '../input/loaded.js';
import { applySplits, splitsOf } from '../input/split.js';
import { tableOf } from '../input/table.js';
import {
  CLUSTER_FLAGS,
  loadReport,
  MATCHING_FLAGS,
  matcherOf,
  printQuestions,
  sayUnreadable,
  sideFiles,
} from '../joining.js';
import { sayBridges, sayGroups } from '../output/group-summary.js';
import { groupView } from '../output/groups.js';
import { counted, say } from '../output/messages.js';
import { inBatches, Output } from '../output/output.js';
import { pairView } from '../output/pairs.js';
import { printUnique } from '../output/unique.js';

/** Prose is compared by Jaccard on 5-grams, unless an edit metric or bound is asked for. */
function documentDefaults(args: Arguments): PairOptions {
  const byEdits = args.has('metric')
    ? EDIT_METRICS.some((metric) => metric === args.text('metric'))
    : args.has('max-edits') || args.text('match') === 'words';
  return byEdits ? {} : { metric: 'jaccard', q: 5 };
}

function survivorOf(args: Arguments): Survivor | undefined {
  const text = args.text('survivor');
  if (text === undefined || NAMED_SURVIVORS.some((name) => name === text)) return text as Survivor | undefined;
  if (/^max:./.test(text)) return { max: text.slice('max:'.length) };
  throw usageError(`--survivor cannot be "${text}".`, 'Give first, commonest, fullest or max:COLUMN.');
}

function checkFlags(args: Arguments): void {
  args.excludes('pairs', 'unique', 'merge', 'linkage', 'only-duplicates', 'survivor', 'known');
  args.excludes('known', 'chunks', 'files', 'linkage');
  args.excludes('unique', 'only-duplicates', 'merge');
  args.excludes('merge', 'only-duplicates', 'chunks', 'files');
  args.excludes('questions', 'pairs', 'unique', 'merge', 'only-duplicates', 'survivor', 'known');
  args.excludes('chunks', 'files', 'column', 'block', 'split');
  args.excludes('files', 'column', 'block', 'split');
  args.excludes('auto', 'chunks', 'files', 'linkage');
  args.excludes('mapping', 'pairs', 'unique', 'merge', 'only-duplicates', 'questions', 'chunks', 'files');
  args.excludes('audit', 'pairs', 'unique', 'merge', 'mapping', 'only-duplicates', 'survivor', 'known');
  args.excludes('truth', 'known');
  args.enables('known', 'next-group');
}

async function run(args: Arguments): Promise<number> {
  const paths = expectPaths(args, 1, Number.POSITIVE_INFINITY, 'one or more sources');
  checkFlags(args);
  const linkage = args.choice('linkage', LINKAGES);
  const kind = (['chunks', 'files'] as const).find((flag) => args.has(flag));
  const documents = kind && listDocuments(paths);
  const dropsRows = args.has('unique') || args.has('merge');
  const formats = REPORT_FORMATS.filter(
    (format) => format !== 'html' || !(dropsRows || args.has('questions') || args.has('mapping')),
  );
  const output = new Output(args, formats, [...(documents?.map(({ path }) => path) ?? paths), ...sideFiles(args)]);
  const [survivor, blocks] = [survivorOf(args), args.list('block')];
  const matcher = await matcherOf(args, false, kind && documentDefaults(args));
  const earlier = await readSavedDecisions(args.list('decisions'));

  const wanted = matcher.wanted(args.list('column'), 0);
  const read =
    kind && documents
      ? await readDocuments(documents, kind, args.text('encoding'), (wanted.store as () => RowStore)())
      : await loadSources(paths, {
          ...wanted,
          options: readingOptions(args),
          mentioned: typeof survivor === 'object' ? [...blocks, survivor.max] : blocks,
          types: output.needsTypes || args.has('merge'),
          writesBack: dropsRows ? { format: output.requested, toTerminal: output.destination.isTerminal } : undefined,
          offersAuto: true,
          mixes: args.has('auto'),
        });
  if (args.has('same') && read.parts === undefined)
    throw usageError(
      '--same pairs the columns of files whose columns differ, and these have the same.',
      'Leave it out.',
    );
  if (args.has('known') && read.parts !== undefined)
    throw usageError(
      '--known needs new rows of one shape, and these files have unlike columns.',
      'Make one table of them first, with --merge.',
    );
  const loaded = read.parts ? await (await import('../input/unlike-files.js')).pairFiles(args, read) : read;
  const { records } = loaded;
  applySplits(splitsOf(args), [loaded]);
  const comparesText = !args.has('auto') || args.has('column');
  const known = args.has('known') ? await loadKnown(args, loaded, comparesText, wanted.store) : undefined;
  const all = known?.all ?? loaded;
  if (args.has('mapping') && records.rows.count > 0) columnOf(loaded, args.text('mapping') as string);
  const table = tableOf(all, blocks, ruledColumns(matcher.rules, 0));
  await sayUnreadable(matcher.rules, [table]);
  const decisions = applyDecisions(earlier, [table]);
  const { source, judgement, byEdits } = await matcher.match([{ loaded: all, table }], 'all', decisions);
  const reports = output.format === 'html' ? await loadReport() : undefined;
  const page = {
    title: `${judgement ? 'Duplicates' : 'Near-duplicates'} in ${paths.join(', ')}, ${matcher.how}`,
    earlier,
    judgement,
    commands: reports?.nextCommands('dedupe', args),
  };

  if (judgement && args.has('questions'))
    return printQuestions(args, judgement, pairView(records, records, { byEdits, judgement, source }), output);
  if (judgement && (args.has('truth') || args.has('audit'))) {
    const { outcomeOfGroups, printAudit, sayTruth } = await import('../proof.js');
    const [inputs, outcome] = [
      [{ loaded, table }],
      outcomeOfGroups(judgement, await groupRows(table, source, { decisions })),
    ];
    if (args.has('truth')) sayTruth(args, inputs, outcome);
    if (args.has('audit'))
      return printAudit(args, inputs, outcome, pairView(records, records, { byEdits, judgement, source }), output);
  }
  if (args.has('pairs')) {
    const [tally, keeping] = [{ pairs: 0 }, { keep: 'all', decisions } as const];
    if (reports) await output.write(reports.reportPairs(page, [table], source, keeping, tally), 'html');
    else
      await output.printPairs(
        pairView(records, records, { byEdits, judgement, source }),
        pairRows(source, keeping),
        tally,
      );
    say(`${counted(records.rows.count, 'row')}: ${counted(tally.pairs, 'pair')}.`);
    return tally.pairs > 0 ? FOUND : NOTHING_FOUND;
  }

  const column = typeof survivor === 'object' && table.count > 0 ? columnOf(all, survivor.max) : undefined;
  const named = column === undefined ? survivor : { max: table.columns[column] };
  const grouping = { linkage, decisions, known, survivor: named };
  const report = await reports?.reportGroups(page, table, source, grouping);
  const found = report?.found ?? (await groupRows(table, source, grouping));
  const { survivors } = found.numbered();
  let written = 0;
  if (report !== undefined) await output.write(report.pieces, 'html');
  else if (args.has('mapping'))
    await (await import('../output/mapping.js')).printMapping(all, args.text('mapping') as string, found, output);
  else if (args.has('unique')) await printUnique(loaded, (id) => survivors[id] === id, output);
  else if (args.has('merge')) {
    const { filled, disagreed } = await (await import('../output/merged.js')).printMerged(loaded, found, output);
    say(
      `Merging filled ${counted(filled, 'blank cell')}. The rows disagreed in ${counted(disagreed, 'cell')}, where only one value is kept.`,
    );
  } else {
    const onlyDuplicates = args.switch('only-duplicates') ?? table.isProse;
    const ledBySurvivors = ({ ids, survivor: first }: Groups['groups'][number]): number[] =>
      [first, ...ids.filter((id) => id !== first)].filter((id) => id < survivors.length);
    const view = groupView(records, { found, table, judgement, showsSurvivor: survivor !== undefined });
    written = await output.print(
      view,
      inBatches(onlyDuplicates ? found.groups.flatMap(ledBySurvivors) : records.ids()),
    );
  }
  sayBridges(found, table);
  sayGroups(args, loaded, found, known);
  const wroteRows = dropsRows ? records.rows.count > 0 : output.toFile && written > 0;
  return found.groups.length > 0 || wroteRows ? FOUND : NOTHING_FOUND;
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
      'next-group': valueFlag(
        "With --known, the lowest number for a new group, so that a deleted one's is not used again",
      ),
      same: listFlag(
        "With --auto, 'A=B': these columns of different files hold the same thing. 'A=' pairs A with none",
      ),
      linkage: valueFlag("connected (default) joins chains; under center, every row matches its group's first"),
    },
    Input: {
      chunks: switchFlag(
        'Cut files of prose into chunks of 1,000 characters or more, and compare those. For copied text, see "gramsieve passages"',
      ),
      files: switchFlag('Compare whole files. Both default to jaccard 0.8 on 5-grams'),
      ...INPUT_FLAGS,
    },
    Output: {
      pairs: switchFlag('List the matching pairs'),
      unique: switchFlag('Write the input back, with one row of each group'),
      merge: switchFlag(
        "Write one row for each group: the survivor's, with its blanks and N/As filled from the others",
      ),
      mapping: valueFlag('A column of keys: write from,to for each row that --unique would drop'),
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
    ['crm.csv shop.xlsx phone.vcf --auto --merge -o all.csv', 'One table from files with unlike columns'],
    ['june.csv --auto --known groups.csv', 'Add new rows to earlier groups'],
    ['books/ --chunks --pairs', 'Chunks that are nearly the same'],
  ],
  run,
};
