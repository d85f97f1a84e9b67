/**
 * How much of a cell's words another row has. A word counts in full wherever in that row it stands, and in part if the
 * matching cell has it misspelt, shortened or run together with others.
 */
import { popcount } from '../../bitmaps/ewah/words.js';
import { SHORT_PATTERN, ShortPattern } from '../../text/metrics/short-pattern.js';
import { BLANK } from './corpus.js';
import type { Features } from './features.js';
import { EXACT, FOREIGN, HAS_DIGIT, HAS_LETTER, INITIAL, KNOWN, NO_WORD, PIECE } from './lexicon.js';

const MISSPELT = 0.85;
/** Two ways to write one word, such as `loew` and `low`, or `bill` and `william`. */
const SAME_FORM = 0.92;
/** An initial or an abbreviation fits more words than a typo does. */
const SHORTENED = 0.7;
/** Rivals are spelt alike, and both recur. They are more often two words than two spellings. */
const RIVAL = 0.7;
/** Words are compared one by one only in cells of up to this many. */
export const COMPARED_WORDS = 16;

export function editsByLength(edits: (length: number) => number): Uint8Array {
  return new Uint8Array(SHORT_PATTERN + 1).map((_, length) => edits(length));
}

/** A word that this many rows use is no typo, unless the word that it resembles is so many times as common. */
const RECURRING = 3;
const TYPO_RARITY = 5;

/** Whether two words or values are both established in the table, so that neither is a typo of the other. */
export function bothRecur({ uses }: Features, a: number, b: number): boolean {
  const rarer = Math.min(uses[a], uses[b]);
  return rarer >= RECURRING && rarer * TYPO_RARITY >= Math.max(uses[a], uses[b]);
}

const WORD_TYPOS = editsByLength((length) => (length < 4 ? 0 : length < 8 ? 1 : 2));
/** People seldom get a first letter wrong, so with a second difference it is another word. */
const TYPOS_WITH_INITIAL = WORD_TYPOS.map((edits) => Math.min(1, edits));

/** Between two scripts, words are alike if this share of their letters agrees, or of their sounds. */
const ALIKE = 0.6;
const SCRIPT_EDITS = editsByLength((length) => Math.floor(0.6 * length));
const SOUND_EDITS = editsByLength((length) => Math.floor(length / 2));

function isDigit(letter: number): boolean {
  return letter >= 48 && letter <= 57;
}

/** The features of one row, for quick tests. */
export class RowMarks {
  row = 0;
  private marks = new Int32Array(0);
  private mark = 0;

  set({ starts, features, featureCount }: Features, row: number): void {
    if (this.marks.length < featureCount || this.mark === 2 ** 30) {
      this.marks = new Int32Array(featureCount);
      this.mark = 0;
    }
    this.row = row;
    const { marks } = this;
    const mark = ++this.mark;
    for (let at = starts[row], stop = starts[row + 1]; at < stop; at++) marks[features[at]] = mark;
  }

  has(feature: number): boolean {
    return this.marks[feature] === this.mark;
  }
}

/** The words of a cell that the other row lacks. Legal forms and the like, which people leave out freely, are not counted. */
export class Leftovers {
  count = 0;
  /** All the cell's words; those that stand before the first leftover, and after the last; and those found only in part. */
  words = 0;
  before = 0;
  after = 0;
  inPart = 0;
  /** Whether one is an exact word. */
  exact = false;
  /** Whether one is spelt like a word of the other cell, while both recur. */
  rival = false;
  /** Whether all of them recur in the table. */
  recur = false;
  /** The leftovers that the fewest and the most rows use; and the rarest word that is found whole, and in part. Or NO_WORD. */
  rarest = NO_WORD;
  commonest = NO_WORD;
  rarestFound = NO_WORD;
  rarestInPart = NO_WORD;
  hasDigit = false;

  clear(words: number): void {
    this.words = words;
    this.count = this.inPart = 0;
    this.exact = this.rival = this.hasDigit = false;
    this.recur = true;
    this.rarest = this.commonest = this.rarestFound = this.rarestInPart = NO_WORD;
  }

  get areTogether(): boolean {
    return this.before + this.count + this.after === this.words;
  }
}

