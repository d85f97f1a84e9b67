/** `--replace`: built-in lists, and the user's own from any table of two columns. */
import { readFileSync } from 'node:fs';
import { plainName } from '../../src/io/formats/columns.js';
import { openSource } from '../../src/io/formats/source.js';
import { GramsieveError } from '../../src/support/errors.js';
import type { ReplaceList } from '../../src/text/replace.js';
import { usageError } from '../command.js';

/** A list has too few kinds of cell to tell a header by, so only these pairs of names make one. */
const FIRST_NAME =
  /^(from|old|find|search|word|phrase|term|abbr(ev(iation)?)?|short|variant|alias|original|source|pattern)$/;
const SECOND_NAME = /^(to|new|with|replace(ment| with)?|expansion|full|long|meaning|canonical|standard|target)$/;

/** A JSON file may also be one object, like the library's option. The reader would take that for a single row. */
function readObject(path: string): Record<string, string> | undefined {
  try {
    const list = JSON.parse(readFileSync(path, 'utf8').replace(/^\ufeff/, ''));
    return !Array.isArray(list) && Object.values(list).every((text) => typeof text === 'string') ? list : undefined;
  } catch {
    // The reader says what is wrong.
    return undefined;
  }
}

async function readList(path: string): Promise<Record<string, string>> {
  if (path === '-') throw usageError('--replace cannot read standard input.', 'Give a file.');
  const object = /\.json$/i.test(path) ? readObject(path) : undefined;
  if (object !== undefined) return object;
  const source = await openSource(path, { header: false });
  const entries: [string, string][] = [];
  let first = true;
  for await (const { cells, line } of source) {
    const [phrase, text = '', ...rest] = cells.map((cell) => cell.trim());
    if (source.columns.length < 2 || rest.some((cell) => cell !== '') || phrase === '') {
      const remedy = 'Give two columns: a word or phrase, and what it becomes, which may be empty.';
      throw new GramsieveError('MALFORMED_INPUT', `${path}: line ${line} is not a replacement.`, remedy, {
        path,
        line,
      });
    }
    if (!(first && FIRST_NAME.test(plainName(phrase)) && SECOND_NAME.test(plainName(text))))
      entries.push([phrase, text]);
    first = false;
  }
  return Object.fromEntries(entries);
}

export function readReplaceLists(names: readonly string[]): Promise<ReplaceList[]> {
  return Promise.all(names.map((name) => (name === 'company' || name === 'address' ? name : readList(name))));
}
