import { existsSync, statSync } from 'node:fs';
import { ALGORITHMS } from '../../src/bitmaps/threshold/names.js';
import { FILTERS } from '../../src/filter/query.js';
import { jsonOf } from '../../src/io/formats/typed-json.js';
import { ownColumns, type View } from '../../src/io/formats/view.js';
import { FORMATS } from '../../src/io/output/file-name.js';
import type { Records } from '../../src/io/store/records.js';
import type { FuzzyIndex } from '../../src/search/fuzzy-index.js';
import { checkSearchOptions, type SearchOptions } from '../../src/search/options.js';
import { SearchPool } from '../../src/search/pooled/pool.js';
import { isEditMetric, SEARCH_MODES } from '../../src/text/metrics/names.js';
import { checkThreads } from '../../src/verify/pool/workers.js';
import { type Answer, answer } from '../answers.js';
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
import {
  BOUND_FLAGS,
  boundOptions,
  INDEX_FLAGS,
  INPUT_FLAGS,
  indexOptions,
  outputFlags,
  THREAD_FLAGS,
} from '../flags.js';
import { CandidateRows, nearestAmongCandidates } from '../input/candidate-rows.js';
import { fuzzyIndexOf, rowsWhere } from '../input/indexing.js';
import { loadNames, loadSources } from '../input/load.js';
import { printExplanation } from '../output/explanation.js';
import { Output } from '../output/output.js';
import { RecordView } from '../output/record-view.js';

/** Nanoseconds of verification that are worth starting the workers for. */
const HEAVY_QUERY = 2e8;
/** Each query adds a pass over the rows, and lets more of them into the index. */
const MOST_PREFILTERED_QUERIES = 8;

function searchOptions(args: Arguments): SearchOptions {
  args.excludes('nearest', 'most-shared', 'explain');
  args.excludes(
    'most-shared',
    'max-edits',
    'min-score',
    'metric',
    'match',
    'where',
    'filter',
    'explain',
    'exact-numbers',
  );
  args.enables('most-shared', 'at-least');
  const options = {
    ...boundOptions(args),
    match: args.choice('match', SEARCH_MODES),
    limit: args.integer('limit', 1),
    algorithm: args.choice('algorithm', ALGORITHMS),
    filter: args.choice('filter', FILTERS),
  };
  checkSearchOptions(options);
  return options;
}

async function readQueries(args: Arguments): Promise<string[]> {
  const path = args.text('queries');
  if (path === undefined) return [];
  const { formatByName } = await import('../../src/io/formats/text.js');
  const columns = args.list('query-column');
  // Queries are lines, whatever is in them, unless the file's name or a flag says that they are a table.
  const format = columns.length === 0 && formatByName(path) === undefined ? 'list' : undefined;
  const { records } = await loadSources([path], {
    options: { encoding: args.text('encoding'), format },
    columns,
    columnFlag: '--query-column',
  });
  return Array.from({ length: records.rows.count }, (_, id) => records.text(id));
}

function answerView(
  index: FuzzyIndex,
  records: Records,
  measure: 'distance' | 'shared' | undefined,
  oneQuery: boolean,
): View<Answer> {
  const rows = new RecordView(records);
  const aliased = records.layout.splits !== undefined;
  const leading = ownColumns(
    'query',
    'id',
    ...(measure === undefined ? [] : [measure]),
    'score',
    ...(aliased ? ['alias'] : []),
  );
  leading[0].quiet = oneQuery;
  leading[1].quiet = rows.firstCell > 0;
  const { textColumns } = records.layout;
  // A text that comes from several columns, or from inside one, gets a column of its own.
  const joined = !aliased && (textColumns.length > 1 || textColumns[0] >= Math.max(1, records.layout.columns.length));
  const textColumn = leading.length + (aliased ? -1 : joined ? 0 : rows.firstCell + textColumns[0]);
  return {
    columns: [...leading, ...ownColumns(...(joined ? ['text'] : [])), ...rows.columns],
    cells: ({ query, match }) => [
      ...[query, match.id, ...(measure === undefined ? [] : [match[measure]]), match.score],
      ...(joined || aliased ? [match.alias ?? match.text] : []),
      ...rows.cells(match.id, aliased ? undefined : match.text),
    ],
    types: ({ match }) => [...Array(leading.length + Number(joined)), ...rows.types(match.id)],
    sources: ({ match }) => [rows.sourceOf(match.id)],
    json: ({ query, match }) =>
      jsonOf({
        query,
        ...match,
        ...rows.fields(match.id, match.text),
        ...(aliased && { text: match.text, alias: match.alias ?? match.text }),
      }),
    marks: ({ query, match, options }) => ({
      column: textColumn,
      ranges: index.highlight(query, match, measure === 'shared' ? { metric: 'jaccard' } : options),
    }),
  };
}

/** The first argument is a source, and so is each next one that has an extension and names a file, if a query is left. */
function sourcesAndQueries(args: Arguments): [sources: string[], queries: string[]] {
  const { positionals } = args;
  const most = Math.min(args.firstAfterDashes, positionals.length - (args.has('queries') ? 0 : 1));
  let count = 1;
  const isSource = (text: string): boolean => /\.\w+$/.test(text) && existsSync(text) && statSync(text).isFile();
  while (count < most && isSource(positionals[count])) count++;
  return [positionals.slice(0, count), positionals.slice(count)];
}

