import { ALGORITHMS, type AlgorithmName } from '../bitmaps/threshold/names.js';
import { Selection } from '../filter/selection.js';
import { Collection } from '../indexer/collection.js';
import type { IndexSettings } from '../indexer/draft.js';
import { indexBytes, openBytes, verifyIndex } from '../indexer/index-bytes.js';
import {
  checkBoolean,
  checkChoice,
  checkFinite,
  checkInteger,
  checkIterable,
  checkOptions,
  checkString,
  conflict,
  invalid,
} from '../support/checks.js';
import { checkNames, checkRow, checkTextLength } from '../support/limits.js';
import { checkQ } from '../text/grams.js';
import { NORMALIZE_MODES, type NormalizeMode } from '../text/normalize.js';
import { checkReplace, type ReplaceList } from '../text/replace.js';
import { searcherFor } from '../verify/searcher.js';
import { type Explanation, explain } from './explain.js';
import { checkScanOptions, type Find, type ScanOptions, toFind, withoutOverlaps } from './finds.js';
import { highlight, type TextRange } from './highlight.js';
import { type MostShared, mostShared, search } from './lookup.js';
import { nearest } from './nearest.js';
import {
  checkNearestOptions,
  checkQuery,
  checkRepeated,
  checkSearchOptions,
  type NearestOptions,
  type Request,
  type SearchOptions,
} from './options.js';
import type { Match } from './ranking.js';
import { scanText } from './scan.js';

/** Options of `FuzzyIndex.build`. */
export interface BuildOptions {
  /** The gram length. Default 3; 5 suits paragraphs. Under edit metrics it changes the time, never the answer. */
  q?: number;
  /** Default `fold`. */
  normalize?: NormalizeMode;
  /** Words or phrases to replace or drop, in rows and queries alike: `{ st: 'street', inc: '' }`, `company` or `address`. */
  replace?: ReplaceList | readonly ReplaceList[];
  /** Whether Cyrillic, Greek, Arabic, Persian, Hebrew, kana and Hangul become Latin letters first, and ö, oe and o one letter. Default false. */
  transliterate?: boolean;
  /** One number per text, such as its popularity. Among equal matches, the higher weight comes first. */
  weights?: Iterable<number>;
}

/** Options of `FuzzyIndex.fromBytes` and `loadIndex`. */
export interface LoadOptions {
  /** Rebuild the bitmaps and compare them, which takes as long as building. For bytes that someone may have forged. */
  verify?: boolean;
}

/** Options of `mostShared`. */
export interface MostSharedOptions {
  /** The fewest rows that the answer must have. Default 1. */
  atLeast?: number;
  /** Default `hybrid`. It changes the time, never the answer. */
  algorithm?: AlgorithmName;
}

/** A row's text, or its several names. Each of those is matched by itself, and the best counts. */
export type Names = string | readonly string[];

export let collectionOf: (index: FuzzyIndex) => Collection;
export let indexOf: (collection: Collection) => FuzzyIndex;

/** An index of strings that finds every one of them near a query. */
export class FuzzyIndex {
  /** The gram length that it was built with. */
  readonly q: number;
  /** The normalization that it was built with, which queries get too. */
  readonly normalize: NormalizeMode;
  readonly #collection: Collection;

  private constructor(collection: Collection) {
    if (!(collection instanceof Collection))
      throw invalid('The argument', collection, 'the texts to FuzzyIndex.build instead');
    this.#collection = collection;
    this.q = collection.settings.q;
    this.normalize = collection.settings.normalize;
  }

  static {
    collectionOf = (index) => {
      if (!(index instanceof FuzzyIndex)) throw invalid('index', index, 'a FuzzyIndex');
      return index.#collection;
    };
    indexOf = (collection) => new FuzzyIndex(collection);
  }

  /** Indexes the texts. Each gets its position as its id. */
  static build(texts: Iterable<Names>, options: BuildOptions = {}): FuzzyIndex {
    checkOptions(options, ['q', 'normalize', 'replace', 'transliterate', 'weights']);
    const collection = new Collection(checkSettings(options));
    const weights = options.weights === undefined ? undefined : [...checkIterable('weights', options.weights)];
    for (const text of checkIterable('texts', texts)) {
      const id = collection.rowCount;
      const weight = weights === undefined || id >= weights.length ? 0 : checkFinite('A weight', weights[id]);
      addRow(collection, text, weight);
    }
    if (weights !== undefined && weights.length !== collection.rowCount) {
      const counts = { weights: weights.length, texts: collection.rowCount };
      throw conflict(`There are ${counts.weights} weights for ${counts.texts} texts.`, 'Give one for each.', counts);
    }
    collection.segments();
    return new FuzzyIndex(collection);
  }

