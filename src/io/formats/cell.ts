/** The texts of typed values, as workbooks and Parquet share them. */
import { CELL_TYPES } from './types.js';

/** A value's text, and one of `CELL_TYPES`. */
export class Cell {
  constructor(
    readonly text: string,
    readonly type: string = CELL_TYPES.text,
  ) {}

  /** For where a cell is the key of a map. */
  toString(): string {
    return this.text;
  }
}

export const DAY_SECONDS = 86_400;
export const JSON_NUMBER = /^-?(0|[1-9]\d*)(\.\d+)?(e[+-]?\d+)?$/i;

/** Such as `09:30:00` or `36:00:00.250`. The fraction has three, six or nine digits, as few as hold it. */
export function clockText(seconds: number, nanoseconds: number): string {
  const parts = [Math.floor(seconds / 3600), Math.floor(seconds / 60) % 60, seconds % 60];
  const clock = parts.map((part) => String(part).padStart(2, '0')).join(':');
  return nanoseconds === 0
    ? clock
    : `${clock}.${String(nanoseconds)
        .padStart(9, '0')
        .replace(/(000)+$/, '')}`;
}

/** The date so many days after 1970-01-01. */
export function dayText(days: number): string {
  return new Date(days * DAY_SECONDS * 1000).toISOString().split('T')[0];
}

/** The reverse of `clockText`, in nanoseconds. */
export function parseClock(text: string): bigint | undefined {
  const [, sign, hours, minutes, seconds, fraction = ''] =
    /^(-?)(\d{2,9}):([0-5]\d):([0-5]\d)(?:\.(\d{1,9}))?$/.exec(text) ?? [];
  if (hours === undefined) return undefined;
  return BigInt(`${sign}${3600 * Number(hours) + 60 * Number(minutes) + Number(seconds)}${fraction.padEnd(9, '0')}`);
}

/** A real date, with or without a time, in nanoseconds since 1970. A final Z makes no difference. */
export function parseMoment(text: string): bigint | undefined {
  const [, day, clock = '00:00:00'] = /^(\d{4}-\d\d-\d\d)(?:T((?:[01]\d|2[0-3]):[\d:.]+)Z?)?$/.exec(text) ?? [];
  const [milliseconds, time] = [Date.parse(day), parseClock(clock)];
  if (Number.isNaN(milliseconds) || time === undefined) return undefined;
  return dayText(milliseconds / 1000 / DAY_SECONDS) === day ? BigInt(milliseconds) * 1_000_000n + time : undefined;
}

/** Whether a number has at most 15 digits and a size at which a double keeps them all. */
export function fitsDouble(text: string): boolean {
  if (!JSON_NUMBER.test(text)) return false;
  const digits = text.replace(/e.*|[-.]/gi, '').replace(/^0+/, '').length;
  const size = Math.abs(Number(text));
  return digits === 0 || (digits <= 15 && size > 1e-307 && size < 1e308);
}

/** Whether a number of 16 or 17 digits is a double's own, as 0.30000000000000004 is. A whole number may be an id, and does not count. */
export function isComputedDouble(text: string): boolean {
  if (!JSON_NUMBER.test(text) || !/[.e]/i.test(text)) return false;
  const digitsOf = (number: string): string => number.replace(/e.*|[-.]/gi, '').replace(/^0+/, '');
  const [digits, value] = [digitsOf(text), Number(text)];
  if (digits.length < 1 || digits.length > 17 || !Number.isFinite(value)) return false;
  return [value.toExponential(), value.toExponential(digits.length - 1)].some((own) => digitsOf(own) === digits);
}
