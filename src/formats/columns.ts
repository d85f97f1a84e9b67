/** Column names as people type them, and which column to use when they name none. */
import { GramsieveError } from '../errors.js';
import { unknownColumn } from '../table/table-index.js';

const TEXT_NAMES = ['name', 'title', 'text', 'primaryname', 'primarytitle'];
/** Words that head columns often, and are seldom a whole cell of data. */
const HEADER_WORD =
  /^(#|(.+[ _-])?(id|name|title|text|code|date)|(first|last|full|sur|user|primary)name|[nt]const|address|amount|authors?|category|city|company|count|country|description|email|key|label|line|number|phone|query|score|term|type|url|value|weight|word|year|zip)$/;

export function plainName(name: string): string {
  return name.normalize('NFKC').replace(/\s+/g, ' ').trim().toLowerCase();
}

export function isHeaderWord(cell: string): boolean {
  return HEADER_WORD.test(plainName(cell));
}

/** A number, an amount, a date or a time. */
export function isNumeric(cell: string): boolean {
  return /^[\s(+\-\p{Sc}.]*\d[\d\s.,:/'()%\p{Sc}-]*(e[+-]?\d+|T[\d:.+-]+Z?)?$/iu.test(cell);
}

/** A column by its name, in any case and spacing, or by its number from 1. Returns −1 if there is none. */
export function locateColumn(columns: readonly string[], wanted: string): number {
  if (columns.includes(wanted)) return columns.indexOf(wanted);
  const alike = columns.findIndex((name) => plainName(name) === plainName(wanted));
  if (alike >= 0) return alike;
  return /^[1-9]\d*$/.test(wanted) && Number(wanted) <= columns.length ? Number(wanted) - 1 : -1;
}

export function findColumn(owner: string, columns: readonly string[], wanted: string): number {
  const column = locateColumn(columns, wanted);
  if (column < 0) throw unknownColumn(owner, wanted, columns);
  return column;
}

/** The one column called name, title or text, or else the only one with text in it. */
export function guessTextColumn(
  owner: string,
  columns: readonly string[],
  sample: readonly string[][],
  flag: string,
  offersAuto = false,
): number {
  const all = columns.map((_, column) => column);
  const named = all.filter((column) => TEXT_NAMES.includes(plainName(columns[column])));
  const textual = all.filter((column) =>
    sample.some((cells) => /\p{L}/u.test(cells[column] ?? '') && !isNumeric(cells[column])),
  );
  const only = [all, named, textual].find((candidates) => candidates.length === 1);
  if (only !== undefined) return only[0];
  const remedy = `Choose with ${flag}${offersAuto ? ', or let --auto weigh them all' : ''}. Its columns are: ${columns.join(', ')}.`;
  throw new GramsieveError('AMBIGUOUS_INPUT', `It is not clear which column of ${owner} to use.`, remedy, { columns });
}
