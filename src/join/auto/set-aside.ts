/** Finds the columns that say when and where a row was stored, and not what it is about. */
import { MAX_JUDGED_COLUMNS } from '../../support/limits.js';
import { hasValue } from './cell-text.js';
import { countUnidentified } from './identity.js';
import { holdsAmounts, holdsDates } from './quantities.js';
import { type Column, headerWords, MOSTLY, mostly } from './table.js';

/** `surplus` is a column beyond the most that are compared. */
export type AsideCause = 'empty' | 'constant' | 'id' | 'timestamp' | 'surplus';

/** In fewer rows, values are all equal, or all different, by chance. */
const ROWS_FOR_CONSTANT = 4;
const ROWS_FOR_ID = 20;
/** Whole numbers that fill this much of their range meet in two tables by chance. */
const CHANCE_DENSITY = 0.02;
/** Codes are a key that two tables share if this part of the shorter list is in the other. */
const SHARED_KEY = 0.05;
/** From one row to the next, a serial number or a time of storing grows by less than this share of itself. */
const LARGEST_STEP = 0.005;

const ID_NAME = /(^| )(id|uid|uuid|guid|key|pk|row|rowid|index|idx|#|unnamed: 0)( no| num| number)?$/;
const TIME_NAME = /(^| )(timestamp|ts|created|updated|modified|inserted|imported|loaded|exported|added|at)( |$)/;
/** Codes that belong to the thing itself, and so tell two namesakes apart even when no two rows share one. */
const CONTENT_NAME = /phone|mobile|post|price|amount|(^| )(tel|fax|zip|isbn|ean|upc|sku|model|ssn|vat|iban)( |$)/;
const DATE = /\d{4}[-/.]\d\d?[-/.]\d\d?|\d\d?[-/.]\d\d?[-/.]\d{2,4}|\b[a-z]{3,9}\.? \d\d?\b|\b\d\d?[ -][a-z]{3}/i;
const TIME_OF_DAY = /\d\d?:\d\d(:\d\d)?/;
/** The longest that a date and time is written, with the name of its zone. */
const TIME_LENGTH = 70;
/** Seconds since 1970 from 2001 to 2033, or finer units. */
const EPOCH = /^1\d{9}(\d{3}){0,3}(\.\d+)?$/;
const EPOCH_NAME = /(^| )(time|date|epoch|unix|seen)( |$)/;
/** Ten to twelve digits, in one piece or in three or more. */
const PHONE = /^(\d{10,12}|(?=(\D?\d){10,12}$)\d+([-.]\d+){2,})$/;
/** Letters alone, and not in the random case of a token. */
const WORD = /^([A-Z]+|[A-Z]?[a-z]+)([-./_]([A-Z]+|[A-Z]?[a-z]+))*\.?$/;
const INTEGER = /^\d{1,15}(\.0)?$/;
const CODE = /^[\w{][\w\-.:/+={}#]*$/;

/** Whether a column's numbers rise or fall with its rows, in small steps, as those that a machine gives out do. */
function runsWithRows({ ids, texts }: Column): boolean {
  const numbers = Array.from(ids, (id) => Number(texts[id].replace(/[-.]/g, ''))).filter(Boolean);
  const steps = numbers.slice(1).map((number, at) => (number - numbers[at]) / number);
  return [1, -1].some((sign) => mostly(steps, (step) => sign * step >= 0 && sign * step < LARGEST_STEP));
}

/** Seconds since 1970 and many ids have as many digits as a phone number, so only their order tells them from one. */
function mayBePhones(column: Column, texts: readonly string[]): boolean {
  return mostly(texts, (text) => PHONE.test(text)) && densityOf(texts) < CHANCE_DENSITY && !runsWithRows(column);
}

function isTimestamp(column: Column, texts: readonly string[], filled: number): boolean {
  const name = headerWords(column.name);
  if (mostly(texts, (text) => EPOCH.test(text))) {
    if (TIME_NAME.test(name) || EPOCH_NAME.test(name)) return true;
    return texts.length >= MOSTLY * filled && !CONTENT_NAME.test(name) && !mayBePhones(column, texts);
  }
  if (!mostly(texts, (text) => text.length <= TIME_LENGTH && DATE.test(text) && /\d\D+\d/.test(text))) return false;
  if (TIME_NAME.test(name)) return true;
  // A time that several rows share is when something happened, and tells events apart.
  if (texts.length < MOSTLY * filled) return false;
  // A birthday is often stored with a time, but always the same one, or two in a zone with summer time.
  const times = new Set(texts.map((text) => TIME_OF_DAY.exec(text)?.[0]));
  return mostly(texts, (text) => TIME_OF_DAY.test(text)) && times.size > Math.min(2, Math.max(1, texts.length - 1));
}

/** How much of their range the texts fill, if they are whole numbers; otherwise 0. */
function densityOf(texts: readonly string[]): number {
  if (!texts.every((text) => INTEGER.test(text))) return 0;
  const numbers = Float64Array.from(texts, Number).sort();
  return texts.length / (numbers[numbers.length - 1] - numbers[0] + 1);
}

function isSharedKey(texts: readonly string[], others: readonly Column[]): boolean {
  const own = new Set(others.length === 0 ? [] : texts);
  return others.some(
    (other) =>
      other.texts.filter((text) => own.has(text)).length >= SHARED_KEY * Math.min(own.size, other.texts.length),
  );
}

/** Rows that differ in some column. Copies of a whole row repeat its id, too. */
function countDistinctRows(columns: readonly Column[], by: Column): number {
  const firstRows = new Int32Array(by.texts.length).fill(-1);
  return by.ids.reduce((count, text, row) => {
    if (by.texts[text] === '') return count;
    if (firstRows[text] < 0) firstRows[text] = row;
    return count + Number(firstRows[text] === row || columns.some(({ ids }) => ids[row] !== ids[firstRows[text]]));
  }, 0);
}

function isId(column: Column, texts: string[], columns: readonly Column[], others: readonly Column[]): boolean {
  const rows = column.ids.length;
  if (2 * texts.length < rows || !mostly(texts, (text) => CODE.test(text))) return false;
  // The first text stands for the others below, and the order of the rows must not decide which that is.
  texts.sort();
  const named = ID_NAME.test(headerWords(column.name));
  const density = densityOf(texts);
  const unique = countDistinctRows(columns, column) === texts.length;
  // A counter. It may start again where two files were put together.
  if (density >= MOSTLY && (texts.length >= ROWS_FOR_ID ? named || unique : unique && (named || texts.includes('1'))))
    return true;
  if (!unique || (density < CHANCE_DENSITY && isSharedKey(texts, others))) return false;
  if (named) return true;
  if (CONTENT_NAME.test(headerWords(column.name)) || holdsDates(texts) || holdsAmounts(texts)) return false;
  if (mostly(texts, (text) => WORD.test(text), 0.5) || mayBePhones(column, texts)) return false;
  // A machine's ids have one length, or are a counter after one prefix.
  const shape = (text: string): string => text.replace(/\d+/g, '0');
  const regular =
    mostly(texts, (text) => text.length === texts[0].length) ||
    mostly(texts, (text) => shape(text) === shape(texts[0]));
  return regular && texts.length >= Math.max(ROWS_FOR_ID, MOSTLY * rows);
}

/** Whether a column whose values all differ only numbers its rows. An e-mail address, a name or a phone number says more. */
export function isMereKey(name: string, texts: readonly string[]): boolean {
  return !CONTENT_NAME.test(headerWords(name)) && mostly(texts, (text) => !/@|^\D+ \D+$/.test(text), 0.5);
}

function causeOf(column: Column, columns: readonly Column[], others: readonly Column[]): AsideCause | undefined {
  const { ids } = column;
  if (!column.texts.some(hasValue)) return 'empty';
  if (column.stamp !== undefined) return column.stamp;
  if (column.texts.length === 1 && ids.length >= ROWS_FOR_CONSTANT) return 'constant';
  const texts = column.texts.filter((text) => text !== '');
  const filled = ids.reduce((count, text) => count + Number(column.texts[text] !== ''), 0);
  if (isTimestamp(column, texts, filled)) return 'timestamp';
  return isId(column, texts, columns, others) ? 'id' : undefined;
}

/**
 * The columns to leave out, each with its cause. `others` are those of the other table, if there is one. Something is
 * always left to compare: the constant columns if there are any, and otherwise all that have a value. Ids and
 * timestamps stay unless the other columns can identify a row.
 */
export function setAside(columns: readonly Column[], others: readonly Column[]): Map<Column, AsideCause> {
  const aside = new Map<Column, AsideCause>();
  for (const column of columns) {
    const cause = causeOf(column, columns, others);
    if (cause !== undefined && !(column.ruled && cause !== 'empty')) aside.set(column, cause);
  }
  for (const spared of ['constant', 'id', 'timestamp']) {
    if (aside.size === columns.length) for (const [column, cause] of aside) if (cause === spared) aside.delete(column);
  }
  // In a join, an id tells rows apart only if the other table has it too.
  const comparable = ({ name }: Column): boolean => others.length === 0 || others.some((other) => other.name === name);
  const stamps = [...aside.keys()].filter(
    (column) => ['id', 'timestamp'].includes(aside.get(column) as string) && comparable(column),
  );
  const rest = columns.filter((column) => !aside.has(column));
  const unidentified = stamps.length > 0 ? countUnidentified(rest) : 0;
  for (const column of unidentified > 0 ? stamps : []) {
    aside.delete(column);
    column.identifies = unidentified;
  }
  const richestFirst = columns
    .filter((column) => !aside.has(column))
    .sort((a, b) => b.texts.length - a.texts.length || (a.name < b.name ? -1 : 1));
  for (const column of richestFirst.slice(MAX_JUDGED_COLUMNS)) aside.set(column, 'surplus');
  return aside;
}
