import { doubleMetaphone } from 'double-metaphone';
import { lazyPattern } from '../support/pattern.js';

/** Every value of the `normalize` option, the default first. A saved index stores the position in this list. */
export const NORMALIZE_MODES = ['fold', 'case', 'none', 'compact', 'sound'] as const;
/**
 * `fold` ignores case, accents, typography and spacing; `case` ignores case; `none` ignores nothing. After folding,
 * `compact` keeps only letters and digits, and `sound` keeps only how Latin words sound.
 */
export type NormalizeMode = (typeof NORMALIZE_MODES)[number];

/** Letters that Unicode does not decompose, and typographic punctuation, under the plain text that they become. */
const PLAIN_FORMS: Record<string, string> = {
  ae: 'æ',
  oe: 'œ',
  th: 'þ',
  b: 'ƀɓ',
  d: 'đðɗɖ',
  g: 'ǥ',
  h: 'ħ',
  i: 'ıɨ',
  k: 'ƙ',
  l: 'ł',
  n: 'ŋ',
  o: 'ø',
  t: 'ŧ',
  z: 'ƶ',
  "'": '‘’‚‛′‹›ʹʻʼ',
  '"': '“”„‟«»',
  '-': '‐‑‒–—―−',
};
const PLAIN = new Map(Object.entries(PLAIN_FORMS).flatMap(([plain, forms]) => [...forms].map((form) => [form, plain])));
const HAS_PLAIN_FORM = new RegExp(`[${[...PLAIN.keys()].join('')}]`, 'g');

const BEYOND_ASCII = /[^\0-\x7f]/;
const INVISIBLE = lazyPattern(String.raw`\p{Default_Ignorable_Code_Point}`, 'gu');
/** Only after Latin and Greek letters: Cyrillic й and ё are letters of their own. */
const ACCENTED = lazyPattern(String.raw`([\p{Script=Latin}\p{Script=Greek}])\p{Mn}+`, 'gu');
/** Hebrew points, Arabic vowel signs and the tatweel. Hamza and madda stay, because they make other letters. */
const VOWEL_POINTS =
  /[\u0591-\u05bd\u05bf\u05c1\u05c2\u05c4\u05c5\u05c7\u0610-\u061a\u064b-\u0652\u0656-\u065f\u0670\u06d6-\u06dc\u06df-\u06e4\u06e7\u06e8\u06ea-\u06ed]|\u0640/g;
const SPACES = lazyPattern(String.raw`\p{White_Space}{2,}|[^\P{White_Space} ]`, 'gu');
const NO_WORD = lazyPattern(String.raw`[^\p{L}\p{N}\p{M}]+`, 'gu');
const LATIN = lazyPattern(String.raw`^\p{Script=Latin}+$`, 'u');
export const WORDS = lazyPattern(String.raw`[\p{L}\p{N}\p{M}]+`, 'gu');

/** Unicode's full case folding. Going through upper case joins ß with ss; it must not join dotless ı with i. */
function foldCase(text: string): string {
  return text
    .toLowerCase()
    .replace(/[^\0-\x7fı]+/g, (letters) => letters.toUpperCase().toLowerCase())
    .replaceAll('ς', 'σ');
}

function foldLetters(text: string): string {
  // The acute accent is a common stand-in for an apostrophe, and NFKD would turn it into a space and a mark.
  const bare = text.replace(INVISIBLE(), '').replaceAll('´', "'").normalize('NFKD').replace(ACCENTED(), '$1');
  if (!BEYOND_ASCII.test(bare)) return bare.toLowerCase();
  return foldCase(bare)
    .replace(VOWEL_POINTS, '')
    .replace(HAS_PLAIN_FORM, (form) => PLAIN.get(form) as string)
    .normalize('NFC');
}

export const NOT_PLAIN = -1;
/** Per character up to the end of Latin Extended-B, once it has been met. */
const plainLetters = new Int8Array(0x250);

/** The one ASCII letter that a character folds to, unless a mark follows it; or NOT_PLAIN. */
export function plainLetterOf(unit: number): number {
  if (unit >= plainLetters.length) return NOT_PLAIN;
  if (plainLetters[unit] === 0) {
    const folded = foldLetters(String.fromCharCode(unit));
    plainLetters[unit] = /^[a-z]$/.test(folded) ? folded.charCodeAt(0) : NOT_PLAIN;
  }
  return plainLetters[unit];
}

/** Normalizes a piece of a text as far as that needs no other piece. */
export function normalizePiece(text: string, mode: NormalizeMode): string {
  if (mode === 'none') return text;
  return mode === 'case' ? foldCase(text.normalize('NFD')).normalize('NFC') : foldLetters(text);
}

/** Needs folded text. */
export function compact(text: string): string {
  return text
    .replace(NO_WORD(), '')
    .replace(/[ァ-ヶヽヾ]/g, (katakana) => String.fromCharCode(katakana.charCodeAt(0) - 0x60));
}

/** Needs a folded word. Metaphone's 0, for "th", would pass for a number. A word with no sound, such as H, stays. */
export function soundOf(word: string): string {
  return (LATIN().test(word) && doubleMetaphone(word)[0].replaceAll('0', 'Θ')) || word;
}

export function normalize(text: string, mode: NormalizeMode): string {
  const letters = normalizePiece(text, mode);
  if (mode === 'none' || mode === 'case') return letters;
  if (mode === 'compact') return compact(letters);
  const folded = letters.replace(SPACES(), ' ').trim();
  return mode === 'sound' ? folded.replace(WORDS(), soundOf) : folded;
}
