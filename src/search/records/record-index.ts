import { Bitmap } from '../../bitmaps/ewah/bitmap.js';
import { Collection } from '../../indexer/collection.js';
import type { IndexSettings } from '../../indexer/draft.js';
import { indexBytes, openBytes } from '../../indexer/index-bytes.js';
import {
  checkFunction,
  checkInteger,
  checkIterable,
  checkOptions,
  checkString,
  conflict,
  describe,
} from '../../support/checks.js';
import { checkRow } from '../../support/limits.js';
import { checkKey, type PrimaryKey } from '../../support/primary-key.js';
import { byWords, isEditMetric } from '../../text/metrics/names.js';
import { normalize } from '../../text/normalize.js';
import { rewritten } from '../../text/points.js';
import { TEXT_MARK, TIER_MARK } from '../../text/words.js';
import { searcherFor } from '../../verify/searcher.js';
import { type BuildOptions, checkSettings, selectionOf } from '../fuzzy-index.js';
import { highlight, highlightEach, type TextRange } from '../highlight.js';
import { searchWith } from '../lookup.js';
import {
  checkQuery,
  checkSearchOptions,
  NO_LIMIT,
  type Request,
  SEARCH_OPTIONS,
  type SearchOptions,
} from '../options.js';
import { checkKeys, checkPaths, type Key, type RecordKey, textsOf } from './keys.js';
import { type Entry, packSaved, unpackSaved } from './saved.js';
import { TextRows } from './text-rows.js';

/** Options of `RecordIndex.build`. */
export interface RecordIndexOptions<Item> extends Omit<BuildOptions, 'weights'> {
  /** What to search. An array gives a text for each member, and null or a missing value gives none. */
  keys: Iterable<RecordKey<Item>>;
  /** A property whose value is a string or a number, and different for every item. `get`, `upsert` and `delete` go by it. */
  primaryKey?: string;
}

/** Options of `RecordIndex.search`. */
export interface RecordSearchOptions<Item> extends SearchOptions {
  /** Only the items for which it is true. `limit` counts those. */
  where?: (item: Item) => unknown;
}

/** An item that a search found. */
export interface RecordResult<Item> {
  item: Item;
  /** Its position in the input, from 0. */
  id: number;
  score: number;
  /** The number of edits, under an edit metric. */
  distance?: number;
  /** The texts that matched, in the order of the keys, with the parts of each that did. */
  matches: { key: string; text: string; ranges: TextRange[] }[];
}

const MARK = String.fromCharCode(TIER_MARK);
/** Under `where`, a first search asks for so many times the limit. If too few of those pass, every item is tested. */
const SPARE_RESULTS = 3;

/** An index of objects, searched on several keys at once. */
export class RecordIndex<Item> {
  readonly #settings: IndexSettings;
  readonly #keys: Key<Item>[];
  /** The keys' distinct weights, the highest first. A key's tier is the place of its own. */
  readonly #weights: number[];
  readonly #primaryKey: string | undefined;
  readonly #ids = new Map<PrimaryKey, number>();
  #entries: (Entry<Item> | undefined)[] = [];
  /** A row for each item: its texts, already normalized, tier by tier. */
  #words: Collection;
  /** A row for each text, made when a search first compares whole texts or parts of them. */
  #texts: TextRows | undefined;
  /** Like `#words`, with a mark between the texts of a tier. It is made by the first ranked search that needs those. */
  #marked: Collection | undefined;
  #needsMarks = false;

  private constructor(settings: IndexSettings, keys: Key<Item>[], primaryKey: string | undefined) {
    this.#primaryKey = primaryKey === undefined ? undefined : checkString('primaryKey', primaryKey);
    this.#settings = settings;
    this.#keys = keys;
    this.#weights = [...new Set(keys.map(({ weight }) => weight))].sort((a, b) => b - a);
    this.#words = new Collection({ q: settings.q, normalize: 'none', holdsItems: true });
  }

  /** Indexes the items. Each gets its position as its id. */
  static build<Item>(items: Iterable<Item>, options: RecordIndexOptions<Item>): RecordIndex<Item> {
    checkOptions(options, ['keys', 'primaryKey', 'q', 'normalize', 'replace', 'transliterate']);
    const index = new RecordIndex(checkSettings(options), checkKeys(options.keys), options.primaryKey);
    for (const item of checkIterable('items', items)) index.add(item);
    checkPaths(
      index.#keys,
      index.#entries.map((entry) => entry?.item as Item),
    );
    index.#words.segments();
    return index;
  }