export class WordCover {
  private readonly pattern = new ShortPattern();
  /** Whether the word in hand has met a rival. */
  private rival = false;

  /** The share of the mass of `value` that is found. `other` is the matching cell's value, and `theirs` its row. */
  measure(all: Features, value: number, other: number, ours: RowMarks, theirs: RowMarks, left: Leftovers): number {
    const { partStarts, parts, wholes, masses, kinds } = all;
    const start = partStarts[value];
    const stop = partStarts[value + 1];
    let total = 0;
    let found = 0;
    left.clear(stop - start);
    for (let at = start; at < stop; at++) {
      const word = parts[at];
      let credit = 1;
      if (!isFound(all, word, other, theirs) && (wholes[at] === word || !theirs.has(wholes[at]))) {
        const comparable = other !== BLANK && left.words <= COMPARED_WORDS && !(kinds[word] & PIECE);
        this.rival = false;
        const likeness = comparable ? this.likenessToCell(all, word, value, other, ours) : 0;
        credit = Math.max(likeness, sharedGrams(all, word, theirs) ** 2);
        if (likeness > 0) {
          left.inPart++;
          left.rarestInPart = rarer(all, word, left.rarestInPart);
        } else if (kinds[word] & EXACT) left.exact = true;
        if ((likeness === 0 || (this.rival && likeness < MISSPELT)) && (kinds[word] & (KNOWN | EXACT)) !== KNOWN) {
          if (left.count++ === 0) left.before = at - start;
          left.after = stop - 1 - at;
          left.rival ||= this.rival;
          left.recur &&= all.uses[word] >= RECURRING;
          left.hasDigit ||= (kinds[word] & HAS_DIGIT) !== 0;
          left.rarest = rarer(all, word, left.rarest);
          if (left.commonest === NO_WORD || all.uses[word] > all.uses[left.commonest]) left.commonest = word;
        }
      } else {
        left.rarestFound = rarer(all, word, left.rarestFound);
      }
      total += masses[word];
      found += credit * masses[word];
    }
    return found / total;
  }

  /** 1 − edits / length for two words that are a few edits apart, and otherwise 0. `allowed` gives the edits by length. */
  spelling({ letterStarts, letters, signatures }: Features, a: number, b: number, allowed: Uint8Array): number {
    const lengthA = letterStarts[a + 1] - letterStarts[a];
    const lengthB = letterStarts[b + 1] - letterStarts[b];
    const longer = Math.max(lengthA, lengthB);
    const bound = longer > SHORT_PATTERN ? 0 : allowed[longer];
    if (bound === 0 || Math.abs(lengthA - lengthB) > bound) return 0;
    if (popcount(signatures[a] & ~signatures[b]) > bound || popcount(signatures[b] & ~signatures[a]) > bound) return 0;
    this.pattern.set(letters, lengthA, letterStarts[a]);
    const distance = this.pattern.measure(letters, letterStarts[b], lengthB, bound, true, 'whole');
    return distance <= bound ? 1 - distance / longer : 0;
  }

  private likenessToCell(all: Features, word: number, value: number, other: number, ours: RowMarks): number {
    const { partStarts, parts, letterStarts, kinds } = all;
    const length = letterStarts[word + 1] - letterStarts[word];
    const number = all.xs[other] > 0 && !(kinds[word] & HAS_LETTER);
    const telling = length >= (number ? 5 : kinds[word] & EXACT ? 4 : 3);
    // A word that has no neighbours cannot have been run together with them: `male` is not part of `female`.
    const alone = partStarts[value + 1] - partStarts[value] + partStarts[other + 1] - partStarts[other] === 2;
    const inside = telling && (!alone || kinds[word] & EXACT) && positionIn(all, word, all.keys[other]) >= 0;
    if (inside) return MISSPELT;
    if (partStarts[other + 1] - partStarts[other] > COMPARED_WORDS) return 0;
    let best = 0;
    for (let at = partStarts[other]; at < partStarts[other + 1] && best < MISSPELT; at++) {
      if (!ours.has(parts[at]))
        best = Math.max(best, this.kinship(all, word, parts[at]) || this.likeness(all, word, parts[at]));
    }
    return best;
  }

