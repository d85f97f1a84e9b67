/** Flags that several commands share. */

import { INPUT_FORMATS, type SourceOptions } from '../src/formats/types.js';
import { MAX_Q } from '../src/limits.js';
import { METRICS, type Metric } from '../src/metrics/names.js';
import { NORMALIZE_MODES, type NormalizeMode } from '../src/text/normalize.js';
import { type Arguments, type Flag, type FlagGroup, usageError } from './command.js';

export function valueFlag(describe: string, alias?: string): Flag {
  return { kind: 'value', describe, alias };
}

export function listFlag(describe: string, alias?: string): Flag {
  return { kind: 'list', describe, alias };
}

export function switchFlag(describe: string): Flag {
  return { kind: 'switch', describe };
}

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
  normalize: valueFlag('fold (default: ignore case, accents and spacing), case or none'),
  q: valueFlag('The gram length (default 3)'),
};

export const BOUND_FLAGS: FlagGroup = {
  'max-edits': valueFlag('The most edits that a match may have', 'k'),
  'min-score': valueFlag('The lowest score that a match may have, from 0 to 1'),
  metric: valueFlag(`${METRICS.join(', ')} (default levenshtein)`),
};

export const THREAD_FLAGS: FlagGroup = { threads: valueFlag('Worker threads (default: one per core)') };

export function outputFlags(formats: readonly string[]): FlagGroup {
  return {
    format: valueFlag(`${formats.join(', ')} (default: table on a terminal, else tsv)`),
    output: valueFlag('Write to this file, in the format that its name says; .gz compresses it', 'o'),
    typed: switchFlag('In JSON output, give JSON, workbook and Parquet values as they were typed'),
    bom: switchFlag('Start CSV or TSV with a byte-order mark, which Excel needs for accents'),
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

export function indexOptions(args: Arguments): { q?: number; normalize?: NormalizeMode } {
  return { q: args.integer('q', 1, MAX_Q), normalize: args.choice('normalize', NORMALIZE_MODES) };
}

export function boundOptions(args: Arguments): { maxEdits?: number; minScore?: number; metric?: Metric } {
  args.excludes('max-edits', 'min-score');
  return {
    maxEdits: args.integer('max-edits', 0),
    minScore: args.fraction('min-score'),
    metric: args.choice('metric', METRICS),
  };
}

/** The positional arguments, which must number from `least` to `most`. */
export function expectPaths(args: Arguments, least: number, most: number, what: string): string[] {
  const { positionals } = args;
  if (positionals.length < least || positionals.length > most) {
    throw usageError(
      `Expected ${what}, but got ${positionals.length === 0 ? 'none' : positionals.join(', ')}.`,
      'See --help.',
    );
  }
  if (positionals.filter((path) => path === '-').length > 1)
    throw usageError('Standard input can be read only once.', 'Give - once.');
  return positionals;
}
