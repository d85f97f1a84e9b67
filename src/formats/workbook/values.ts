/** A workbook's stored values to the texts of cells. */
import { Cell, clockText, DAY_SECONDS, dayText, JSON_NUMBER, parseClock, parseMoment } from '../cell.js';
import { CELL_TYPES } from '../types.js';

/** What a number format makes of a number. A `moment` is a date with a time. */
export type Shown = 'number' | 'date' | 'moment' | 'time' | 'duration';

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

/** The formats that a workbook uses by number alone. Those from 27 to 36 and from 50 on are East Asian and Thai. */
const BUILT_IN: [Shown, number[]][] = [
  ['date', [14, 15, 16, 17, 27, 28, 29, 30, 31, 34, 35, 36, 50, 51, 52, 53, 54, 55, 56, 57, 58, 71, 72, 73, 74, 81]],
  ['moment', [22, 77]],
  ['time', [18, 19, 20, 21, 32, 33, 45, 47, 75, 76, 78, 80]],
  ['duration', [46, 79]],
];

export function shownById(id: number): Shown {
  return BUILT_IN.find(([, ids]) => ids.includes(id))?.[0] ?? 'number';
}

export function shownByCode(code: string): Shown {
  // Excel allows a format 255 characters.
  const [first] = code
    .slice(0, 255)
    .replace(/"[^"]*"|[\\_*].|general/gi, '')
    .split(';');
  if (/\[(h+|m+|s+)\]/i.test(first)) return 'duration';
  const letters = first.replace(/\[[^\]]*\]|(?<=s)[.,]0+/gi, '');
  if (/[0#?]/.test(letters) && !/yy|dd|mm/i.test(letters)) return 'number';
  const hasTime = /[hs]/i.test(letters);
  if (/[yd]|mmm/i.test(letters)) return hasTime ? 'moment' : 'date';
  if (hasTime) return 'time';
  return /m/i.test(letters) ? 'date' : 'number';
}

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

export function numberCell(stored: string, shown: Shown = 'number', is1904 = false): Cell {
  const value = Number(stored);
  if (stored.trim() === '' || !Number.isFinite(value)) return new Cell(stored);
  const serial = shown === 'number' ? undefined : serialCell(value, shown, is1904);
  if (serial !== undefined) return serial;
  if (/^-?\d+$/.test(stored)) return new Cell(stored, JSON_NUMBER.test(stored) ? CELL_TYPES.number : CELL_TYPES.text);
  // Excel stores 0.1 + 0.2 with seventeen digits and shows fifteen.
  const rounded = Number(value.toPrecision(15));
  return new Cell(String(Number.isFinite(rounded) ? rounded : value), CELL_TYPES.number);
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
export function isoCell(stored: string, shown: Shown = 'moment'): Cell {
  const span = /^(-?)P(?:(\d+)D)?(?:T(?:(\d+)H)?(?:(\d+)M)?(?:([\d.]+)S)?)?$/.exec(stored);
  if (span !== null) {
    const seconds = [DAY_SECONDS, 3600, 60, 1].reduce((sum, unit, i) => sum + unit * Number(span[i + 2] ?? 0), 0);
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
