/** Other ways to write a word or a value: in Latin letters, without a nickname, by its sound, and by its initials. */
import { doubleMetaphone } from 'double-metaphone';
import { LEGAL_FORMS, spellingsOf } from '../../text/known-words.js';
import { OTHER_SCRIPT, transliterate } from '../../text/transliterate.js';
import { JOINT } from './cell-text.js';
import { FULL_NAMES } from './nicknames.js';

const KANA = /[\u3041-\u30ff]/;
const HAN = /\p{sc=Han}/u;
const LATIN_WORD = /^[a-z]+$/;
/** Kana are Japanese text, and not a way to spell names, if they stand beside Han characters in this share of their values. */
const MIXED_WITH_HAN = 0.1;
const SMALL_WORDS = /^(and|of|the|for|in|on|de|du|des|der|und|fur|la|le|et|y)$/;
const LEGAL = new Set(spellingsOf(LEGAL_FORMS).flat());
const LONGEST_ACRONYM = 8;

/** Needs a folded word. */
export function formOf(word: string): string {
  const latin = /[aou]e|aa|[^\0-\x7f]/.test(word) ? transliterate(word) : word;
  return FULL_NAMES.get(word) ?? latin.replace(/(?<=.{3})str$/, 'strasse');
}

export function isForeign(word: string): boolean {
  return OTHER_SCRIPT.test(word);
}

/** A word's consonants, with those as one that other scripts do not tell apart. Needs its form. */
export function soundOfForm(form: string): string {
  if (!LATIN_WORD.test(form) || form.length < 2) return '';
  return doubleMetaphone(form)[0].replace(/[0LXJ]/g, (sound) => ({ 0: 'T', L: 'R', X: 'S', J: 'K' })[sound] as string);
}

/** What the values show of their scripts. Sounds are compared only where Latin words meet others. */
export function scriptsOf(values: readonly string[]): { mixed: boolean; kanaSpellNames: boolean } {
  const foreign = values.filter(isForeign);
  const mixed = foreign.length > 0 && values.some((value) => /[a-z]{3}/.test(value) && !isForeign(value));
  const kana = foreign.filter((value) => KANA.test(value));
  const withHan = kana.filter((value) => HAN.test(value));
  return { mixed, kanaSpellNames: mixed && withHan.length < MIXED_WITH_HAN * kana.length };
}

export function isKanaOnly(value: string): boolean {
  return KANA.test(value) && !HAN.test(value);
}

function namingWords(value: string): string[] {
  return value.split(' ').filter((word) => !LEGAL.has(word.includes(JOINT) ? word.replaceAll(JOINT, '') : word));
}

/** The value as an acronym, if it could be one: `w/h/o` and `who inc` give `who`. */
export function asAcronym(value: string): string | undefined {
  const words = value.length <= 4 * LONGEST_ACRONYM && !/\d/.test(value) ? namingWords(value) : [];
  const letters = words.length === 1 ? words[0].replaceAll(JOINT, '') : '';
  return letters.length >= 2 && letters.length <= LONGEST_ACRONYM && LATIN_WORD.test(letters) ? letters : undefined;
}

/** The initials of a value's words, without its small ones and with them. */
export function initialsOf(value: string): string[] {
  const initials = ['', ''];
  const hasLongWord = [false, false];
  for (const whole of value.length <= 20 * LONGEST_ACRONYM ? namingWords(value) : []) {
    for (const word of whole.includes(JOINT) ? whole.split(JOINT) : [whole]) {
      for (let kind = Number(SMALL_WORDS.test(word)); kind < 2; kind++) {
        initials[kind] += word.slice(0, 1);
        hasLongWord[kind] ||= word.length >= 3;
      }
    }
  }
  return initials.map((own, kind) => (own.length >= 2 && hasLongWord[kind] ? own : ''));
}
