/** The order of a column's values: as numbers or as dates if most are, and otherwise as text. Blanks come lowest. */
import { GramsieveError } from '../errors.js';
import { amountReader } from './amounts.js';
import { dayNumber, dayOrders, parseDate } from './dates.js';

/** NaN for a value of another kind. */
type Reader = (value: string) => number;

const MONTH_NAME = /^(?=.*\d{4}).*\b(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*\b/i;
const DAY_MS = 86_400_000;

/** A time without a zone is taken as UTC, so that the order is the same on every machine. */
function parseMoment(text: string): number {
  return Date.parse(/(\d:\d\d.*[+-]\d\d:?\d\d|\dZ|GMT|UTC)$/.test(text) ? text : `${text} UTC`);
}

/** Digits alone are ordered as numbers, even if they could be dates. */
function momentReader(dayFirst: boolean): Reader {
  return (value) => {
    const parts = /^\d+$/.test(value) ? undefined : parseDate(value, dayFirst);
    if (parts === undefined) return MONTH_NAME.test(value) ? parseMoment(value) : Number.NaN;
    return DAY_MS * dayNumber(parts) + parseMoment(`1970/1/1 ${parts.time.toUpperCase()}`);
  };
}

export function orderOfValues(values: readonly string[], column: string): (a: string, b: string) => number {
  const filled = [...new Set(values)].filter((value) => value !== '');
  const [first, second = first] = dayOrders(filled);
  const readers = [momentReader(first), momentReader(second), amountReader(filled)];
  const counts = readers.map((read) => filled.filter((value) => !Number.isNaN(read(value))).length);
  const best = counts.indexOf(Math.max(...counts));
  const { compare } = new Intl.Collator('en', { numeric: true });
  if (2 * counts[best] < filled.length) return compare;
  const orderBy =
    (read: Reader) =>
    (a: string, b: string): number => {
      const [x, y] = [a, b].map(read).map((number) => (Number.isNaN(number) ? -Number.MAX_VALUE : number));
      // Long numbers can be equal as floating point and still differ.
      return Math.sign(x - y) || (Math.abs(x) > Number.MAX_SAFE_INTEGER ? compare(a, b) : 0);
    };
  const unclear = best === 0 && first !== second;
  return (a, b) => {
    const order = orderBy(readers[best])(a, b);
    if (!unclear || order === orderBy(readers[1])(a, b)) return order;
    const problem = `In the column "${column}", it is not clear whether ${a} or ${b} is later: the day or the month could come first.`;
    throw new GramsieveError('AMBIGUOUS_INPUT', problem, 'Write the dates as 2024-03-01.', { column });
  };
}
