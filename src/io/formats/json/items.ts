/** Cuts the values of an array, or of JSON Lines, out of a stream. */
import { MAX_TEXT_LENGTH } from '../../../support/limits.js';
import { isBlank, rowTooLong, withoutFileMarks } from '../lines.js';
import { type Feed, MEND_IT } from './feed.js';
import { BadSyntax, OPEN, pastMark, skipSpace, valueEnd } from './syntax.js';

/** UTF-16 units of input in one batch of rows. */
export const BATCH_LENGTH = 2 ** 16;

export interface Item {
  /** One valid JSON value, or nothing for a blank line. */
  value: string;
  line: number;
  /** The value with its comma or its line end. */
  raw: string;
}

export type Items = Iterable<Item[]> | AsyncIterable<Item[]>;

/** From just after an array's opening bracket, to just before the white space and the bracket that close it. */
export async function* arrayItems(feed: Feed): AsyncGenerator<Item[]> {
  const { reading } = feed;
  let count = 0;
  try {
    for (let closed = false; !closed; ) {
      const { text } = feed;
      const items: Item[] = [];
      let at = 0;
      while (at < BATCH_LENGTH) {
        const next = skipSpace(text, at);
        closed = text[next] === ']';
        if (closed) break;
        const start = count === 0 ? next : pastMark(text, next);
        const end = valueEnd(text, start);
        if (end === OPEN) break;
        if (end - start > MAX_TEXT_LENGTH) throw rowTooLong(reading, count + 1);
        items.push({ value: text.slice(start, end), line: ++count, raw: text.slice(at, end) });
        at = end;
      }
      feed.take(at);
      yield items;
      if (closed || at >= BATCH_LENGTH) continue;
      if (feed.ended) throw reading.malformed(`the JSON is cut short after item ${count}.`, MEND_IT, { item: count });
      await feed.growRow(count + 1);
    }
  } catch (error) {
    throw feed.explain(error, () => `after item ${count}`);
  }
}

function valueOfLine(raw: string, feed: Feed): string {
  const { reading, lines: line } = feed;
  const content = withoutFileMarks(raw.replace(/\r?\n$|\r$/, ''));
  if (content.length > MAX_TEXT_LENGTH) throw rowTooLong(reading, line);
  if (isBlank(content)) return '';
  const text = `${content}\n`;
  let cause = 'it does not hold exactly one value';
  try {
    const start = skipSpace(text, 0);
    const end = valueEnd(text, start);
    if (end !== OPEN && skipSpace(text, end) === text.length) return text.slice(start, end);
  } catch (error) {
    if (!(error instanceof BadSyntax)) throw feed.explain(error, () => `on line ${line}`);
    cause = error.message;
  }
  const remedy = 'Give one value a line, or one array of records, or set --input-format or --skip-lines.';
  throw reading.malformed(`line ${line} is not valid JSON Lines: ${cause}.`, remedy, { line });
}

export async function* lineItems(feed: Feed): AsyncGenerator<Item[]> {
  while (!feed.ended || feed.text !== '') {
    const items: Item[] = [];
    let length = 0;
    while (length < BATCH_LENGTH) {
      const raw = feed.takeLine();
      if (raw === undefined) break;
      items.push({ value: valueOfLine(raw, feed), line: feed.lines, raw });
      length += raw.length;
    }
    yield items;
    if (length < BATCH_LENGTH && !feed.ended) await feed.growRow(feed.lines + 1);
  }
}
