/** The order of a column's values: as numbers or as dates if most are, and otherwise as text. Blanks come lowest. */
import { GramsieveError } from '../src/errors.js';

/** NaN for a value of another kind. */
type Reader = (value: string) => number;

const DAY_AND_MONTH = /^(\d\d?)([./-])(\d\d?)\2(\d{4}|\d\d)(?:,? (.*))?$/;
const YEAR_FIRST = /^(\d{4})([./-])(\d\d?)\2(\d\d?)(?:[T ](.*))?$/;
const MONTH_NAME = /^(?=.*\d{4}).*\b(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*\b/i;
const DECIMAL_COMMA = /^[+-]?(\d+,(\d\d?|\d{4,})|\d{1,3}(\.\d{3})+,\d+|\d{1,3}(\.\d{3}){2,}|0,\d+)$/;
/** As in spreadsheets, two digits below this are a year of this century. */
const CENTURY_TURN = 30;

/** A time without a zone is taken as UTC, so that the order is the same on every machine. */
function parseDate(text: string): number {
  return Date.parse(/(\d:\d\d.*[+-]\d\d:?\d\d|\dZ|GMT|UTC)$/.test(text) ? text : `${text} UTC`);
}

function numberReader(values: readonly string[]): Reader {
  const bare = (value: string): string =>
    value
      .replace(/[\p{Sc}%\s']/gu, '')
      .replace(/^\((.*)\)$/, '-$1')
      .replace('−', '-');
  const comma = values.some((value) => DECIMAL_COMMA.test(bare(value)));
  return (value) => {
    const plain = comma
      ? bare(value)
          .replace(/\.(?=\d{3}(\D|$))/g, '')
          .replace(',', '.')
      : bare(value).replaceAll(',', '');
    return /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i.test(plain) ? Number(plain) : Number.NaN;
  };
}

function dateReader(dayFirst: boolean): Reader {
  return (value) => {
    const [iso, local] = [YEAR_FIRST.exec(value), DAY_AND_MONTH.exec(value)];
    if (iso !== null) return parseDate(`${iso[1]}/${iso[3]}/${iso[4]} ${iso[5] ?? ''}`);
    if (local === null) return MONTH_NAME.test(value) ? parseDate(value) : Number.NaN;
    const [, first, , second, digits, time = ''] = local;
    const year = Number(digits) + (digits.length === 4 ? 0 : Number(digits) < CENTURY_TURN ? 2000 : 1900);
    return parseDate(`${year}/${dayFirst ? `${second}/${first}` : `${first}/${second}`} ${time}`);
  };
}

export function orderOfValues(values: readonly string[], column: string): (a: string, b: string) => number {
  const filled = [...new Set(values)].filter((value) => value !== '');
  const readers = [dateReader(true), dateReader(false), numberReader(filled)];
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
  // Nobody who writes dates with stops puts the month first.
  const unclear = best === 0 && counts[0] === counts[1] && !filled.some((value) => /^\d\d?\.\d\d?\./.test(value));
  return (a, b) => {
    const order = orderBy(readers[best])(a, b);
    if (!unclear || order === orderBy(readers[1])(a, b)) return order;
    const problem = `In the column "${column}", it is not clear whether ${a} or ${b} is later: the day or the month could come first.`;
    throw new GramsieveError('AMBIGUOUS_INPUT', problem, 'Write the dates as 2024-03-01.', { column });
  };
}
