/** Dates as people and programs write them. */
import { asciiDigits } from './digits.js';

/** The parts are as written, so a slip such as month 14 stays. `dayNumber` tells whether they make a date. */
export interface DateParts {
  year: number;
  month: number;
  day: number;
  /** What follows the date, such as `10:30 +02:00`. */
  time: string;
}

const MONTHS = 'january february march april may june july august september october november december'.split(' ');
const TIME = '(?:(?:t|,? (?:at )?)(\\d\\d?[:.]\\d\\d.*|\\d\\d? ?[ap]m|\\d{6}(?:z|[+-]\\d\\d(?:\\d\\d)?)?))?$';
const WEEKDAY = /^(mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? /;
const YEAR_FIRST = new RegExp(
  `^(\\d{4})(?:[./-]|[年년] ?|\\. )(\\d\\d?)(?:[./-]|[月월] ?|\\. )(\\d\\d?)[日일.]?${TIME}`,
);
const COMPACT = new RegExp(`^(1[6-9]\\d\\d|2[01]\\d\\d)(\\d\\d)(\\d\\d)${TIME}`);
const YEAR_LAST = new RegExp(`^(\\d\\d?)([./-]|\\. )(\\d\\d?)\\2(\\d{4}|\\d\\d)${TIME}`);
const DAY = '(?<day>\\d\\d?)(?:st|nd|rd|th)?';
const MONTH = '(?<month>[a-z]{3,9})';
const NAMED = [
  `${DAY}[ ./-]*(?:of )?${MONTH}[ .,/-]*(?<year>\\d{4}|\\d\\d)`,
  `${MONTH}[ ./-]*${DAY}[ ,/-]+(?<year>\\d{4}|\\d\\d)`,
  `(?<year>\\d{4})[ ./-]${MONTH}[ ./-]+${DAY}`,
].map((form) => new RegExp(`^${form}${TIME}`));
/** As in spreadsheets, two digits below this are a year of this century. */
const CENTURY_TURN = 30;
export const DAY_MS = 86_400_000;

/** From 1, for an English month or the start of its name; otherwise 0. */
export function monthNumber(name: string): number {
  return name.length < 3 ? 0 : MONTHS.findIndex((month) => month.startsWith(name.toLowerCase())) + 1;
}

function fullYear(digits: string): number {
  return Number(digits) + (digits.length === 4 ? 0 : Number(digits) < CENTURY_TURN ? 2000 : 1900);
}

function tidy(text: string): string {
  return asciiDigits(text).trim().toLowerCase().replace(/\s+/g, ' ').replace(WEEKDAY, '');
}

/** `dayFirst` decides only for a text such as 03/04/2024, which is a date both ways. */
export function parseDate(raw: string, dayFirst: boolean): DateParts | undefined {
  const text = tidy(raw);
  const iso = YEAR_FIRST.exec(text) ?? COMPACT.exec(text);
  if (iso !== null) return { year: Number(iso[1]), month: Number(iso[2]), day: Number(iso[3]), time: iso[4] ?? '' };
  const local = YEAR_LAST.exec(text);
  if (local !== null) {
    const [a, b] = [Number(local[1]), Number(local[3])];
    const [day, month] = a > 12 || (dayFirst && b <= 12) ? [a, b] : [b, a];
    return { year: fullYear(local[4]), month, day, time: local[5] ?? '' };
  }
  for (const form of NAMED) {
    const found = form.exec(text);
    const month = monthNumber(found?.groups?.month ?? '');
    if (found?.groups !== undefined && month > 0)
      return { year: fullYear(found.groups.year), month, day: Number(found.groups.day), time: found[4] ?? '' };
  }
  return undefined;
}

/** Days since 1970, or NaN if the calendar has no such day. */
export function dayNumber(parts: DateParts | undefined): number {
  if (parts === undefined) return Number.NaN;
  const date = new Date(0);
  const ms = date.setUTCFullYear(parts.year, parts.month - 1, parts.day);
  return date.getUTCMonth() === parts.month - 1 && date.getUTCDate() === parts.day ? ms / DAY_MS : Number.NaN;
}

/** The values of `dayFirst` that a column allows: one if its dates show the order, and otherwise both. */
export function dayOrders(texts: Iterable<string>): boolean[] {
  let [dayFirst, monthFirst, undecided] = [false, false, false];
  for (const text of texts) {
    const local = YEAR_LAST.exec(tidy(text));
    if (local === null) continue;
    const [a, b] = [Number(local[1]), Number(local[3])];
    // Nobody who writes dates with stops puts the month first.
    if (b <= 12 && (a > 12 || local[2][0] === '.')) dayFirst = true;
    else if (b > 12) monthFirst ||= a <= 12;
    else undecided ||= a !== b;
  }
  return dayFirst === monthFirst && undecided ? [true, false] : [!monthFirst];
}
