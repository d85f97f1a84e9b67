/**
 * Drops rows whose words cannot be paired with a query's, from their codes alone. Two words are at least as far apart as
 * their lengths, and as the classes of letters that only one of them has. Each query word needs its nearest row word's edits.
 */
import { popcount } from '../bitmaps/ewah/words.js';
import type { Query } from '../filter/query.js';
import type { Rows } from '../indexer/rows.js';
import { FIRST_SHARED_CODE } from '../kernels/codes.js';
import { IntList } from '../support/int-list.js';
import { isWordPoint } from '../text/words.js';

const IN_WORD = 1;
/** A shared code may stand for a letter or for a sign, so the row's words cannot be told. */
const UNKNOWN = 2;

/** The words of the rows met so far are forgotten when they take more numbers than this. */
const KEPT_NUMBERS = 2 ** 20;

/** The words of a segment's rows, each as its length and its letters. A row is read when it is first asked for. */
class RowWords {
  /** A row's words follow their number, doubled. That is −1 if they cannot be told. */
  readonly list = new IntList();
  private readonly places: Int32Array;
  private readonly kinds: Uint8Array;

  constructor({ count, text }: Rows) {
    this.places = new Int32Array(count);
    this.kinds = new Uint8Array(256).map((_, code) =>
      code >= FIRST_SHARED_CODE ? UNKNOWN : Number(isWordPoint(text.alphabet.pointOf(code) ?? 0)),
    );
  }

  /** Where a row's first word is in the list. */
  placeOf(rows: Rows, row: number, group: number): number {
    const { list, places, kinds } = this;
    if (places[row] > 0) return places[row];
    if (list.length > KEPT_NUMBERS) {
      list.length = 0;
      places.fill(0);
    }
    const { codes } = rows.text;
    const items = list.reserve(rows.lengths[group] + 4);
    const place = list.length + 1;
    let end = place;
    let met = 0;
    let size = 0;
    // Without a branch: a word is written again at each of its letters, and kept at the first sign after it.
    for (let at = rows.startOf(row, group), stop = at + rows.lengths[group], letters = 0; at < stop; at++) {
      const kind = kinds[codes[at]];
      const inWord = -(kind & IN_WORD);
      met |= kind;
      end += (-size >> 31) & ~inWord & 2;
      size = (size + 1) & inWord;
      letters = (letters | (1 << codes[at])) & inWord;
      items[end] = size;
      items[end + 1] = letters;
    }
    list.length = size > 0 ? end + 2 : end;
    items[place - 1] = met & UNKNOWN ? -1 : list.length - place;
    places[row] = place;
    return place;
  }
}

const rowWords = new WeakMap<Rows, RowWords>();

export class WordCheck {
  /** Per word of the query, its length and its letters. */
  private readonly own = new IntList();
  /** All ones if whole words are compared, and 0 if a query word need only begin one. */
  private whole = 0;

  set({ words, codes, match }: Query): void {
    this.whole = match === 'words' ? -1 : 0;
    const own = this.own.resize(words.length);
    for (let word = 0, at = 0; word < words.length; word += 2) {
      own[word] = words.items[word + 1] - words.items[word];
      own[word + 1] = 0;
      for (const stop = at + own[word]; at < stop; at++) own[word + 1] |= 1 << codes[at];
    }
  }

  passes(rows: Rows, row: number, group: number, bound: number): boolean {
    const { whole } = this;
    const words = rowWords.get(rows) ?? (rowWords.set(rows, new RowWords(rows)).get(rows) as RowWords);
    const place = words.placeOf(rows, row, group);
    const theirs = words.list.items;
    const count = theirs[place - 1];
    if (count < 0) return true;
    const { items: own, length: wanted } = this.own;
    let left = count < wanted ? -1 : bound;
    for (let i = 0; i < wanted && left >= 0; i += 2) {
      let least = left + 1;
      for (let j = place; j < place + count; j += 2) {
        const lead = own[i] - theirs[j];
        const missing = popcount(own[i + 1] & ~theirs[j + 1]) + (-lead & (lead >> 31) & whole);
        if (missing >= least) continue;
        least = Math.min(least, Math.max(missing, (popcount(theirs[j + 1] & ~own[i + 1]) & whole) + Math.max(0, lead)));
      }
      left -= least;
    }
    return left >= 0;
  }
}
