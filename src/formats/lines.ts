import { overLimit } from '../checks.js';
import type { GramsieveError } from '../errors.js';
import { MAX_TEXT_LENGTH } from '../limits.js';
import type { Reading, SourceRow } from './types.js';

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

/** The lines that are not blank, each as a row of one cell. LF, CRLF and CR may be mixed. */
export async function* readLines(texts: AsyncIterable<string>, reading: Reading): AsyncGenerator<SourceRow[]> {
  let line = 0;
  let partial = '';
  let endsInReturn = false;
  const rowsOf = (lines: string[]): SourceRow[] => {
    const rows: SourceRow[] = [];
    for (const text of lines.map(withoutFileMarks)) {
      line++;
      if (text.length > MAX_TEXT_LENGTH) throw rowTooLong(reading, line);
      if (!isBlank(text)) rows.push({ cells: [text], line });
    }
    return rows;
  };
  for await (const chunk of texts) {
    const text: string = endsInReturn && chunk.startsWith('\n') ? chunk.slice(1) : chunk;
    endsInReturn = text.endsWith('\r');
    const lines = text.split(text.includes('\r') ? LINE_BREAK : '\n');
    lines[0] = partial + lines[0];
    partial = lines.pop() as string;
    yield rowsOf(lines);
    if (partial.length > MAX_TEXT_LENGTH) throw rowTooLong(reading, line + 1);
  }
  yield rowsOf([partial]);
}
