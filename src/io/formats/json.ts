/** Hands JSON to the reader of one document, or to that of JSON Lines. */
import { readJsonDocument } from './json/document.js';
import { Feed } from './json/feed.js';
import { lineItems } from './json/items.js';
import { skipSpace } from './json/syntax.js';
import { tableOf } from './json/table.js';
import type { Contents, Reading } from './types.js';

type JsonFormat = 'json' | 'jsonl';

/**
 * @param texts The whole input, with the lines that `skipLines` passes over.
 * @param format What its start suggests. A document can turn out to be the first of many lines.
 */
export async function readJson(
  texts: AsyncIterable<string>,
  format: JsonFormat,
  reading: Reading,
): Promise<Contents & { format: JsonFormat }> {
  const feed = new Feed(texts, reading);
  await feed.skipLines(reading.options.skipLines ?? 0);
  if (format === 'json' || reading.options.jsonPath !== undefined) {
    while (!feed.ended && skipSpace(feed.text, 0) === feed.text.length) await feed.growHeld();
    const start = skipSpace(feed.text, 0);
    const isDocument = feed.text[start] === '{' || feed.text[start] === '[';
    const contents = isDocument ? await readJsonDocument(feed, start) : undefined;
    if (contents !== undefined) return { ...contents, format: 'json' };
  }
  return { ...(await tableOf(lineItems(feed), feed)), format: 'jsonl' };
}
