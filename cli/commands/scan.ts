import { jsonOf } from '../../src/io/formats/typed-json.js';
import { ownColumns, type View } from '../../src/io/formats/view.js';
import { FORMATS } from '../../src/io/output/file-name.js';
import type { Records } from '../../src/io/store/records.js';
import { checkScanOptions } from '../../src/search/finds.js';
import { collectionOf } from '../../src/search/fuzzy-index.js';
import { type PlacedFind, scanWindows } from '../../src/search/pooled/scan-windows.js';
import { EDIT_METRICS } from '../../src/text/metrics/names.js';
import { checkThreads, Workers } from '../../src/verify/pool/workers.js';
import { type Arguments, type Command, expectPaths, FOUND, NOTHING_FOUND, switchFlag, valueFlag } from '../command.js';
import {
  BOUND_FLAGS,
  boundOptions,
  INDEX_FLAGS,
  INPUT_FLAGS,
  indexOptions,
  outputFlags,
  THREAD_FLAGS,
} from '../flags.js';
import { listDocuments } from '../input/documents.js';
import { fuzzyIndexOf } from '../input/indexing.js';
import { loadNames } from '../input/load.js';
import { type Place, Texts } from '../input/texts.js';
import { Output } from '../output/output.js';

type Placed = PlacedFind & Place;

function findView(names: Records, oneFile: boolean): View<Placed> {
  const aliased = names.layout.splits !== undefined;
  const columns = ownColumns(
    'file',
    'line',
    'start',
    'end',
    'id',
    'text',
    ...(aliased ? ['alias'] : []),
    'distance',
    'score',
    'found',
    'context',
  );
  for (const column of columns)
    column.quiet = /^(start|end|id|score|found)$/.test(column.name) || (oneFile && column.name === 'file');
  const fields = ({ file, line, start, end, id, text, alias, distance, score, window, context }: Placed) => ({
    ...{ file, line, start, end, id, text },
    ...(aliased && { alias: alias ?? text }),
    ...{ distance, score, found: window.text.slice(start - window.offset, end - window.offset), context },
  });
  const recordOf = (id: number): object | undefined =>
    names.isTable ? Object.fromEntries(names.layout.columns.map((name, at) => [name, names.cells(id)[at]])) : undefined;
  return {
    columns,
    cells: (find) => Object.values(fields(find)),
    json: (find) => jsonOf({ ...fields(find), record: recordOf(find.id) }),
    marks: ({ at, start, end }) => ({ column: columns.length - 1, ranges: [{ start: at, end: at + end - start }] }),
  };
}

async function run(args: Arguments): Promise<number> {
  const [source, ...paths] = expectPaths(args, 2, Number.POSITIVE_INFINITY, 'the names, and then one or more texts');
  const request = checkScanOptions({
    ...boundOptions(args),
    metric: args.choice('metric', EDIT_METRICS),
    overlaps: args.has('overlaps'),
  });
  const documents = listDocuments(paths);
  const files = documents.map(({ path }) => path);
  const output = new Output(args, FORMATS, [source, ...files, ...args.list('replace')]);
  const [building, column] = [await indexOptions(args), args.text('text-column')];
  const workers = new Workers(checkThreads(args.integer('threads', 1)));
  const loaded = await loadNames(args, [source]);
  const index = fuzzyIndexOf(loaded, building, undefined);
  const texts = new Texts();
  const encoding = args.text('encoding');
  const scanned =
    column === undefined ? texts.ofFiles(documents, encoding) : texts.ofCells(files, column, { encoding });
  async function* placed(): AsyncGenerator<Placed[]> {
    for await (const finds of scanWindows(collectionOf(index), scanned, request, workers, { onWindow: texts.onWindow }))
      yield finds.map((find) => ({ ...find, ...texts.placeOf(find) }));
  }
  try {
    return (await output.print(findView(loaded.records, files.length === 1), placed())) > 0 ? FOUND : NOTHING_FOUND;
  } finally {
    await workers.close();
  }
}

export const command: Command = {
  usage:
    'NAMES TEXT...\n\nNAMES is a list, a table or a saved index. A TEXT is a file, a folder, or - for standard input. With no bound, a name of up to 4 characters must be equal, one of up to 11 may have one edit, and a longer one two.',
  flags: {
    Matching: {
      ...BOUND_FLAGS,
      metric: valueFlag('levenshtein (default) or osa'),
      overlaps: switchFlag('All finds, and not only the best of those that overlap'),
      ...INDEX_FLAGS,
      ...THREAD_FLAGS,
    },
    Texts: { 'text-column': valueFlag('The texts are tables, and this column is scanned') },
    Names: INPUT_FLAGS,
    Output: outputFlags(FORMATS),
  },
  examples: [
    ['products.txt reviews/', 'Every mention, with its line'],
    [
      "people.csv mail.csv -c name --split 'aliases=;' --text-column body",
      'Names and their aliases, in the cells of a table',
    ],
  ],
  run,
};
