/** The words of every value, and the grams of every word. Words and grams are the features of a row, in one numbering. */

import { ByteList } from '../../indexer/byte-list.js';
import { sharedBytes, sharedCopy, sharedInts } from '../../indexer/parts.js';
import { IntList } from '../../support/int-list.js';
import { GramTable } from '../../text/gram-table.js';
import { COMPANY_WORDS, LEGAL_FORMS, PREMISES_WORDS, STREET_WORDS, spellingsOf } from '../../text/known-words.js';
import { UNSPACED } from '../../text/words.js';
import { fingerprintOf, hashText, JOINT, mixHash, widened } from './cell-text.js';
import type { Corpus } from './corpus.js';
import { gridCells } from './nearness.js';
import { asAcronym, formOf, initialsOf, isForeign, isKanaOnly, scriptsOf, soundOfForm } from './other-forms.js';
import { DATE, type Quantity, TEXT } from './quantities.js';

/** A word that tells things apart by any difference: a number, a code, a single letter, a kind of street. */
export const EXACT = 1;
export const HAS_DIGIT = 2;
export const HAS_LETTER = 4;
/** A word that is common everywhere, even if a small table cannot show it. It has no grams. */
export const KNOWN = 8;
/** A known word that may have been an initial, as `north` may have been N. */
export const INITIAL = 16;
/** Two characters of a script that is written without spaces. Its grams are those characters. */
export const PIECE = 32;

/** A word in another script than Latin, which has a form in Latin letters. */
export const FOREIGN = 64;
export const NO_WORD = -1;

