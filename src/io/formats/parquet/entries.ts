/** Entries of one stored column, gathered to be written as a page. */
import { ByteWriter } from 'hyparquet-writer';
import { writeRleBitPackedHybrid } from 'hyparquet-writer/src/encoding.js';
import { snappyCompress } from 'hyparquet-writer/src/snappy.js';
import type { Cursor } from './cursor.js';
import { bitsFor, type Stored, viewOf } from './encodings.js';
import type { Field } from './schema.js';
import { type Struct, thriftBytes } from './thrift.js';
import { bufferOf } from './values.js';

/** Parquet's numbers for two kinds of page, three encodings and a codec. */
export const CODES = { dataPage: 0, dictionaryPage: 2, plain: 0, rle: 3, dictionary: 8, snappy: 1 };

export interface PackedPage {
  /** Its header and its packed data. */
  pieces: Uint8Array[];
  /** Their size unpacked, and the number of its entries. */
  unpacked: number;
  count: number;
}

function pageOf(kind: number, body: ByteWriter, count: number, ownHeader: Struct): PackedPage {
  const packed = snappyCompress(body.getBytes());
  const header = thriftBytes({ field_1: kind, field_2: body.index, field_3: packed.length, ...ownHeader });
  return { pieces: [header, packed], unpacked: header.length + body.index, count };
}

/** The distinct values of a column of byte arrays, in the order in which they came. */
export class Dictionary {
  private readonly numbers = new Map<string, number>();
  private readonly values = new ByteWriter();

  get size(): number {
    return this.numbers.size;
  }

  numberOf(value: Uint8Array): number {
    const key = bufferOf(value).toString('latin1');
    if (!this.numbers.has(key)) {
      this.numbers.set(key, this.size);
      this.values.appendUint32(value.length);
      this.values.appendBytes(value);
    }
    return this.numbers.get(key) as number;
  }

  page(): PackedPage {
    return pageOf(CODES.dictionaryPage, this.values, this.size, {
      field_7: { field_1: this.size, field_2: CODES.plain },
    });
  }
}

function packBits(flags: Uint8Array): Uint8Array {
  const packed = new Uint8Array(Math.ceil(flags.length / 8));
  for (let at = 0; at < flags.length; at++) packed[at >>> 3] |= flags[at] << (at & 7);
  return packed;
}

export class Entries {
  /** A byte for each level. */
  private readonly repetitions = new ByteWriter();
  private readonly definitions = new ByteWriter();
  /** PLAIN, except that a boolean has a whole byte. With a dictionary, four bytes for each value's number. */
  private readonly values = new ByteWriter();

  constructor(
    private readonly leaf: Field,
    private readonly dictionary?: Dictionary,
  ) {}

  get count(): number {
    return this.definitions.index;
  }

  get valueBytes(): number {
    return this.values.index;
  }

  /** Adds a row with one value, or a null. */
  add(value: Stored | undefined): void {
    this.repetitions.appendUint8(0);
    this.definitions.appendUint8(value === undefined ? 0 : this.leaf.definition);
    if (value !== undefined) this.addValue(value);
  }

  /** Takes the cursor's next row. `deeper` is 1 if its column has been made optional. */
  addRow(cursor: Cursor, deeper: number): void {
    do {
      this.repetitions.appendUint8(cursor.repetition);
      this.definitions.appendUint8(cursor.definition + deeper);
      const value = cursor.take();
      if (value !== undefined) this.addValue(value);
    } while (cursor.repetition > 0);
  }

  /** `bounds` has the `count` and `valueBytes` of `other` before a row, and then after it. */
  addFrom(other: Entries, [first, firstByte, end, endByte]: Float64Array): void {
    this.repetitions.appendBytes(other.repetitions.getBytes().subarray(first, end));
    this.definitions.appendBytes(other.definitions.getBytes().subarray(first, end));
    this.values.appendBytes(other.values.getBytes().subarray(firstByte, endByte));
  }

  page(): PackedPage {
    const body = new ByteWriter();
    const addLevels = (levels: ByteWriter, largest: number): void => {
      if (largest === 0) return;
      const runs = new ByteWriter();
      writeRleBitPackedHybrid(runs, levels.getBytes(), bitsFor(largest));
      body.appendUint32(runs.index);
      body.appendBytes(runs.getBytes());
    };
    addLevels(this.repetitions, this.leaf.repetition);
    addLevels(this.definitions, this.leaf.definition);
    const { dictionary, count } = this;
    const values = this.values.getBytes();
    if (dictionary === undefined) body.appendBytes(this.leaf.element.type === 'BOOLEAN' ? packBits(values) : values);
    else {
      const [width, view] = [Math.max(1, bitsFor(Math.max(0, dictionary.size - 1))), viewOf(values)];
      body.appendUint8(width);
      writeRleBitPackedHybrid(
        body,
        Uint32Array.from({ length: values.length / 4 }, (_, at) => view.getUint32(4 * at, true)),
        width,
      );
    }
    const encoding = dictionary ? CODES.dictionary : CODES.plain;
    return pageOf(CODES.dataPage, body, count, {
      field_5: { field_1: count, field_2: encoding, field_3: CODES.rle, field_4: CODES.rle },
    });
  }

  private addValue(value: Stored): void {
    const { values } = this;
    const { type } = this.leaf.element;
    if (this.dictionary !== undefined) values.appendUint32(this.dictionary.numberOf(value as Uint8Array));
    else if (typeof value === 'boolean') values.appendUint8(Number(value));
    else if (typeof value === 'bigint') values.appendInt64(value);
    else if (typeof value !== 'number') {
      if (type === 'BYTE_ARRAY') values.appendUint32(value.length);
      values.appendBytes(value);
    } else if (type === 'INT32') values.appendInt32(value);
    else if (type === 'FLOAT') values.appendFloat32(value);
    else values.appendFloat64(value);
  }
}
