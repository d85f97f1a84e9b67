/** The `transliterate` option: other scripts become Latin letters, and then the spellings of one letter become one. */
import { lazyPattern } from '../support/pattern.js';
import { applyChanges, type Change } from './replace.js';
import { latinLetters } from './scripts.js';

/** The blocks of the scripts in `scripts.ts`, with their presentation and half-width forms. */
export const OTHER_SCRIPT =
  /[\u0370-\u06ff\u1100-\u11ff\u1f00-\u1fff\u3041-\u30ff\uac00-\ud7a3\ufb1d-\ufdff\ufe70-\ufefc\uff65-\uff9f]/;
const WITH_MARKS = lazyPattern(String.raw`[\s\S][\p{M}\u200cﾞﾟ]*`, 'gu');
const CAPITAL = lazyPattern(String.raw`\p{Lu}`, 'u');
const LETTER = lazyPattern(String.raw`[\p{L}\p{M}]`, 'u');
/** Arabic and Hebrew, which leave short vowels unwritten. */
const ABJAD = /[\u05d0-\u06ff]/;
const SMALL_KANA = /[ぁぃぅぇぉゃゅょゎ]/;
const VOWEL = /[aeiou]/;

let table: Map<string, string> | undefined;

/** The letters of the table that a character and its marks stand for. A Hangul syllable or a ligature has several. */
function lettersOf(character: string, latin: Map<string, string>): string[] {
  return [...character.normalize('NFKC').toLowerCase()]
    .map((letter) => letter.replace(/[ァ-ヶ]/, (kana) => String.fromCharCode(kana.charCodeAt(0) - 0x60)))
    .flatMap((letter) => (latin.has(letter) ? letter : [...letter.normalize('NFD')]))
    .filter((letter) => latin.has(letter));
}

/** A small kana takes the place of the vowel before it: き and ゃ are kya, し and ゃ sha, ふ and ぁ fa. */
function withSmallKana(before: string, small: string): string {
  const consonant = before === 'u' ? 'w' : before === 'i' ? 'y' : before.replace(/[aeiou]$/, '');
  return consonant + (/(sh|ch|j|y)$/.test(consonant) ? small.replace('y', '') : small);
}

/** What the letters that meet in a word need between them. */
function linkOf(previous: string, before: string, letter: string, latin: string): string {
  if (previous === 'っ') return latin.startsWith('ch') ? 't' : latin.charAt(0);
  if (letter === 'ー') return before.endsWith('a') ? 'r' : '';
  // Without a vowel between them, s and h would read as sh, and an h would not be heard.
  return ABJAD.test(letter) && before && latin && !VOWEL.test(before.slice(-1) + latin[0]) ? 'a' : '';
}

export function scriptChanges(text: string): Change[] {
  const changes: Change[] = [];
  if (!OTHER_SCRIPT.test(text)) return changes;
  table ??= latinLetters();
  // The letter before this one in its word, what that became, and whether it began the word.
  let [previous, before, start, inWord] = ['', '', '', false];
  for (const { 0: character, index } of text.matchAll(WITH_MARKS())) {
    const end = index + character.length;
    const letters = lettersOf(character, table);
    if (letters.length === 0) [previous, before, inWord] = ['', '', LETTER().test(character)];
    if (/^[・･゠]/.test(character)) changes.push({ start: index, end, text: ' ' });
    for (const letter of letters) {
      const pair = previous && (table.get(start + previous + letter) ?? table.get(previous + letter));
      start = inWord ? '' : '^';
      let latin = pair || (table.get(start + letter) ?? (table.get(letter) as string));
      const last = changes[changes.length - 1];
      if (previous && (pair || SMALL_KANA.test(letter))) {
        latin = pair || withSmallKana(before, latin);
        last.text = last.text.slice(0, last.text.length - before.length) + latin;
        last.end = end;
      } else if (previous && (latin === '' || last.end === end)) {
        last.text += linkOf(previous, before, letter, latin) + latin;
        last.end = end;
      } else changes.push({ start: index, end, text: linkOf(previous, before, letter, latin) + latin });
      if (latin !== '' || letter !== 'ـ') [previous, before] = [pair ? ' ' : letter, latin];
      inWord = true;
    }
  }
  for (const change of changes)
    if (CAPITAL().test(text[change.start])) change.text = change.text.replace(/./, (first) => first.toUpperCase());
  return changes;
}

const SPELT_VOWEL = lazyPattern(
  String.raw`(?:[äöüåøæ]|[aou][\u0308\u030a]|[aou](?=[eéëè])|a(?=[aå]))(?:(?<=[aå])[aå]|[eéëè]\p{M}*)*`,
  'giu',
);

/** Ö, oe and o are one letter, and so are ä, ü, ø, æ and å with their other spellings. */
export function vowelChanges(text: string): Change[] {
  return Array.from(text.matchAll(SPELT_VOWEL()), ({ 0: spelling, index }) => ({
    start: index,
    end: index + spelling.length,
    text: 'oOaA'['øØæÆ'.indexOf(spelling[0])] ?? spelling.normalize('NFD')[0],
  }));
}

export function transliterate(text: string): string {
  const latin = applyChanges(text, scriptChanges(text));
  return applyChanges(latin, vowelChanges(latin));
}
