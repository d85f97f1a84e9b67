/** Finds the columns of dates, amounts and places, joins those that are split, and gives each value one spelling. */
import { amountReader, decimalMarks, parseAmount } from '../../text/values/amounts.js';
import { type DateParts, dayNumber, dayOrders, monthNumber, parseDate } from '../../text/values/dates.js';
import { readPlace } from '../../text/values/places.js';
import { cellText, hasValue, JOINT } from './cell-text.js';
import { type Column, headerWords, mostly } from './table.js';

export const TEXT = 0;
export const DATE = 1;
export const AMOUNT = 2;
export const PLACE = 3;

/** A value that is compared by its distance from others: a day number, an amount, or a latitude and a longitude. */
export interface Quantity {
  kind: typeof DATE | typeof AMOUNT | typeof PLACE;
  text: string;
  /** NaN for a date with a slip or a gap, which still has digits to compare. */
  x: number;
  y: number;
}

/** How one column of a table, or several together, become a column that is compared. A saved model holds these. */
export interface Reading {
  columns: string[];
  kind: number;
  /** For dates, whether the day comes first; for amounts, whether the decimal mark is a comma. */
  reversed?: boolean;
  /** As in `Column`. */
  identifies?: number;
}

/** Two columns of degrees look like any two amounts, and a few rows cannot show which numbers are months. So headers help. */
const LATITUDE = /(^| )(lat|latitude|lattitude|breite|latitud)( |$)/;
const LONGITUDE = /(^| )(lon|lng|long|longt?itude|länge|longitud)( |$)/;
const POINT = /(^| )(coordinates?|coords?|location|position|point|geo\w*|gps|lat ?(lon|long|lng))( |$)/;
const DATE_PARTS = [/year|yr|yyyy/, /month|mon|mm/, /day|dd/];

function filled({ texts }: Column): string[] {
  return texts.filter(hasValue);
}

function dateQuantity(parts: DateParts | undefined): Quantity | undefined {
  if (parts === undefined) return undefined;
  const digits = [parts.year, parts.month, parts.day].map((part, at) => String(part).padStart(at === 0 ? 4 : 2, '0'));
  const time = /[1-9]/.test(parts.time) ? ` ${cellText(parts.time)}` : '';
  return { kind: DATE, text: digits.join(JOINT) + time, x: dayNumber(parts), y: 0 };
}

function placeQuantity(cells: readonly string[]): Quantity | undefined {
  const [x, y] = readPlace(cells);
  // Programs write 0, 0 when they know no place.
  if (x === 0 && y === 0) return { kind: PLACE, text: '', x, y };
  return Number.isNaN(x) ? undefined : { kind: PLACE, text: `${x}n${y}e`, x, y };
}

/** A part that is blank is 0. */
function dateOfParts(cells: readonly string[]): Quantity | undefined {
  const [year, month, day] = cells.map((cell) => monthNumber(cell) || Math.abs(Math.trunc(Number(cell))) || 0);
  return year + month + day === 0 ? undefined : dateQuantity({ year, month, day, time: '' });
}

/** A typo can make a date impossible, so only half need be in the calendar. */
export function holdsDates(texts: readonly string[]): boolean {
  if (!mostly(texts, (text) => parseDate(text, true) !== undefined, 0.75)) return false;
  return texts.length > 0 && mostly(texts, (text) => !Number.isNaN(dayNumber(parseDate(text, true))), 0.5);
}

