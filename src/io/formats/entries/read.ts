/** Cards and references to rows. Each keeps the text that it came as. */

import { isUtf8 } from 'node:buffer';
import iconv from 'iconv-lite';
import { overLimit } from '../../../support/checks.js';
import { MAX_ENTRY_COLUMNS, MAX_TEXT_LENGTH } from '../../../support/limits.js';
import { chooseCodePage } from '../code-page.js';
import { plainName } from '../columns.js';
import { byteOrderMarks } from '../decode.js';
import { countLineBreaks, LINE_BREAK, rowTooLong } from '../lines.js';
import { peek } from '../peek.js';
import type { Contents, Reading, Row } from '../types.js';
import { bibtexGrammar } from './bibtex.js';
import { type Card, type Field, type Grammar, matchFrom, REPEATED } from './grammar.js';
import { NBIB } from './nbib.js';
import { RIS } from './ris.js';
import type { EntryFormat } from './sniff.js';
import { vcardGrammar } from './vcard.js';
import { propertiesOf } from './vcard-lines.js';
import { WOS } from './wos.js';

/** The columns of so many entries are known when the reader opens. Others are added as they come. */
const ENTRIES_AHEAD = 1000;
const WHITE_SPACE = /[ \t\r\n]*/y;

class EntryReader {
  readonly columns: string[] = [];
  readonly fields: string[] = [];
  /** Under `Needs.raw`: the text since the last row. */
  between: string;
  /** What has not been cut yet, and the line on which it starts. */
  rest = '';
  line = 1;
  private readonly places = new Map<string, number>();

  constructor(
    private readonly grammar: Grammar,
    private readonly reading: Reading,
  ) {
    this.between = byteOrderMarks(reading);
  }

  read(isLast: boolean): Row[] {
    const { grammar, reading, rest: text } = this;
    const rows: Row[] = [];
    let at = 0;
    const pass = (to: number): string => {
      const passed = text.slice(at, to);
      this.line += countLineBreaks(passed);
      at = to;
      return reading.needs.raw ? passed : '';
    };
    for (;;) {
      const start = grammar.startOf(text, at);
      const stray = (start >= 0 || isLast ? text.slice(at, start < 0 ? undefined : start) : '').search(grammar.stray);
      if (stray >= 0)
        throw this.broken(this.line + countLineBreaks(text.slice(at, at + stray)), 'ends an entry that has no start');
      if (start < 0) break;
      this.between += pass(start);
      const end = grammar.endOf(text, start, isLast);
      if (end < 0 && isLast) throw this.broken(this.line, 'starts an entry that has no end');
      if (end < 0) break;
      // An entry takes the blank lines after it along, but not the indent of the next.
      const blanks = matchFrom(WHITE_SPACE, text, end)?.[0] ?? '';
      if (end + blanks.length === text.length && !isLast) break;
      const next = end + (Math.max(blanks.lastIndexOf('\n'), blanks.lastIndexOf('\r')) + 1 || blanks.length);
      if (end - start > MAX_TEXT_LENGTH) throw rowTooLong(reading, this.line);
      const { line } = this;
      const fields = grammar.fieldsOf(text.slice(start, end), (problem) =>
        this.broken(line, `starts an entry ${problem}`),
      );
      if (fields === undefined) {
        this.between += pass(next);
        continue;
      }
      const raw = pass(next);
      rows.push({ cells: this.cellsOf(fields), line, ...(reading.needs.raw && { before: this.between, raw }) });
      this.between = '';
    }
    if (isLast) this.between += pass(text.length);
    this.rest = text.slice(at);
    return rows;
  }

  private cellsOf(fields: readonly Field[]): string[] {
    const values: Set<string>[] = [];
    for (const field of fields) {
      const value = field.value.trim();
      if (value === '') continue;
      const place = this.places.get(field.column) ?? this.addColumn(field);
      values[place] = (values[place] ?? new Set()).add(value);
    }
    return Array.from(values, (own) => [...(own ?? [])].join(REPEATED));
  }

  /** A column that is asked for by its tag, such as TI, is called so. */
  private addColumn({ column, tag }: Field): number {
    const { columns, reading } = this;
    if (columns.length === MAX_ENTRY_COLUMNS)
      throw overLimit(
        `${reading.name}: the number of different fields`,
        columns.length + 1,
        MAX_ENTRY_COLUMNS,
        'Check that it is not damaged.',
      );
    const asked = reading.options.columns?.map(plainName) ?? [];
    const byTag =
      tag !== '' &&
      asked.includes(tag.toLowerCase()) &&
      !asked.includes(column) &&
      !columns.includes(tag) &&
      !this.grammar.columns.includes(tag.toLowerCase());
    this.places.set(column, this.fields.push(column) - 1);
    return columns.push(byTag ? tag : column) - 1;
  }

  private broken(line: number, problem: string): Error {
    const remedy = 'Mend it, or export the file again. Use --input-format list for its lines.';
    return this.reading.malformed(`line ${line} ${problem}.`, remedy, { line });
  }
}

/** For cards that are held as bytes: by the lines nearby that are not UTF-8 and name no encoding. */
function guessCodePage(value: Buffer, nearby: string, reading: Reading): string {
  const lines = nearby.split(LINE_BREAK).filter((line) => !/CHARSET=/i.test(line));
  const others = lines.map((line) => Buffer.from(`${line}\n`, 'latin1')).filter((bytes) => !isUtf8(bytes));
  reading.legacyEncoding = true;
  return chooseCodePage(Buffer.concat([...others, value]), undefined, reading);
}

export async function readEntries(
  texts: AsyncIterable<string>,
  format: EntryFormat,
  reading: Reading,
): Promise<Contents> {
  const fallback = (bytes: Buffer): string => {
    reading.encoding ??= guessCodePage(bytes, reader.rest, reading);
    return iconv.decode(bytes, reading.encoding);
  };
  const cardOf = (text: string): Card => ({
    text,
    properties: propertiesOf(text, reading.holdsBytes ? fallback : undefined),
  });
  const grammars = {
    vcard: vcardGrammar((text) => cardOf(text).properties),
    bibtex: bibtexGrammar(),
    ris: RIS,
    nbib: NBIB,
    wos: WOS,
  };
  const reader: EntryReader = new EntryReader(grammars[format], reading);
  async function* batches(): AsyncGenerator<Row[]> {
    let tried = 0;
    for await (const text of texts) {
      reader.rest += text;
      // An open entry is tried again only when the text has doubled, which keeps the work linear.
      if (reader.rest.length < 2 * tried && reader.rest.length <= MAX_TEXT_LENGTH) continue;
      yield reader.read(false);
      tried = reader.rest.length;
      if (tried > MAX_TEXT_LENGTH) throw rowTooLong(reading, reader.line);
    }
    yield reader.read(true);
  }
  const { all } = await peek(batches(), ENTRIES_AHEAD);
  async function* padded(): AsyncGenerator<Row[]> {
    for await (const rows of all) {
      for (const { cells } of rows) while (cells.length < reader.columns.length) cells.push('');
      yield rows;
    }
  }
  const { columns, fields } = reader;
  return { columns, fields, batches: padded(), after: () => reader.between, ...(format === 'vcard' && { cardOf }) };
}