const GRAM_LENGTH = 3;
/** Texts are searched and compared by their letters only up to this length. */
const SPELT_LENGTH = 200;
const [SPACE, MINUS, POINT, ZERO, NINE] = Array.from(' -.09', (character) => character.charCodeAt(0));
/** About as many as people's rows have, keys and forms included. */
const WORDS_PER_VALUE = 4;
const GRAMS_PER_WORD = 6;
const FEW_VALUES = 500;
const ONE_PLAIN_WORD = /^[a-z\d]+$/;
const SEPARATORS = new RegExp(`[ ${JOINT}]`, 'g');
const NUMERAL_LETTER_OR_SIZE = /^(x{0,3}(ix|iv|v?i{0,3})|[a-z]|x{1,3}[sl]|.+[+#])$/;

const UNSPACED_RUN = new RegExp(`(${UNSPACED}+)`, 'u');

const FULL_WORDS = new Map([
  ...spellingsOf(LEGAL_FORMS, COMPANY_WORDS, STREET_WORDS, PREMISES_WORDS),
  // The same abbreviation serves for both.
  ['saint', 'street'],
  ...['and', 'the', 'of'].map((word): [string, string] => [word, word]),
]);
const ROMAN = 'ii iii iv _ vi vii viii ix _ xi xii xiii xiv xv xvi xvii xviii xix xx'.split(' ');
/** A numeral of one letter may be an initial. */
const NUMERALS = new Map(ROMAN.map((numeral, at) => [numeral, String(at + 2)]));
const STREETS = new Set(spellingsOf(STREET_WORDS).map(([, word]) => word));

/** What a table's values show of their scripts. A saved model holds this. */
export interface Scripts {
  kanaSpellNames: boolean;
  /** Only where Latin words meet others: the hashes of the pieces of the others' sounds. */
  sounds?: number[];
}

/** Lists of lists are flat: the items of i are those from `starts[i]` to `starts[i + 1]`. */
export interface Lexicon {
  wordCount: number;
  featureCount: number;
  /** Per word or gram. */
  fingerprints: Float64Array;
  /** Per word. Its letters are a byte each, which characters beyond ASCII share. */
  kinds: Uint8Array;
  letterStarts: Int32Array;
  letters: Uint8Array;
  /** A bit for each class of letters that the word has. */
  signatures: Int32Array;
  /** Its form in Latin letters, without digraphs or a nickname, which is mostly itself; and its sound, or NO_WORD. Both are words without grams. */
  forms: Int32Array;
  sounds: Int32Array;
  gramStarts: Int32Array;
  grams: Int32Array;
  /** Per value, its words; and beside each, the word that it makes together with the parts that it is joined to. */
  partStarts: Int32Array;
  parts: Int32Array;
  wholes: Int32Array;
  /** Per value: all its letters as one word without grams, and the kind and numbers of its `Quantity`. A plain number has an x too. */
  keys: Int32Array;
  /** Three per value: the number of the acronym that it is, and of the two that it has; or NO_WORD. */
  acronyms: Int32Array;
  valueKinds: Uint8Array;
  xs: Float64Array;
  ys: Float64Array;
}

class WordList {
  readonly numbers = new Map<string, number>();
  readonly table = new GramTable(GRAM_LENGTH, 0);
  readonly kinds = new IntList();
  readonly letters = new ByteList();
  readonly signatures = new IntList();
  readonly letterStarts = new IntList();
  readonly grams = new IntList();
  readonly gramStarts = new IntList();
  private readonly padded = new IntList();
  private readonly records = new IntList();
  readonly forms = new IntList();
  readonly sounds = new IntList();
  readonly fingerprints: number[] = [];

  /** For a few values, growing the lists step by step would take as long as filling them. */
  constructor(
    private readonly foreignSounds: Set<number> | undefined,
    values: number,
  ) {
    const words = WORDS_PER_VALUE * Math.min(values, FEW_VALUES);
    for (const list of [this.kinds, this.signatures, this.letterStarts, this.gramStarts, this.forms, this.sounds])
      list.reserve(words);
    for (const list of [this.grams, this.table.records]) list.reserve(GRAMS_PER_WORD * words);
    this.letters.reserve(2 * GRAMS_PER_WORD * words);
    this.table.clear(words);
    for (const list of [this.letterStarts, this.gramStarts]) list.push(0);
  }

  word(spelling: string): number {
    const known = FULL_WORDS.get(spelling);
    const text =
      known ?? NUMERALS.get(spelling) ?? (spelling[0] === '0' ? spelling.replace(/^0+(?=\d+$)/, '') : spelling);
    const found = this.numbers.get(text);
    if (found !== undefined) return found;
    if (known !== undefined)
      return this.add(
        text,
        text,
        KNOWN | (STREETS.has(text) ? EXACT : 0) | (FULL_WORDS.get(text[0]) === text ? INITIAL : 0),
      );
    const exact = /\d/.test(text) || NUMERAL_LETTER_OR_SIZE.test(text);
    const form = exact ? text : formOf(text);
    const sound = exact || this.foreignSounds === undefined ? '' : soundOfForm(form);
    const others = [form === text ? undefined : this.key(form), sound === '' ? NO_WORD : this.key(sound)];
    const foreign = sound !== '' && isForeign(text);
    this.addGrams(foreign ? form : text);
    for (const piece of soundPieces(sound)) if (this.foreignSounds?.has(piece)) this.addGram(TEXT, 1, piece);
    const word = this.add(text, text, exact ? EXACT : foreign ? FOREIGN : 0);
    [this.forms.items[word], this.sounds.items[word]] = [others[0] ?? word, others[1] as number];
    return word;
  }

  /** The overlapping pairs of characters of a text that has no spaces. */
  pieces(text: string): number[] {
    const characters = [...text];
    return characters.slice(0, Math.max(1, characters.length - 1)).map((_, at) => {
      const pair = characters.slice(at, at + 2);
      const found = this.numbers.get(pair.join(''));
      if (found !== undefined) return found;
      for (const character of pair) this.addGram(TEXT, 0, character.codePointAt(0) as number);
      return this.add(pair.join(''), pair.join(''), PIECE);
    });
  }

  /** A date keeps the grams of its digits, which a slip leaves partly whole. */
  quantity(quantity: Quantity, text: string): number {
    const { kind } = quantity;
    const found = this.numbers.get(`#${kind}${text}`);
    if (found !== undefined) return found;
    if (kind === DATE) this.addGrams(text);
    for (const [grid, cell] of gridCells(quantity).entries()) this.addGram(kind, grid, cell);
    return this.add(`#${kind}${text}`, text, EXACT);
  }

  key(text: string): number {
    const name = `=${text}`;
    return this.numbers.get(name) ?? this.add(name, text, 0);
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
    let own = kind;
    for (let i = 0; i < text.length; i++) {
      const unit = text.charCodeAt(i);
      own |= unit >= ZERO && unit <= NINE ? HAS_DIGIT : unit === POINT || unit === MINUS ? 0 : HAS_LETTER;
    }
    this.signatures.push(signature);
    this.fingerprints.push(fingerprintOf(name));
    this.forms.push(this.kinds.length);
    this.sounds.push(NO_WORD);
    this.letterStarts.push(letters.length);
    this.gramStarts.push(this.grams.length);
    this.kinds.push(own);
    this.numbers.set(name, this.kinds.length - 1);
    return this.kinds.length - 1;
  }

  /** A gram that no text has, since it starts with a control character. */
  private addGram(kind: number, grid: number, value: number): void {
    const records = this.records.resize(1);
    const points = this.padded.resize(GRAM_LENGTH);
    points[0] = 1 + kind + 4 * grid;
    points[1] = value & 0xffff;
    points[2] = value >>> 16;
    this.table.addAll(points, 1, 0, 1, records);
    this.grams.push(records[0] / GRAM_LENGTH);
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

/** The hashes of a sound's features: the whole of it, and its grams. */
function soundPieces(sound: string): number[] {
  const [padded, pieces] = [` ${sound} `, sound === '' ? [] : [hashText(`=${sound}`)]];
  for (let at = 0; at < sound.length; at++) pieces.push(hashText(padded.slice(at, at + GRAM_LENGTH)));
  return pieces;
}

export function findScripts(values: readonly string[]): Scripts {
  const { mixed, kanaSpellNames } = scriptsOf(values);
  if (!mixed) return { kanaSpellNames };
  const words = new Set(values.flatMap((value) => value.split(SEPARATORS).filter(isForeign)));
  return { kanaSpellNames, sounds: [...new Set([...words].flatMap((word) => soundPieces(soundOfForm(formOf(word)))))] };
}

function listFingerprints({ fingerprints, table }: WordList): Float64Array {
  const all = new Float64Array(sharedBytes(8 * (fingerprints.length + table.size)).buffer);
  all.set(fingerprints);
  const points = table.records.items;
  for (let gram = 0; gram < table.size; gram++) {
    let low = mixHash(1, 0);
    let high = mixHash(2, 0);
    for (let at = GRAM_LENGTH * gram; at < GRAM_LENGTH * (gram + 1); at++) {
      low = mixHash(low, points[at]);
      high = mixHash(high, points[at]);
    }
    all[fingerprints.length + gram] = widened(low, high);
  }
  return all;
}

function listAcronyms(values: readonly string[]): Int32Array {
  const acronyms = sharedInts(3 * values.length).fill(NO_WORD);
  const numbers = new Map<string, number>();
  values.forEach((value, at) => {
    const acronym = asAcronym(value);
    if (acronym !== undefined) acronyms[3 * at] = numbers.get(acronym) ?? numbers.set(acronym, numbers.size).size - 1;
  });
  values.forEach((value, at) => {
    if (numbers.size > 0 && value.includes(' '))
      acronyms.set(
        initialsOf(value).map((own) => numbers.get(own) ?? NO_WORD),
        3 * at + 1,
      );
  });
  return acronyms;
}

/** A matcher reads a few rows at a time under one model, and making this set would take longer than that. */
const soundSets = new WeakMap<number[], Set<number>>();

export function buildLexicon({ values, quantities }: Corpus, { kanaSpellNames, sounds }: Scripts): Lexicon {
  if (sounds && !soundSets.has(sounds)) soundSets.set(sounds, new Set(sounds));
  const words = new WordList(sounds && soundSets.get(sounds), values.length);
  const [parts, wholes] = [new IntList(), new IntList()];
  const partStarts = new Int32Array(values.length + 1);
  const keys = new Int32Array(values.length);
  const addWord = (word: number): void => {
    parts.push(word);
    wholes.push(word);
  };
  const addParts = (spellings: string[]): void => {
    for (const part of spellings) parts.push(words.word(part));
    if (spellings.length === 0) return;
    const whole = spellings.length === 1 ? parts.items[parts.length - 1] : words.word(spellings.join(''));
    while (wholes.length < parts.length) wholes.push(whole);
  };
  const [xs, ys] = [0, 1].map(() => new Float64Array(sharedBytes(8 * values.length).buffer));
  values.forEach((value, number) => {
    const quantity = quantities[number];
    const all = value.replace(SEPARATORS, '');
    if (quantity !== undefined) addWord(words.quantity(quantity, all));
    else if (ONE_PLAIN_WORD.test(value)) addWord(words.word(value));
    else {
      // The split puts the runs without spaces at the odd places.
      for (const [at, run] of (kanaSpellNames && isKanaOnly(value) ? [value] : value.split(UNSPACED_RUN)).entries()) {
        if (at % 2 === 1) words.pieces(run).forEach(addWord);
        else
          for (const word of run.split(' '))
            addParts(word.includes(JOINT) || !word ? word.split(JOINT).filter(Boolean) : [word]);
      }
    }
    partStarts[number + 1] = parts.length;
    keys[number] = words.key(all);
    xs[number] = quantity?.x ?? (/^[\d.]+$/.test(value) ? Number(value) : 0);
    ys[number] = quantity?.y ?? 0;
  });
  const wordCount = words.kinds.length;
  return {
    wordCount,
    featureCount: wordCount + words.table.size,
    fingerprints: listFingerprints(words),
    kinds: sharedCopy(new Uint8Array(words.kinds.view())),
    letterStarts: sharedCopy(words.letterStarts.view()),
    letters: sharedCopy(words.letters.view()),
    signatures: sharedCopy(words.signatures.view()),
    gramStarts: sharedCopy(words.gramStarts.view()),
    grams: sharedCopy(words.grams.view().map((gram) => wordCount + gram)),
    partStarts: sharedCopy(partStarts),
    parts: sharedCopy(parts.view()),
    wholes: sharedCopy(wholes.view()),
    keys: sharedCopy(keys),
    forms: sharedCopy(words.forms.view()),
    sounds: sharedCopy(words.sounds.view()),
    acronyms: listAcronyms(values),
    valueKinds: sharedCopy(Uint8Array.from(quantities, (quantity) => quantity?.kind ?? TEXT)),
    xs,
    ys,
  };
}
