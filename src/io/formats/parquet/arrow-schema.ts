/**
 * Arrow's own schema, which pyarrow and Polars keep in a file's metadata for what Parquet's lacks: time zones, categories and
 * their order, extension types. It is a FlatBuffer (Schema.fbs), whose tables point forward. So a new list of fields can be
 * put in front of the old bytes and point to their types, and no type has to be understood.
 */
import { Builder, ByteBuffer } from 'flatbuffers';
import { type ArrowField, arrowFieldOf, type ColumnTree, type Scalar } from './arrow-types.js';

/** The fields of each table that are used, by their numbers. */
const MESSAGE = { version: 0, headerType: 1, header: 2 };
const SCHEMA = { fields: 1, metadata: 2 };
const FIELD = { name: 0, nullable: 1, typeKind: 2, type: 3, dictionary: 4, children: 5, metadata: 6 };
const DICTIONARY = { id: 0, indexType: 1, isOrdered: 2 };
const [VERSION_5, SCHEMA_MESSAGE] = [4, 1];
/** A message starts with this, and then its length. Before Arrow 0.15, it had only the length. */
const CONTINUATION = -1;
const MAX_DEPTH = 64;

export class ArrowSchema {
  private readonly buffer: ByteBuffer;
  /** Where each column's table is. */
  readonly fields: number[];

  private constructor(readonly bytes: Uint8Array) {
    this.buffer = new ByteBuffer(bytes);
    const schema = this.table(this.buffer.readInt32(0), MESSAGE.header);
    this.fields = schema === undefined ? [] : this.tables(schema, SCHEMA.fields);
  }

  /** Nothing unless it is a schema of so many columns. */
  static open(base64: string | undefined, width: number): ArrowSchema | undefined {
    const bytes = Buffer.from(base64 ?? '', 'base64');
    if (bytes.length < 16) return undefined;
    const schema = new ArrowSchema(bytes.subarray(bytes.readInt32LE(0) === CONTINUATION ? 8 : 4));
    return schema.fields.length === width ? schema : undefined;
  }

  /** Whether a column is a categorical, or has one inside. */
  hasCategories(field: number, depth = 0): boolean {
    if (this.table(field, FIELD.dictionary) !== undefined) return true;
    return (
      depth < MAX_DEPTH && this.tables(field, FIELD.children).some((child) => this.hasCategories(child, depth + 1))
    );
  }

  byte(table: number, field: number): number {
    const at = this.buffer.__offset(table, 4 + 2 * field);
    return at > 0 ? this.buffer.readUint8(table + at) : 0;
  }

  /** Where a table's field points to. */
  table(table: number, field: number): number | undefined {
    const at = this.buffer.__offset(table, 4 + 2 * field);
    const target = at > 0 ? this.buffer.__indirect(table + at) : -1;
    return target > table && target < this.bytes.length ? target : undefined;
  }

  tables(table: number, field: number): number[] {
    const list = this.table(table, field);
    const length = list === undefined ? 0 : Math.min(this.buffer.readUint32(list), (this.bytes.length - list) >> 2);
    return Array.from({ length }, (_, at) => this.buffer.__indirect((list as number) + 4 + 4 * at));
  }
}

/** A column of the new file, under its new name, with its field of an old schema if it has one. */
export interface ArrowColumn extends ColumnTree {
  from?: { schema: ArrowSchema; field: number };
}

type Pair = readonly [key: Uint8Array | string, value: Uint8Array | string];

class SchemaBuilder {
  private readonly builder = new Builder();
  /** For each old schema, the builder's offset of its first byte. */
  private readonly starts = new Map<ArrowSchema, number>();
  private dictionaries = 0n;

  constructor(schemas: Iterable<ArrowSchema>) {
    const { builder } = this;
    builder.forceDefaults(true);
    for (const schema of schemas) {
      builder.prep(8, schema.bytes.length);
      for (let at = schema.bytes.length - 1; at >= 0; at--) builder.writeInt8(schema.bytes[at]);
      this.starts.set(schema, builder.offset());
    }
  }