  /** The likeness of two words by their other forms, and between two scripts by their sounds. */
  private kinship(all: Features, a: number, b: number): number {
    const { forms, sounds, kinds } = all;
    if (forms[a] === a && forms[b] === b) return 0;
    const length = lettersOf(all, forms[a]);
    if (length === lettersOf(all, forms[b]) && positionIn(all, forms[a], forms[b]) === 0) return SAME_FORM;
    if (!((kinds[a] ^ kinds[b]) & FOREIGN) || sounds[a] === NO_WORD || sounds[b] === NO_WORD) {
      // A nickname stands for its own name, and not for those that are spelt like that.
      const isNickname = length > lettersOf(all, a) || lettersOf(all, forms[b]) > lettersOf(all, b);
      return isNickname || (kinds[a] | kinds[b]) & EXACT ? 0 : this.likeness(all, forms[a], forms[b]);
    }
    const spelt = this.spelling(all, forms[a], forms[b], SCRIPT_EDITS);
    const heard = sounds[a] === sounds[b] ? 1 : this.spelling(all, sounds[a], sounds[b], SOUND_EDITS);
    const mean = (spelt + heard) / 2;
    return Math.max(spelt, heard) < ALIKE ? 0 : Math.min(MISSPELT, Math.max(mean, 0.7 * Math.max(spelt, heard)));
  }

  private likeness(all: Features, a: number, b: number): number {
    const { kinds, letterStarts, letters } = all;
    const aIsShorter = letterStarts[a + 1] - letterStarts[a] < letterStarts[b + 1] - letterStarts[b];
    const short = aIsShorter ? a : b;
    const long = aIsShorter ? b : a;
    const length = letterStarts[short + 1] - letterStarts[short];
    if (length === 0) return 0;
    const sameInitial = letters[letterStarts[a]] === letters[letterStarts[b]];
    const begins = sameInitial && positionIn(all, short, long) === 0;
    if (kinds[a] & kinds[b] & EXACT) {
      // 63 is 63rd, but 630 is another number.
      return begins && kinds[short] & HAS_DIGIT && !isDigit(letters[letterStarts[long] + length]) ? SHORTENED : 0;
    }
    if (this.spelling(all, a, b, sameInitial ? WORD_TYPOS : TYPOS_WITH_INITIAL) > 0) {
      if (!bothRecur(all, a, b)) return MISSPELT;
      this.rival = true;
      return RIVAL;
    }
    if ((kinds[a] | kinds[b]) & HAS_DIGIT) return 0;
    return begins || (sameInitial && (kinds[a] | kinds[b]) & INITIAL) ? SHORTENED : 0;
  }
}

export function rarer({ uses }: Features, word: number, other: number): number {
  return other === NO_WORD || uses[word] < uses[other] ? word : other;
}

export function lettersOf({ letterStarts }: Features, word: number): number {
  return letterStarts[word + 1] - letterStarts[word];
}

/** A number of one or two digits has to be in the matching cell: elsewhere in the row, it is there by chance. */
function isFound(all: Features, word: number, other: number, theirs: RowMarks): boolean {
  if (!theirs.has(word)) return false;
  const { kinds, partStarts, parts } = all;
  if (!(kinds[word] & HAS_DIGIT) || other === BLANK || lettersOf(all, word) > 2) return true;
  for (let at = partStarts[other]; at < partStarts[other + 1]; at++) if (parts[at] === word) return true;
  return false;
}

function sharedGrams({ gramStarts, grams }: Features, word: number, row: RowMarks): number {
  let shared = 0;
  for (let at = gramStarts[word]; at < gramStarts[word + 1]; at++) if (row.has(grams[at])) shared++;
  return shared === 0 ? 0 : shared / (gramStarts[word + 1] - gramStarts[word]);
}

/** Where the letters of one word first stand in another, or −1. */
export function positionIn({ letterStarts, letters, signatures }: Features, word: number, within: number): number {
  if ((signatures[word] & ~signatures[within]) !== 0) return -1;
  const from = letterStarts[word];
  const length = letterStarts[word + 1] - from;
  for (let at = letterStarts[within], last = letterStarts[within + 1] - length; at <= last && length > 0; at++) {
    let same = 0;
    while (same < length && letters[at + same] === letters[from + same]) same++;
    if (same === length) return at - letterStarts[within];
  }
  return -1;
}
