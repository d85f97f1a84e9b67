/** The command line's writers, for a program's own records. */
import {
  checkBoolean,
  checkChoice,
  checkOptions,
  checkStream,
  checkStrings,
  conflict,
  invalid,
} from '../../support/checks.js';
import { fileError } from '../formats/file-errors.js';
import { FormulaGuard } from '../formats/formulas.js';
import { typedRecord, typedValue } from '../formats/typed-json.js';
import { CELL_TYPES } from '../formats/types.js';
import type { View } from '../formats/view.js';
import { chooseFormat, readName } from './file-name.js';
import { OutputFile } from './output-file.js';
import { printAll, printerFor } from './printer.js';

const WRITTEN = ['csv', 'tsv', 'json', 'jsonl', 'xlsx', 'parquet'] as const;

/** Options of `writeRecords`. */
export interface WriteOptions {
  /** Default: what the file's name says, and otherwise `csv`. */
  format?: (typeof WRITTEN)[number];
  /** The properties to write, in order. Default: all, as they first appear. */
  columns?: Iterable<string>;
  /** Whether CSV and TSV put `'` before a cell that a spreadsheet could run. Default true. */
  escapeFormulas?: boolean;
}

/** A Node stream, as far as `writeRecords` needs it. */
export interface WritableTarget {
  write(piece: string | Uint8Array, done: (error?: Error | null) => void): unknown;
}

function typedCell(value: unknown): [text: string, type: string] {
  if (value === undefined) return ['', CELL_TYPES.absent];
  if (value === null) return ['', CELL_TYPES.null];
  if (value instanceof Date) return [value.toJSON()?.replace('T00:00:00.000Z', '') ?? '', CELL_TYPES.date];
  if (typeof value === 'object')
    return [
      JSON.stringify(value, (_, inner) => (typeof inner === 'bigint' ? String(inner) : inner)),
      CELL_TYPES.nested,
    ];
  if (typeof value === 'number' || typeof value === 'bigint') return [String(value), CELL_TYPES.number];
  return [String(value), typeof value === 'boolean' ? CELL_TYPES.boolean : CELL_TYPES.text];
}

function viewOf(names: string[]): View<object | string> {
  const typed = (row: object | string): [string, string][] => {
    const record: Record<string, unknown> = typeof row === 'string' ? { text: row } : { ...row };
    return names.map((name) => typedCell(Object.hasOwn(record, name) ? record[name] : undefined));
  };
  const part = (row: object | string, at: 0 | 1): string[] => typed(row).map((cell) => cell[at]);
  return {
    columns: names.map((name) => ({ name, own: false, verbatim: true })),
    cells: (row) => part(row, 0),
    types: (row) => part(row, 1),
    json: (row) =>
      typeof row === 'string'
        ? typedValue(row, CELL_TYPES.text)
        : typedRecord(names, part(row, 0), part(row, 1).join('')).text,
  };
}

/** Writes objects, or strings as the column `text`. A file appears only when it is complete; a stream is left open. */
export async function writeRecords(
  target: string | WritableTarget,
  records: Iterable<object | string> | AsyncIterable<object | string>,
  options: WriteOptions = {},
): Promise<void> {
  checkOptions(options, ['format', 'columns', 'escapeFormulas']);
  if (typeof target !== 'string' && typeof target?.write !== 'function')
    throw invalid('target', target, 'a path or a writable stream');
  checkStream('records', records, 'objects');
  const asked = options.format === undefined ? undefined : checkChoice('format', options.format, WRITTEN);
  const format = (typeof target === 'string' ? chooseFormat(target, asked, WRITTEN) : asked) ?? 'csv';
  const guard = checkBoolean('escapeFormulas', options.escapeFormulas ?? true) ? new FormulaGuard() : undefined;
  const [rows, found] = [[] as (object | string)[], new Set<string>()];
  for await (const row of records) {
    if (typeof row !== 'string' && (typeof row !== 'object' || row === null))
      throw invalid(`records[${rows.length}]`, row, 'an object or a string');
    for (const name of typeof row === 'string' ? ['text'] : Object.keys(row)) found.add(name);
    rows.push(row);
  }
  const names = options.columns === undefined ? [...found] : checkStrings('columns', options.columns);
  if (names.length === 0 && rows.length > 0)
    throw conflict('There is no column to write.', 'Give records that have properties.');
  const delimiter = typeof target === 'string' && readName(target).extension === 'psv' ? '|' : undefined;
  const pieces = printAll(await printerFor(viewOf(names), { format, delimiter, guard }), names.length, [rows]);
  const file = typeof target === 'string' ? new OutputFile(target) : undefined;
  try {
    for await (const piece of pieces) {
      for (const part of typeof piece === 'string' ? [piece] : piece) {
        if (typeof target === 'string') file?.write(part);
        else
          await new Promise<void>((resolve, reject) =>
            target.write(part, (error) => (error ? reject(fileError('write', 'the stream', error)) : resolve())),
          );
      }
    }
    file?.commit();
  } finally {
    file?.discard();
  }
}
