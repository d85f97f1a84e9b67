/** Flags that several commands share. */
import { INPUT_FORMATS, type SourceOptions } from '../src/io/formats/types.js';
import type { BuildOptions } from '../src/search/fuzzy-index.js';
import type { SearchOptions } from '../src/search/options.js';
import { MAX_Q } from '../src/support/limits.js';
import { METRICS } from '../src/text/metrics/names.js';
import { NORMALIZE_MODES } from '../src/text/normalize.js';
import { type Arguments, type FlagGroup, listFlag, switchFlag, valueFlag } from './command.js';

export const READING_FLAGS: FlagGroup = {
  'input-format': valueFlag(`${INPUT_FORMATS.join(', ')} (default: worked out from the file)`),
  encoding: valueFlag('Such as windows-1251 or shift_jis (default: UTF-8, UTF-16 or Windows-1252)'),
  delimiter: valueFlag("A table's separator, such as ; or tab"),
  header: switchFlag('The first row names the columns; with --no-header they are 1, 2, ...'),
  quotes: switchFlag('With --no-quotes, quotes in a table are ordinary characters'),
  'skip-lines': valueFlag('Lines, or rows of a sheet, to pass over before the header'),
  sheet: valueFlag('The sheet of a workbook, by name or number'),
  'json-path': valueFlag('Where the rows are in a JSON document, such as data or result.items'),
};

export const INPUT_FLAGS: FlagGroup = {
  column: listFlag('The column to compare, by name or number; repeat it to join several', 'c'),
  ...READING_FLAGS,
};

export const INDEX_FLAGS: FlagGroup = {
  normalize: valueFlag(
    'fold (default: ignore case, accents and spacing), compact (and punctuation), sound, case or none',
  ),
  replace: listFlag('Words to replace or drop: company, address, or a table of two columns; repeat it for more'),
  transliterate: switchFlag('Compare other scripts in Latin letters, and ö, oe and o as one letter'),
  split: listFlag("'COLUMN=;': that column holds several names. Each is matched by itself, and the best counts"),
  q: valueFlag('The gram length (default 3)'),
};

export const BOUND_FLAGS: FlagGroup = {
  'max-edits': valueFlag('The most edits that a match may have', 'k'),
  'min-score': valueFlag('The lowest score that a match may have, from 0 to 1'),
  metric: valueFlag(`${METRICS.join(', ')} (default levenshtein)`),
  'exact-numbers': switchFlag('The numbers in a match must be the same'),
};

export const THREAD_FLAGS: FlagGroup = { threads: valueFlag('Worker threads (default: one per core)') };

export function outputFlags(formats: readonly string[]): FlagGroup {
  return {
    format: valueFlag(`${formats.join(', ')} (default: table on a terminal, else tsv)`),
    output: valueFlag('Write to this file, in the format that its name says; .gz compresses it', 'o'),
    typed: switchFlag('In JSON output, give JSON, workbook and Parquet values as they were typed'),
    bom: switchFlag(
      'Start CSV or TSV with a byte-order mark, which Excel needs for accents (default: for a file, if the input was in a code page)',
    ),
    'escape-formulas': switchFlag("With --no-escape-formulas, CSV and TSV cells such as =A1 get no ' in front"),
  };
}

export function readingOptions(args: Arguments): SourceOptions {
  return {
    format: args.choice('input-format', INPUT_FORMATS),
    encoding: args.text('encoding'),
    delimiter: args.text('delimiter')?.replace(/^(tab|\\t)$/, '\t'),
    header: args.switch('header'),
    quotes: args.switch('quotes'),
    sheet: args.text('sheet'),
    skipLines: args.integer('skip-lines', 0),
    jsonPath: args.text('json-path'),
  };
}

export type IndexOptions = Omit<BuildOptions, 'weights'>;

export async function indexOptions(args: Arguments): Promise<IndexOptions> {
  return {
    q: args.integer('q', 1, MAX_Q),
    normalize: args.choice('normalize', NORMALIZE_MODES),
    transliterate: args.switch('transliterate'),
    replace: args.has('replace')
      ? await (await import('./input/replace-lists.js')).readReplaceLists(args.list('replace'))
      : undefined,
  };
}

export function boundOptions(
  args: Arguments,
): Pick<SearchOptions, 'maxEdits' | 'minScore' | 'metric' | 'exactNumbers'> {
  args.excludes('max-edits', 'min-score');
  return {
    maxEdits: args.integer('max-edits', 0),
    minScore: args.fraction('min-score'),
    metric: args.choice('metric', METRICS),
    exactNumbers: args.switch('exact-numbers'),
  };
}
