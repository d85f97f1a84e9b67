/** Column names as people type them, and which column to use when they name none. */
import { GramsieveError } from '../errors.js';
import { unknownColumn } from '../table/table-index.js';

const TEXT_NAMES = ['name', 'title', 'text', 'primaryname', 'primarytitle'];
/** Words that head columns often, and are seldom a whole cell of data. */
const HEADER_WORD =
  /^(#|id|name|title|text|code|date|(first|last|full|sur|user|primary)name|[nt]const|address|amount|authors?|category|city|company|count|country|description|email|key|label|line|number|phone|query|score|term|type|url|value|weight|word|year|zip)$/;
const HEADER_ENDING = /.[ _-](id|name|title|text|code|date)$/;
/** Columns that sort rows into kinds. */
const KIND_NAME =
  /(^|[ _-])(status|type|kind|category|class|group|gender|sex|salutation|prefix|currency|unit|department|role|level)$/;
/** Values that say what kind of row it is: forms of address, answers, and codes of a letter. */
const KIND_VALUE =
  /^(mrs?|ms|miss|mx|dr|prof|rev|sir|madam|herr|frau|mme|mlle|sra?|srta|yes|no|true|false|(fe)?male|n\/a|\p{Script=Latin})\.?$/u;
/** In fewer rows, a handful of values may be a name and its duplicates. */
const ROWS_TO_COUNT = 8;

export function plainName(name: string): string {
  return name.normalize('NFKC').replace(/\s+/g, ' ').trim().toLowerCase();
}

export function isWholeHeaderWord(cell: string): boolean {
  return HEADER_WORD.test(plainName(cell));
}

export function isHeaderWord(cell: string): boolean {
  const name = plainName(cell);
  return HEADER_WORD.test(name) || HEADER_ENDING.test(name);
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

function hasText(sample: readonly string[][], column: number): boolean {
  return sample.some((cells) => /\p{L}/u.test(cells[column] ?? '') && !isNumeric(cells[column]));
}

function unclearColumn(problem: string, columns: readonly string[], flag: string, offersAuto: boolean): GramsieveError {
  const remedy = `Choose with ${flag}${offersAuto ? ', or let --auto weigh them all' : ''}. Its columns are: ${columns.join(', ')}.`;
  return new GramsieveError('AMBIGUOUS_INPUT', problem, remedy, { columns });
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
  const textual = all.filter((column) => hasText(sample, column));
  const only = [all, named, textual].find((candidates) => candidates.length === 1);
  if (only !== undefined) return only[0];
  throw unclearColumn(`It is not clear which column of ${owner} to use.`, columns, flag, offersAuto);
}

/**
 * Whether a column sorts rows into kinds rather than naming them. In a long table, that shows in how few values it
 * has. In a short one, Mr., Mr., Ms. counts like Ann, Ann, Bob, so only the words and the other columns can tell.
 */
function isWeakKey(columns: readonly string[], sample: readonly string[][], column: number): boolean {
  const valuesOf = (at: number): string[] => sample.map((cells) => plainName(cells[at] ?? '')).filter(Boolean);
  const values = valuesOf(column);
  const distinct = new Set(values).size;
  const others = [...columns.keys()].filter((other) => other !== column);
  const finer = others.filter((other) => new Set(valuesOf(other)).size > distinct);
  const name = plainName(columns[column]);
  const kinds = values.filter((value) => KIND_VALUE.test(value)).length;
  if (others.length > 0 && name !== 'name' && 2 * kinds > values.length) return true;
  if (finer.length === 0) return false;
  const rivals = finer.filter((other) => hasText(sample, other));
  // Beside people's names, a title is a job or a form of address.
  if (name === 'title' && rivals.some((other) => /name$/.test(plainName(columns[other])))) return true;
  if (KIND_NAME.test(name)) return true;
  const isFew = values.length >= ROWS_TO_COUNT && distinct <= Math.max(Math.sqrt(values.length), values.length / 5);
  return isFew && (rivals.length > 0 || !TEXT_NAMES.includes(name));
}

/** As `guessTextColumn`, for a run that drops rows: a column that does not tell rows apart is an error too. */
export function guessKeyColumn(
  owner: string,
  columns: readonly string[],
  sample: readonly string[][],
  flag: string,
  offersAuto = false,
): number {
  const column = guessTextColumn(owner, columns, sample, flag, offersAuto);
  if (!isWeakKey(columns, sample, column)) return column;
  const problem = `It is not clear which column of ${owner} to use: "${columns[column]}" has too few different values to tell rows apart.`;
  throw unclearColumn(problem, columns, flag, offersAuto);
}