  /** Opens what `toBytes` made. Functions are not saved, so to `add` under such keys, give the same `keys` again. */
  static fromBytes<Item>(
    bytes: Uint8Array | ArrayBuffer,
    options: { keys?: Iterable<RecordKey<Item>> } = {},
  ): RecordIndex<Item> {
    checkOptions(options, ['keys']);
    const words = openBytes(bytes, true);
    const { entries, keys, normalize, replace, transliterate, primaryKey } = unpackSaved<Item>(
      words.attachment,
      words.idCount,
    );
    const given = options.keys === undefined ? [] : checkKeys(options.keys);
    const lost = (name: string) => (): never => {
      throw conflict(`The key "${name}" is a function, which was not saved.`, 'Give the keys to fromBytes.', { name });
    };
    const index = new RecordIndex<Item>(
      checkSettings({ q: words.settings.q, normalize, replace: replace && Object.fromEntries(replace), transliterate }),
      keys.map(({ name, weight, computed }, i) => ({
        name,
        weight,
        get: computed ? (given[i]?.get ?? lost(name)) : undefined,
      })),
      primaryKey,
    );
    for (const entry of entries) index.#enter(entry);
    index.#words = words;
    return index;
  }

  /** The whole index, with its items. */
  toBytes(): Uint8Array {
    const { normalize, replace, transliterate } = this.#settings;
    const keys = this.#keys.map(({ name, weight, get }) => ({ name, weight, computed: get !== undefined }));
    const words = this.#words.snapshot();
    words.attachment = packSaved({
      normalize,
      replace,
      transliterate,
      keys,
      ...(this.#primaryKey !== undefined && { primaryKey: this.#primaryKey }),
      entries: this.#entries,
    });
    return indexBytes(words);
  }

  /** The number of items, not counting removed ones. */
  get size(): number {
    return this.#words.size;
  }

  /** Adds an item and returns its id. Later changes to the object do not change what finds it. */
  add(item: Item): number {
    const entry = this.#entryOf(item);
    if (this.#ids.has(entry.primaryKey as PrimaryKey)) {
      const problem = `Two items have the ${this.#primaryKey} ${describe(entry.primaryKey)}.`;
      throw conflict(problem, 'Give each its own, or replace one with upsert.', { key: entry.primaryKey });
    }
    return this.#add(entry);
  }

  /** Removes an item by its id, and returns whether it was there. Other ids do not change. */
  remove(id: number): boolean {
    if (!this.#words.remove(checkInteger('id', id, 0))) return false;
    const key = this.#entries[id]?.primaryKey as PrimaryKey;
    if (this.#ids.get(key) === id) this.#ids.delete(key);
    this.#entries[id] = undefined;
    this.#marked?.remove(id);
    const texts = this.#texts;
    texts?.remove(id);
    // Starting again once most rows are removed costs a constant for each of those.
    if (texts !== undefined && texts.collection.removedCount > texts.collection.size)
      this.#texts = this.#textRowsOf(texts.firstRows.keys());
    return true;
  }

  /** The item with this primary key. */
  get(key: PrimaryKey): Item | undefined {
    return this.#entries[this.#idOf(key) ?? -1]?.item;
  }

  /** Adds an item in place of any with its primary key, and returns its id, which is a new one. */
  upsert(item: Item): number {
    const entry = this.#entryOf(item);
    const old = this.#idOf(entry.primaryKey);
    const id = this.#add(entry);
    if (old !== undefined) this.remove(old);
    return id;
  }

  /** Removes the item with this primary key, and returns whether there was one. */
  delete(key: PrimaryKey): boolean {
    const id = this.#idOf(key);
    return id !== undefined && this.remove(id);
  }

  /**
   * Every item within the bound, the best first; or under `ranked`, the `limit` best. Under that, `words` and `typeahead`, the
   * default, the query's words may match in different keys. Otherwise an item matches as its best text does.
   */
  search(text: string, options: RecordSearchOptions<Item> = {}): RecordResult<Item>[] {
    const request = checkSearchOptions(options, [...SEARCH_OPTIONS, 'where']);
    if (options.match === undefined && isEditMetric(request.metric)) request.match = 'typeahead';
    checkQuery(text);
    const { where } = options;
    if (where === undefined) return this.#search(text, request);
    checkFunction('where', where);
    // It is called between searches and never inside one, so it may search too.
    const { limit, within } = request;
    const found = this.#search(text, { ...request, limit: Math.min(NO_LIMIT, SPARE_RESULTS * limit) });
    const passed = found.filter(({ item }) => where(item));
    if (passed.length >= limit || found.length < SPARE_RESULTS * limit) return passed.slice(0, limit);
    const ids: number[] = [];
    this.#entries.forEach((entry, id) => void (entry !== undefined && where(entry.item) && ids.push(id)));
    return this.#search(text, { ...request, within: within?.and(Bitmap.from(ids)) ?? Bitmap.from(ids) });
  }

  #search(text: string, request: Request): RecordResult<Item>[] {
    const isByItem = byWords(request.match) || request.match === 'ranked';
    return isByItem ? this.#searchWords(text, request) : this.#searchTexts(text, request);
  }

  #idOf(key: unknown): number | undefined {
    if (this.#primaryKey === undefined)
      throw conflict('This index has no primaryKey.', 'Give one to RecordIndex.build.');
    return this.#ids.get(checkKey('The key', key));
  }

  #entryOf(item: Item): Entry<Item> {
    const entry: Entry<Item> = { item, texts: [], keys: [] };
    this.#keys.forEach((key, number) => {
      for (const text of textsOf(item, key)) {
        entry.texts.push(text);
        entry.keys.push(number);
      }
    });
    const name = this.#primaryKey;
    if (name !== undefined)
      entry.primaryKey = checkKey(
        `The ${name} of item ${this.#entries.length}`,
        (item as Record<string, unknown>)?.[name],
      );
    return entry;
  }

  #add(entry: Entry<Item>): number {
    const id = this.#words.add(checkRow(this.#rowOf(entry, ' '), this.#entries.length), 0);
    this.#enter(entry);
    if (this.#marked !== undefined) this.#addMarked(this.#marked, entry);
    if (this.#texts !== undefined) this.#addTexts(this.#texts, id);
    return id;
  }

  #enter(entry: Entry<Item> | undefined): void {
    if (entry?.primaryKey !== undefined) this.#ids.set(entry.primaryKey, this.#entries.length);
    this.#needsMarks ||= entry !== undefined && new Set(this.#tiersOf(entry)).size < entry.keys.length;
    this.#entries.push(entry);
  }

  #tiersOf({ keys }: Entry<Item>): number[] {
    return keys.map((key) => this.#weights.indexOf(this.#keys[key].weight));
  }

  #rowOf(entry: Entry<Item>, separator: string): string {
    const tiers = this.#weights.map(() => '');
    this.#tiersOf(entry).forEach((tier, i) => {
      tiers[tier] += (tiers[tier] && separator) + this.#normalized(entry.texts[i]);
    });
    return tiers.join(MARK);
  }

  #normalized(text: string): string {
    return normalize(rewritten(text, this.#settings), this.#settings.normalize).replaceAll(MARK, ' ');
  }

  #addMarked(marked: Collection, entry: Entry<Item> | undefined): void {
    const id = marked.add(entry === undefined ? '' : this.#rowOf(entry, String.fromCharCode(TEXT_MARK)), 0);
    if (entry === undefined) marked.remove(id);
  }

  #rankedRows(): Collection {
    if (this.#needsMarks && this.#marked === undefined) {
      this.#marked = new Collection(this.#words.settings);
      for (const entry of this.#entries) this.#addMarked(this.#marked, entry);
    }
    return this.#marked ?? this.#words;
  }

  #textRowsOf(ids: Iterable<number>): TextRows {
    const rows = new TextRows(this.#settings);
    for (const id of ids) this.#addTexts(rows, id);
    return rows;
  }

  #addTexts(rows: TextRows, id: number): void {
    const entry = this.#entries[id];
    if (entry !== undefined)
      rows.add(
        id,
        entry.texts,
        entry.keys.map((key) => this.#keys[key].weight),
      );
  }

  #searchWords(text: string, request: Request): RecordResult<Item>[] {
    request.topTier = this.#weights.length - 1;
    const typed = this.#normalized(text);
    const searcher = searcherFor(typed);
    const rows = request.match === 'ranked' ? this.#rankedRows() : this.#words;
    const found = searchWith(searcher, rows, typed, request, request.limit, selectionOf(rows, request));
    return found.map(({ id, text: _text, ...measures }) => {
      const entry = this.#entries[id] as Entry<Item>;
      const { item, texts, keys } = entry;
      const matches = highlightEach(searcher.query, texts, this.#tiersOf(entry), this.#settings)
        .map((ranges, i) => ({ key: this.#keys[keys[i]].name, text: texts[i], ranges }))
        .filter(({ ranges }) => ranges.length > 0);
      return { item, id, ...measures, matches };
    });
  }

  #searchTexts(typed: string, request: Request): RecordResult<Item>[] {
    this.#texts ??= this.#textRowsOf(this.#entries.keys());
    const results = new Map<number, { result: RecordResult<Item>; places: number[] }>();
    const searcher = searcherFor(typed);
    const found = searchWith(searcher, this.#texts.collection, typed, request, NO_LIMIT);
    for (const { id: row, text: _text, ...measures } of found) {
      const id = this.#texts.owners[row];
      if (!results.has(id) && results.size < request.limit && (request.within?.has(id) ?? true)) {
        const { item } = this.#entries[id] as Entry<Item>;
        results.set(id, { result: { item, id, ...measures, matches: [] }, places: [] });
      }
      results.get(id)?.places.push(row - (this.#texts.firstRows.get(id) as number));
    }
    return Array.from(results.values(), ({ result, places }) => {
      const { texts, keys } = this.#entries[result.id] as Entry<Item>;
      for (const place of places.sort((a, b) => a - b)) {
        const ranges = highlight(searcher.query, texts[place], this.#settings);
        result.matches.push({ key: this.#keys[keys[place]].name, text: texts[place], ranges });
      }
      return result;
    });
  }
}
