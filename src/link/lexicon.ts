/** The words of every value, and the grams of every word. Words and grams are the features of a row, in one numbering. */
import { ByteList } from '../indexer/byte-list.js';
import { sharedCopy } from '../indexer/parts.js';
import { IntList } from '../int-list.js';
import { GramTable } from '../text/gram-table.js';
import { COMPANY_WORDS, LEGAL_FORMS, PREMISES_WORDS, STREET_WORDS, spellingsOf } from '../text/known-words.js';
import { JOINT } from './cell-text.js';

/** A word that tells things apart by any difference: a number, a code, a single letter, a kind of street. */
export const EXACT = 1;
export const HAS_DIGIT = 2;
export const HAS_LETTER = 4;
/** A word that is common everywhere, even if a small table cannot show it. It has no grams. */
export const KNOWN = 8;
/** A known word that may have been an initial, as `north` may have been N. */
export const INITIAL = 16;

const GRAM_LENGTH = 3;
/** Texts are searched and compared by their letters only up to this length. */
const SPELT_LENGTH = 200;
const SPACE = 32;
const ROMAN_OR_LETTER = /^(x{0,3}(ix|iv|v?i{0,3})|[a-z])$/;

const FULL_WORDS = new Map([
  ...spellingsOf(LEGAL_FORMS, COMPANY_WORDS, STREET_WORDS, PREMISES_WORDS),
  // The same abbreviation serves for both.
  ['saint', 'street'],
  ...['and', 'the', 'of'].map((word): [string, string] => [word, word]),
]);
const STREETS = new Set(spellingsOf(STREET_WORDS).map(([, word]) => word));

/** Lists of lists are flat: the items of i are those from `starts[i]` to `starts[i + 1]`. */
export interface Lexicon {
  wordCount: number;
  featureCount: number;
  /** Per word. Its letters are a byte each, which characters beyond ASCII share. */
  kinds: Uint8Array;
  letterStarts: Int32Array;
  letters: Uint8Array;
  /** A bit for each class of letters that the word has. */
  signatures: Int32Array;
  gramStarts: Int32Array;
  grams: Int32Array;
  /** Per value, its words; and beside each, the word that it makes together with the parts that it is joined to. */
  partStarts: Int32Array;
  parts: Int32Array;
  wholes: Int32Array;
  /** Per value: all its letters as one word without grams, and its amount if it is a number. */
  keys: Int32Array;
  amounts: Float32Array;
}

class WordList {
  readonly numbers = new Map<string, number>();
  readonly table = new GramTable(GRAM_LENGTH, 0);
  readonly kinds = new IntList();
  readonly letters = new ByteList();
  readonly signatures = new IntList();
  readonly letterStarts = IntList.of(Int32Array.of(0));
  readonly grams = new IntList();
  readonly gramStarts = IntList.of(Int32Array.of(0));
  private readonly padded = new IntList();
  private readonly records = new IntList();

  word(spelling: string): number {
    const known = FULL_WORDS.get(spelling);
    const text = known ?? (spelling[0] === '0' ? spelling.replace(/^0+(?=\d+$)/, '') : spelling);
    const found = this.numbers.get(text);
    if (found !== undefined) return found;
    if (known !== undefined)
      return this.add(
        text,
        text,
        KNOWN | (STREETS.has(text) ? EXACT : 0) | (FULL_WORDS.get(text[0]) === text ? INITIAL : 0),
      );
    this.addGrams(text);
    return this.add(text, text, /\d/.test(text) || ROMAN_OR_LETTER.test(text) ? EXACT : 0);
  }

  key(text: string): number {
    return this.numbers.get(`=${text}`) ?? this.add(`=${text}`, text, 0);
  }

  private add(name: string, text: string, kind: number): number {
    const { letters } = this;
    const length = text.length <= SPELT_LENGTH ? text.length : 0;
    const bytes = letters.reserve(length);
    let signature = 0;
    for (let i = 0; i < length; i++) {
      const unit = text.charCodeAt(i);
      bytes[letters.length++] = unit < 128 ? unit : 128 + (unit % 127);
      signature |= 1 << bytes[letters.length - 1];
    }
    this.signatures.push(signature);
    this.letterStarts.push(letters.length);
    this.gramStarts.push(this.grams.length);
    this.kinds.push(kind | (/\d/.test(text) ? HAS_DIGIT : 0) | (/[^\d.-]/.test(text) ? HAS_LETTER : 0));
    this.numbers.set(name, this.kinds.length - 1);
    return this.kinds.length - 1;
  }

  private addGrams(text: string): void {
    const padded = this.padded.resize(text.length + 2);
    padded[0] = padded[text.length + 1] = SPACE;
    for (let i = 0; i < text.length; i++) padded[i + 1] = text.charCodeAt(i);
    const records = this.records.resize(text.length);
    this.table.addAll(padded, 1, 0, text.length, records);
    for (let i = 0; i < text.length; i++) this.grams.push(records[i] / GRAM_LENGTH);
  }
}

export function buildLexicon(values: readonly string[]): Lexicon {
  const words = new WordList();
  const [parts, wholes] = [new IntList(), new IntList()];
  const partStarts = new Int32Array(values.length + 1);
  const keys = new Int32Array(values.length);
  values.forEach((value, number) => {
    let all = '';
    for (const word of value.split(' ')) {
      const joined = word.includes(JOINT) ? word.replaceAll(JOINT, '') : word;
      const whole = words.word(joined);
      if (joined === word) parts.push(whole);
      else for (const part of word.split(JOINT)) parts.push(words.word(part));
      while (wholes.length < parts.length) wholes.push(whole);
      all += joined;
    }
    partStarts[number + 1] = parts.length;
    keys[number] = words.key(all);
  });
  const wordCount = words.kinds.length;
  return {
    wordCount,
    featureCount: wordCount + words.table.size,
    kinds: sharedCopy(Uint8Array.from(words.kinds.view())),
    letterStarts: sharedCopy(words.letterStarts.view()),
    letters: sharedCopy(words.letters.view()),
    signatures: sharedCopy(words.signatures.view()),
    gramStarts: sharedCopy(words.gramStarts.view()),
    grams: sharedCopy(words.grams.view().map((gram) => wordCount + gram)),
    partStarts: sharedCopy(partStarts),
    parts: sharedCopy(parts.view()),
    wholes: sharedCopy(wholes.view()),
    keys: sharedCopy(keys),
    amounts: sharedCopy(Float32Array.from(values, (value) => (/^[\d.]+$/.test(value) ? Number(value) : 0))),
  };
}
