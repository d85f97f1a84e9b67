/** PubMed's format, also called MEDLINE: lines such as `TI  - A title`, from one `PMID` to the next. */
import { columnsByTag, type Field, type Grammar, matchFrom } from './grammar.js';
import { setShortFormsApart, taggedFields } from './references.js';

const COLUMNS = columnsByTag(
  'pmid PMID|type PT|title TI|author FAU AU|year DP|journal JT|short journal TA|booktitle BTI|volume VI|number IP|pages PG|' +
    'abstract AB|keywords OT|mesh terms MH|publisher PB|issn IS|address AD|language LA',
);
const START = /^\ufeff?PMID ?[-\u2013]/gm;
const TAGGED = /^\ufeff?([A-Z]{2,4})[ \u00a0]{0,2}[-\u2013](?:\s(.*))?$/s;
const DOI = /\[doi\]$/;

function fieldsOf(entry: string): Field[] {
  const fields = taggedFields(entry, TAGGED, COLUMNS);
  setShortFormsApart(fields, 'FAU', 'AU');
  const hasTitle = fields.some(({ tag }) => tag === 'TI');
  for (const field of fields) {
    if (field.tag === 'DP') field.value = /^\d{4}\b/.exec(field.value)?.[0] ?? field.value;
    if (field.tag === 'BTI' && !hasTitle) field.column = 'title';
    if (/^[LA]ID$/.test(field.tag) && DOI.test(field.value))
      [field.column, field.value] = ['doi', field.value.replace(DOI, '')];
  }
  return fields;
}

export const NBIB: Grammar = {
  columns: [...COLUMNS.values(), 'doi'],
  stray: /^(TI {2}|FAU )-/m,
  startOf: (text, from) => matchFrom(START, text, from)?.index ?? -1,
  endOf: (text, start, isLast) => matchFrom(START, text, start + 2)?.index ?? (isLast ? text.length : -1),
  fieldsOf(entry, broken) {
    const fields = fieldsOf(entry);
    // Nothing but the next PMID ends an entry, so one that lacks its own would be swallowed.
    if (fields.filter(({ tag }) => tag === 'TI').length > 1) throw broken('that has two titles, so a PMID is missing');
    return fields;
  },
};
