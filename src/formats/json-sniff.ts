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
export function jsonFormat({ text, complete }: Sample, named: InputFormat | undefined): 'json' | 'jsonl' | undefined {
  const start = text.trimStart();
  const [first, second = ''] = start.split(LINE_BREAK, 2);
  const lineByLine = isJson(first) && !isBlank(second);
  if (named === 'json' || named === 'jsonl') {
    return start.startsWith('[') && !lineByLine && (named === 'json' || !isJson(first)) ? 'json' : 'jsonl';
  }
  if (named !== undefined) return undefined;
  if (/^\{\s*"/.test(start) || (start.startsWith('["') && lineByLine)) return 'jsonl';
  return /^\[\s*["{[]/.test(start) || (start.startsWith('[') && complete && isJson(start)) ? 'json' : undefined;
}