async function run(args: Arguments): Promise<number> {
  const [sources, typed] = sourcesAndQueries(args);
  const file = args.text('queries');
  if (sources.length === 0 || (typed.length === 0 && file === undefined)) {
    throw usageError('search needs a source and a query.', 'For example: gramsieve search names.txt "Meril Streep"');
  }
  if (sources[0] === '-' && file === '-')
    throw usageError('Standard input can be read only once.', 'Give the source or the queries as a file.');
  args.enables('queries', 'query-column');
  const options = searchOptions(args);
  const threads = checkThreads(args.integer('threads', 1));
  const atLeast = args.integer('at-least', 1);
  const where = Arguments.criteria(args.list('where'));
  const output = new Output(args, FORMATS, [...sources, ...args.list('queries'), ...args.list('replace')]);

  const building = await indexOptions(args);
  const queries = [...typed, ...(await readQueries(args))];
  const mentioned = [...where.map(([column]) => column), ...args.list('weight')];
  const byEdits = isEditMetric(options.metric ?? 'levenshtein') && options.match !== 'ranked';
  const prefilters =
    queries.length <= MOST_PREFILTERED_QUERIES &&
    byEdits &&
    !['nearest', 'most-shared', 'explain', 'where', 'filter', 'algorithm', 'split'].some((flag) => args.has(flag));
  const candidates = prefilters ? new CandidateRows(queries, building, options) : undefined;
  const loaded = await loadNames(args, sources, { onLine: candidates?.offer, mentioned, types: output.needsTypes });
  options.within = rowsWhere(loaded, where);
  let built: FuzzyIndex | undefined;
  const whole = (): FuzzyIndex => {
    built ??= fuzzyIndexOf(loaded, building, args.text('weight'));
    return built;
  };
  const nearest = nearestAmongCandidates(loaded, building, args.text('weight'), whole);
  const few = loaded.index === undefined ? candidates?.index(loaded, args.text('weight')) : undefined;
  const subset = candidates && few && { ids: candidates.ids, nearest };
  const index = few ?? whole();
  if (args.has('explain')) for (const query of queries) printExplanation(index.explain(query, options));

  const mode = (['nearest', 'most-shared'] as const).find((flag) => args.has(flag)) ?? 'search';
  const measure = mode === 'most-shared' ? 'shared' : byEdits ? 'distance' : undefined;
  const pool = threads > 1 ? new SearchPool(index, threads, HEAVY_QUERY) : undefined;
  try {
    const answers = answer(
      { index, subset, records: loaded.records, pool, options, mode, atLeast, batch: file !== undefined },
      queries,
    );
    return (await output.print(answerView(index, loaded.records, measure, queries.length === 1), answers)) > 0
      ? FOUND
      : NOTHING_FOUND;
  } finally {
    await pool?.close();
  }
}

export const command: Command = {
  usage:
    'SOURCE... [QUERY...]\n\nA SOURCE is a list, a table, a saved index, or - for standard input. Put -- before a query that is the name of a file. With no bound, a query of up to 2 characters gets 0 edits, up to 5 gets 1, up to 11 gets 2, and a longer one 3.',
  takesWords: true,
  flags: {
    Matching: {
      ...BOUND_FLAGS,
      match: valueFlag(
        'whole (default), prefix, substring, words in any order, typeahead for unfinished words, or ranked: the best rows, as a search box gives',
      ),
      limit: valueFlag('The most matches per query (default: all; 10 with --nearest or ranked)', 'n'),
      nearest: switchFlag('The closest rows, however far away, or within a bound that is given'),
      'most-shared': switchFlag('The rows that share the most grams with the query'),
      'at-least': valueFlag('With --most-shared, the fewest rows to return'),
      where: listFlag('COLUMN=VALUE: only rows that have it; repeat it for more columns or other values'),
      weight: valueFlag('A column of numbers; among equal matches, the higher comes first'),
      ...INDEX_FLAGS,
    },
    Input: {
      queries: valueFlag('A list or table of queries, or - for standard input'),
      'query-column': listFlag('The column of that table to use'),
      ...INPUT_FLAGS,
    },
    Output: outputFlags(FORMATS),
    Engine: {
      explain: switchFlag('Tell on standard error how each query was answered'),
      algorithm: valueFlag(ALGORITHMS.join(', ')),
      filter: valueFlag("planned (default), or all-grams for the paper's method"),
      ...THREAD_FLAGS,
    },
  },
  examples: [
    ['names.txt "Arnold Schwarzeneger" -k 2', 'Every name within two edits'],
    ['products.csv "wireless head phones" --match ranked', 'The ten rows that account for most of the query'],
    ['cities.csv kopenh --match prefix --weight population -n 5', 'Type-ahead, the largest cities first'],
    ['names.gsi --queries typos.txt --nearest -n 1 -o fixed.csv', 'The best match for each line of a file'],
  ],
  run,
};
