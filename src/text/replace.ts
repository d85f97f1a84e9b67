/** The `replace` option: whole words and phrases, found after folding and whatever their full stops. */

import { checkString, invalid } from '../support/checks.js';
import { lazyPattern } from '../support/pattern.js';
import { COMPANY_WORDS, LEGAL_FORMS, PREMISES_WORDS, STREET_WORDS, spellingsOf } from './known-words.js';
import { normalizePiece } from './normalize.js';
import { WORD_CHARACTER } from './words.js';

/** Words or phrases, each with what it becomes; or the name of a built-in list. An empty text drops the word. */
export type ReplaceList = Readonly<Record<string, string>> | 'company' | 'address';
/** Checked lists as one, sorted by phrase. It is plain data, so it can be saved and sent to other machines. */
export type Replacements = [phrase: string, text: string][];

/** A part of a text, in UTF-16 units, and what takes its place. */
export interface Change {
  start: number;
  end: number;
  text: string;
}

/** Letters with stops between them, as in U.S.A; a word, with any apostrophes inside it; or one sign. */
const TOKEN = lazyPattern(
  String.raw`\p{L}(?:\.\p{L}(?![\p{L}\p{N}\p{M}]))+|[\p{L}\p{N}\p{M}](?:[\p{L}\p{N}\p{M}\p{DI}]|['’](?=\p{L}))*|[^\s.．\p{DI}]`,
  'gu',
);

interface Token {
  start: number;
  end: number;
  key: string;
  /** What joins it to the token before it in a phrase. */
  gap: '' | ' ';
}

function tokensOf(text: string): Token[] {
  let end = 0;
  return Array.from(text.matchAll(TOKEN()), ({ 0: token, index: start }): Token => {
    const gap = /\s/.test(text.slice(end, start)) ? ' ' : '';
    end = start + token.length;
    const key = /^\w+$/.test(token) ? token.toLowerCase() : normalizePiece(token, 'fold').replaceAll('.', '');
    return { start, end, key, gap };
  });
}

function builtIn(name: 'company' | 'address'): Replacements {
  if (name === 'address') return spellingsOf(STREET_WORDS, PREMISES_WORDS);
  const dropped = [...spellingsOf(LEGAL_FORMS).map(([form]) => form), '& co', 'and co', '& company', 'and company'];
  return [...spellingsOf(COMPANY_WORDS), ['&', 'and'], ...dropped.map((form): [string, string] => [form, ''])];
}

/** A later list overrides an earlier one. */
export function checkReplace(replace: unknown): Replacements | undefined {
  const merged = new Map<string, string>();
  for (const list of replace === undefined ? [] : [replace].flat()) {
    const named = list === 'company' || list === 'address';
    if (!named && Object.prototype.toString.call(list) !== '[object Object]')
      throw invalid('replace', list, "an object such as { st: 'street' }, company, address, or an array of those");
    for (const [phrase, text] of named ? builtIn(list) : Object.entries(list as object)) {
      const key = tokensOf(phrase).reduce((all, token) => (all && all + token.gap) + token.key, '');
      if (key === '') throw invalid('A phrase to replace', phrase, 'a word or more');
      merged.set(key, checkString(`The replacement for "${phrase}"`, text));
    }
  }
  return merged.size === 0 ? undefined : [...merged].sort(([a], [b]) => (a < b ? -1 : 1));
}

interface Phrases {
  texts: Map<string, string>;
  /** The beginnings of phrases that go on after a space. */
  openings: Set<string>;
  longest: number;
}

const known = new WeakMap<Replacements, Phrases>();

function phrasesOf(list: Replacements): Phrases {
  let phrases = known.get(list);
  if (phrases === undefined) {
    const openings = list.flatMap(([key]) => Array.from(key.matchAll(/ /g), ({ index }) => key.slice(0, index)));
    const longest = list.reduce((most, [key]) => Math.max(most, key.length), 0);
    phrases = { texts: new Map(list), openings: new Set(openings), longest };
    known.set(list, phrases);
  }
  return phrases;
}

/** The longest phrase that starts at a token: its last token, and its replacement. */
function phraseAt(tokens: Token[], first: number, { texts, openings, longest }: Phrases): [number, string] | undefined {
  let found: [number, string] | undefined;
  for (let last = first, key = tokens[first].key; key.length <= longest; key += tokens[last].gap + tokens[last].key) {
    const text = texts.get(key);
    if (text !== undefined) found = [last, text];
    if (++last === tokens.length || (tokens[last].gap === ' ' && !openings.has(key))) break;
  }
  return found;
}

/** The changes, in order. There are none if they would leave no word. */
export function changesIn(text: string, list: Replacements): Change[] {
  const [tokens, phrases] = [tokensOf(text), phrasesOf(list)];
  const changes: Change[] = [];
  let wordsLeft = false;
  for (let at = 0, floor = 0, anyKept = false; at < tokens.length; at++) {
    let { start } = tokens[at];
    const [last, written] = phraseAt(tokens, at, phrases) ?? [at, undefined];
    wordsLeft ||= written === undefined ? WORD_CHARACTER().test(tokens[at].key) : written.trim() !== '';
    anyKept ||= written !== '';
    if (written === undefined) continue;
    let { end } = tokens[last];
    while (text[end] === '.' || text[end] === '．') end++;
    // A dropped word takes along what set it apart, as in "Acme, Inc."
    while (written === '' && start > floor && /[\s,]/.test(text[start - 1])) start--;
    while (!anyKept && /\s/.test(text.charAt(end))) end++;
    const before = written !== '' && start > floor && WORD_CHARACTER().test(text[start - 1]) ? ' ' : '';
    const after = anyKept && WORD_CHARACTER().test(text.charAt(end)) ? ' ' : '';
    changes.push({ start, end, text: before + written + after });
    [at, floor] = [last, end];
  }
  return wordsLeft ? changes : [];
}

export function applyChanges(text: string, changes: readonly Change[]): string {
  let [changed, at] = ['', 0];
  for (const change of changes) {
    changed += text.slice(at, change.start) + change.text;
    at = change.end;
  }
  return changed + text.slice(at);
}

export function replaced(text: string, list: Replacements | undefined): string {
  return list === undefined ? text : applyChanges(text, changesIn(text, list));
}
