/** What the formats of references share: lines with tags, and one set of column names. */
import { stripVTControlCharacters } from 'node:util';
import { LINE_BREAK } from '../lines.js';
import type { Field } from './grammar.js';

/**
 * The fields of lines such as `TI  - A title`, where `tagged` gives a line's tag and value. A line without a tag goes on from
 * the one before; under one of `listed`, it is a further value. Pasted text may have other spaces and dashes, or a terminal's colours.
 */
export function taggedFields(
  entry: string,
  tagged: RegExp,
  columns: Map<string, string>,
  listed: readonly string[] = [],
): Field[] {
  const fields: Field[] = [];
  for (const line of entry.split(LINE_BREAK)) {
    const [, tag, value = ''] = tagged.exec(line[0] === '\x1b' ? stripVTControlCharacters(line) : line) ?? [];
    const last = fields[fields.length - 1];
    if (tag !== undefined) fields.push({ column: columns.get(tag) ?? tag, tag, value: value.trim() });
    else if (last === undefined || /^(ER)?\s*$/.test(line)) continue;
    else if (listed.includes(last.tag)) fields.push({ ...last, value: line.trim() });
    else last.value += ` ${line.trim()}`;
  }
  return fields.filter(({ tag }) => tag !== 'ER');
}

export function fieldOf(fields: readonly Field[], tag: string): Field | undefined {
  return fields.find((field) => field.tag === tag && field.value !== '');
}

/** Makes one range of the first and the last page. */
export function joinPages(fields: readonly Field[], firstTag: string, lastTag: string): void {
  const [first, last] = [fieldOf(fields, firstTag), fieldOf(fields, lastTag)];
  if (first && last) [first.value, last.value] = [`${first.value}-${last.value}`, ''];
}

/** Where an entry has both tags, the values of the second are the short forms of the first's, and get a column of their own. */
export function setShortFormsApart(fields: readonly Field[], fullTag: string, shortTag: string): void {
  const full = fieldOf(fields, fullTag);
  for (const field of fields)
    if (full && field.tag === shortTag && field.column === full.column && field.value !== full.value)
      field.column = `short ${full.column}`;
}
