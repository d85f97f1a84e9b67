/** Parquet's encodings, read a value at a time, so that a page takes little more memory than its bytes. */
import type { SchemaElement } from 'hyparquet';
import { alpDecode } from 'hyparquet/src/alp.js';
import { deltaBinaryUnpack } from 'hyparquet/src/delta.js';
import { readVarInt } from 'hyparquet/src/thrift.js';

/** A physical value. An INT96 is its twelve bytes. */
export type Stored = boolean | number | bigint | Uint8Array;
export type Next<T> = () => T;

const WIDTHS: Record<string, number> = { INT32: 4, FLOAT: 4, INT64: 8, DOUBLE: 8, INT96: 12 };

export const viewOf = (bytes: Uint8Array): DataView => new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
export const bitsFor = (largest: number): number => 32 - Math.clz32(largest);

/** Like `subarray`, but all of it must be there. */
export function slice(bytes: Buffer, start: number, length = bytes.length - start): Buffer {
  if (!(start >= 0 && length >= 0 && start + length <= bytes.length)) throw new Error('a value is cut short');
  return bytes.subarray(start, start + length);
}

function widthOf({ type, type_length = 0 }: SchemaElement): number {
  const width = type === 'FIXED_LEN_BYTE_ARRAY' ? type_length : WIDTHS[String(type)];
  if (!(width > 0)) throw new Error('a column has no known width');
  return width;
}

/** Levels and dictionary positions: a mix of repeated values and bit-packed runs. */
export function hybrid(bytes: Buffer, width: number): Next<number> {
  if (width === 0) return () => 0;
  if (width > 32) throw new Error('a packed number is too wide');
  const reader = { view: viewOf(bytes), offset: 0 };
  let [left, repeated, bit, isPacked] = [0, 0, 0, false];
  return () => {
    while (left === 0) {
      const header = readVarInt(reader) >>> 0;
      isPacked = (header & 1) === 1;
      left = (header >>> 1) * (isPacked ? 8 : 1);
      if (isPacked) bit = 8 * reader.offset;
      else repeated = bytes.readUIntLE(reader.offset, (width + 7) >> 3);
      reader.offset += isPacked ? (left / 8) * width : (width + 7) >> 3;
    }
    left--;
    if (!isPacked) return repeated;
    let value = 0;
    for (let got = 0; got < width; ) {
      const taken = Math.min(8 - (bit & 7), width - got);
      value |= ((reader.view.getUint8(Math.floor(bit / 8)) >> (bit & 7)) & ((1 << taken) - 1)) << got;
      got += taken;
      bit += taken;
    }
    return value >>> 0;
  };
}

/** Looks up PLAIN values by position. */
export function plainAt(bytes: Buffer, element: SchemaElement, count: number): (at: number) => Stored {
  const view = viewOf(bytes);
  switch (element.type) {
    case 'BOOLEAN':
      return (at) => ((view.getUint8(at >>> 3) >> (at & 7)) & 1) === 1;
    case 'INT32':
      return (at) => view.getInt32(4 * at, true);
    case 'INT64':
      return (at) => view.getBigInt64(8 * at, true);
    case 'FLOAT':
      return (at) => view.getFloat32(4 * at, true);
    case 'DOUBLE':
      return (at) => view.getFloat64(8 * at, true);
    case 'BYTE_ARRAY': {
      const starts = new Uint32Array(Math.min(count, bytes.length >>> 2));
      for (let at = 1; at < count; at++) starts[at] = starts[at - 1] + 4 + view.getUint32(starts[at - 1], true);
      return (at) => slice(bytes, starts[at] + 4, view.getUint32(starts[at], true));
    }
    default: {
      const width = widthOf(element);
      return (at) => slice(bytes, at * width, width);
    }
  }
}

