/** Chooses the Parquet type that holds every cell of a column without loss. */
import type { SchemaElement } from 'hyparquet';
import { DAY_SECONDS, fitsDouble, isComputedDouble, parseClock, parseMoment } from '../cell.js';
import { CELL_TYPES } from '../types.js';
import type { Stored } from './encodings.js';

export interface Storage {
  element: Omit<SchemaElement, 'name'>;
  store(text: string): Stored;
}

interface TypeChoice extends Storage {
  of: string;
  holds(text: string): boolean;
}

const DAY_NANOSECONDS = BigInt(DAY_SECONDS) * 1_000_000_000n;
const DECIMAL_DIGITS = 38;
const PLAIN_NUMBER = /^-?(\d+)(?:\.(\d+))?$/;
const TICKS = [
  ['MICROS', 1000n],
  ['NANOS', 1n],
] as const;

const fitsInt64 = (value: bigint): boolean => BigInt.asIntN(64, value) === value;
const parseTime = (text: string): bigint | undefined => parseClock(text.replace(/Z$/, ''));
const isShortestDouble = (text: string): boolean => String(Number(text)) === text;

const TEXT: Storage = { element: { type: 'BYTE_ARRAY', converted_type: 'UTF8' }, store: (text) => Buffer.from(text) };
const DOUBLE: TypeChoice = {
  of: CELL_TYPES.number,
  holds: (text) => isShortestDouble(text) || fitsDouble(text) || isComputedDouble(text),
  element: { type: 'DOUBLE' },
  store: Number,
};

/** In order of preference. */
const TYPE_CHOICES: TypeChoice[] = [
  {
    of: CELL_TYPES.number,
    holds: (text) => /^(0|-?[1-9]\d{0,18})$/.test(text) && fitsInt64(BigInt(text)),
    element: { type: 'INT64' },
    store: BigInt,
  },
  { ...DOUBLE, holds: isShortestDouble },
  DOUBLE,
  { of: CELL_TYPES.boolean, holds: () => true, element: { type: 'BOOLEAN' }, store: (text) => /^true$/i.test(text) },
  {
    ...TEXT,
    of: CELL_TYPES.nested,
    holds: () => true,
    element: { ...TEXT.element, converted_type: 'JSON', logical_type: { type: 'JSON' } },
  },
  {
    of: CELL_TYPES.date,
    holds: (text) => !text.includes('T') && parseMoment(text) !== undefined,
    element: { type: 'INT32', converted_type: 'DATE' },
    store: (text) => Number((parseMoment(text) as bigint) / DAY_NANOSECONDS),
  },
  ...TICKS.flatMap(([unit, tick]): TypeChoice[] => [
    ...[false, true].map(
      (isAdjustedToUTC): TypeChoice => ({
        of: CELL_TYPES.date,
        holds(text) {
          const moment = text.endsWith('Z') === isAdjustedToUTC ? parseMoment(text) : undefined;
          return moment !== undefined && moment % tick === 0n && fitsInt64(moment / tick);
        },
        element: { type: 'INT64', logical_type: { type: 'TIMESTAMP', isAdjustedToUTC, unit } },
        store: (text) => (parseMoment(text) as bigint) / tick,
      }),
    ),
    ...[false, true].map(
      (isAdjustedToUTC): TypeChoice => ({
        of: CELL_TYPES.time,
        holds(text) {
          const time = (text.endsWith('Z') === isAdjustedToUTC ? parseTime(text) : undefined) ?? -1n;
          return time >= 0n && time < DAY_NANOSECONDS && time % tick === 0n;
        },
        element: { type: 'INT64', logical_type: { type: 'TIME', isAdjustedToUTC, unit } },
        store: (text) => (parseTime(text) as bigint) / tick,
      }),
    ),
  ]),
];

function decimal(scale: number): Storage {
  return {
    element: {
      type: 'FIXED_LEN_BYTE_ARRAY',
      type_length: 16,
      converted_type: 'DECIMAL',
      precision: DECIMAL_DIGITS,
      scale,
    },
    store(text) {
      const [whole, fraction = ''] = text.split('.');
      const digits = BigInt.asUintN(128, BigInt(whole + fraction.padEnd(scale, '0')));
      return Buffer.from(digits.toString(16).padStart(32, '0'), 'hex');
    },
  };
}

export class ColumnType {
  private choices = TYPE_CHOICES;
  private isEmpty = true;
  /** Digits before and after the point. A cell that is no plain number has infinitely many. */
  private wholeDigits = 0;
  private leastScale = Number.POSITIVE_INFINITY;
  private scale = 0;

  /** Hears of each cell that is not null. */
  add(text: string, type: string): void {
    this.isEmpty = false;
    if (this.choices.length > 0) this.choices = this.choices.filter(({ of, holds }) => of === type && holds(text));
    const [, whole, fraction = ''] = (type === CELL_TYPES.number && PLAIN_NUMBER.exec(text)) || [];
    this.wholeDigits = Math.max(this.wholeDigits, whole === '0' ? 0 : (whole?.length ?? Number.POSITIVE_INFINITY));
    this.leastScale = Math.min(this.leastScale, fraction.length);
    this.scale = Math.max(this.scale, fraction.length);
  }

  choose(): Storage {
    if (this.isEmpty) return TEXT;
    const [best] = this.choices;
    // Amounts such as 1.50 keep their zeros as decimals.
    const wantsDecimal = best === undefined || (best === DOUBLE && this.leastScale === this.scale);
    if (wantsDecimal && this.wholeDigits + this.scale <= DECIMAL_DIGITS) return decimal(this.scale);
    return best ?? TEXT;
  }
}
