import { locateColumn } from '../../src/io/formats/columns.js';
import { FORMATS } from '../../src/io/output/file-name.js';
import { ruledColumns } from '../../src/join/exact/rules/column-rules.js';
import { loadMatcher } from '../../src/join/matcher/matcher-file.js';
import { findMatches } from '../../src/join/matcher/matches.js';
import { contentsOf, DEFAULT_MATCHES, type RecordMatcher } from '../../src/join/matcher/record-matcher.js';
import { describe } from '../../src/support/checks.js';
import { GramsieveError } from '../../src/support/errors.js';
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
import { outputFlags, READING_FLAGS, readingOptions, THREAD_FLAGS } from '../flags.js';
import { type KeyedRows, keyedRows } from '../input/keyed-records.js';
import { loadSources } from '../input/load.js';
import { addPath, columnOf, type Loaded } from '../input/loaded.js';
import { tableOf } from '../input/table.js';
import { sayUnreadable } from '../joining.js';
import { keyReader, updateMatcher } from '../matcher-update.js';
import { type MatchedRow, matchView, numberedView, storedRecords } from '../output/matches.js';
import { counted, say } from '../output/messages.js';
import { inBatches, Output } from '../output/output.js';
import { progressBar } from '../output/progress.js';

const CHANGING = ['update', 'remove', 'decisions', 'relearn'];
/** About a fifth of a second. */
const ROWS_PER_BATCH = 64;

/** Reads the new rows once, and gives them in the names of a matcher's columns. */
function rowReader(args: Arguments, paths: string[], types: boolean): (matcher: RecordMatcher) => Promise<KeyedRows> {
  let loaded: Loaded | undefined;
  return async (matcher) => {
    const { records, stored } = contentsOf(matcher);
    const isFirst = loaded === undefined;
    loaded ??= await loadSources(paths, {
      options: readingOptions(args),
      columns: [],
      comparesText: false,
      types,
      mentioned: args.has('update') ? [records.primaryKey] : undefined,
    });
    const own = loaded.records;
    const lacks = (name: string): boolean => locateColumn(own.isTable ? own.names : ['text'], name) < 0;
    for (const name of records.columns) if (lacks(name)) addPath(own, name);
    const lacking = own.rows.count === 0 ? [] : (stored?.columns.filter(lacks) ?? []);
    if (lacking.length > 0 && lacking.length === stored?.columns.length) {
      const problem = `${loaded.name} has none of the columns that the matcher compares: ${lacking.map(describe).join(', ')}.`;
      throw new GramsieveError(
        'UNKNOWN_COLUMN',
        problem,
        `Its columns are: ${own.names.join(', ') || 'none, as it is a list'}.`,
      );
    }
    if (args.has('update') && own.rows.count > 0) columnOf(loaded, records.primaryKey);
    if (lacking.length > 0 && isFirst)
      say(`${loaded.name} lacks ${lacking.join(', ')}, which the matcher compares. That counts as blank.`);
    const dropped = args.has('update') && isFirst && own.rows.count > 0 ? [...records.columns].filter(lacks) : [];
    if (dropped.length > 0)
      say(`A row is replaced whole, so one that is stored already loses its ${dropped.join(', ')}.`);
    if (own.isTable)
      own.layout.textColumns = stored?.columns.map((name) => locateColumn(own.names, name)).filter((at) => at >= 0) ?? [
        0,
      ];
    const rules = stored?.judging.rules?.filter(({ columns }) => !columns[0].some(lacks)) ?? [];
    if (isFirst) await sayUnreadable(rules, [tableOf(loaded, [], ruledColumns(rules, 0))]);
    const [rows, readKey] = [keyedRows(loaded, [...records.columns]), keyReader(records)];
    for (const record of rows.records)
      if (Object.hasOwn(record, records.primaryKey)) record[records.primaryKey] = readKey(records.keyOf(record));
    return rows;
  };
}