/** Whole numbers may be codes, such as a zip code, so amounts need a fraction or a currency somewhere. */
export function holdsAmounts(texts: readonly string[]): boolean {
  if (!mostly(texts, (text) => /^\D{0,5}\d[\d\s.,'’]*\D{0,5}$/.test(text))) return false;
  const read = amountReader(texts);
  return (
    mostly(texts, (text) => !Number.isNaN(read(text))) &&
    !mostly(texts, (text) => Number.isInteger(read(text)) && !/\p{Sc}|[.,]00$/u.test(text))
  );
}

function merged(parts: readonly Column[], read: (cells: string[]) => Quantity | undefined): Column {
  const numbers = new Map<string, number>();
  const [texts, quantities]: [string[], (Quantity | undefined)[]] = [[], []];
  const ids = parts[0].ids.map((_, id) => {
    const cells = parts.map((part) => part.texts[part.ids[id]]);
    const text = cells.join('\t');
    if (!numbers.has(text)) {
      numbers.set(text, texts.push(text) - 1);
      quantities.push(read(cells));
    }
    return numbers.get(text) as number;
  });
  return { ...parts[0], ruled: parts.every(({ ruled }) => ruled), texts, ids, quantities, parts };
}

/** Columns whose headers are the same but for one of `marks` each, as `dob_day`, `dob_mon` and `dob_year` are. */
function splitColumns(columns: readonly Column[], marks: readonly RegExp[]): Column[][] {
  const stemOf = ({ name }: Column, mark: RegExp): string | undefined =>
    mark.test(headerWords(name)) ? headerWords(name).replace(mark, '').trim() : undefined;
  return columns.flatMap((first) => {
    const stem = stemOf(first, marks[0]);
    const parts = marks.flatMap((mark) => columns.find((column) => stemOf(column, mark) === stem) ?? []);
    return stem !== undefined && parts[0] === first && new Set(parts).size === marks.length ? [parts] : [];
  });
}

function mostRows({ ids, texts }: Column, test: (text: string) => boolean): boolean {
  const passes = texts.map((text) => !hasValue(text) || test(text));
  return mostly(ids, (id) => passes[id]);
}

/** Whether a column holds years, months or days. */
const HOLDS_PART = [
  (text: string) => /^[12]\d{3}(\.0)?$/.test(text),
  (text: string) => (Number(text) >= 0 && Number(text) <= 12) || monthNumber(text) > 0,
  (text: string) => Number(text) >= 0 && Number(text) <= 31,
].map((test) => (column: Column) => mostRows(column, test));

/** Whether each whole number from 1 to `last` is there, and the upper half about as often as the lower. */
function runsUpTo({ texts, ids }: Column, last: number): boolean {
  const numbers = texts.map((text) => monthNumber(text) || Number(text));
  if (new Set(numbers.filter((own) => Number.isInteger(own) && own >= 1 && own <= last)).size < last) return false;
  const filled = ids.filter((id) => numbers[id] > 0);
  return [false, true].every((upper) => mostly(filled, (id) => numbers[id] > last / 2 === upper, 1 / 3));
}

/** By their headers; or by their values, if just one column each can be the year, the month and the day. */
function splitDates(columns: readonly Column[]): Column[][] {
  const named = splitColumns(columns, DATE_PARTS).filter((parts) => parts.every((part, at) => HOLDS_PART[at](part)));
  if (named.length > 0) return named;
  const few = columns.filter(({ texts }) => texts.length < 200);
  const found = [0, 12, 31].map((last, at) =>
    few.filter((column) => (last === 0 || runsUpTo(column, last)) && HOLDS_PART[at](column)),
  );
  return found.every(({ length }) => length === 1) ? [found.flat()] : [];
}

/** Where a column does not show whether days come first, the order that gives more of the other table's dates is taken. */
function daysComeFirst({ texts }: Column, others: readonly Column[]): boolean {
  const orders = dayOrders(texts);
  if (orders.length === 1) return orders[0];
  const daysOf = (own: string[], order = dayOrders(own)[0]): number[] =>
    own.map((text) => dayNumber(parseDate(text, order))).filter((day) => !Number.isNaN(day));
  const theirs = new Set(others.filter((other) => holdsDates(filled(other))).flatMap((other) => daysOf(other.texts)));
  const [dayFirst, monthFirst] = orders.map((order) => daysOf(texts, order).filter((day) => theirs.has(day)).length);
  return dayFirst >= monthFirst;
}

function readingOf(column: Column, others: readonly Column[]): Omit<Reading, 'columns'> {
  const texts = filled(column);
  if (column.identifies) return { kind: TEXT, identifies: column.identifies };
  if (holdsDates(texts)) return { kind: DATE, reversed: daysComeFirst(column, others) };
  if (POINT.test(headerWords(column.name)) && mostly(texts, (text) => text.includes('.') && !!placeQuantity([text])))
    return { kind: PLACE };
  return holdsAmounts(texts) ? { kind: AMOUNT, reversed: decimalMarks(texts)[0] } : { kind: TEXT };
}

/** `others` are the columns of the other table, if there is one. */
export function chooseReadings(columns: readonly Column[], others: readonly Column[]): Reading[] {
  const places = splitColumns(columns, [LATITUDE, LONGITUDE]).filter((parts) => {
    const { quantities = [], texts } = merged(parts, placeQuantity);
    return mostly([...texts.keys()], (at) => !!quantities[at] || !/\d/.test(texts[at]));
  });
  const joined = [...places, ...splitDates(columns)];
  const single = columns.filter((column) => !joined.flat().includes(column));
  return [
    ...joined.map((parts, at) => ({ columns: parts.map(({ name }) => name), kind: at < places.length ? PLACE : DATE })),
    ...single.map((column) => ({ columns: [column.name], ...readingOf(column, others) })),
  ];
}

/** The column that a reading makes of some of these. Only a table of no rows can lack one. */
export function readQuantities(columns: readonly Column[], reading: Reading): Column {
  const { kind, reversed = false } = reading;
  const parts = reading.columns.map(
    (name) => columns.find((column) => column.name === name) ?? { name, number: 0, texts: [], ids: new Int32Array(0) },
  );
  if (parts.length > 1) return { ...merged(parts, kind === PLACE ? placeQuantity : dateOfParts), reading };
  const read = (text: string): Quantity | undefined => {
    if (kind !== AMOUNT) return kind === DATE ? dateQuantity(parseDate(text, reversed)) : placeQuantity([text]);
    const x = parseAmount(text, reversed);
    return Number.isNaN(x) ? undefined : { kind, text: String(x), x, y: 0 };
  };
  return { ...parts[0], reading, quantities: kind === TEXT ? undefined : parts[0].texts.map(read) };
}
