/**
 * Drops rows whose words cannot be paired with a query's, from their codes alone. Two words are at least as far apart as
 * their lengths, and as the classes of letters that only one of them has. Each query word needs its nearest row word's edits.
 */
import { popcount } from '../bitmap/words.js';
import type { Query } from '../filter/query.js';
import { FIRST_SHARED_CODE } from '../indexer/alphabet.js';
import type { Segment } from '../indexer/segment.js';
import { IntList } from '../int-list.js';
import { isWordPoint } from '../text/words.js';

const IN_WORD = 1;
/** A shared code may stand for a letter or for a sign, so the row's words cannot be told. */
const UNKNOWN = 2;

const kindsOfCodes = new WeakMap<Segment, Uint8Array>();

export class WordTest {
  /** Per word, its length and its letters. */
  private readonly own = new IntList();
  private readonly theirs = new IntList();
  private kinds: Uint8Array = new Uint8Array(0);
  /** All ones if whole words are compared, and 0 if a query word need only begin one. */
  private whole = 0;

  set(segment: Segment, { words, codes, match }: Query): void {
    const { alphabet } = segment.rows.text;
    this.kinds =
      kindsOfCodes.get(segment) ??
      new Uint8Array(256).map((_, code) =>
        code >= FIRST_SHARED_CODE ? UNKNOWN : Number(isWordPoint(alphabet.pointOf(code) ?? 0)),
      );
    kindsOfCodes.set(segment, this.kinds);
    this.whole = match === 'words' ? -1 : 0;
    const own = this.own.resize(words.length);
    for (let word = 0, at = 0; word < words.length; word += 2) {
      own[word] = words.items[word + 1] - words.items[word];
      own[word + 1] = 0;
      for (const stop = at + own[word]; at < stop; at++) own[word + 1] |= 1 << codes[at];
    }
  }

  passes(codes: Uint8Array, start: number, length: number, bound: number): boolean {
    const { kinds, whole } = this;
    const theirs = this.theirs.resize(length + 3);
    let count = 0;
    let met = 0;
    // Without a branch: a word is written again at each of its letters, and kept at the first sign after it.
    for (let at = start, size = 0, letters = 0; at < start + length; at++) {
      const kind = kinds[codes[at]];
      const inWord = -(kind & IN_WORD);
      met |= kind;
      count += (-size >> 31) & ~inWord & 2;
      size = (size + 1) & inWord;
      letters = (letters | (1 << codes[at])) & inWord;
      theirs[count] = size;
      theirs[count + 1] = letters;
    }
    if (met & UNKNOWN) return true;
    if (length > 0 && theirs[count] > 0) count += 2;
    const { items: own, length: wanted } = this.own;
    let left = count < wanted ? -1 : bound;
    for (let i = 0; i < wanted && left >= 0; i += 2) {
      let least = left + 1;
      for (let j = 0; j < count; j += 2) {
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
