/** What a saved `RecordIndex` holds beside the index of its words. devalue keeps dates, maps, sets and big integers as they are. */
import { parse, stringify } from 'devalue';
import { conflict } from '../checks.js';
import { messageOf } from '../errors.js';
import { corrupt } from '../indexer/parts.js';
import type { NormalizeMode } from '../text/normalize.js';
import type { Replacements } from '../text/replace.js';

/** An item, with its texts as they were when it was added, and the number of each one's key. */
export interface Entry<Item> {
  item: Item;
  texts: string[];
  keys: number[];
}

export interface Saved<Item> {
  normalize: NormalizeMode;
  replace: Replacements | undefined;
  transliterate?: boolean;
  keys: { name: string; weight: number; computed: boolean }[];
  /** By id. A removed one is undefined. */
  entries: (Entry<Item> | undefined)[];
}

export function packSaved<Item>(saved: Saved<Item>): Uint8Array {
  try {
    // An escape keeps half of a surrogate pair, which UTF-8 cannot hold.
    const text = stringify(saved).replace(/\p{Surrogate}/gu, (half) => JSON.stringify(half).slice(1, -1));
    return new TextEncoder().encode(text);
  } catch (error) {
    const remedy = 'Index plain objects, which may hold arrays, dates, maps and sets.';
    throw conflict(`An item cannot be saved: ${messageOf(error)}.`, remedy, { cause: error });
  }
}

export function unpackSaved<Item>(bytes: Uint8Array, idCount: number): Saved<Item> {
  try {
    const saved: Saved<Item> = parse(new TextDecoder().decode(bytes.slice()));
    const isSound = (entry: Entry<Item> | undefined): boolean =>
      entry?.texts.every((text, i) => typeof text === 'string' && entry.keys[i] in saved.keys) ?? true;
    if (saved.keys.length > 0 && saved.entries.length === idCount && saved.entries.every(isSound)) return saved;
  } catch {
    // Whatever is wrong with it, the answer is the same.
  }
  throw corrupt('its items cannot be read');
}
