/** Reads the rows of one JSON document. An array streams, and only what surrounds it is held. */
import { MAX_TEXT_LENGTH } from '../../../support/limits.js';
import { isBlank, rowTooLong, withoutFileMarks } from '../lines.js';
import type { Contents } from '../types.js';
import { announce, choosePlace } from './choose.js';
import { type Feed, MEND_IT } from './feed.js';
import { arrayItems, type Item } from './items.js';
import { keysOf, pathOf, textOf } from './path.js';
import { firstItem, isArray, type Place } from './places.js';
import { excerptOf, spreadItems, spreadOf } from './spread.js';
import { BadSyntax, OPEN, type Span, skipSpace, valueEnd } from './syntax.js';
import { tableOf } from './table.js';

function endsAt(text: string, end: number): boolean {
  return isBlank(withoutFileMarks(text.slice(end).trim()));
}

/**
 * Checks the rest of a document whose array has been streamed. `outline` is its text so far with one item for all,
 * which is enough to find a second array that could have been the rows.
 */
async function finish(feed: Feed, outline: string, place: Place, count: number): Promise<void> {
  const { reading } = feed;
  await feed.holdAll();
  const text = outline + feed.text;
  try {
    const start = skipSpace(text, 0);
    const end = valueEnd(text, start);
    if (end === OPEN) throw reading.malformed(`the JSON is cut short after item ${count}.`, MEND_IT, { item: count });
    if (!endsAt(text, end)) throw new BadSyntax(text, skipSpace(text, end));
    const chosen = place.end === OPEN && place.keys.length > 0 ? choosePlace(text, { start, end }, reading) : place;
    if (chosen?.start !== place.start && reading.options.jsonPath === undefined) {
      const problem = `what follows "${pathOf(place.keys)}" leaves it unclear whether those are the rows.`;
      throw reading.ambiguous(problem, 'Name the rows with --json-path.');
    }
  } catch (error) {
    throw feed.explain(error, () => `after item ${count}`);
  }
  feed.pass(feed.take(feed.text.length));
}

function readArray(feed: Feed, place: Place): Promise<Contents> {
  const first = place.keys.length > 0 ? textOf(feed.text, firstItem(feed.text, place.start)) : '';
  const opening = feed.take(place.start + 1);
  feed.pass(opening);
  async function* items(): AsyncGenerator<Item[]> {
    let count = 0;
    for await (const batch of arrayItems(feed)) {
      count += batch.length;
      yield batch;
    }
    await finish(feed, opening + first, place, count);
  }
  return tableOf(items(), feed, { features: place.shape === 'features' });
}

async function readHeld(feed: Feed, place: Place): Promise<Contents> {
  const { text, reading } = feed;
  const skipped = feed.takePassed();
  let items: Iterable<Item[]>;
  let cut: NonNullable<Contents['excerpt']>;
  if (place.shape === 'record') {
    if (place.end - place.start > MAX_TEXT_LENGTH) throw rowTooLong(reading, feed.lineAt(place.start));
    items = [[{ value: textOf(text, place), line: 1, raw: '' }]];
    cut = (isKept) => (isKept(1) ? [text] : [text.slice(0, place.start), '{}', text.slice(place.end)]);
  } else {
    const spread = spreadOf(text, place, reading);
    items = spreadItems(text, spread, reading);
    cut = (isKept) => excerptOf(text, spread, isKept);
  }
  const table = await tableOf(items, feed, { spread: true });
  if (!reading.needs.raw) return table;
  // The caller never sees a blank row, so it is not theirs to drop.
  const isRow: boolean[] = [];
  async function* batches(): Contents['batches'] {
    for await (const rows of table.batches) {
      for (const { line } of rows) isRow[line] = true;
      yield rows;
    }
  }
  function* excerpt(isKept: (line: number) => boolean): Generator<string> {
    yield skipped;
    yield* cut((line) => !isRow[line] || isKept(line));
  }
  return { ...table, batches: batches(), excerpt };
}

/**
 * The array of a document that is still open, if it is safe to stream. Without a path, that is only once the document
 * is too long to be the first row of JSON Lines.
 */
function openArray({ text, reading }: Feed, root: Span): Place | undefined {
  const guessing = reading.options.jsonPath === undefined;
  if (guessing && text.length <= MAX_TEXT_LENGTH) return undefined;
  const place = choosePlace(text, root, reading);
  if (place === undefined || !isArray(place) || (firstItem(text, place.start)?.end ?? OPEN) === OPEN) return undefined;
  return !guessing || (place.end === OPEN && place.shape !== 'values') ? place : undefined;
}

/** Undefined if the input turns out to be JSON Lines. */
async function findRows(feed: Feed, start: number): Promise<Place | undefined> {
  const { reading } = feed;
  const { jsonPath } = reading.options;
  const atRoot = keysOf(jsonPath ?? '').length === 0;
  if (feed.text[start] === '[' && atRoot) return { start, end: OPEN, keys: [], shape: 'values', likely: true };
  const root = { start, end: valueEnd(feed.text, start) };
  while (root.end === OPEN) {
    if (feed.ended) throw reading.malformed(`the JSON is cut short on line ${feed.lineAt(feed.text.length)}.`, MEND_IT);
    const place = openArray(feed, root);
    if (place !== undefined) return place;
    await (feed.text.length > MAX_TEXT_LENGTH ? feed.growHeld() : feed.grow(MAX_TEXT_LENGTH));
    root.end = valueEnd(feed.text, start);
  }
  while (!feed.ended && endsAt(feed.text, root.end)) await feed.growHeld();
  if (!endsAt(feed.text, root.end)) {
    if (atRoot) return undefined;
    const problem = `--json-path is for one document, but more follows it on line ${feed.lineAt(skipSpace(feed.text, root.end))}.`;
    throw reading.malformed(problem, 'Leave it out to read JSON Lines.');
  }
  return choosePlace(feed.text, root, reading);
}

/** `start` is that of an array or an object. Undefined if the input is JSON Lines after all. */
export async function readJsonDocument(feed: Feed, start: number): Promise<Contents | undefined> {
  const place = await findRows(feed, start).catch((error) => {
    throw feed.explain(error, (at) => `on line ${feed.lineAt(at)}`);
  });
  if (place === undefined) return undefined;
  if (feed.text[start] === '{') announce(feed.text, place, feed.reading);
  if (isArray(place)) return readArray(feed, place);
  const isOneLine = place.shape === 'record' && place.start === start && !/[\r\n]/.test(textOf(feed.text, place));
  return isOneLine ? undefined : readHeld(feed, place);
}