/** Delta-packed integers, and the bytes that follow them. */
function deltas<T extends Int32Array | BigInt64Array>(
  bytes: Buffer,
  Numbers: new (length: number) => T,
  most: number,
): [T, Buffer] {
  const reader = { view: viewOf(bytes), offset: 0 };
  const [block, miniblocks, count] = [readVarInt(reader), readVarInt(reader), readVarInt(reader)];
  if (!(block > 0 && miniblocks > 0 && block % (8 * miniblocks) === 0 && count >= 0 && count <= most))
    throw new Error('a delta-packed page has impossible sizes');
  const numbers = new Numbers(count);
  reader.offset = 0;
  deltaBinaryUnpack(reader, count, numbers);
  return [numbers, bytes.subarray(reader.offset)];
}

function inTurn<T>(values: ArrayLike<T>): Next<T> {
  let at = 0;
  return () => {
    if (at >= values.length) throw new Error('a page has too few values');
    return values[at++];
  };
}

function byteArrays(bytes: Buffer, nextLength: Next<number>): Next<Buffer> {
  let start = 0;
  return () => {
    const value = slice(bytes, start, nextLength());
    start += value.length;
    return value;
  };
}

function deltaLengths(bytes: Buffer, count: number): Next<Buffer> {
  const [lengths, rest] = deltas(bytes, Int32Array, count);
  return byteArrays(rest, inTurn(lengths));
}

/** Each value starts with some bytes of the one before. */
function sharedPrefixes(bytes: Buffer, count: number): Next<Buffer> {
  const [lengths, rest] = deltas(bytes, Int32Array, count);
  const [nextLength, nextSuffix] = [inTurn(lengths), deltaLengths(rest, count)];
  let value = Buffer.alloc(0);
  return () => {
    value = Buffer.concat([slice(value, 0, nextLength()), nextSuffix()]);
    return value;
  };
}

/** Every value's first byte, then every value's second, and so on, to PLAIN. */
function joinStreams(bytes: Buffer, width: number, count: number): Buffer {
  const joined = Buffer.alloc(slice(bytes, 0, width * count).length);
  for (let byte = 0; byte < width; byte++)
    for (let at = 0; at < count; at++) joined[at * width + byte] = bytes[byte * count + at];
  return joined;
}

/** The values of a page that uses no dictionary. `count` leaves nulls out, and is asked for only where it is needed. */
export function storedValues(
  bytes: Buffer,
  encoding: string,
  element: SchemaElement,
  count: () => number,
): Next<Stored> {
  const { type } = element;
  const isBytes = type === 'BYTE_ARRAY' || type === 'FIXED_LEN_BYTE_ARRAY';
  let at = 0;
  if (encoding === 'PLAIN' && type === 'BYTE_ARRAY') {
    return () => {
      const value = slice(bytes, at + 4, bytes.readUInt32LE(at));
      at += 4 + value.length;
      return value;
    };
  }
  if (encoding === 'PLAIN' || encoding === 'BYTE_STREAM_SPLIT') {
    const valueAt = plainAt(encoding === 'PLAIN' ? bytes : joinStreams(bytes, widthOf(element), count()), element, 0);
    return () => valueAt(at++);
  }
  if (encoding === 'RLE' && type === 'BOOLEAN') {
    const next = hybrid(slice(bytes, 4), 1);
    return () => next() === 1;
  }
  if (encoding === 'DELTA_BINARY_PACKED' && type === 'INT32') return inTurn(deltas(bytes, Int32Array, count())[0]);
  if (encoding === 'DELTA_BINARY_PACKED' && type === 'INT64') return inTurn(deltas(bytes, BigInt64Array, count())[0]);
  if (encoding === 'DELTA_LENGTH_BYTE_ARRAY' && isBytes) return deltaLengths(bytes, count());
  if (encoding === 'DELTA_BYTE_ARRAY' && isBytes) return sharedPrefixes(bytes, count());
  if (encoding === 'ALP' && (type === 'FLOAT' || type === 'DOUBLE'))
    return inTurn<Stored>(alpDecode({ view: viewOf(bytes), offset: 0 }, count(), type));
  throw new Error(`the encoding ${encoding} for ${type}`);
}
