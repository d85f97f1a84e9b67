/** vCard 2.1, 3.0 and 4.0 (RFC 6350): lines such as `TEL;TYPE=cell:555`, between `BEGIN:VCARD` and `END:VCARD`. */
import { isUtf8 } from 'node:buffer';
import iconv from 'iconv-lite';
import { LINE_BREAK } from '../lines.js';
import { columnsByTag, type Field, type Grammar, matchFrom } from './grammar.js';

const COLUMNS = columnsByTag(
  'name FN|phone TEL|email EMAIL|address ADR|organization ORG|job title TITLE|birthday BDAY|notes NOTE|updated REV',
);
/** These say how the card was stored, or hold a picture or the like. */
const UNREAD = /^(BEGIN|END|VERSION|PRODID|PHOTO|LOGO|SOUND|KEY|X-ABLABEL|X-ABADR|X-IMAGE\w*)$/;
const START = /^\ufeff?[ \t]*BEGIN:VCARD/gim;
const EDGE = /^\ufeff?(?:[ \t]*(END)|(BEGIN)):VCARD/gim;
/** An optional group, the property, its parameters, which may quote a colon, and the value. */
const PROPERTY = /^(?:[\w-]+\.)?([\w-]+)((?:;[^:"]*(?:"[^"]*"[^:"]*)*)?):(.*)$/s;
const QUOTED_PRINTABLE = /^[^:]*QUOTED-PRINTABLE/i;

/** A line goes on in the next if that starts with a space, or in quoted-printable if it ends in `=`. */
function unfolded(card: string): string[] {
  const lines: string[][] = [];
  let [isPrintable, isBroken] = [false, false];
  for (const line of card.split(LINE_BREAK)) {
    const last = lines[lines.length - 1];
    const goesOn: boolean = last !== undefined && (isBroken || /^[ \t]/.test(line));
    if (!goesOn) isPrintable = QUOTED_PRINTABLE.test(line);
    const piece = goesOn && !isBroken ? line.slice(1) : line;
    isBroken = isPrintable && line.endsWith('=');
    (goesOn ? last : lines[lines.push([]) - 1]).push(isBroken ? piece.slice(0, -1) : piece);
  }
  return lines.map((pieces) => pieces.join(''));
}

function decodePrintable(value: string, parameters: string): string {
  const named = /CHARSET="?([\w-]+)/i.exec(parameters)?.[1];
  const charset = named !== undefined && iconv.encodingExists(named) ? named : undefined;
  return value.replace(/[\0-\x7f]+/g, (ascii) => {
    const bytes = Buffer.from(
      ascii.replace(/=([0-9a-f]{2})/gi, (_, hex) => String.fromCharCode(Number.parseInt(hex, 16))),
      'latin1',
    );
    return iconv.decode(bytes, charset ?? (isUtf8(bytes) ? 'utf-8' : 'windows-1252'));
  });
}

/** The parts of a value between its semicolons, unescaped. */
function partsOf(value: string): string[] {
  const parts = [''];
  for (const [piece] of value.matchAll(/\\[\s\S]?|;|[^\\;]+/g)) {
    if (piece === ';') parts.push('');
    else parts[parts.length - 1] += /^\\n/i.test(piece) ? '\n' : piece.replace(/^\\(?=[\\,;:])/, '');
  }
  return parts;
}

function fieldsOf(card: string): Field[] {
  const fields: Field[] = [];
  let [depth, spelt] = [0, ''];
  for (const line of unfolded(card)) {
    const [, name, parameters, written] = PROPERTY.exec(line.trimStart()) ?? [];
    const tag = name?.toUpperCase();
    depth += tag === 'BEGIN' ? 1 : tag === 'END' ? -1 : 0;
    if (tag === undefined || depth > 1 || UNREAD.test(tag) || /BASE64|ENCODING=b\b/i.test(parameters)) continue;
    const parts = partsOf(/QUOTED-PRINTABLE/i.test(parameters) ? decodePrintable(written, parameters) : written);
    if (tag === 'N') {
      const [family, given, middle] = parts;
      spelt = [given, middle, family].filter(Boolean).join(' ');
      fields.push({ column: 'family name', tag, value: family }, { column: 'given name', tag: '', value: given ?? '' });
      continue;
    }
    const value = tag === 'ADR' || tag === 'ORG' ? parts.filter((part) => part.trim()).join(', ') : parts.join(';');
    fields.push({ column: COLUMNS.get(tag) ?? tag.toLowerCase(), tag, value: value.replace(/^(tel|mailto):/i, '') });
  }
  const names = fields.filter(({ tag, value }) => tag === 'FN' && value.trim() !== '');
  return [...(names.length > 0 ? names : [{ column: 'name', tag: 'FN', value: spelt }]), ...fields];
}

export const VCARD: Grammar = {
  columns: [...COLUMNS.values()],
  stray: /^END:VCARD/im,
  startOf: (text, from) => matchFrom(START, text, from)?.index ?? -1,
  endOf(text, start) {
    // In version 2.1, a card's agent is a card inside it.
    for (let depth = 1, edge = matchFrom(EDGE, text, start + 2); edge !== null; edge = EDGE.exec(text)) {
      depth += edge[1] === undefined ? 1 : -1;
      if (depth === 0) return EDGE.lastIndex;
    }
    return -1;
  },
  fieldsOf,
};
