/** Tells a text's format and hands it to that format's reader. The readers load only when they are needed. */
import { overLimit } from '../../support/checks.js';
import { MAX_TEXT_LENGTH } from '../../support/limits.js';
import type { ByteSource } from './bytes.js';
import { asBytes, byteOrderMarks, decodeText } from './decode.js';
import { prefixCells, readDelimited, readRuns } from './delimited.js';
import type { Sample } from './dialect.js';
import { entryFormatOf, isEntryFormat, structuredKind } from './entries/sniff.js';
import { withHeader } from './header.js';
import { declaredCharset, isHtmlPage, markupKind } from './html-sniff.js';
import { jsonFormat } from './json-sniff.js';
import { skipLines } from './lines.js';
import { peek } from './peek.js';
import { NO_DELIMITER, WHOLE_LINES } from './scanner.js';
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

async function sampled(texts: AsyncIterable<string>): Promise<{ sample: Sample; texts: AsyncIterable<string> }> {
  const { head, complete, all } = await peek(texts, SAMPLE_LENGTH);
  return { sample: sampleOf(head, complete), texts: all };
}

async function readListOrTable(
  whole: AsyncIterable<string>,
  named: 'list' | 'csv' | 'tsv' | undefined,
  reading: Reading,
): Promise<Contents & { format: InputFormat }> {
  const { skipLines: count = 0 } = reading.options;
  const below = count > 0 ? await skipLines(whole, count, reading) : { skipped: '', texts: whole };
  const { sample, texts } = await sampled(below.texts);
  const body = { texts, firstLine: count + 1, above: byteOrderMarks(reading) + below.skipped };
  const found = named === 'list' ? undefined : (await import('./dialect.js')).findDialect(sample, named, reading);
  const dialect = found ?? WHOLE_LINES;
  const { batches, after } = readDelimited(body, dialect, reading);
  const prefix: Contents['prefixCells'] = (lines, prefixOf) => prefixCells(lines, dialect, prefixOf);
  if (found === undefined) return { columns: [], batches, runs: readRuns(body, reading), after, format: 'list' };
  const delimiter = dialect.delimiter === NO_DELIMITER ? (named === 'tsv' ? '\t' : ',') : dialect.delimiter;
  const table = await withHeader(batches, reading, after);
  return { ...table, delimiter, prefixCells: prefix, format: delimiter === '\t' ? 'tsv' : 'csv' };
}

export async function readText(source: ByteSource, reading: Reading): Promise<Contents & { format: InputFormat }> {
  const { format, encoding } = reading.options;
  const named = format ?? formatByName(source.name);
  const start = source.head.toString().replace(/^\ufeff/, '');
  reading.holdsBytes =
    encoding === undefined &&
    /BEGIN:VCARD/i.test(start) &&
    !start.includes('\0') &&
    (format ?? entryFormatOf(source.name, start, named)) === 'vcard';
  const { sample, texts } = await sampled(
    reading.holdsBytes ? asBytes(source, reading) : decodeText(source, reading, declaredCharset(source)),
  );
  const entries = reading.holdsBytes
    ? 'vcard'
    : isEntryFormat(format)
      ? format
      : format === undefined
        ? entryFormatOf(source.name, sample.text, named)
        : undefined;
  if (entries !== undefined)
    return { ...(await (await import('./entries/read.js')).readEntries(texts, entries, reading)), format: entries };
  const json = jsonFormat(sample, named, reading.options.skipLines);
  if (json !== undefined) {
    const { readJson } = await import('./json.js');
    return readJson(texts, json, reading);
  }
  const markup = format === undefined ? markupKind(source.name, sample.text) : undefined;
  if (markup !== undefined) {
    const remedy =
      'Open it in a spreadsheet and save it as CSV or xlsx. Use --input-format list for its lines, or dedupe --chunks for its text.';
    throw reading.malformed(`this is ${markup}, not a list or a table.`, remedy);
  }
  const structured = named === undefined ? structuredKind(source.name, sample.text) : undefined;
  if (structured !== undefined) {
    const remedy = 'Export it as CSV, JSON, RIS, BibTeX or vCard. Use --input-format list for its lines.';
    throw reading.malformed(`this is ${structured}, whose records gramsieve cannot read.`, remedy);
  }
  return readListOrTable(texts, named as 'list' | 'csv' | 'tsv' | undefined, reading);
}

/** A whole input as one text, with LF line ends. Of an HTML page, that is the text that it shows. */
export async function readDocument(source: ByteSource, reading: Reading, limit = MAX_TEXT_LENGTH): Promise<string> {
  let text = '';
  for await (const piece of decodeText(source, reading, declaredCharset(source))) {
    text += piece;
    if (text.length > limit)
      throw overLimit(
        `The length of ${source.name}`,
        text.length,
        limit,
        limit > MAX_TEXT_LENGTH ? 'Split it.' : 'Split it, or use --chunks.',
      );
  }
  text = text.replace(/\r\n?/g, '\n');
  return isHtmlPage(source.name, text) ? (await import('./html.js')).pageText(text) : text;
}
