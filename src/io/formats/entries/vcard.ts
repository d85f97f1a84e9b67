/** vCard 2.1, 3.0 and 4.0 (RFC 6350): lines such as `TEL;TYPE=cell:555`, between `BEGIN:VCARD` and `END:VCARD`. */
import { columnsByTag, type Field, type Grammar, matchFrom, type Property } from './grammar.js';
import { partsOf } from './vcard-lines.js';

const COLUMNS = columnsByTag(
  'name FN|phone TEL|email EMAIL|address ADR|organization ORG|job title TITLE|birthday BDAY|notes NOTE|updated REV',
);
/** These say how the card was stored, or hold a picture or the like. */
const UNREAD = /^(VERSION|PRODID|PHOTO|LOGO|SOUND|KEY|X-ABLABEL|X-ABADR|X-IMAGE\w*)$/;
const START = /^(?:\ufeff|\xef\xbb\xbf)?[ \t]*BEGIN:VCARD/gim;
const EDGE = /^(?:\ufeff|\xef\xbb\xbf)?(?:[ \t]*(END)|(BEGIN)):VCARD/gim;

function fieldsOf(properties: readonly Property[]): Field[] {
  const fields: Field[] = [];
  let spelt = '';
  for (const { tag, value: written, isBinary } of properties) {
    if (isBinary || UNREAD.test(tag)) continue;
    const parts = partsOf(written);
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

export const vcardGrammar = (read: (card: string) => Property[]): Grammar => ({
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
  fieldsOf: (card) => fieldsOf(read(card)),
});
