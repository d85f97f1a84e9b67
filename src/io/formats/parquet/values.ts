/** Parquet's stored values to cells. hyparquet's own conversions round decimals and timestamps, so these replace them. */
import { isUtf8 } from 'node:buffer';
import type { SchemaElement } from 'hyparquet';
import { DEFAULT_PARSERS, parseFloat16 } from 'hyparquet/src/convert.js';
import { Cell, clockText, DAY_SECONDS, dayText, JSON_NUMBER } from '../cell.js';
import { CELL_TYPES } from '../types.js';

type Convert = (stored: never) => Cell;
export type Member = [key: string, value: Cell];

export const PER_SECOND = { MILLIS: 1_000n, MICROS: 1_000_000n, NANOS: 1_000_000_000n };
/** JavaScript's dates end here. Databases use larger numbers for "infinity". */
const MAX_DAYS = 100_000_000;
/** Databases store "infinity" as the largest count of ticks, which in nanoseconds would be a date in 2262. */
const INFINITE_TICKS = 2n ** 63n - 1n;
const JULIAN_DAY_OF_1970 = 2_440_588;
const MAX_DECIMAL_DIGITS = 1000;
export const NULL = new Cell('', CELL_TYPES.null);

export const bufferOf = (bytes: Uint8Array): Buffer =>
  Buffer.isBuffer(bytes) ? bytes : Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
const number = (value: unknown): Cell => new Cell(Object.is(value, -0) ? '-0' : String(value), CELL_TYPES.number);

/** Bytes that are not UTF-8 are given in hexadecimal. */
function textOf(bytes: Uint8Array): string {
  return isUtf8(bytes) ? bufferOf(bytes).toString() : `0x${bufferOf(bytes).toString('hex')}`;
}

export function decimal(stored: number | bigint | Uint8Array, scale: number): Cell {
  const isBytes = stored instanceof Uint8Array;
  if (scale > MAX_DECIMAL_DIGITS || (isBytes && stored.length > MAX_DECIMAL_DIGITS))
    throw new Error('a decimal is too long');
  const whole = isBytes
    ? BigInt.asIntN(8 * stored.length, BigInt(`0x0${bufferOf(stored).toString('hex')}`))
    : BigInt(stored);
  const digits = String(whole < 0n ? -whole : whole).padStart(scale + 1, '0');
  return number((whole < 0n ? '-' : '') + (scale > 0 ? `${digits.slice(0, -scale)}.${digits.slice(-scale)}` : digits));
}

/** The shortest number that rounds to this 32-bit float: 0.1, and not 0.10000000149011612. */
export function float(stored: number): Cell {
  for (let digits = 1; digits <= 9 && stored !== 0; digits++) {
    const short = Number(stored.toPrecision(digits));
    if (Math.fround(short) === stored) return number(short);
  }
  return number(stored);
}

function clock(ticks: bigint, perSecond: bigint): string {
  if (ticks < 0n) return `-${clock(-ticks, perSecond)}`;
  return clockText(Number(ticks / perSecond), Number((ticks % perSecond) * (PER_SECOND.NANOS / perSecond)));
}

export function date(days: number, time = ''): Cell {
  if (Math.abs(days) > MAX_DAYS) return new Cell(days < 0 ? '-infinity' : 'infinity');
  return new Cell(dayText(days) + time, CELL_TYPES.date);
}

export function timestamp(ticks: bigint, perSecond: bigint, inUtc: boolean): Cell {
  if (ticks === INFINITE_TICKS || ticks === -INFINITE_TICKS) return date(Number(ticks));
  const perDay = BigInt(DAY_SECONDS) * perSecond;
  const time = ((ticks % perDay) + perDay) % perDay;
  return date(Number((ticks - time) / perDay), `T${clock(time, perSecond)}${inUtc ? 'Z' : ''}`);
}

/** Nanoseconds into the day, and then its Julian number. */
function int96(stored: Buffer): Cell {
  const seconds = BigInt(stored.readInt32LE(8) - JULIAN_DAY_OF_1970) * BigInt(DAY_SECONDS);
  return timestamp(seconds * PER_SECOND.NANOS + stored.readBigInt64LE(), PER_SECOND.NANOS, false);
}

export function time(ticks: bigint, perSecond: bigint, inUtc: boolean): Cell {
  return new Cell(clock(ticks, perSecond) + (inUtc ? 'Z' : ''), CELL_TYPES.time);
}

