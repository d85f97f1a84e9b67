/** Answers the queries of `search`, with the helpful default for those that find nothing. */
import type { Records } from '../src/io/store/records.js';
import type { FuzzyIndex } from '../src/search/fuzzy-index.js';
import type { SearchOptions } from '../src/search/options.js';
import type { SearchPool } from '../src/search/pooled/pool.js';
import type { Match } from '../src/search/ranking.js';
import { isEditMetric } from '../src/text/metrics/names.js';
import { explainNothing, hintAtCloser, type Nearest, otherScript, quote, trySearch } from './hints.js';
import { counted, say } from './output/messages.js';
import { progressBar } from './output/progress.js';

export interface Answer {
  query: string;
  match: Match & { shared?: number };
  /** What found it, for the highlights. */
  options: SearchOptions;
}

export interface Asking {
  index: FuzzyIndex;
  records: Records;
  /** Set when `index` has only the rows that may match: their ids in the source, and the way to the others. */
  subset?: { ids: number[]; nearest: Nearest };
  /** Absent with one thread. */
  pool: SearchPool | undefined;
  options: SearchOptions;
  /** `atLeast` is for `most-shared`. */
  mode: 'search' | 'nearest' | 'most-shared';
  atLeast?: number;
  /** Whether the queries came from a file. They then go to the pool, and get one summary in place of a note each. */
  batch: boolean;
}

/** Queries answered before any of their results are printed. */
const QUERIES_AT_A_TIME = 8192;

async function findAll(
  { index, pool, mode, atLeast, batch }: Asking,
  queries: string[],
  options: SearchOptions,
): Promise<Match[][]> {
  if (mode === 'most-shared') {
    return queries.map((query) =>
      index.mostShared(query, { atLeast, algorithm: options.algorithm }).matches.slice(0, options.limit),
    );
  }
  if (pool !== undefined && batch)
    return mode === 'nearest' ? pool.nearestMany(queries, options) : pool.searchMany(queries, options);
  if (mode === 'nearest') return queries.map((query) => index.nearest(query, options));
  return Promise.all(queries.map((query) => (pool ?? index).search(query, options)));
}

export async function* answer(asking: Asking, queries: readonly string[]): AsyncGenerator<Answer[]> {
  const { options, mode, batch } = asking;
  const helpful =
    mode === 'search' && [options.maxEdits, options.minScore, options.match].every((value) => value === undefined);
  const wordOptions: SearchOptions | undefined =
    helpful && isEditMetric(options.metric ?? 'levenshtein') ? { ...options, match: 'words' } : undefined;
  const inSource = (match: Match): Match => (asking.subset ? { ...match, id: asking.subset.ids[match.id] } : match);
  const report = progressBar('Searching');
  let [foundByWords, unanswered] = [0, 0];
  for (let from = 0, size = 64; from < queries.length; from += size, size = Math.min(2 * size, QUERIES_AT_A_TIME)) {
    report({ done: from, total: queries.length });
    const some = queries.slice(from, from + size);
    const found = await findAll(asking, some, options);
    yield some.flatMap((query, i) => {
      if (found[i].length > 0 && helpful && !batch) hintAtCloser(asking.index, query, options, found[i]);
      if (found[i].length > 0) return found[i].map((match) => ({ query, match: inSource(match), options }));
      const matches = wordOptions === undefined ? [] : trySearch(asking.index, query, wordOptions);
      if (matches.length > 0) foundByWords++;
      else unanswered++;
      if (!batch && matches.length > 0)
        say(`No whole row matches ${quote(query)}, so these match it word by word (--match words).`);
      if (!batch && matches.length > 0) hintAtCloser(asking.index, query, options, matches);
      if (!batch && matches.length === 0 && mode === 'search') {
        const nearest = asking.subset?.nearest ?? asking.index.nearest.bind(asking.index);
        const script = otherScript(asking.index, asking.records, query);
        if (helpful || options.match !== undefined || script)
          explainNothing(asking.index, nearest, query, options, script);
      }
      return matches.map((match) => ({ query, match: inSource(match), options: wordOptions as SearchOptions }));
    });
  }
  report({ done: queries.length, total: queries.length });
  if (batch && foundByWords > 0)
    say(
      `${counted(foundByWords, 'query', 'queries')} matched no whole row, but did match word by word (--match words).`,
    );
  if (batch && unanswered > 0)
    say(
      `${counted(unanswered, 'query', 'queries')} matched nothing.${mode === 'nearest' || options.match === 'ranked' ? '' : ' --nearest gives every query an answer.'}`,
    );
}
