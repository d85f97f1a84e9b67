/**
 * JSON's grammar, over text that may stop anywhere. It gives places in the text rather than values, since a parsed
 * value has lost the spelling of its numbers, the order of its keys, and where it was.
 */

/** Arrays and objects within each other. */
export const MAX_DEPTH = 1000;
/** Stands for the end of a value that the text stops short of. */
export const OPEN = -1;

const [QUOTE, BACKSLASH, COMMA, COLON, SPACE, BRACKET, BRACE] = Array.from('"\\,: [{', (mark) => mark.charCodeAt(0));
/** `]` and `}` come this far after `[` and `{`. */
const TO_CLOSER = 2;
const ESCAPE = /\\(?:["\\/bfnrt]|u[\da-fA-F]{4})/y;
const WORD = /[\w.+-]*/y;
const LITERAL = /-?(?:0|[1-9]\d*)(?:\.\d+)?(?:[eE][+-]?\d+)?|true|false|null/y;

export class BadSyntax extends Error {
  readonly at: number;

  constructor(text: string, at: number) {
    super(`unexpected ${JSON.stringify(text.slice(at, Math.max(matchEnd(WORD, text, at), at + 1)).slice(0, 20))}`);
    this.at = at;
  }
}

export class TooDeep extends Error {}

/** Where a value lies in a text. */
export interface Span {
  start: number;
  end: number;
}

export interface Member extends Span {
  /** In an array, its position from 0. */
  key: string;
}

function matchEnd(pattern: RegExp, text: string, at: number): number {
  pattern.lastIndex = at;
  return pattern.test(text) ? pattern.lastIndex : at;
}

export function skipSpace(text: string, from: number): number {
  let at = from;
  for (; at < text.length; at++) {
    const code = text.charCodeAt(at);
    if (code !== SPACE && code !== 10 && code !== 13 && code !== 9) break;
  }
  return at;
}

function stringEnd(text: string, start: number): number {
  for (let at = start + 1; at < text.length; at++) {
    const code = text.charCodeAt(at);
    if (code === QUOTE) return at + 1;
    if (code < SPACE) throw new BadSyntax(text, at);
    if (code !== BACKSLASH) continue;
    const end = matchEnd(ESCAPE, text, at);
    if (end > at) at = end - 1;
    else if (/^\\(u[\da-f]{0,3})?$/i.test(text.slice(at, at + 6))) return OPEN;
    else throw new BadSyntax(text, at);
  }
  return OPEN;
}

/** The place after `mark`, which has to come next, and after the white space around it. */
export function pastMark(text: string, from: number, mark = COMMA): number {
  const at = skipSpace(text, from);
  if (at === text.length) return at;
  if (text.charCodeAt(at) !== mark) throw new BadSyntax(text, at);
  return skipSpace(text, at + 1);
}

/** Checks the array or object at `start` and returns its end. `visit` hears of each member, even one that is open. */
export function walk(
  text: string,
  start: number,
  visit?: (key: string, start: number, end: number) => unknown,
  depth = 0,
): number {
  if (depth === MAX_DEPTH) throw new TooDeep();
  const opener = text.charCodeAt(start);
  for (let at = start + 1, count = 0; ; count++) {
    at = skipSpace(text, at);
    if (at === text.length) return OPEN;
    if (text.charCodeAt(at) === opener + TO_CLOSER) return at + 1;
    if (count > 0) at = pastMark(text, at);
    let key = '';
    if (opener === BRACE && at < text.length) {
      if (text.charCodeAt(at) !== QUOTE) throw new BadSyntax(text, at);
      const keyEnd = stringEnd(text, at);
      if (keyEnd === OPEN) return OPEN;
      if (visit !== undefined) key = stringOf(text, at, keyEnd);
      at = pastMark(text, keyEnd, COLON);
    }
    if (at === text.length) return OPEN;
    const end = valueEnd(text, at, depth + 1);
    visit?.(key, at, end);
    if (end === OPEN) return OPEN;
    at = end;
  }
}

/** Checks the value at `start` and returns its end. A number is open until something follows it. */
export function valueEnd(text: string, start: number, depth = 0): number {
  if (start >= text.length) return OPEN;
  const code = text.charCodeAt(start);
  if (code === QUOTE) return stringEnd(text, start);
  if (code === BRACKET || code === BRACE) return walk(text, start, undefined, depth);
  const end = matchEnd(WORD, text, start);
  if (end === text.length) return OPEN;
  if (end === start || matchEnd(LITERAL, text, start) !== end) throw new BadSyntax(text, start);
  return end;
}

/** The members of an array or object that has been checked, one at a time. The last may be open. */
export function* membersOf(text: string, start: number): Generator<Member, undefined> {
  for (let at = skipSpace(text, start + 1), count = 0; at < text.length && !']}'.includes(text[at]); count++) {
    let key = String(count);
    if (text[start] === '{') {
      const keyEnd = stringEnd(text, at);
      if (keyEnd === OPEN) return;
      key = stringOf(text, at, keyEnd);
      at = pastMark(text, keyEnd, COLON);
    }
    const end = valueEnd(text, at);
    yield { key, start: at, end };
    if (end === OPEN) return;
    at = skipSpace(text, end);
    if (text[at] === ',') at = skipSpace(text, at + 1);
  }
}

export function memberOf(text: string, start: number, key: string): Member | undefined {
  if (text[start] !== '{' && text[start] !== '[') return undefined;
  for (const member of membersOf(text, start)) if (member.key === key) return member;
  return undefined;
}

export function stringOf(text: string, start: number, end: number): string {
  const inner = text.slice(start + 1, end - 1);
  return inner.includes('\\') ? JSON.parse(text.slice(start, end)) : inner;
}

/** A value without white space or needless escapes. */
export function compact(value: string): string {
  if (!/[ \t\r\n\\]/.test(value)) return value;
  const parts: string[] = [];
  for (let at = 0; at < value.length; ) {
    const quote = value.indexOf('"', at);
    parts.push(value.slice(at, quote < 0 ? undefined : quote).replace(/\s+/g, ''));
    if (quote < 0) break;
    at = stringEnd(value, quote);
    parts.push(JSON.stringify(stringOf(value, quote, at)));
  }
  return parts.join('');
}