export const uuid = (bytes: Uint8Array): Cell => cellOf(DEFAULT_PARSERS.uuidFromBytes(bytes));

/** Months, days and milliseconds. A month has no fixed length, so with months it is ISO 8601 text. */
function interval(stored: Uint8Array): Cell {
  const [months, days, milliseconds] = [0, 4, 8].map((at) => bufferOf(stored).readUInt32LE(at));
  if (months > 0) return new Cell(`P${months}M${days}DT${milliseconds / 1000}S`);
  return new Cell(clock(BigInt(days * DAY_SECONDS) * 1000n + BigInt(milliseconds), PER_SECOND.MILLIS), CELL_TYPES.time);
}

function json(stored: string): Cell {
  try {
    const value = JSON.parse(stored);
    if (typeof value === 'number') return number(stored.trim());
    return typeof value === 'object' && value !== null ? new Cell(stored, CELL_TYPES.nested) : cellOf(value);
  } catch {
    return new Cell(stored);
  }
}

/** The newer annotation if there is one, or else the older. */
function annotationOf({ logical_type, converted_type }: SchemaElement): string {
  return logical_type?.type ?? converted_type ?? '';
}

export function converterOf(element: SchemaElement): Convert {
  const { type, logical_type: logical, converted_type: older = '' } = element;
  const annotation = annotationOf(element);
  const timed = logical?.type === 'TIME' || logical?.type === 'TIMESTAMP' ? logical : undefined;
  const perSecond = PER_SECOND[timed?.unit ?? (older.endsWith('MILLIS') ? 'MILLIS' : 'MICROS')];
  const scale = (logical?.type === 'DECIMAL' ? logical.scale : element.scale) ?? 0;
  if (type === 'INT96') return int96;
  if (annotation === 'DECIMAL') return (stored: bigint) => decimal(stored, scale);
  if (annotation === 'DATE') return (days: number) => date(days);
  if (annotation.startsWith('TIMESTAMP'))
    return (ticks: bigint) => timestamp(ticks, perSecond, timed?.isAdjustedToUTC ?? true);
  if (annotation.startsWith('TIME'))
    return (ticks: bigint) => time(BigInt(ticks), perSecond, timed?.isAdjustedToUTC ?? false);
  if (older === 'INTERVAL') return interval;
  if (annotation === 'JSON') return (bytes: Uint8Array) => json(textOf(bytes));
  if (annotation === 'UUID') return uuid;
  if (annotation === 'FLOAT16') return (bytes: Uint8Array) => number(parseFloat16(bytes));
  if (annotation.startsWith('GEO')) return (bytes: Uint8Array) => cellOf(DEFAULT_PARSERS.geometryFromBytes(bytes));
  if (older.startsWith('UINT') || (logical?.type === 'INTEGER' && !logical.isSigned))
    return (stored: bigint) => number(BigInt.asUintN(type === 'INT64' ? 64 : 32, BigInt(stored)));
  return type === 'FLOAT' ? float : cellOf;
}

export function jsonOf(value: unknown): string {
  const { text, type } = cellOf(value);
  if (type === CELL_TYPES.null) return 'null';
  const isBare = type === CELL_TYPES.nested || type === CELL_TYPES.boolean;
  return isBare || (type === CELL_TYPES.number && JSON_NUMBER.test(text)) ? text : JSON.stringify(text);
}

/** Takes the JSON of each item, which needs less memory than its cell. */
export const listOf = (items: string[]): Cell => new Cell(`[${items.join(',')}]`, CELL_TYPES.nested);

/** Members keep their order, whatever their keys. */
export function recordOf(members: [string, unknown][]): Cell {
  const texts = members.map(([key, value]) => `${JSON.stringify(key)}:${jsonOf(value)}`);
  return new Cell(`{${texts.join(',')}}`, CELL_TYPES.nested);
}

/** Any value, including lists and records of cells. */
export function cellOf(value: unknown): Cell {
  if (value instanceof Cell) return value;
  if (value === null || value === undefined) return NULL;
  if (typeof value === 'string') return new Cell(value);
  if (typeof value === 'boolean') return new Cell(String(value), CELL_TYPES.boolean);
  if (typeof value !== 'object') return number(value);
  if (value instanceof Uint8Array) return new Cell(textOf(value));
  return Array.isArray(value) ? listOf(value.map(jsonOf)) : recordOf(Object.entries(value));
}