async function printMatches(
  args: Arguments,
  matcher: RecordMatcher,
  { loaded, records }: KeyedRows,
  output: Output,
): Promise<number> {
  const grouped = contentsOf(matcher);
  const [limit, minScore] = [
    args.integer('limit', 1) ?? DEFAULT_MATCHES,
    args.fraction('min-score') ?? grouped.settings.minScore,
  ];
  const [tally, report] = [{ pairs: 0, rows: 0 }, progressBar('Matching')];
  function* batches(): Generator<MatchedRow[]> {
    for (let from = 0; from < records.length; from += ROWS_PER_BATCH) {
      yield records.slice(from, from + ROWS_PER_BATCH).flatMap((record, at): MatchedRow[] => {
        const matches = findMatches(grouped, record, limit, minScore);
        tally.pairs += matches.length;
        tally.rows += Number(matches.length > 0);
        return matches.length === 0 && args.has('unmatched')
          ? [{ left: from + at }]
          : matches.map((found) => ({ left: from + at, found }));
      });
      report({ done: from, total: records.length });
    }
  }
  const written = await output.print(matchView(loaded.records, grouped), batches());
  say(
    `${counted(records.length, 'new row')}: ${counted(tally.rows, 'has', 'have')} a match, in ${counted(tally.pairs, 'pair')}.`,
  );
  return tally.pairs > 0 || (output.toFile && written > 0) ? FOUND : NOTHING_FOUND;
}

async function run(args: Arguments): Promise<number> {
  const [path, ...sources] = expectPaths(args, 1, Number.POSITIVE_INFINITY, 'a saved matcher, and new rows');
  for (const flag of [...CHANGING, 'groups']) args.excludes(flag, 'limit', 'min-score', 'unmatched');
  args.excludes('groups', ...CHANGING);
  const other = [...CHANGING, 'groups'].find((flag) => args.has(flag));
  if (sources.length > 0 && other !== undefined && !args.has('update'))
    throw usageError(
      `--${other} takes no new rows.`,
      other === 'groups' ? 'Leave them out.' : 'Add --update to store them, or leave them out.',
    );
  if (sources.length === 0 && (other === undefined || args.has('update')))
    throw usageError(
      `There are no new rows after ${path}.`,
      'Give a file of them, or --groups to list the stored ones.',
    );
  const output = new Output(args, FORMATS, [...args.positionals, ...args.list('remove'), ...args.list('decisions')]);
  const readRows = rowReader(args, sources, output.needsTypes);
  if (CHANGING.some((flag) => args.has(flag)))
    return updateMatcher(args, path, sources.length > 0 ? readRows : undefined, output);
  const matcher = await loadMatcher(path);
  if (!args.has('groups')) return printMatches(args, matcher, await readRows(matcher), output);
  const grouped = contentsOf(matcher);
  const rows = storedRecords(grouped);
  await output.print(
    numberedView(rows, (id) => grouped.entryAt(id)),
    inBatches(rows.ids()),
  );
  return matcher.size > 0 ? FOUND : NOTHING_FOUND;
}

export const command: Command = {
  usage:
    'FILE.gsm [NEW...]\n\nThe file is from "gramsieve index --auto". By default each new row\'s matches are written, and nothing changes.',
  flags: {
    Matching: {
      limit: valueFlag(`The most matches for each row (default ${DEFAULT_MATCHES})`, 'n'),
      'min-score': valueFlag('The lowest score of a match (default: as it was built, 0.5)'),
      unmatched: switchFlag('Also write the new rows that have no match'),
      groups: switchFlag('Write every stored row with its group'),
    },
    'Changing the file': {
      update: switchFlag('Store the new rows, each in place of any with its key, and write them with their groups'),
      remove: valueFlag('A list of keys, or a table with their column: remove those rows'),
      decisions: listFlag('The decisions saved from an HTML report. They hold from now on'),
      relearn: switchFlag('Learn from the rows as they are now, and group them again'),
      ...THREAD_FLAGS,
    },
    Input: READING_FLAGS,
    Output: outputFlags(FORMATS),
  },
  examples: [
    ['customers.gsm signups.csv', 'Is each new customer one that we have?'],
    ['customers.gsm today.csv --update', "Add a day's rows"],
    ['customers.gsm --remove gone.txt', 'Remove rows by their keys'],
  ],
  run,
};
