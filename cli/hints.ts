/** What `search` says on standard error when it was given no bound or mode, and a better row may have been missed. */
import type { Records } from '../src/io/store/records.js';
import { collectionOf, type FuzzyIndex } from '../src/search/fuzzy-index.js';
import type { SearchOptions } from '../src/search/options.js';
import type { Match } from '../src/search/ranking.js';
import { GramsieveError } from '../src/support/errors.js';
import { isEditMetric, type MatchMode } from '../src/text/metrics/names.js';
import { counted, say } from './output/messages.js';

const SHOWN_CHARACTERS = 80;
/** The nearest row to a longer query would take more time than its search did. */
const LONGEST_HINTED = 1000;
const SAMPLED_ROWS = 200;
const SCRIPTS = ['Cyrl', 'Grek', 'Arab', 'Hebr', 'Hira}\\p{sc=Kana', 'Hang', 'Latn'].map(
  (name) => new RegExp(`[\\p{sc=${name}}]`, 'u'),
);
const HOW: Partial<Record<MatchMode, string>> = {
  words: 'word by word',
  prefix: 'at its start',
  substring: 'in a part',
};

export function quote(text: string): string {
  return `"${text.length > SHOWN_CHARACTERS ? `${text.slice(0, SHOWN_CHARACTERS)}…` : text}"`;
}

/** A query too long to match by words simply finds nothing that way. */
export function trySearch(index: FuzzyIndex, query: string, options: SearchOptions): Match[] {
  try {
    return index.search(query, options);
  } catch (error) {
    if (error instanceof GramsieveError && error.code === 'LIMIT_EXCEEDED') return [];
    throw error;
  }
}

/** A sentence about the closest row in any other mode, if there is one within the options' bound that was not printed. */
function inOtherMode(index: FuzzyIndex, query: string, options: SearchOptions, printed: Match[]): string | undefined {
  const texts = new Set(printed.map(({ text }) => text));
  const [closest] = (Object.keys(HOW) as MatchMode[])
    .flatMap((match) =>
      trySearch(index, query, { ...options, match, limit: printed.length + 1 })
        .filter(({ text, score }) => score > 0 && !texts.has(text))
        .map(({ text, alias = text, distance = 0 }) => ({ match, text: alias, distance })),
    )
    .sort((a, b) => a.distance - b.distance);
  if (closest === undefined || query.trim() === '') return undefined;
  const edits = closest.distance === 0 ? '' : `, with ${counted(closest.distance, 'edit')}`;
  return `${quote(closest.text)} matches ${HOW[closest.match]}${edits} (--match ${closest.match}).`;
}

export function hintAtCloser(index: FuzzyIndex, query: string, options: SearchOptions, printed: Match[]): void {
  const { distance = 0 } = printed[0];
  const other = distance > 0 && inOtherMode(index, query, { ...options, maxEdits: distance - 1 }, printed);
  if (other) say(`There is a closer row for ${quote(query)}: ${other}`);
}

/** Finds the nearest rows of a whole source. */
export type Nearest = FuzzyIndex['nearest'];

/** A sentence that offers `--transliterate`, if the query is in a script that a sample of the rows lacks. */
export function otherScript(index: FuzzyIndex, records: Records, query: string): string | undefined {
  if (collectionOf(index).settings.transliterate) return undefined;
  const { count } = records.rows;
  const sample = Array.from({ length: Math.min(count, SAMPLED_ROWS) }, (_, at) =>
    records.text(count > SAMPLED_ROWS ? Math.floor((at * count) / SAMPLED_ROWS) : at).slice(0, SHOWN_CHARACTERS),
  );
  const own = SCRIPTS.find((script) => script.test(query));
  const differs =
    own !== undefined && sample.some((text) => !own.test(text) && SCRIPTS.some((script) => script.test(text)));
  return differs ? 'There are rows in another script than the query: try --transliterate.' : undefined;
}

/** `index` may have only the rows near the query. */
export function explainNothing(
  index: FuzzyIndex,
  nearest: Nearest,
  query: string,
  options: SearchOptions,
  script?: string,
): void {
  const { metric = 'levenshtein', within, exactNumbers } = options;
  const nearestRow = (): string => {
    const [row] = query.length <= LONGEST_HINTED ? nearest(query, { limit: 1, metric, within, exactNumbers }) : [];
    if (row === undefined || row.score === 0) return '';
    const how = row.distance === undefined ? `score ${row.score.toFixed(2)}` : `${counted(row.distance, 'edit')} away`;
    return `The nearest row is ${quote(row.alias ?? row.text)}, ${how}.`;
  };
  const part = isEditMetric(metric) ? inOtherMode(index, query, options, []) : undefined;
  const hint = part === undefined ? nearestRow() : `But ${part}`;
  say([`Nothing matches ${quote(query)}.`, hint, script].filter(Boolean).join(' '));
}
