/**
 * Reads texts, piece by piece, into one list of numbered words. A word is as in the folded text, and each character of a
 * script without spaces is one. Folding is done a character at a time, with what joins it, so that offsets are the original's.
 */
import { WordTable } from '../indexer/word-table.js';
import { overLimit } from '../support/checks.js';
import { IntList } from '../support/int-list.js';
import { MAX_PASSAGE_WORDS } from '../support/limits.js';
import { lazyPattern } from '../support/pattern.js';
import { normalizePiece } from '../text/normalize.js';
import { isWordPoint, UNSPACED } from '../text/words.js';

/** What may change the character before it: marks, what folding drops, and Hangul's vowels and final consonants. */
const JOINER = lazyPattern(String.raw`^[\p{M}\p{Default_Ignorable_Code_Point}\u0640\u1160-\u11ff]`, 'u');
const ALONE = lazyPattern(UNSPACED, 'u');
/** So many UTF-16 units are folded together at most. Unicode's stream-safe text has fewer marks in a row. */
const LONGEST_CLUSTER = 64;
const REMEMBERED = 2 ** 16;
const MAX_OFFSET = 2 ** 31 - 1;

/** Each ASCII character as it is folded, or 0 for a separator. */
const ASCII_LETTERS = /* @__PURE__ */ Uint8Array.from({ length: 128 }, (_, unit) =>
  isWordPoint(unit) ? unit | 32 : 0,
);

/** Per character of the Basic Multilingual Plane, once it has been met: 1, or 2 if it is a joiner. */
let joiners: Uint8Array | undefined;

function isJoiner(point: number): boolean {
  joiners ??= new Uint8Array(0x10000);
  const kind = joiners[point] || (JOINER().test(String.fromCodePoint(point).normalize('NFKD')) ? 2 : 1);
  joiners[point] = kind;
  return kind === 2;
}

/** Folded characters: 0 for a separator, and negative for one that is a word by itself. */
function fold(cluster: string): number[] {
  return Array.from(normalizePiece(cluster, 'fold'), (character) => {
    const point = character.codePointAt(0) as number;
    return isWordPoint(point) ? (ALONE().test(character) ? -point : point) : 0;
  });
}

export class WordReader {
  readonly table = new WordTable();
  /** Per word: its number in the table, and its offsets in its text. After each text comes a negative number of its own. */
  readonly words = new IntList();
  readonly starts = new IntList();
  readonly ends = new IntList();
  /** If not, a new word's number is −1. */
  addsWords = true;
  /** The word that is being read. */
  private readonly letters = new IntList();
  private start = 0;
  private end = 0;
  /** The end of the last piece, which the next may join, and its offset. */
  private rest = '';
  private offset = 0;
  private readonly folded = new Map<string | number, number[]>();

  read(piece: string): void {
    // Unlike +, join makes a flat string, which is quicker to scan.
    this.scan([this.rest, piece].join(''), false);
  }

  endText(): void {
    this.scan(this.rest, true);
    this.endWord();
    this.push(-2 - this.words.length);
    this.offset = 0;
  }

  /** Forgets all words from this place on. */
  cut(place: number): void {
    this.words.length = this.starts.length = this.ends.length = place;
  }

  private scan(text: string, isLast: boolean): void {
    const { offset } = this;
    if (offset + text.length > MAX_OFFSET)
      throw overLimit('The length of a text', offset + text.length, MAX_OFFSET, 'Split it.');
    const stop = isLast ? text.length : text.length - LONGEST_CLUSTER - 4;
    let at = 0;
    while (at < stop) {
      at = this.readAscii(text, at, stop);
      if (at < stop) at = this.readCluster(text, at);
    }
    this.rest = text.slice(at);
    this.offset += at;
  }

  /** Reads on while a character and the next are ASCII, and returns where it stopped. */
  private readAscii(text: string, from: number, stop: number): number {
    const { letters, offset } = this;
    let at = from;
    for (let unit = text.charCodeAt(at); at < stop; at++) {
      const next = at + 1 < text.length ? text.charCodeAt(at + 1) : 0;
      if ((unit | next) >= 128) break;
      if (ASCII_LETTERS[unit] === 0) this.endWord();
      else {
        if (letters.length === 0) this.start = offset + at;
        letters.push(ASCII_LETTERS[unit]);
        this.end = offset + at + 1;
      }
      unit = next;
    }
    return at;
  }

  /** Returns where it ends. */
  private readCluster(text: string, from: number): number {
    const { folded, letters, offset } = this;
    let to = from;
    for (let point = text.codePointAt(to); point !== undefined; point = text.codePointAt(to)) {
      if (to > from && (to - from >= LONGEST_CLUSTER || !isJoiner(point))) break;
      to += point > 0xffff ? 2 : 1;
    }
    const key = to === from + 1 ? text.charCodeAt(from) : text.slice(from, to);
    let points = folded.get(key);
    if (points === undefined) {
      if (folded.size > REMEMBERED) folded.clear();
      points = fold(text.slice(from, to));
      folded.set(key, points);
    }
    for (const point of points) {
      if (point <= 0) this.endWord();
      if (point === 0) continue;
      if (letters.length === 0) this.start = offset + from;
      letters.push(Math.abs(point));
      this.end = offset + to;
      if (point < 0) this.endWord();
    }
    return to;
  }

  private endWord(): void {
    const { letters } = this;
    if (letters.length === 0) return;
    this.push(this.table.numberOf(letters.items, 0, letters.length, this.addsWords));
    letters.length = 0;
  }

  private push(word: number): void {
    if (this.words.length === this.words.items.length) this.grow();
    this.words.push(word);
    this.starts.push(this.start);
    this.ends.push(this.end);
  }

  /** Memory costs nothing until it is written, so large steps only spare copying. */
  private grow(): void {
    const { length } = this.words;
    if (length >= MAX_PASSAGE_WORDS)
      throw overLimit(
        'The number of words',
        length + 1,
        MAX_PASSAGE_WORDS,
        'Check the texts against a part of them at a time.',
      );
    for (const list of [this.words, this.starts, this.ends])
      list.reserve(Math.min(2 * length, MAX_PASSAGE_WORDS - length));
  }
}
