/** What an output's name says about the file. */
import { basename } from 'node:path';
import { conflict } from '../../support/checks.js';

export const FORMATS = ['table', 'tsv', 'csv', 'json', 'jsonl', 'xlsx', 'parquet'] as const;
export const REPORT_FORMATS = [...FORMATS, 'html'] as const;
/** `list` is only for writing a list back. */
export type Format = (typeof REPORT_FORMATS)[number] | 'list';

const ALIASES = new Map<string, Format>([
  ['tab', 'tsv'],
  ['psv', 'csv'],
  ['ndjson', 'jsonl'],
  ['geojson', 'json'],
  ['htm', 'html'],
  ['pq', 'parquet'],
]);
/** Any other extension names no format, and gets the default. */
const NOT_WRITTEN =
  /^(xls[bm]?|xlt[xm]?|f?ods|numbers|docx?|odt|rtf|pdf|xml|ya?ml|sql|sqlite3?|arrow|feather|avro|orc|gs[im]|zip|tar|tgz|bz2|xz|zst|7z|rar)$/;

export interface NamedFile {
  extension: string;
  gzip: boolean;
  format: Format | undefined;
}

export function isBinary(format: string | undefined): format is 'xlsx' | 'parquet' {
  return format === 'xlsx' || format === 'parquet';
}

export function readName(path: string): NamedFile {
  const [, extension = '', gz] = /(?:\.(?!gz$)([^.]*))?(\.gz)?$/.exec(basename(path).toLowerCase()) as RegExpExecArray;
  const format = ALIASES.get(extension) ?? REPORT_FORMATS.find((known) => known === extension);
  return { extension, gzip: gz !== undefined, format };
}

/** The format to write, if the flag or the name says one. Between two text formats, the flag decides. */
export function chooseFormat(path: string, flag: Format | undefined, formats: readonly Format[]): Format | undefined {
  const { extension, gzip, format } = readName(path);
  const offered = `Name it ${formats.flatMap((known) => (known === 'table' ? [] : [`.${known}`])).join(', ')}.`;
  if (NOT_WRITTEN.test(extension) || (flag === undefined && format !== undefined && !formats.includes(format))) {
    throw conflict(`These results cannot be written as .${extension}.`, offered);
  }
  if (flag !== undefined && format !== undefined && flag !== format && (isBinary(flag) || isBinary(format))) {
    throw conflict(`${path} is named as ${format}, but --format asks for ${flag}.`, 'Make the two agree.');
  }
  if (gzip && isBinary(flag ?? format)) throw conflict(`${flag ?? format} is compressed already.`, 'Leave out .gz.');
  return flag ?? format;
}
