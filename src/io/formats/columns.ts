/** Column names as people type them, and which column to use when they name none. */

import { describe, unknownColumn } from '../../support/checks.js';
import { GramsieveError } from '../../support/errors.js';
import { similarity } from '../../text/metrics/compare.js';
import { normalize } from '../../text/normalize.js';
import type { Rows } from '../store/row-store.js';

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

const ID_NAME = /(^|[ _-])(id|uid|uuid|guid|key|code|type)$/;
/** Cells that score less than this are different, and no typos. */
const ALIKE = 0.7;
/** A Map holds no more. */
const MOST_KEYS = 2 ** 24 - 1;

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
  const only = [all, named, textual].find((columns) => columns.length === 1);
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

/** Two rows that agree in a column and are unlike in all their other text, by their places. */
function findNamesakes(columns: readonly string[], rows: Rows, column: number): [number, number] | undefined {
  const others = [...columns.keys()].filter((other) => other !== column && !ID_NAME.test(plainName(columns[other])));
  const isText = (cell = ''): boolean => /\p{L}{2}/u.test(cell) && !isNumeric(cell);
  const firsts = new Map<string, number>();
  for (let id = 0; id < rows.count && others.length > 0; id++) {
    const key = normalize(rows.cell?.(id, column) ?? rows.cells(id)[column] ?? '', 'fold');
    const first = firsts.get(key);
    if (first === undefined && key !== '' && firsts.size < MOST_KEYS) firsts.set(key, id);
    if (first === undefined) continue;
    const [earlier, cells] = [rows.cells(first), rows.cells(id)];
    const scores = others
      .filter((other) => isText(cells[other]) && isText(earlier[other]))
      .map((other) => similarity(cells[other].slice(0, 200), earlier[other].slice(0, 200), { normalize: 'fold' }));
    if (scores.length > 0 && scores.every((score) => score < ALIKE)) return [first, id];
  }
  return undefined;
}

/** As `guessTextColumn`, for a run that drops rows: a column that does not tell rows apart is an error too. */
export function guessKeyColumn(
  owner: string,
  columns: readonly string[],
  sample: readonly string[][],
  flag: string,
  offersAuto: boolean,
  rows: Rows,
): number {
  const column = guessTextColumn(owner, columns, sample, flag, offersAuto);
  const unclear = (cause: string): GramsieveError =>
    unclearColumn(`It is not clear which column of ${owner} to use: ${cause}.`, columns, flag, offersAuto);
  if (isWeakKey(columns, sample, column))
    throw unclear(`"${columns[column]}" has too few different values to tell rows apart`);
  const namesakes = findNamesakes(columns, rows, column);
  if (namesakes === undefined) return column;
  const value = describe(rows.cells(namesakes[0])[column]);
  throw unclear(`two rows have ${value} as "${columns[column]}", and differ in all their other text`);
}
