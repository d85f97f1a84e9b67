import { overLimit } from '../../support/checks.js';
import type { GramsieveError } from '../../support/errors.js';
import { MAX_TEXT_LENGTH } from '../../support/limits.js';
import { peek } from './peek.js';
import type { Reading } from './types.js';

export const LINE_BREAK = /\r\n?|\n/;

export function countLineBreaks(text: string): number {
  let count = 0;
  for (let at = text.indexOf('\n'); at >= 0; at = text.indexOf('\n', at + 1)) count++;
  for (let at = text.indexOf('\r'); at >= 0; at = text.indexOf('\r', at + 1)) if (text[at + 1] !== '\n') count++;
  return count;
}

export function isBlank(text: string): boolean {
  return text.trim() === '';
}

/** Drops what DOS left at the end of a file, and the mark that joining two files leaves at the start of a line. */
export function withoutFileMarks(line: string): string {
  return line === '\x1a' ? '' : line.charCodeAt(0) === 0xfeff ? line.slice(1) : line;
}

export function rowTooLong(reading: Reading, line: number): GramsieveError {
  const what = `${reading.name}: the length of the row at line ${line}`;
  return overLimit(what, MAX_TEXT_LENGTH + 1, MAX_TEXT_LENGTH, 'Check its line ends and quotes, or split it.');
}

/** The same text in pieces that end with a line, never between a CR and its LF. Only the last may lack a line end. */
export async function* wholeLines(
  texts: AsyncIterable<string>,
  tooLong: () => Error,
  least = 0,
): AsyncGenerator<string> {
  let partial = '';
  let held: string[] = [];
  let heldLength = 0;
  let endsInReturn = false;
  for await (const text of texts) {
    if (text === '') continue;
    let end = text.lastIndexOf('\n') + 1;
    for (let at = text.indexOf('\r', end); at >= 0 && at < text.length - 1; at = text.indexOf('\r', end)) end = at + 1;
    if (end > 0 || endsInReturn) {
      held.push(partial, text.slice(0, end));
      heldLength += partial.length + end;
      partial = '';
    }
    // Unlike +, join makes a flat string, which is quicker to scan. The line of an error is that of the first one held.
    if (heldLength > least || (held.length > 0 && partial.length + text.length > MAX_TEXT_LENGTH)) {
      yield held.join('');
      [held, heldLength] = [[], 0];
    }
    partial += text.slice(end);
    endsInReturn = text.endsWith('\r');
    if (partial.length > MAX_TEXT_LENGTH + 1) throw tooLong();
  }
  if (held.length > 0) yield held.join('');
  yield partial;
}

/** Passes over `count` lines, whatever quotes they hold. `skipped` is their text, under `Needs.raw`. */
export async function skipLines(
  texts: AsyncIterable<string>,
  count: number,
  reading: Reading,
): Promise<{ skipped: string; texts: AsyncIterable<string> }> {
  let [line, skipped] = [1, ''];
  async function* rest(): AsyncGenerator<string> {
    for await (const text of wholeLines(texts, () => rowTooLong(reading, line))) {
      const lineEnd = /\r\n?|\n|$/g;
      for (; line <= count && lineEnd.lastIndex < text.length; line++) {
        const from = lineEnd.lastIndex;
        lineEnd.test(text);
        if (!isBlank(text.slice(from, lineEnd.lastIndex))) reading.leftOut++;
      }
      if (reading.needs.raw) skipped += text.slice(0, lineEnd.lastIndex);
      line += countLineBreaks(text.slice(lineEnd.lastIndex));
      yield text.slice(lineEnd.lastIndex);
    }
  }
  const { all } = await peek(rest(), 1);
  return { skipped, texts: all };
}
