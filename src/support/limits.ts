/** The sizes past which gramsieve refuses at once. `docs/formats.md` lists them for users. */
import { checkString, overLimit } from './checks.js';

/** UTF-16 units in one row or query: five times War and Peace. */
export const MAX_TEXT_LENGTH = 2 ** 24;
export const MAX_ROWS = 50_000_000;
/** A shard file gives a row's id 28 bits. */
export const MAX_CLUSTER_ROWS = 250_000_000;
/** Normalized characters in one index, padding included. */
export const MAX_CHARACTERS = 1_000_000_000;
/** Set bits in all the gram bitmaps: each distinct row's distinct grams. More could not fit in an index. */
export const MAX_POSTINGS = 500_000_000;
/** UTF-16 units in a file that is cut into chunks, which is below the longest string that V8 makes. */
export const MAX_DOCUMENT_LENGTH = 500_000_000;
export const MAX_DISTINCT_GRAMS = 50_000_000;
/** An index is one buffer, and Node 20's hold less than 4 GiB. */
export const MAX_INDEX_BYTES = 2 ** 32 - 8;
/** The weights of one threshold query, added up. Counts are signed 32-bit integers. */
export const MAX_TOTAL_WEIGHT = 2 ** 31 - 1;
export const MAX_Q = 16;
/** Pairing words takes time in the square of their number. */
export const MAX_QUERY_WORDS = 256;
/** Characters in one word of a `typeahead` query, which takes memory in their square. */
export const MAX_TYPED_WORD = 1000;
/** Words that a search for passages holds, at about 20 bytes each. */
export const MAX_PASSAGE_WORDS = 500_000_000;
/** Rows in one table under `--auto`, which takes a few kilobytes for each. */
export const MAX_JUDGED_ROWS = 10_000_000;
export const MAX_JUDGED_CELLS = 200_000_000;
/** Learning takes time in the square of the number of columns. */
export const MAX_JUDGED_COLUMNS = 64;

/** Different fields in a file of cards or references. */
export const MAX_ENTRY_COLUMNS = 1000;

export const TOO_MUCH_DATA = 'Split the input, or spread a join over shards with --redis.';

export function checkTextLength(what: string, text: string): string {
  if (text.length > MAX_TEXT_LENGTH) {
    throw overLimit(`The length of ${what}`, text.length, MAX_TEXT_LENGTH, 'Split it with chunkText or --chunks.');
  }
  return text;
}

export function checkRow(text: string, id: number): string {
  if (typeof text === 'string' && text.length <= MAX_TEXT_LENGTH) return text;
  return checkTextLength(`row ${id}`, checkString(`Row ${id}`, text));
}

/** The distinct names that are not blank. A row without any is one blank text. */
export function checkNames(names: readonly string[], id: number): string[] {
  const filled = new Set(Array.from(names, (name) => checkRow(name, id)).filter((name) => name.trim() !== ''));
  return filled.size === 0 ? [''] : [...filled];
}
