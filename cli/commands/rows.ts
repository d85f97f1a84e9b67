import type { Criterion } from '../../src/bitmaps/table-index.js';
import { ALGORITHMS } from '../../src/bitmaps/threshold/names.js';
import { jsonOf } from '../../src/io/formats/typed-json.js';
import { ownColumns, type View } from '../../src/io/formats/view.js';
import { FORMATS } from '../../src/io/output/file-name.js';
import { checkInteger } from '../../src/support/checks.js';
import {
  Arguments,
  type Command,
  FOUND,
  listFlag,
  NOTHING_FOUND,
  switchFlag,
  usageError,
  valueFlag,
} from '../command.js';
import { outputFlags, READING_FLAGS, readingOptions, THREAD_FLAGS } from '../flags.js';
import { plainValue, tableIndexOf } from '../input/indexing.js';
import { loadSources } from '../input/load.js';
import { columnOf } from '../input/loaded.js';
import { counted, say } from '../output/messages.js';
import { inBatches, Output } from '../output/output.js';
import { RecordView } from '../output/record-view.js';

async function run(args: Arguments): Promise<number> {
  const [path, ...more] = args.positionals;
  args.excludes('where', 'like');
  args.excludes('at-least', 'best');
  if (path === undefined || !(args.has('where') || args.has('like')) || !(args.has('at-least') || args.has('best'))) {
    throw usageError(
      'rows needs a table, --where or --like, and --at-least or --best.',
      'See "gramsieve rows --help".',
    );
  }
  // Values after the first need no flag of their own: --like 3 7 9.
  const where = Arguments.criteria(args.has('where') ? [...args.list('where'), ...more] : []);
  const like = args.has('like') ? [...args.list('like'), ...more].flatMap((ids) => ids.split(',')) : [];
  const [atLeast, algorithm] = [args.integer('at-least', 1), args.choice('algorithm', ALGORITHMS)];
  const output = new Output(args, FORMATS, [path]);

  const mentioned = [...where.map(([column]) => column), ...args.list('column')];
  const loaded = await loadSources([path], {
    options: readingOptions(args),
    columns: [],
    comparesText: false,
    mentioned,
    types: output.needsTypes,
  });
  const { records } = loaded;
  if (!records.isTable)
    throw usageError(
      `${loaded.name} is a list, and rows needs a table.`,
      'If it has columns, say so with --header or --delimiter.',
    );
  const given = where.map(([name, value]): Criterion => [columnOf(loaded, name), plainValue(value)]);
  const columns =
    mentioned.length > 0 ? mentioned.map((name) => columnOf(loaded, name)) : [...records.layout.columns.keys()];
  const table = tableIndexOf(loaded, columns);
  const ids = like.map((id) => checkInteger('--like', /^\d+$/.test(id) ? Number(id) : id, 0, table.size - 1));
  const criteria = table.size === 0 ? [] : [...given, ...table.criteriaOf(ids)];

  const best = atLeast === undefined ? table.bestMatches(criteria, { algorithm }) : undefined;
  if (best !== undefined)
    say(`The best rows meet ${best.threshold} of ${counted(criteria.length, 'criterion', 'criteria')}.`);
  const rows = best?.rows ?? table.matchAtLeast(criteria, atLeast as number, { algorithm });
  const shown = new RecordView(records);
  const met = (id: number): number => {
    const cells = records.cells(id);
    return criteria.filter(([column, value]) => plainValue(cells[Number(column)]) === value).length;
  };
  const view: View<number> = {
    columns: [...ownColumns('id', 'met'), ...shown.columns],
    cells: (id) => [id, met(id), ...shown.cells(id)],
    types: (id) => [undefined, undefined, ...shown.types(id)],
    sources: (id) => [shown.sourceOf(id)],
    json: (id) => jsonOf({ id, met: met(id), ...shown.fields(id), text: undefined }),
  };
  return (await output.print(view, inBatches(rows))) > 0 ? FOUND : NOTHING_FOUND;
}

export const command: Command = {
  usage: 'TABLE (--where COLUMN=VALUE... | --like ID...) (--at-least T | --best)',
  flags: {
    Query: {
      where: listFlag('A criterion, COLUMN=VALUE; repeat it for more'),
      like: listFlag('A row, by its position from 0, whose values are the criteria; repeat it for more'),
      column: listFlag('With --like, take criteria only from this column; repeat it for more', 'c'),
      'at-least': valueFlag('The fewest criteria that a row must meet'),
      best: switchFlag('The rows that meet the most criteria'),
      algorithm: valueFlag(ALGORITHMS.join(', ')),
      threads: { ...THREAD_FLAGS.threads, describe: 'Accepted for uniformity; a table query runs on one thread' },
    },
    Input: READING_FLAGS,
    Output: outputFlags(FORMATS),
  },
  examples: [
    [
      'staff.csv --where city=Oslo --where team=Data --where level=3 --at-least 2',
      'Rows that meet two of three criteria',
    ],
    ['films.csv --like 17 --at-least 5', 'Rows that share five values with row 17'],
  ],
  run,
};
