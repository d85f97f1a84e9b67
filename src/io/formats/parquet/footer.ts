/** The footer of a copy of a Parquet file: the input's own schema and key-value metadata, around new row groups. */
import { deserializeTCompactProtocol } from 'hyparquet/src/thrift.js';
import { ByteWriter } from 'hyparquet-writer';
import { serializeTCompactProtocol, ThriftStruct } from 'hyparquet-writer/src/thrift.js';
import type { Reading } from '../types.js';
import { viewOf } from './encodings.js';
import { bufferOf } from './values.js';

/** A Thrift struct. Its keys are `field_1` and so on, as numbered in parquet.thrift. */
export type Struct = Record<string, unknown>;

interface KeyValue {
  field_1?: Uint8Array;
  field_2?: Uint8Array;
}

const THRIFT_BYTE = 3;
/** The logical types INTEGER and VARIANT, whose first field is a byte. */
const WITH_BYTES = ['field_10', 'field_16'];
const [THRIFT_TRUE, THRIFT_FALSE] = [1, 2];
const RANGE_INDEX = /\{[^{}]*"kind":\s*"range"[^{}]*\}/;

export function thriftBytes(struct: Struct): Uint8Array {
  const writer = new ByteWriter();
  serializeTCompactProtocol(writer, struct as never);
  return writer.getBytes();
}

/** Decoding makes a byte a plain number, which would be written as a 32-bit one. */
function withByteFields(element: Struct): Struct {
  const logical = element.field_10 as Record<string, Struct> | undefined;
  const kind = WITH_BYTES.find((key) => logical?.[key] !== undefined);
  if (logical === undefined || kind === undefined) return element;
  const { field_1: byte, field_2: isSigned } = logical[kind];
  const fields = [
    [1, THRIFT_BYTE, byte],
    [2, isSigned ? THRIFT_TRUE : THRIFT_FALSE, isSigned],
  ];
  return { ...element, field_10: { [kind]: new ThriftStruct(fields as never) } };
}

/** pandas stores a RangeIndex as its start, stop and step. This gives the text of one, and the same for `count` rows. */
function resizedIndex(pandas: string, count: number, reading: Reading): [string, string] | undefined {
  const [range] = RANGE_INDEX.exec(pandas) ?? [''];
  const [start, stop, step] = ['start', 'stop', 'step'].map((key) =>
    Number(new RegExp(`"${key}":\\s*(-?\\d+)`).exec(range)?.[1]),
  );
  const end = start + step * count;
  if (!Number.isSafeInteger(end) || end === stop) return undefined;
  if (start !== 0 || step !== 1 || /"name":\s*"/.test(range))
    reading.note('its pandas index is a range and not a column, so the rows that are kept are numbered anew.');
  const resized = range.replace(/"stop":\s*-?\d+/, (old) => `"stop":${String(end).padStart(old.length - 7)}`);
  return [range, resized];
}

function withRowCount(pairs: KeyValue[], count: number, reading: Reading): KeyValue[] {
  const text = (bytes?: Uint8Array): string => (bytes === undefined ? '' : bufferOf(bytes).toString('latin1'));
  const change = resizedIndex(text(pairs.find((pair) => text(pair.field_1) === 'pandas')?.field_2), count, reading);
  if (change === undefined) return pairs;
  const changed = (old: string): string => old.replace(change[0], () => change[1]);
  return pairs.map((pair) => {
    const [key, value] = [text(pair.field_1), text(pair.field_2)];
    if (key === 'pandas') return { ...pair, field_2: Buffer.from(changed(value), 'latin1') };
    // Arrow's schema holds a second copy, in a FlatBuffer whose offsets must not move.
    if (key !== 'ARROW:schema' || change[0].length !== change[1].length) return pair;
    const schema = Buffer.from(changed(text(Buffer.from(value, 'base64'))), 'latin1');
    return { ...pair, field_2: Buffer.from(schema.toString('base64')) };
  });
}

/** The end of the copy of `file`, from its footer on. */
export function footerFor(file: Buffer, groups: Struct[], count: number, reading: Reading): Uint8Array[] {
  const offset = file.length - 8 - file.readUInt32LE(file.length - 8);
  const old = deserializeTCompactProtocol({ view: viewOf(file), offset });
  const footer = thriftBytes({
    field_1: 1,
    field_2: (old.field_2 as Struct[]).map(withByteFields),
    field_3: BigInt(count),
    field_4: groups,
    field_5: old.field_5?.length > 0 ? withRowCount(old.field_5, count, reading) : undefined,
    field_6: 'gramsieve',
  });
  const end = Buffer.from('....PAR1');
  end.writeUInt32LE(footer.length);
  return [footer, end];
}
