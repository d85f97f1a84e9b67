/** Tells a text's format and hands it to that format's reader. The readers load only when they are needed. */
import { overLimit } from '../checks.js';
import { MAX_TEXT_LENGTH } from '../limits.js';
import type { ByteSource } from './bytes.js';
import { decodeText } from './decode.js';
import type { Sample } from './dialect.js';
import { withHeader } from './header.js';
import { jsonFormat } from './json-sniff.js';
import { readLines } from './lines.js';
import { peek } from './peek.js';
import type { Contents, InputFormat, Reading } from './types.js';

const SAMPLE_LENGTH = 2 ** 16;
const EXTENSIONS: Record<string, InputFormat> = {
  csv: 'csv',
  psv: 'csv',
  tsv: 'tsv',
  tab: 'tsv',
  json: 'json',
  jsonl: 'jsonl',
  ndjson: 'jsonl',
};

export function formatByName(path: string): InputFormat | undefined {
  const extension = /\.(\w+)(\.gz)?$/i.exec(path.replace(/\.gz$/i, ''))?.[1].toLowerCase() ?? '';
  return Object.hasOwn(EXTENSIONS, extension) ? EXTENSIONS[extension] : undefined;
}

function sampleOf(head: string[], complete: boolean): Sample {
  const text = head.join('');
  if (complete && text.length <= SAMPLE_LENGTH) return { text, complete };
  const start = text.slice(0, SAMPLE_LENGTH);
  return {
    text: start.slice(0, Math.max(start.lastIndexOf('\n'), start.lastIndexOf('\r')) + 1) || start,
    complete: false,
  };
}

export async function readText(source: ByteSource, reading: Reading): Promise<Contents & { format: InputFormat }> {
  const { format } = reading.options;
  const { head, complete, all } = await peek(decodeText(source, reading), SAMPLE_LENGTH);
  const sample = sampleOf(head, complete);
  const named = format ?? formatByName(source.name);
  const json = jsonFormat(sample, named);
  if (json !== undefined) {
    const { readJson } = await import('./json.js');
    return { ...(await readJson(all, json, reading)), format: json };
  }
  if (format !== 'list') {
    const [{ findDialect, NO_DELIMITER }, { readDelimited }] = await Promise.all([
      import('./dialect.js'),
      import('./delimited.js'),
    ]);
    const dialect = findDialect(sample, named as 'csv' | 'tsv' | undefined, reading);
    if (dialect !== undefined) {
      const delimiter = dialect.delimiter === NO_DELIMITER ? (named === 'tsv' ? '\t' : ',') : dialect.delimiter;
      const table = await withHeader(readDelimited(all, dialect, reading), reading);
      return { ...table, delimiter, format: delimiter === '\t' ? 'tsv' : 'csv' };
    }
  }
  return { columns: [], batches: readLines(all, reading), format: 'list' };
}

/** A whole input as one text, with LF line ends. */
export async function readDocument(source: ByteSource, reading: Reading, limit = MAX_TEXT_LENGTH): Promise<string> {
  let text = '';
  for await (const piece of decodeText(source, reading)) {
    text += piece;
    if (text.length > limit)
      throw overLimit(`The length of ${source.name}`, text.length, limit, 'Split it, or use --chunks.');
  }
  return text.replace(/\r\n?/g, '\n');
}
