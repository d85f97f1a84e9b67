import { Collection } from '../../indexer/collection.js';
import type { IndexSettings } from '../../indexer/draft.js';
import { indexBytes, openBytes } from '../../indexer/index-bytes.js';
import { checkInteger, checkIterable, checkOptions, conflict } from '../../support/checks.js';
import { checkRow } from '../../support/limits.js';
import { byWords, isEditMetric } from '../../text/metrics/names.js';
import { normalize } from '../../text/normalize.js';
import { rewritten } from '../../text/points.js';
import { TIER_MARK } from '../../text/words.js';
import { searcherFor } from '../../verify/searcher.js';
import { type BuildOptions, checkSettings, selectionOf } from '../fuzzy-index.js';
import { highlight, highlightEach, type TextRange } from '../highlight.js';
import { searchWith } from '../lookup.js';
import { checkQuery, checkSearchOptions, NO_LIMIT, type Request, type SearchOptions } from '../options.js';
import { checkKeys, type Key, type RecordKey, textsOf } from './keys.js';
import { type Entry, packSaved, unpackSaved } from './saved.js';

/** Options of `RecordIndex.build`. */
export interface RecordIndexOptions<Item> extends Omit<BuildOptions, 'weights'> {
  /** What to search. An array gives a text for each member, and null or a missing value gives none. */
  keys: Iterable<RecordKey<Item>>;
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

/** The texts of items, as rows. An item's rows follow each other. */
interface TextRows {
  collection: Collection;
  /** Per row, its item's id. */
  owners: number[];
  /** By the id of each item that is still there. */
  firstRows: Map<number, number>;
}

const MARK = String.fromCharCode(TIER_MARK);

/** An index of objects, searched on several keys at once. */
export class RecordIndex<Item> {
  readonly #settings: IndexSettings;
  readonly #keys: Key<Item>[];
  /** The keys' distinct weights, the highest first. A key's tier is the place of its own. */
  readonly #weights: number[];
  #entries: (Entry<Item> | undefined)[] = [];
  /** A row for each item: its texts, already normalized, tier by tier. */
  #words: Collection;
  /** A row for each text, made when a search first compares whole texts or parts of them. */
  #texts: TextRows | undefined;

  private constructor(settings: IndexSettings, keys: Key<Item>[]) {
    this.#settings = settings;
    this.#keys = keys;
    this.#weights = [...new Set(keys.map(({ weight }) => weight))].sort((a, b) => b - a);
    this.#words = new Collection({ q: settings.q, normalize: 'none', holdsItems: true });
  }

  /** Indexes the items. Each gets its position as its id. */
  static build<Item>(items: Iterable<Item>, options: RecordIndexOptions<Item>): RecordIndex<Item> {
    checkOptions(options, ['keys', 'q', 'normalize', 'replace', 'transliterate']);
    const index = new RecordIndex(checkSettings(options), checkKeys(options.keys));
    for (const item of checkIterable('items', items)) index.add(item);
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
    const { entries, keys, normalize, replace, transliterate } = unpackSaved<Item>(words.attachment, words.idCount);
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
    );
    index.#entries = entries;
    index.#words = words;
    return index;
  }

  /** The whole index, with its items. */
  toBytes(): Uint8Array {
    const { normalize, replace, transliterate } = this.#settings;
    const keys = this.#keys.map(({ name, weight, get }) => ({ name, weight, computed: get !== undefined }));
    const words = this.#words.snapshot();
    words.attachment = packSaved({ normalize, replace, transliterate, keys, entries: this.#entries });
    return indexBytes(words);
  }

  /** The number of items, not counting removed ones. */
  get size(): number {
    return this.#words.size;
  }

  /** Adds an item and returns its id. Later changes to the object do not change what finds it. */
  add(item: Item): number {
    const entry: Entry<Item> = { item, texts: [], keys: [] };
    const tiers = this.#weights.map(() => '');
    this.#keys.forEach((key, number) => {
      for (const text of textsOf(item, key)) {
        entry.texts.push(text);
        entry.keys.push(number);
        const tier = this.#weights.indexOf(key.weight);
        tiers[tier] += (tiers[tier] && ' ') + this.#normalized(text);
      }
    });
    const id = this.#words.add(checkRow(tiers.join(MARK), this.#entries.length), 0);
    this.#entries.push(entry);
    if (this.#texts !== undefined) this.#addTexts(this.#texts, id);
    return id;
  }

  /** Removes an item by its id, and returns whether it was there. Other ids do not change. */
  remove(id: number): boolean {
    if (!this.#words.remove(checkInteger('id', id, 0))) return false;
    this.#entries[id] = undefined;
    if (this.#texts === undefined) return true;
    const { collection, owners, firstRows } = this.#texts;
    for (let row = firstRows.get(id) ?? owners.length; owners[row] === id; row++) collection.remove(row);
    firstRows.delete(id);
    // Starting again once most rows are removed costs a constant for each of those.
    if (collection.removedCount > collection.size) this.#texts = this.#textRowsOf(firstRows.keys());
    return true;
  }

  /**
   * Every item within the bound, the best first. Under `typeahead`, the default, and `words`, the query's words may match
   * in different keys. Otherwise an item matches as its best text does.
   */
  search(text: string, options: SearchOptions = {}): RecordResult<Item>[] {
    const request = checkSearchOptions(options);
    if (options.match === undefined && isEditMetric(request.metric)) request.match = 'typeahead';
    checkQuery(text);
    return byWords(request.match) ? this.#searchWords(text, request) : this.#searchTexts(text, request);
  }

  #normalized(text: string): string {
    return normalize(rewritten(text, this.#settings), this.#settings.normalize).replaceAll(MARK, ' ');
  }

  #textRowsOf(ids: Iterable<number>): TextRows {
    const rows: TextRows = { collection: new Collection(this.#settings), owners: [], firstRows: new Map() };
    for (const id of ids) this.#addTexts(rows, id);
    return rows;
  }

  #addTexts({ collection, owners, firstRows }: TextRows, id: number): void {
    const entry = this.#entries[id];
    entry?.texts.forEach((text, i) => {
      if (i === 0) firstRows.set(id, owners.length);
      collection.add(text, this.#keys[entry.keys[i]].weight);
      owners.push(id);
    });
  }

  #searchWords(text: string, request: Request): RecordResult<Item>[] {
    request.topTier = this.#weights.length - 1;
    const typed = this.#normalized(text);
    const searcher = searcherFor(typed);
    const found = searchWith(searcher, this.#words, typed, request, request.limit, selectionOf(this.#words, request));
    return found.map(({ id, score, distance }) => {
      const { item, texts, keys } = this.#entries[id] as Entry<Item>;
      const tiers = keys.map((key) => this.#weights.indexOf(this.#keys[key].weight));
      const matches = highlightEach(searcher.query, texts, tiers, this.#settings)
        .map((ranges, i) => ({ key: this.#keys[keys[i]].name, text: texts[i], ranges }))
        .filter(({ ranges }) => ranges.length > 0);
      return { item, id, score, distance, matches };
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
