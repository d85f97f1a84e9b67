/** What a saved `RecordIndex` holds beside the index of its words. devalue keeps dates, maps, sets and big integers as they are. */
import { parse, stringify } from 'devalue';
import { concatenate, corrupt } from '../../indexer/parts.js';
import { conflict } from '../../support/checks.js';
import { messageOf } from '../../support/errors.js';
import type { PrimaryKey } from '../../support/primary-key.js';
import type { NormalizeMode } from '../../text/normalize.js';
import type { Replacements } from '../../text/replace.js';

/** An item, with its texts and its primary key as they were when it was added, and the number of each text's key. */
export interface Entry<Item> {
  item: Item;
  texts: string[];
  keys: number[];
  primaryKey?: PrimaryKey;
}

export interface Saved<Item> {
  normalize: NormalizeMode;
  replace: Replacements | undefined;
  transliterate?: boolean;
  primaryKey?: string;
  keys: { name: string; weight: number; computed: boolean }[];
  /** By id. A removed one is undefined. */
  entries: (Entry<Item> | undefined)[];
}

/** devalue needs many times the size of what it is given, so the items go a part at a time, each part on a line. */
const ITEMS_PER_LINE = 1000;
const LINE_FEED = 10;

export function packSaved<Item>({ entries, ...rest }: Saved<Item>): Uint8Array {
  const lines: Uint8Array[] = [];
  try {
    for (let from = 0; from === 0 || from < entries.length; from += ITEMS_PER_LINE) {
      const part = { ...(from === 0 && rest), entries: entries.slice(from, from + ITEMS_PER_LINE) };
      // An escape keeps half of a surrogate pair, which UTF-8 cannot hold.
      const text = stringify(part).replace(/\p{Surrogate}/gu, (half) => JSON.stringify(half).slice(1, -1));
      lines.push(new TextEncoder().encode(from === 0 ? text : `\n${text}`));
    }
  } catch (error) {
    const remedy = 'Index plain objects, which may hold arrays, dates, maps and sets.';
    throw conflict(`An item cannot be saved: ${messageOf(error)}.`, remedy, { cause: error });
  }
  return concatenate(lines, (length) => new Uint8Array(length));
}

export function unpackSaved<Item>(bytes: Uint8Array, idCount: number): Saved<Item> {
  try {
    const parts: Saved<Item>[] = [];
    for (let from = 0, to = 0; from < bytes.length; from = to + 1) {
      to = bytes.indexOf(LINE_FEED, from);
      if (to < 0) to = bytes.length;
      parts.push(parse(new TextDecoder().decode(bytes.slice(from, to))));
    }
    const saved = { ...parts[0], entries: parts.flatMap(({ entries }) => entries) };
    const isSound = (entry: Entry<Item> | undefined): boolean =>
      entry?.texts.every((text, i) => typeof text === 'string' && entry.keys[i] in saved.keys) ?? true;
    if (saved.keys.length > 0 && saved.entries.length === idCount && saved.entries.every(isSound)) return saved;
  } catch {
    // Whatever is wrong with it, the answer is the same.
  }
  throw corrupt('its items cannot be read');
}
