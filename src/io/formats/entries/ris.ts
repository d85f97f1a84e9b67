/** RIS: lines such as `TI  - A title`, from a `TY` to an `ER`. A line without a tag goes on from the one before. */
import { columnsByTag, type Field, type Grammar, matchFrom } from './grammar.js';
import { fieldOf, joinPages, setShortFormsApart, taggedFields } from './references.js';

const COLUMNS = columnsByTag(
  'type TY|title TI T1|author AU A1|year PY Y1|journal JF JO T2|short journal JA J1 J2|booktitle BT|volume VL|number IS|pages SP|doi DO|' +
    'abstract AB N2|keywords KW|url UR|publisher PB|issn SN|notes N1|address AD|language LA|source DB|id ID|accession id AN',
);
const START = /^\ufeff?TY {1,2}-/gm;
const END = /^ER {0,2}(-.*)?(?=[\r\n])|^ER {0,2}(-.*)?(?![\s\S])|^(?=\ufeff?TY {1,2}-)/gm;
const TAGGED = /^\ufeff?([A-Z][A-Z0-9])[ \u00a0]{1,2}[-\u2013](.*)$/s;

function fieldsOf(entry: string): Field[] {
  const fields = taggedFields(entry, TAGGED, COLUMNS);
  joinPages(fields, 'SP', 'EP');
  for (const full of ['JF', 'T2']) setShortFormsApart(fields, full, 'JO');
  // BT is the title of a book, and of the book that a chapter is in, which T2 gives in newer files.
  const book = fieldOf(fields, 'BT');
  const lacked = ['title', 'journal'].find(
    (name) => !fields.some(({ column, value }) => column === name && value !== ''),
  );
  if (book && lacked) fields.push({ column: lacked, tag: '', value: book.value });
  for (const field of fields)
    if (field.column === 'year') field.value = /^\d{4}(?=\/|$)/.exec(field.value)?.[0] ?? field.value;
  return fields;
}

export const RIS: Grammar = {
  columns: [...COLUMNS.values()],
  stray: /^(TI|T1|AU) {2}-/m,
  startOf: (text, from) => matchFrom(START, text, from)?.index ?? -1,
  endOf(text, start, isLast) {
    const end = matchFrom(END, text, start + 2);
    return end === null ? (isLast ? text.length : -1) : end.index + end[0].length;
  },
  fieldsOf,
};
