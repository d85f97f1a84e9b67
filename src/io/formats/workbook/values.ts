/** A workbook's stored values to the texts of cells. */
import { Cell, clockText, DAY_SECONDS, dayText, JSON_NUMBER, parseClock, parseMoment } from '../cell.js';
import { CELL_TYPES } from '../types.js';
import type { Format, Shown } from './number-format.js';

export const DAY_MS = DAY_SECONDS * 1000;
/** The serial number of 1970-01-01 in each date system. */
export const EPOCH_1900 = 25_569;
const EPOCH_1904 = 24_107;
/** Excel counts a 29 February 1900, which never was. */
export const FALSE_LEAP_DAY = 60;
/** From 1970 to the year 10000, where Excel's dates end. */
const DAYS_TO_END = 2_932_897;
/** A number shown as a time of day is a sum of hours up to this many days, and beyond that a date. */
const LONGEST_SUM_DAYS = 366;

/** By their codes in xls and xlsb. */
export const ERRORS: Record<number, string> = {
  0: '#NULL!',
  7: '#DIV/0!',
  15: '#VALUE!',
  23: '#REF!',
  29: '#NAME?',
  36: '#NUM!',
  42: '#N/A',
  43: '#GETTING_DATA',
};

export function timeCell(milliseconds: number): Cell {
  const size = Math.abs(milliseconds);
  const clock = clockText(Math.floor(size / 1000), (size % 1000) * 1e6);
  return new Cell(milliseconds < 0 ? `-${clock}` : clock, CELL_TYPES.time);
}

function dateCell(sinceEpoch: number): Cell {
  const days = Math.floor(sinceEpoch / DAY_MS);
  const time = sinceEpoch - days * DAY_MS;
  return new Cell(dayText(days) + (time === 0 ? '' : `T${timeCell(time).text}`), CELL_TYPES.date);
}

/** Undefined for a number that is no date or time, where Excel shows ####. */
function serialCell(serial: number, shown: Shown, is1904: boolean): Cell | undefined {
  const milliseconds = Math.round(serial * DAY_MS);
  const days = Math.floor(milliseconds / DAY_MS);
  const epoch = is1904 ? EPOCH_1904 : EPOCH_1900;
  if (!(Math.abs(days) - epoch < DAYS_TO_END)) return undefined;
  if (shown === 'duration' || (shown === 'time' && days < LONGEST_SUM_DAYS)) return timeCell(milliseconds);
  if (days < 0) return undefined;
  if (is1904 || days > FALSE_LEAP_DAY) return dateCell(milliseconds - epoch * DAY_MS);
  if (days === 0) return shown === 'date' && milliseconds === 0 ? undefined : timeCell(milliseconds);
  const cell = dateCell(milliseconds - (epoch - 1) * DAY_MS);
  return days === FALSE_LEAP_DAY ? new Cell(cell.text.replace('03-01', '02-29')) : cell;
}

export function numberCell(stored: string, format: Format = 'number', is1904 = false): Cell {
  const value = Number(stored);
  if (stored.trim() === '' || !Number.isFinite(value)) return new Cell(stored);
  const shown = typeof format === 'string' ? format : format(value);
  const serial = shown === 'number' ? undefined : serialCell(value, shown, is1904);
  if (serial !== undefined) return serial;
  if (/^-?\d+$/.test(stored)) return new Cell(stored, JSON_NUMBER.test(stored) ? CELL_TYPES.number : CELL_TYPES.text);
  // Excel stores 0.1 + 0.2 with seventeen digits and shows fifteen.
  const rounded = Number(value.toPrecision(15));
  return new Cell(String(Number.isFinite(rounded) ? rounded : value), CELL_TYPES.number);
}

/** A number as xls and xlsb store it, and its format: a code, or the number of a built-in one. */
export type StoredNumber = [stored: string, format: string | number];

/** A cell that can be written again with every digit and in its own format. */
export class FormattedCell extends Cell {
  readonly number: StoredNumber;

  constructor({ text, type }: Cell, number: StoredNumber) {
    super(text, type);
    this.number = number;
  }
}

/** In xls and xlsb: thirty bits that are an integer or the top of a double, and a bit that says to divide by 100. */
export function unpackNumber(bits: number): number {
  const double = Buffer.alloc(8);
  double.writeInt32LE(bits & ~3, 4);
  return (bits & 2 ? bits >> 2 : double.readDoubleLE()) / (bits & 1 ? 100 : 1);
}

export function booleanCell(value: boolean): Cell {
  return new Cell(value ? 'TRUE' : 'FALSE', CELL_TYPES.boolean);
}

export function errorCell(code: number): Cell {
  return new Cell(ERRORS[code] ?? '#VALUE!', CELL_TYPES.error);
}

/** A date, a time or a duration in ISO 8601. The machine's time zone plays no part, and an offset leads to UTC. */
export function isoCell(stored: string, shown: Format = 'moment', is1904 = false): Cell {
  const span = /^(-?)P(?:(\d+)D)?(?:T(?:(\d+)H)?(?:(\d+)M)?(?:([\d.]+)S)?)?$/.exec(stored);
  if (span !== null) {
    const seconds = [DAY_SECONDS, 3600, 60, 1].reduce((sum, unit, i) => sum + unit * Number(span[i + 2] ?? 0), 0);
    // A date that is shown as a time of day is saved as the hours since day zero.
    const isDate = shown === 'time' && !span[1] && seconds >= LONGEST_SUM_DAYS * DAY_SECONDS;
    const date = isDate ? serialCell(seconds / DAY_SECONDS, shown, is1904) : undefined;
    if (date !== undefined) return date;
    return Number.isFinite(seconds) ? timeCell(Math.round(seconds * 1000) * (span[1] ? -1 : 1)) : new Cell(stored);
  }
  const [, day, clock = '00:00', seconds = ':00', sign, hours = 0, minutes = 0] =
    /^(?=.)(\d{4}-\d\d-\d\d)?[T ]?(?:(\d\d:\d\d)(:\d\d(?:\.\d{1,9})?)?\d*)?(?:Z|([+-])(\d\d):?(\d\d)?)?$/.exec(
      stored,
    ) ?? [undefined, 'none'];
  const [start, time] = [day === undefined ? 0n : parseMoment(day), parseClock(clock + seconds)];
  if (start === undefined || time === undefined) return new Cell(stored);
  const milliseconds = Number(start / 1_000_000n) + Math.round(Number(time) / 1e6);
  if (day === undefined) return timeCell(milliseconds);
  const sinceZero = milliseconds + EPOCH_1900 * DAY_MS;
  if (shown === 'duration') return timeCell(sinceZero);
  // A time alone is often saved on day zero, which is 30 or 31 December 1899.
  if (shown === 'time' && sinceZero >= 0 && sinceZero < 2 * DAY_MS) return timeCell(sinceZero % DAY_MS);
  return dateCell(milliseconds - (sign === '-' ? -1 : 1) * (60 * Number(hours) + Number(minutes)) * 60_000);
}
