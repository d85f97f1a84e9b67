/** The properties of one card: its lines unfolded, and their values decoded. */
import { isUtf8 } from 'node:buffer';
import iconv from 'iconv-lite';
import { LINE_BREAK } from '../lines.js';
import type { Property } from './grammar.js';

/** An optional group, the property, its parameters, which may quote a colon, and the value. */
const PROPERTY = /^(?:\ufeff|\xef\xbb\xbf)?[ \t]*(?:([\w-]+)\.)?([\w-]+)((?:;[^:"]*(?:"[^"]*"[^:"]*)*)?):(.*)$/s;
/** These values have no spaces. */
const ONE_WORD = /^(?:[\w-]+\.)?(EMAIL|URL|UID)[;:]/i;
const QUOTED_PRINTABLE = /^[^:]*QUOTED-PRINTABLE/i;

/**
 * A card may be held as bytes, one to a character, since a fold can cut a character in two and each property can name its own
 * encoding. This then decodes the bytes of a value that names none and is not UTF-8.
 */
export type Fallback = (bytes: Buffer) => string;

export function versionOf(card: string): string {
  return /^VERSION:[ \t]*(\d\.\d)/im.exec(card)?.[1] ?? '3.0';
}

/**
 * A line goes on in the next if that starts with a space, or in quoted-printable if it ends in `=`. In version 2.1 that space
 * is part of the value, unless it stands inside a character or in a value that is one word.
 */
function unfolded(card: string, isBytes: boolean): string[] {
  const lines: string[][] = [];
  const isOld = versionOf(card) === '2.1';
  let [isPrintable, isBroken, keepsSpace] = [false, false, false];
  for (const line of card.split(LINE_BREAK)) {
    const last = lines[lines.length - 1];
    const goesOn: boolean = last !== undefined && (isBroken || /^[ \t]/.test(line));
    if (!goesOn) [isPrintable, keepsSpace] = [QUOTED_PRINTABLE.test(line), isOld && !ONE_WORD.test(line)];
    const isFolded = goesOn && !isBroken && (!keepsSpace || (isBytes && cutsCharacter(last[last.length - 1], line)));
    const piece = isFolded ? line.slice(1) : line;
    isBroken = isPrintable && line.endsWith('=');
    (goesOn ? last : lines[lines.push([]) - 1]).push(isBroken ? piece.slice(0, -1) : piece);
  }
  return lines.map((pieces) => pieces.join(''));
}

function cutsCharacter(before: string, line: string): boolean {
  const [head, tail] = [/[\xc2-\xf4][\x80-\xbf]{0,2}$/.exec(before.slice(-3)), /^.([\x80-\xbf]{1,3})/.exec(line)];
  return head !== null && tail !== null && isUtf8(Buffer.from(head[0] + tail[1], 'latin1'));
}

function decoded(written: string, parameters: string, fallback: Fallback | undefined): string {
  const named = /CHARSET="?([\w-]+)/i.exec(parameters)?.[1];
  const isNamed = named !== undefined && iconv.encodingExists(named) && !/^(utf-?8|(us-)?ascii)$/i.test(named);
  const isPrintable = /QUOTED-PRINTABLE/i.test(parameters);
  const decode = (text: string): string => {
    const unquoted = isPrintable
      ? text.replace(/=([0-9a-f]{2})/gi, (_, hex) => String.fromCharCode(Number.parseInt(hex, 16)))
      : text;
    const bytes = Buffer.from(unquoted, 'latin1');
    // A file that was saved again as UTF-8 still has its old labels.
    const isResaved = /[^\0-\x7f]/.test(text) && isUtf8(bytes);
    if (isNamed && !isResaved) return iconv.decode(bytes, named);
    if (isUtf8(bytes)) return bytes.toString();
    return isPrintable || fallback === undefined ? iconv.decode(bytes, 'windows-1252') : fallback(bytes);
  };
  if (fallback === undefined) return isPrintable ? written.replace(/[\0-\x7f]+/g, decode) : written;
  return isPrintable || isNamed || /[^\0-\x7f]/.test(written) ? decode(written) : written;
}

/** The card's own, without its edges and those of any card inside it. `fallback` is given if the card is bytes. */
export function propertiesOf(card: string, fallback?: Fallback): Property[] {
  const properties: Property[] = [];
  let depth = 0;
  for (const line of unfolded(card, fallback !== undefined)) {
    const [, group, name, parameters, written] = PROPERTY.exec(line) ?? [];
    const tag = name?.toUpperCase();
    depth += tag === 'BEGIN' ? 1 : tag === 'END' ? -1 : 0;
    if (tag === undefined || depth > 1 || tag === 'BEGIN' || tag === 'END') continue;
    const isBinary = /BASE64|ENCODING=b\b/i.test(parameters);
    properties.push({
      group,
      tag,
      parameters,
      isBinary,
      value: isBinary ? written : decoded(written, parameters, fallback),
    });
  }
  return properties;
}

/** The parts of a value between its semicolons, unescaped. */
export function partsOf(value: string): string[] {
  const parts = [''];
  for (const [piece] of value.matchAll(/\\[\s\S]?|;|[^\\;]+/g)) {
    if (piece === ';') parts.push('');
    else parts[parts.length - 1] += /^\\n/i.test(piece) ? '\n' : piece.replace(/^\\(?=[\\,;:])/, '');
  }
  return parts;
}
