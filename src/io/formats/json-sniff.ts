/** Tells JSON from the start of an input, without loading its reader. */
import type { Sample } from './dialect.js';
import { isBlank, LINE_BREAK } from './lines.js';
import type { InputFormat } from './types.js';

function isJson(text: string): boolean {
  try {
    JSON.parse(text);
    return true;
  } catch {
    return false;
  }
}

/** A list can start with a bracket too, so an unnamed input has to look more like JSON than that. */
export function jsonFormat(
  { text, complete }: Sample,
  named: InputFormat | undefined,
  skipLines = 0,
): 'json' | 'jsonl' | undefined {
  const start = (skipLines > 0 ? text.split(LINE_BREAK).slice(skipLines).join('\n') : text).trimStart();
  const [first, second = ''] = start.split(LINE_BREAK, 2);
  const lineByLine = isJson(first) && !isBlank(second);
  if (named === 'json') return lineByLine ? 'jsonl' : 'json';
  if (named === 'jsonl') {
    const spansLines = start.startsWith('[') || (start.startsWith('{') && !isBlank(second));
    return spansLines && !isJson(first) ? 'json' : 'jsonl';
  }
  if (named !== undefined) return undefined;
  if (/^(\{\s*"|\[")/.test(start) && lineByLine) return 'jsonl';
  if (/^(\{\s*"|\[\s*["{[])/.test(start)) return 'json';
  return start.startsWith('[') && complete && isJson(start) ? 'json' : undefined;
}
