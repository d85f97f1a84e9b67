/** Finds the columns of dates, amounts and places, joins those that are split, and gives each value one spelling. */
import { amountReader } from '../../text/values/amounts.js';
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

const LATITUDE = /(^| )(lat|latitude|lattitude|breite|latitud)( |$)/;
const LONGITUDE = /(^| )(lon|lng|long|longt?itude|länge|longitud)( |$)/;
const POINT = /(^| )(coordinates?|coords?|location|position|point|geo\w*|gps|lat ?(lon|long|lng))( |$)/;
/** The year, the month and the day, as a whole word of a header, or as its last letters. */
const DATE_PARTS = [/year|yr|yyyy|yy?$|^y(?=ob$)/, /month|mon|mm?$|mo$|^m(?=ob$)/, /day|dd?$|^d(?=ob$)/];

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
    const text = cells.join(' ');
    if (!numbers.has(text)) {
      numbers.set(text, texts.push(text) - 1);
      quantities.push(read(cells));
    }
    return numbers.get(text) as number;
  });
  const flags = { ruled: parts.every(({ ruled }) => ruled) };
  return { ...parts[0], ...flags, texts, ids, quantities, parts };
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

function isSplitDate([year, month, day]: readonly Column[]): boolean {
  const upTo = (most: number) => (text: string) => Number(text) >= 0 && Number(text) <= most;
  return (
    mostRows(year, (text) => /^[12]\d{3}(\.0)?$/.test(text)) &&
    mostRows(month, (text) => upTo(12)(text) || monthNumber(text) > 0) &&
    mostRows(day, upTo(31))
  );
}

/** Where a column does not show whether days come first, the order that gives more of the other table's dates is taken. */
function withDates(column: Column, others: readonly Column[]): Column {
  const readings = dayOrders(column.texts).map((order) =>
    column.texts.map((text) => dateQuantity(parseDate(text, order))),
  );
  if (readings.length === 1) return { ...column, quantities: readings[0] };
  const theirs = new Set(
    others
      .filter((other) => holdsDates(filled(other)))
      .flatMap(({ texts }) => {
        const [order] = dayOrders(texts);
        return texts.map((text) => dayNumber(parseDate(text, order)));
      }),
  );
  const [dayFirst, monthFirst] = readings.map((own) => own.filter((date) => date && theirs.has(date.x)).length);
  return { ...column, quantities: readings[Number(monthFirst > dayFirst)] };
}

function withQuantities(column: Column, others: readonly Column[]): Column {
  const texts = filled(column);
  if (column.identifies) return column;
  if (holdsDates(texts)) return withDates(column, others);
  if (POINT.test(headerWords(column.name)) && mostly(texts, (text) => text.includes('.') && !!placeQuantity([text])))
    return { ...column, quantities: column.texts.map((text) => placeQuantity([text])) };
  if (!holdsAmounts(texts)) return column;
  const read = amountReader(texts);
  const quantities = column.texts
    .map(read)
    .map((x): Quantity | undefined => (Number.isNaN(x) ? undefined : { kind: AMOUNT, text: String(x), x, y: 0 }));
  return { ...column, quantities };
}

/** The columns as they are compared. `others` are those of the other table, if there is one. */
export function readQuantities(columns: readonly Column[], others: readonly Column[]): Column[] {
  const places = splitColumns(columns, [LATITUDE, LONGITUDE])
    .map((parts) => merged(parts, placeQuantity))
    .filter(({ quantities = [], texts }) =>
      mostly([...texts.keys()], (at) => !!quantities[at] || !/\d/.test(texts[at])),
    );
  const dates = splitColumns(columns, DATE_PARTS)
    .filter(isSplitDate)
    .map((parts) => merged(parts, dateOfParts));
  const joined = [...places, ...dates];
  const single = columns.filter((column) => !joined.some(({ parts }) => parts?.includes(column)));
  return [...joined, ...single.map((column) => withQuantities(column, others))];
}
