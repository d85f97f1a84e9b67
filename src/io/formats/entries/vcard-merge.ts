/** One card for a group: the survivor's as it came, with what only the others have. */
import { saysSomething } from '../../../text/no-value.js';
import { normalize } from '../../../text/normalize.js';
import { LINE_BREAK } from '../lines.js';
import type { Card, Property } from './grammar.js';
import { partsOf, versionOf } from './vcard-lines.js';

/** A card has one of each of these. Of any other property, every different value is kept. */
const SINGLE = /^(FN|N|BDAY|ANNIVERSARY|GENDER|KIND|ORG|TITLE|ROLE|PHOTO|LOGO|SOUND|TZ|GEO|SORT-STRING|CLASS)$/;
/** These are about one stored card, and not about the person. */
const OF_THE_CARD = /^(VERSION|PRODID|REV|UID|AGENT|X-ABUID)$/;
/** These describe the other properties of their group. */
const LABEL = /^X-AB(LABEL|ADR)$/;
const FOLD_WIDTH = 75;

/** What is the same for two spellings of one value, and empty for a blank. */
export function valueKey(tag: string, value: string): string {
  const text = normalize(value.replace(/^(tel|mailto):/i, ''), 'fold');
  if (!saysSomething(text)) return '';
  return tag === 'TEL' ? text.replace(/[\s()./-]/g, '') : tag === 'EMAIL' ? text : text.replace(/[\s,;]+/g, ' ').trim();
}

function quotedPrintable(value: string, lineEnd: string): string {
  const pieces = Array.from(Buffer.from(value), (byte) =>
    byte > 32 && byte < 127 && byte !== 61
      ? String.fromCharCode(byte)
      : `=${byte.toString(16).toUpperCase().padStart(2, '0')}`,
  );
  return pieces
    .map((piece, at) => (at > 0 && at % Math.floor(FOLD_WIDTH / 3) === 0 ? `=${lineEnd}${piece}` : piece))
    .join('');
}

/** The property as a line of a card of that version. */
function lineOf({ group, tag, parameters, value, isBinary }: Property, version: string, lineEnd: string): string {
  const isOld = version === '2.1';
  const given = parameters.match(/(?:[^;"]|"[^"]*")+/g) ?? [];
  const kept = given
    .filter((one) => !/^(CHARSET=|ENCODING=|(QUOTED-PRINTABLE|BASE64|[78]BIT)$)/i.test(one))
    .flatMap((one) => {
      if (!isOld) return one.includes('=') ? one : `TYPE=${one}`;
      return /^TYPE=/i.test(one) ? one.slice('TYPE='.length).replaceAll('"', '').split(',') : one;
    });
  const start = [group === undefined ? tag : `${group}.${tag}`, ...kept].join(';');
  const folded = (line: string): string =>
    (line.match(new RegExp(`.{1,${FOLD_WIDTH - 1}}`, 'gsu')) ?? []).join(`${lineEnd} `);
  if (isBinary)
    return folded(`${start};ENCODING=${isOld ? 'BASE64' : 'b'}:${value.replace(/\s/g, '')}`) + (isOld ? lineEnd : '');
  const own = tag === 'TEL' && !/VALUE=/i.test(parameters) ? value.replace(/^tel:/i, '') : value;
  if (!isOld) return folded(`${start}:${own.split(LINE_BREAK).join('\\n')}`);
  const plain = own.replace(/\\([\\,n])/gi, (_, sign) => (/n/i.test(sign) ? '\r\n' : sign));
  return /[^ -~]/.test(plain)
    ? `${start};CHARSET=UTF-8;ENCODING=QUOTED-PRINTABLE:${quotedPrintable(plain, lineEnd)}`
    : `${start}:${plain}`;
}

/** The survivor's text up to its last line, the lines to add, and the rest. `others` are the other cards of its group. */
export function mergeCards(survivor: Card, others: readonly Card[]): [head: string, added: string, tail: string] {
  const keyOf = ({ tag, value, isBinary }: Property): string =>
    isBinary ? value : valueKey(tag, partsOf(value).join(' '));
  const seen = new Set<string>();
  const isNew = (property: Property): boolean => {
    const key = keyOf(property);
    return key !== '' && seen.size < seen.add(SINGLE.test(property.tag) ? property.tag : `${property.tag}:${key}`).size;
  };
  survivor.properties.forEach(isNew);
  const groups = new Set(survivor.properties.map(({ group }) => group?.toLowerCase()));
  const added = others.flatMap(({ properties }) => {
    const taken = properties.filter((one) => !OF_THE_CARD.test(one.tag) && !LABEL.test(one.tag) && isNew(one));
    const renamed = new Map<string | undefined, string>();
    for (const { group } of taken) {
      let number = 1;
      while (groups.has(`item${number}`)) number++;
      if (group !== undefined && !renamed.has(group)) groups.add(renamed.set(group, `item${number}`).get(group));
    }
    const labels = properties.filter(({ tag, group }) => LABEL.test(tag) && renamed.has(group));
    return [...taken, ...labels].map((property) => ({ ...property, group: renamed.get(property.group) }));
  });
  const { text } = survivor;
  const [lineEnd, version] = [LINE_BREAK.exec(text)?.[0] ?? '\r\n', versionOf(text)];
  const end = [...text.matchAll(/^[ \t]*END:VCARD/gim)].at(-1)?.index ?? text.length;
  // A blank of the survivor's gives way to the value that takes its place.
  const replaced = added.filter(({ tag }) => SINGLE.test(tag)).map(({ tag }) => tag);
  const blanks = new RegExp(`^(${replaced.join('|')})[;:].*(\\r\\n?|\\n)([ \\t].*(\\r\\n?|\\n))*`, 'gim');
  const head = replaced.length === 0 ? text.slice(0, end) : text.slice(0, end).replace(blanks, '');
  return [head, added.map((property) => lineOf(property, version, lineEnd) + lineEnd).join(''), text.slice(end)];
}
