/** The structs of parquet.thrift, as plain objects. */
import { deserializeTCompactProtocol } from 'hyparquet/src/thrift.js';
import { ByteWriter } from 'hyparquet-writer';
import { serializeTCompactProtocol } from 'hyparquet-writer/src/thrift.js';
import { viewOf } from './encodings.js';

/** Its keys are `field_1` and so on, as numbered in parquet.thrift. */
export type Struct = Record<string, unknown>;

export function thriftBytes(struct: Struct): Uint8Array {
  const writer = new ByteWriter();
  serializeTCompactProtocol(writer, struct as never);
  return writer.getBytes();
}

export function readFooterStruct(file: Uint8Array): Struct {
  const view = viewOf(file);
  return deserializeTCompactProtocol({ view, offset: file.length - 8 - view.getUint32(file.length - 8, true) });
}
