/** Scans texts of any length in bounded memory: they are cut into windows, which overlap by more than the longest span. */
import { editsOfName } from '../../filter/part-table.js';
import type { Collection } from '../../indexer/collection.js';
import { checkString, overLimit } from '../../support/checks.js';
import { MAX_TEXT_LENGTH } from '../../support/limits.js';
import { WORDS } from '../../text/normalize.js';
import { share } from '../../verify/pool/shared-index.js';
import type { Workers } from '../../verify/pool/workers.js';
import { type ScanRequest, type WeighedFind, withoutOverlaps } from '../finds.js';
import { scanText } from '../scan.js';
import { scanJob } from './tasks.js';

/** A text, whole or in pieces, such as a stream with an encoding. */
export type ScannedText = string | AsyncIterable<string>;

/** About twenty milliseconds of work. */
const WINDOW_LENGTH = 2 ** 18;
/** Words of context on either side of a window, for the phrases of `replace`, and to show a find in its line. */
const MARGIN_WORDS = 64;

export interface Window {
  /** The position of its text among those given. */
  source: number;
  text: string;
  /** Where it starts in that text. */
  offset: number;
  /** The finds that start in this part of it are its own. */
  from: number;
  to: number;
  isLast: boolean;
}

export interface PlacedFind extends WeighedFind {
  window: Window;
}

/** The start of the word that is so many from the end, or 0. */
function wordsBack(text: string, end: number, words: number): number {
  for (let reach = 16 * words; ; reach *= 4) {
    const from = Math.max(0, end - reach);
    const starts = Array.from(text.slice(from, end).matchAll(WORDS()), ({ index }) => from + index);
    if (starts.length > words) return starts[starts.length - words];
    if (from === 0) return 0;
  }
}

async function* windowsOf(
  source: number,
  pieces: ScannedText,
  spanWords: number,
  length: number,
): AsyncGenerator<Window> {
  let [text, offset, from, wanted] = ['', 0, 0, length];
  for await (const piece of typeof pieces === 'string' ? [pieces] : pieces) {
    checkString('A piece of the text', piece);
    for (let at = 0; at < piece.length; at += length) {
      text += piece.slice(at, at + length);
      if (text.length < wanted) continue;
      const to = wordsBack(text, text.length, spanWords + MARGIN_WORDS);
      if (to > from) {
        yield { source, text, offset, from, to, isLast: false };
        const kept = wordsBack(text, to, MARGIN_WORDS);
        [text, offset, from] = [text.slice(kept), offset + kept, to - kept];
      } else if (text.length > MAX_TEXT_LENGTH) {
        throw overLimit(
          'The length of a stretch with hardly a word break',
          text.length,
          MAX_TEXT_LENGTH,
          'Check that it is text.',
        );
      }
      wanted = text.length + Math.max(length, text.length);
    }
  }
  yield { source, text, offset, from, to: text.length, isLast: true };
}

/** Short texts go to a thread together. */
async function* batchesOf(
  texts: Iterable<ScannedText> | AsyncIterable<ScannedText>,
  spanWords: number,
  length: number,
): AsyncGenerator<Window[]> {
  let [batch, units, source]: [Window[], number, number] = [[], 0, 0];
  for await (const text of texts) {
    if (typeof text !== 'string' && !(Symbol.asyncIterator in Object(text))) checkString('A text', text);
    for await (const window of windowsOf(source++, text, spanWords, length)) {
      batch.push(window);
      units += window.text.length + MARGIN_WORDS;
      if (units < length) continue;
      yield batch;
      [batch, units] = [[], 0];
    }
  }
  yield batch;
}

/** The finds in order, some at a time. `snapshot` must not change meanwhile. */
export async function* scanWindows(
  snapshot: Collection,
  texts: Iterable<ScannedText> | AsyncIterable<ScannedText>,
  request: ScanRequest,
  workers: Workers,
  { length = WINDOW_LENGTH, onWindow }: { length?: number; onWindow?: (window: Window) => void } = {},
): AsyncGenerator<PlacedFind[]> {
  // Each word of a span is at least one of its characters.
  const longest = Math.max(0, ...snapshot.segments().map(({ rows }) => rows.lengths.at(-1) ?? 0));
  const spanWords = longest + editsOfName(request, longest);
  const running: [Window[], Promise<WeighedFind[][]>][] = [];
  let held: PlacedFind[] = [];

  /** Finds are held back while they are part of a chain of overlaps that the next window may add to. */
  function settle(window: Window, finds: WeighedFind[]): PlacedFind[] {
    const { offset, from, to, isLast } = window;
    onWindow?.(window);
    for (const find of finds)
      if (find.start >= from && find.start < to)
        held.push({ ...find, start: offset + find.start, end: offset + find.end, window });
    let chainStart = 0;
    let chainEnd = 0;
    held.forEach(({ start, end }, at) => {
      if (start >= chainEnd) chainStart = at;
      chainEnd = Math.max(chainEnd, end);
    });
    const ready = held;
    held = isLast || request.overlaps || chainEnd <= offset + to ? [] : ready.splice(chainStart);
    return request.overlaps ? ready : withoutOverlaps(ready);
  }
  async function next(): Promise<PlacedFind[]> {
    const [windows, answer] = running.shift() as (typeof running)[number];
    return (await answer).flatMap((finds, at) => settle(windows[at], finds));
  }

  let started = 0;
  for await (const windows of batchesOf(texts, spanWords, length)) {
    const parts = windows.map(({ text }) => text);
    // A short input is done before a worker would have started.
    const answer =
      started++ < 2 || workers.threads === 1
        ? Promise.resolve(parts.map((text) => scanText(snapshot, text, request)))
        : workers.run(scanJob, { index: share(snapshot), criteria: request, texts: parts });
    answer.catch(() => {});
    running.push([windows, answer]);
    if (running.length > 2 * workers.threads || started <= 2) yield await next();
  }
  while (running.length > 0) yield await next();
}
