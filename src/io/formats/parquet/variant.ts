/** The binary encoding of Parquet's VARIANT values, to cells. */
import type { Cell } from '../cell.js';
import { CELL_TYPES } from '../types.js';
import { slice } from './encodings.js';
import {
  cellOf,
  date,
  decimal,
  float,
  jsonOf,
  listOf,
  type Member,
  NULL,
  PER_SECOND,
  recordOf,
  time,
  timestamp,
  uuid,
} from './values.js';

/** Hears of a row's text as it is made, and throws once there is too much. */
export interface Meter {
  text(length: number): void;
  /** Commas and the names of fields. */
  markup(length: number): void;
}

const [PRIMITIVE, SHORT_STRING, OBJECT] = [0, 1, 2];

const scaled = (bytes: Buffer, width: number): Cell => decimal(Buffer.from(slice(bytes, 1, width)).reverse(), bytes[0]);
const sized = (bytes: Buffer): Cell => cellOf(slice(bytes, 4, bytes.readUInt32LE()));

/** By the number of their type. */
const PRIMITIVES: ((bytes: Buffer) => Cell)[] = [
  () => NULL,
  () => cellOf(true),
  () => cellOf(false),
  (bytes) => cellOf(bytes.readInt8()),
  (bytes) => cellOf(bytes.readInt16LE()),
  (bytes) => cellOf(bytes.readInt32LE()),
  (bytes) => cellOf(bytes.readBigInt64LE()),
  (bytes) => cellOf(bytes.readDoubleLE()),
  (bytes) => scaled(bytes, 4),
  (bytes) => scaled(bytes, 8),
  (bytes) => scaled(bytes, 16),
  (bytes) => date(bytes.readInt32LE()),
  (bytes) => timestamp(bytes.readBigInt64LE(), PER_SECOND.MICROS, true),
  (bytes) => timestamp(bytes.readBigInt64LE(), PER_SECOND.MICROS, false),
  (bytes) => float(bytes.readFloatLE()),
  sized,
  sized,
  (bytes) => time(bytes.readBigInt64LE(), PER_SECOND.MICROS, false),
  (bytes) => timestamp(bytes.readBigInt64LE(), PER_SECOND.NANOS, true),
  (bytes) => timestamp(bytes.readBigInt64LE(), PER_SECOND.NANOS, false),
  (bytes) => uuid(slice(bytes, 0, 16)),
];

export class Variant {
  /** `metadata` holds the keys of one row's objects. */
  constructor(
    private readonly metadata: Buffer,
    private readonly meter: Meter,
  ) {
    if ((metadata[0] & 15) !== 1) throw new Error('a variant is of an unknown version');
  }

  /** Items may share their bytes, so even an empty one is metered. */
  cell(bytes: Buffer): Cell {
    const cell = this.decode(bytes);
    this.meter.text(cell.type === CELL_TYPES.nested ? 1 : cell.text.length || 1);
    return cell;
  }

  members(bytes: Buffer): Member[] {
    if ((bytes[0] & 3) !== OBJECT) throw new Error('the rest of a variant object is not an object');
    const header = bytes[0] >> 2;
    const [countWidth, keyWidth] = [header & 16 ? 4 : 1, ((header >> 2) & 3) + 1];
    const count = bytes.readUIntLE(1, countWidth);
    const keys = slice(bytes, 1 + countWidth, count * keyWidth);
    const values = this.items(slice(bytes, 1 + countWidth + keys.length), count, (header & 3) + 1);
    return values.map((value, at) => [this.key(keys.readUIntLE(at * keyWidth, keyWidth)), value]);
  }

  private decode(bytes: Buffer): Cell {
    const [kind, header] = [bytes.readUInt8() & 3, bytes[0] >> 2];
    if (kind === SHORT_STRING) return cellOf(slice(bytes, 1, header));
    if (kind === OBJECT) return recordOf(this.members(bytes));
    if (kind === PRIMITIVE) {
      if (header >= PRIMITIVES.length) throw new Error(`a variant has the unknown type ${header}`);
      return PRIMITIVES[header](slice(bytes, 1));
    }
    const countWidth = header & 4 ? 4 : 1;
    return listOf(
      this.items(slice(bytes, 1 + countWidth), bytes.readUIntLE(1, countWidth), (header & 3) + 1).map(jsonOf),
    );
  }

  /** `bytes` has an offset for each item and one for their end, and then the items. */
  private items(bytes: Buffer, count: number, width: number): Cell[] {
    const values = slice(bytes, (count + 1) * width);
    return Array.from({ length: count }, (_, at) => this.cell(slice(values, bytes.readUIntLE(at * width, width))));
  }

  private key(id: number): string {
    const { metadata } = this;
    const width = (metadata[0] >> 6) + 1;
    const numberAt = (at: number): number => metadata.readUIntLE(1 + at * width, width);
    const [count, start, end] = [numberAt(0), numberAt(id + 1), numberAt(id + 2)];
    if (id >= count) throw new Error('a variant has a key that its metadata lacks');
    this.meter.markup(Math.max(0, end - start));
    return slice(metadata, 1 + (count + 2) * width + start, end - start).toString();
  }
}
