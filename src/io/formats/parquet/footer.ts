/** The footer of a new Parquet file. A column that is copied keeps its part of the old schema, whatever that says. */
import type { SchemaElement } from 'hyparquet';
import { FieldRepetitionTypes } from 'hyparquet/src/constants.js';
import { ByteWriter, ParquetWriter } from 'hyparquet-writer';
import { ThriftStruct } from 'hyparquet-writer/src/thrift.js';
import type { ArrowSchema } from './arrow-schema.js';
import { metadataOf } from './metadata.js';
import type { ParquetOriginal } from './original.js';
import type { Field } from './schema.js';
import { readFooterStruct, type Struct, thriftBytes } from './thrift.js';

export interface WrittenColumn {
  name: string;
  element: SchemaElement;
  from?: { original: ParquetOriginal; side: number; column: number; arrow: ArrowSchema | undefined };
}

const THRIFT_BYTE = 3;
/** The logical types INTEGER and VARIANT, whose first field is a byte. */
const WITH_BYTES = ['field_10', 'field_16'];
const [THRIFT_TRUE, THRIFT_FALSE] = [1, 2];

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

/** The root, and then these columns. The library knows their numbers, so it writes a file without rows. */
function structsOf(elements: SchemaElement[]): Struct[] {
  const bytes = new ByteWriter();
  const schema = [{ name: 'root', num_children: elements.length }, ...elements];
  new ParquetWriter({ writer: bytes, schema: schema as never }).finish();
  return readFooterStruct(bytes.getBytes()).field_2 as Struct[];
}

const sizeOf = ({ children }: Field): number => children.reduce((sum, child) => sum + sizeOf(child), 1);

/** The root, and then each column's elements. */
function schemaOf({ file, fields }: ParquetOriginal): Struct[][] {
  const elements = readFooterStruct(file).field_2 as Struct[];
  let end = 0;
  return [1, ...fields.map(sizeOf)].map((size) => {
    end += size;
    return elements.slice(end - size, end);
  });
}

export function footerOf(
  columns: readonly WrittenColumn[],
  groups: Struct[],
  count: number,
  isWhole: boolean,
): Uint8Array {
  const [root, ...plain] = structsOf(columns.flatMap(({ element, from }) => (from ? [] : element)));
  const old = new Map(
    [...new Set(columns.flatMap(({ from }) => from?.original ?? []))].map((one) => [one, schemaOf(one)]),
  );
  let next = 0;
  const elements = columns.flatMap(({ name, element, from }): Struct[] => {
    if (from === undefined) return [plain[next++]];
    const [top, ...inner] = (old.get(from.original) as Struct[][])[1 + from.column];
    const repetition = element.repetition_type && FieldRepetitionTypes.indexOf(element.repetition_type);
    // The fields' ids would clash with those of the first side.
    return [{ ...top, field_3: repetition, field_4: name }, ...inner].map((one) =>
      from.side === 0 ? one : { ...one, field_9: undefined },
    );
  });
  const metadata = metadataOf(columns, count, isWhole);
  const [oldRoot = root] = [...old.values()][0]?.[0] ?? [];
  return thriftBytes({
    field_1: 1,
    field_2: [{ ...oldRoot, field_5: columns.length }, ...elements].map(withByteFields),
    field_3: BigInt(count),
    field_4: groups,
    field_5: metadata.length > 0 ? metadata : undefined,
    field_6: 'gramsieve',
  });
}