  /** Opens what `toBytes` made, without rebuilding anything. */
  static fromBytes(bytes: Uint8Array | ArrayBuffer, options: LoadOptions = {}): FuzzyIndex {
    const verify = checkLoadOptions(options);
    const collection = openBytes(bytes);
    if (verify) verifyIndex(collection);
    return new FuzzyIndex(collection);
  }

  /** The whole index, with its options and every change so far. */
  toBytes(): Uint8Array {
    return indexBytes(this.#collection);
  }

  /** The number of rows, not counting removed ones. */
  get size(): number {
    return this.#collection.rowsLeft;
  }

  /** Every row within the bound, the best first. Under `match: 'ranked'`, the `limit` best rows. */
  search(query: string, options: SearchOptions = {}): Match[] {
    const request = checkRepeated(options);
    return search(this.#collection, checkQuery(query), request, request.limit, selectionOf(this.#collection, request));
  }

  /** The `limit` closest rows, however far away they are; or with a bound, the closest within it. */
  nearest(query: string, options: NearestOptions = {}): Match[] {
    const request = checkNearestOptions(options);
    return nearest(this.#collection, checkQuery(query), request, request.limit, selectionOf(this.#collection, request));
  }

  /** The rows that share the most distinct grams with the query: the paper's Opt-threshold. */
  mostShared(query: string, options: MostSharedOptions = {}): MostShared {
    checkOptions(options, ['atLeast', 'algorithm']);
    const wanted = options.atLeast === undefined ? 1 : checkInteger('atLeast', options.atLeast, 1);
    const algorithm = checkChoice('algorithm', options.algorithm, ALGORITHMS);
    return mostShared(this.#collection, checkQuery(query), wanted, algorithm);
  }

  /** Every place in a text where a row occurs within the bound, in order. */
  scan(text: string, options: ScanOptions = {}): Find[] {
    const request = checkScanOptions(options);
    const finds = scanText(this.#collection, checkString('The text', text), request);
    return request.overlaps ? finds.map(toFind) : withoutOverlaps(finds).map(toFind);
  }

  /** Runs a search and tells how it was answered. */
  explain(query: string, options: SearchOptions = {}): Explanation {
    const request = checkSearchOptions(options);
    return explain(this.#collection, checkQuery(query), request, request.limit, selectionOf(this.#collection, request));
  }

  /**
   * The parts of `match.text`, or of its `alias`, that matched, in order: the characters that it has in common with the query, or its best
   * prefix or substring, its paired words or its shared grams. Pass the options that the search had.
   */
  highlight(query: string, match: Pick<Match, 'text' | 'alias'>, options: SearchOptions = {}): TextRange[] {
    const request = checkSearchOptions(options);
    const text = checkTextLength('the match', checkString('match.text', match?.alias ?? match?.text));
    return highlight(
      searcherFor(checkQuery(query)).query.set(query, this.#collection.settings, request),
      text,
      this.#collection.settings,
    );
  }

  /** Adds a row and returns its id, which no row has had before. */
  add(text: Names, options: { weight?: number } = {}): number {
    checkOptions(options, ['weight']);
    const weight = options.weight === undefined ? 0 : checkFinite('weight', options.weight);
    return addRow(this.#collection, text, weight);
  }

  /** Removes a row, and returns whether it was there. Other ids do not change. */
  remove(id: number): boolean {
    return this.#collection.removeRow(checkInteger('id', id, 0));
  }
}

function addRow(collection: Collection, names: Names, weight: number): number {
  const row = collection.rowCount;
  if (Array.isArray(names)) collection.addRow(checkNames(names, row), weight);
  else collection.add(checkRow(names as string, row), weight);
  return row;
}

export function checkSettings(options: Omit<BuildOptions, 'weights'>): IndexSettings {
  return {
    q: checkQ(options.q),
    normalize: checkChoice('normalize', options.normalize, NORMALIZE_MODES),
    replace: checkReplace(options.replace),
    transliterate:
      (options.transliterate !== undefined && checkBoolean('transliterate', options.transliterate)) || undefined,
  };
}

export function checkLoadOptions(options: LoadOptions): boolean {
  checkOptions(options, ['verify']);
  return options.verify !== undefined && checkBoolean('verify', options.verify);
}

export function selectionOf(collection: Collection, { within }: Request): Selection | undefined {
  return within === undefined ? undefined : Selection.of(within, collection);
}