  finish(columns: readonly ArrowColumn[], metadata: readonly Pair[]): Buffer {
    const { builder } = this;
    const fields = columns.map((column) =>
      column.from ? this.copied(column.from.schema, column.from.field, column) : this.made(arrowFieldOf(column)),
    );
    const schema = this.table([], [undefined, this.list(fields), this.pairs(metadata)]);
    builder.finish(
      this.table(
        [
          [16, VERSION_5],
          [8, SCHEMA_MESSAGE],
        ],
        [undefined, undefined, schema],
      ),
    );
    const body = builder.asUint8Array();
    const message = Buffer.alloc(8 + 8 * Math.ceil(body.length / 8));
    message.writeInt32LE(CONTINUATION);
    message.writeInt32LE(message.length - 8, 4);
    message.set(body, 8);
    return message;
  }

  private pairs(pairs: readonly Pair[]): number {
    return this.list(
      pairs.map((pair) =>
        this.table(
          [],
          pair.map((text) => this.builder.createString(text)),
        ),
      ),
    );
  }

  private made({ name, isNullable, kind, scalars, zone, extension, children }: ArrowField): number {
    const { builder } = this;
    const type = this.table(scalars, [undefined, zone === undefined ? undefined : builder.createString(zone)]);
    const inner = this.list(children.map((child) => this.made(child)));
    const metadata =
      extension === undefined
        ? undefined
        : this.pairs([
            ['ARROW:extension:name', extension],
            ['ARROW:extension:metadata', ''],
          ]);
    return this.table(
      [undefined, [8, Number(isNullable)], [8, kind]],
      [builder.createString(name), undefined, undefined, type, undefined, inner, metadata],
    );
  }

  /** Each dictionary gets a new id, since two files may use the same. */
  private copied(schema: ArrowSchema, field: number, column?: ArrowColumn, depth = 0): number {
    const { builder } = this;
    const old = (table: number, number: number): number | undefined => {
      const at = schema.table(table, number);
      return at === undefined ? undefined : (this.starts.get(schema) as number) - at;
    };
    let dictionary = schema.table(field, FIELD.dictionary);
    if (dictionary !== undefined) {
      const [indexType, isOrdered] = [
        old(dictionary, DICTIONARY.indexType),
        schema.byte(dictionary, DICTIONARY.isOrdered),
      ];
      builder.startObject(3);
      builder.addFieldInt64(DICTIONARY.id, this.dictionaries++, 0n);
      if (indexType !== undefined) builder.addFieldOffset(DICTIONARY.indexType, indexType, 0);
      builder.addFieldInt8(DICTIONARY.isOrdered, isOrdered, 0);
      dictionary = builder.endObject();
    }
    const inner = depth < MAX_DEPTH ? schema.tables(field, FIELD.children) : [];
    const children = this.list(inner.map((child) => this.copied(schema, child, undefined, depth + 1)));
    const named = column ? builder.createString(column.element.name) : old(field, FIELD.name);
    const nullable = column
      ? Number(column.element.repetition_type === 'OPTIONAL')
      : schema.byte(field, FIELD.nullable);
    return this.table(
      [undefined, [8, nullable], [8, schema.byte(field, FIELD.typeKind)]],
      [named, undefined, undefined, old(field, FIELD.type), dictionary, children, old(field, FIELD.metadata)],
    );
  }

  /** Both lists are by the fields' numbers. */
  private table(scalars: (Scalar | undefined)[], offsets: (number | undefined)[]): number {
    const { builder } = this;
    builder.startObject(Math.max(scalars.length, offsets.length));
    for (const [field, offset] of offsets.entries()) if (offset !== undefined) builder.addFieldOffset(field, offset, 0);
    for (const [field, scalar] of scalars.entries())
      if (scalar !== undefined) builder[`addFieldInt${scalar[0]}`](field, scalar[1], 0);
    return builder.endObject();
  }

  private list(tables: readonly number[]): number {
    this.builder.startVector(4, tables.length, 4);
    for (const table of tables.toReversed()) this.builder.addOffset(table);
    return this.builder.endVector();
  }
}

/** The value of `ARROW:schema` for these columns. `metadata` are the file's other pairs, of which it has a copy. */
export function arrowSchemaOf(columns: readonly ArrowColumn[], metadata: readonly Pair[]): string {
  const schemas = new Set(columns.flatMap(({ from }) => from?.schema ?? []));
  return new SchemaBuilder(schemas).finish(columns, metadata).toString('base64');
}
