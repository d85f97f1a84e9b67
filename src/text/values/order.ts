/** The order of a column's values: as numbers or as moments if most are, and otherwise as text. Blanks come lowest. */
import { decimalMarks, parseAmount } from './amounts.js';
import { DAY_MS, dayNumber, dayOrders, parseDate } from './dates.js';
import { asciiDigits } from './digits.js';
import { unclearValues } from './doubt.js';
import { parseTime } from './times.js';

/** NaN for a value of another kind. */
type Reader = (value: string) => number;

const MONTH_NAME = /^(?=.*\d{4}).*\b(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*\b/i;
/** A time with its zone, which may stand before the year, as in `Sat Mar 1 10:00:00 CET 2025`. */
const TIME = /\d\d?:\d\d(:\d\d([.,]\d+)?)?( ?[ap]\.?m\b\.?)?( ?(z|[a-z]{1,3}t|utc|msk)\b)?( ?[+-]\d\d?:?(\d\d)?)?/i;

/** A time alone, or a date that `parseDate` does not know but that names its month. */
function parseLooseMoment(text: string): number {
  const time = TIME.exec(text)?.[0];
  if (time === text) return parseTime(time);
  return MONTH_NAME.test(text) ? Date.parse(`${text.replace(TIME, '')} UTC`) + parseTime(time ?? '0') : Number.NaN;
}

/** Digits alone are ordered as numbers, even if they could be dates. */
function momentReader(dayFirst: boolean): Reader {
  return (value) => {
    const text = asciiDigits(value);
    const parts = /^\d+$/.test(text) ? undefined : parseDate(text, dayFirst);
    return parts === undefined ? parseLooseMoment(text) : DAY_MS * dayNumber(parts) + parseTime(parts.time || '0');
  };
}

export function orderOfValues(values: readonly string[], column: string): (a: string, b: string) => number {
  const filled = [...new Set(values)].filter((value) => value !== '');
  const moments = dayOrders(filled).map(momentReader);
  const amounts = decimalMarks(filled).map((comma) => (value: string) => parseAmount(value, comma));
  const countOf = (read: Reader): number => filled.filter((value) => !Number.isNaN(read(value))).length;
  const [momentCount, amountCount] = [countOf(moments[0]), countOf(amounts[0])];
  const { compare } = new Intl.Collator('en', { numeric: true });
  if (2 * Math.max(momentCount, amountCount) < filled.length) return compare;
  const readers = momentCount >= amountCount ? moments : amounts;
  return (a, b) => {
    const [order, other = order] = readers.map((read) => {
      const [x, y] = [a, b].map(read).map((number) => (Number.isNaN(number) ? -Number.MAX_VALUE : number));
      // Long numbers can be equal as floating point and still differ.
      return Math.sign(x - y) || (Math.abs(x) > Number.MAX_SAFE_INTEGER ? compare(a, b) : 0);
    });
    if (order === other) return order;
    throw readers === moments
      ? unclearValues(column, `whether ${a} or ${b} is later`)
      : unclearValues(column, `whether ${a} or ${b} is more`, filled);
  };
}
