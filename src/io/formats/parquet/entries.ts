/** Entries of one stored column, gathered to be written as a page. */
import { ByteWriter } from 'hyparquet-writer';
import { writeRleBitPackedHybrid } from 'hyparquet-writer/src/encoding.js';
import { snappyCompress } from 'hyparquet-writer/src/snappy.js';
import type { Cursor } from './cursor.js';
import { bitsFor, type Stored } from './encodings.js';
import { thriftBytes } from './footer.js';
import type { Field } from './schema.js';

/** Parquet's numbers for a kind of page, two encodings and a codec. */
export const CODES = { dataPage: 0, plain: 0, rle: 3, snappy: 1 };

function packBits(flags: Uint8Array): Uint8Array {
  const packed = new Uint8Array(Math.ceil(flags.length / 8));
  for (let at = 0; at < flags.length; at++) packed[at >>> 3] |= flags[at] << (at & 7);
  return packed;
}

export class Entries {
  /** A byte for each level. */
  private readonly repetitions = new ByteWriter();
  private readonly definitions = new ByteWriter();
  /** PLAIN, except that a boolean has a whole byte. */
  private readonly values = new ByteWriter();

  constructor(private readonly leaf: Field) {}

  get count(): number {
    return this.definitions.index;
  }

  get valueBytes(): number {
    return this.values.index;
  }

  /** Takes the cursor's next row. */
  addRow(cursor: Cursor): void {
    do {
      this.repetitions.appendUint8(cursor.repetition);
      this.definitions.appendUint8(cursor.definition);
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

  /** A page's header and packed data, and their size unpacked. */
  page(): { pieces: Uint8Array[]; unpacked: number } {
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
    body.appendBytes(this.leaf.element.type === 'BOOLEAN' ? packBits(this.values.getBytes()) : this.values.getBytes());
    const packed = snappyCompress(body.getBytes());
    const header = thriftBytes({
      field_1: CODES.dataPage,
      field_2: body.index,
      field_3: packed.length,
      field_5: { field_1: this.count, field_2: CODES.plain, field_3: CODES.rle, field_4: CODES.rle },
    });
    return { pieces: [header, packed], unpacked: header.length + body.index };
  }

  private addValue(value: Stored): void {
    const { values } = this;
    const { type } = this.leaf.element;
    if (typeof value === 'boolean') values.appendUint8(Number(value));
    else if (typeof value === 'bigint') values.appendInt64(value);
    else if (typeof value !== 'number') {
      if (type === 'BYTE_ARRAY') values.appendUint32(value.length);
      values.appendBytes(value);
    } else if (type === 'INT32') values.appendInt32(value);
    else if (type === 'FLOAT') values.appendFloat32(value);
    else values.appendFloat64(value);
  }
}
