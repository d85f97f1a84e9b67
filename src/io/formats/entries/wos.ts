/** Web of Science's plain text: lines such as `TI A title`, from a `PT` to an `ER`. The file has `FN` and `VR` above, and `EF` below. */
import { columnsByTag, type Field, type Grammar, matchFrom } from './grammar.js';
import { joinPages, setShortFormsApart, taggedFields } from './references.js';

const COLUMNS = columnsByTag(
  'type DT|title TI|author AF AU|year PY|journal SO|short journal JI|volume VL|number IS|pages BP|doi DI|abstract AB|' +
    'keywords DE|keywords plus ID|publisher PU|issn SN|address C1|language LA|pmid PM|accession id UT',
);
const START = /^\ufeff?PT[ \u00a0][A-Z]/gm;
const END = /^ER[ \t]*(?=[\r\n]|(?![\s\S]))|^(?=\ufeff?PT[ \u00a0][A-Z]|EF[ \t]*$)/gm;
const TAGGED = /^\ufeff?([A-Z][A-Z0-9])(?:[ \u00a0](.*))?$/s;
/** These have a value on each line. */
const LISTED = ['AU', 'AF', 'BA', 'BF', 'BE', 'CA', 'GP', 'C1', 'CR'];

function fieldsOf(entry: string): Field[] {
  const fields = taggedFields(entry, TAGGED, COLUMNS, LISTED);
  setShortFormsApart(fields, 'AF', 'AU');
  joinPages(fields, 'BP', 'EP');
  return fields;
}

export const WOS: Grammar = {
  columns: [...COLUMNS.values()],
  stray: /^(TI|AU) \S/m,
  startOf: (text, from) => matchFrom(START, text, from)?.index ?? -1,
  endOf(text, start, isLast) {
    const end = matchFrom(END, text, start + 2);
    return end === null ? (isLast ? text.length : -1) : end.index + end[0].length;
  },
  fieldsOf,
};
