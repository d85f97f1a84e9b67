/** BibTeX: `@article{key, title = {A title}, journal = nature # " Genetics"}`. Text between entries is a comment. */
import { MAX_TEXT_LENGTH } from '../../../support/limits.js';
import { type Field, type Grammar, matchFrom } from './grammar.js';
import { latexText } from './latex.js';

/** The first form passes over a comment, to the end of its line. An @ in an address starts nothing. */
const START = /%.*|(?<![\w.])@[ \t]*[a-z]+\s*[{(]/gi;
/** After an @ amid other text, only this shows an entry: a key and a field, or a word that is no reference. */
const SURE_START = /@[ \t]*(?:(?:string|comment|preamble)\s*[{(]|[a-z]+\s*[{(][^,={}\n]{0,200},\s*[\w -]{1,200}=)/iy;
const SIGNS = /\\[{}"]|[{}")]/g;
const HEAD = /^@\s*([a-z]+)\s*[{(]/i;
/** Scopus makes a key of a name, with any commas that it has. */
const KEY = /^[^,=]*(,[^,=%\r\n]+){0,8}(?=,|$)/;
const GAP = /[\s,]+|%.*/y;
/** Scopus writes names such as `funding_text 1`. */
const NAME = /([^\s=,{}"#]+(?:[ \u00a0]+[^\s=,{}"#]+){0,8})\s*=\s*/y;
const WORD = /[^\s,#{}"]*/y;
const JOINT = /\s*#\s*/y;
const VERBATIM = /^(url|doi|file|eprint)$/;

/** Just after the first `close` outside braces, or −1. Within parentheses, quotes hide it too. */
function after(text: string, from: number, close: string): number {
  let [depth, quoted] = [0, false];
  for (let sign = matchFrom(SIGNS, text, from); sign !== null; sign = SIGNS.exec(text)) {
    if (depth === 0 && !quoted && sign[0] === close) return SIGNS.lastIndex;
    depth += sign[0] === '{' ? 1 : sign[0] === '}' ? -1 : 0;
    if (depth === 0 && close === ')' && sign[0] === '"') quoted = !quoted;
  }
  return -1;
}

/** `from` is where the last entry ended. */
function startsEntry(text: string, from: number, at: number): boolean {
  let before = at;
  while (before > from && /[ \t\ufeff]/.test(text[before - 1])) before--;
  const isFirst = before === from || /[\r\n]/.test(text[before - 1]);
  return (
    text[at] === '@' &&
    ((isFirst && !/^@[ \t]*[a-z]+\s+\(/i.test(text.slice(at, at + 40))) || matchFrom(SURE_START, text, at) !== null)
  );
}

/** Each file has its own, since `@string` defines words for the entries below it. */
export function bibtexGrammar(): Grammar {
  const macros = new Map<string, string>();
  let macroLength = 0;

  function* assignments(body: string, broken: (problem: string) => Error): Generator<[name: string, value: string]> {
    let at = 0;
    const take = (pattern: RegExp): RegExpExecArray | null => {
      const found = matchFrom(pattern, body, at);
      at += found?.[0].length ?? 0;
      return found;
    };
    while (at < body.length) {
      if (take(GAP)) continue;
      const name = take(NAME)?.[1].toLowerCase();
      if (name === undefined) throw broken('with a field that has no "="');
      let value = '';
      do {
        if (body[at] === '{' || body[at] === '"') {
          const end = after(body, at + 1, body[at] === '{' ? '}' : '"');
          if (end < 0) throw broken(`whose ${name} is not closed`);
          [value, at] = [value + body.slice(at + 1, end - 1), end];
        } else {
          const word = take(WORD)?.[0] ?? '';
          const meaning = macros.get(word.toLowerCase());
          // A macro that doubles another, line after line, would fill the memory.
          macroLength += (meaning?.length ?? 0) - 64 * (word.length + 1);
          if (macroLength > MAX_TEXT_LENGTH) throw broken('whose abbreviations expand too much');
          value += meaning ?? word;
        }
      } while (take(JOINT));
      yield [name, value];
    }
  }

  return {
    columns: [],
    stray: /^[ \t]*(title|author)\s*=\s*[{"]/im,
    startOf(text, from) {
      let found = matchFrom(START, text, from);
      while (found !== null && !startsEntry(text, from, found.index)) found = START.exec(text);
      return found?.index ?? -1;
    },
    endOf(text, start) {
      const open = start + (matchFrom(START, text, start)?.[0].length ?? 0);
      return after(text, open, text[open - 1] === '{' ? '}' : ')');
    },
    fieldsOf(entry, broken) {
      const [head, written] = HEAD.exec(entry) as RegExpExecArray;
      const [type, body] = [written.toLowerCase(), entry.slice(head.length, -1)];
      if (type === 'string') for (const [name, value] of assignments(body, broken)) macros.set(name, value);
      if (/^(string|comment|preamble)$/.test(type)) return undefined;
      const key = KEY.exec(body)?.[0] ?? '';
      const fields = Array.from(
        assignments(body.slice(key.length), broken),
        ([tag, value]): Field => ({
          column: tag,
          tag,
          value: VERBATIM.test(tag) ? value : latexText(value),
        }),
      );
      return [
        { column: 'citation key', tag: 'key', value: key },
        { column: 'entry type', tag: '', value: type },
        ...fields,
      ];
    },
  };
}
