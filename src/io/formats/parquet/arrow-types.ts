/** The Arrow field that a Parquet column is read as, where its file has no Arrow schema. The numbers are those of Schema.fbs. */
import type { SchemaElement } from 'hyparquet';

const KINDS = {
  int: 2,
  float: 3,
  binary: 4,
  utf8: 5,
  bool: 6,
  decimal: 7,
  date: 8,
  time: 9,
  timestamp: 10,
  list: 12,
  struct: 13,
  fixed: 15,
  map: 17,
};
const UNITS = { MILLIS: 1, MICROS: 2, NANOS: 3 };
const EXTENSIONS: Record<string, string> = { UUID: 'arrow.uuid', JSON: 'arrow.json' };

export interface ColumnTree {
  element: SchemaElement;
  children: ColumnTree[];
}

export interface ArrowField {
  name: string;
  isNullable: boolean;
  kind: number;
  /** The fields of its type's table. A time zone follows them. */
  scalars: Scalar[];
  zone?: string;
  extension?: string;
  children: ArrowField[];
}

export type Scalar = [bits: 8 | 16 | 32, value: number];

/** The kind of Arrow type that a plain Parquet column is read as, and the numbers and the time zone in its table. */
function plainTypeOf(element: SchemaElement): [kind: number, scalars: Scalar[], zone?: string] {
  const { type, logical_type: logical, converted_type: older = '' } = element;
  const annotation = logical?.type ?? older;
  const timed = logical?.type === 'TIME' || logical?.type === 'TIMESTAMP' ? logical : undefined;
  const unit: Scalar = [16, UNITS[timed?.unit ?? (older.endsWith('MILLIS') ? 'MILLIS' : 'MICROS')]];
  const bits = type === 'INT64' ? 64 : 32;
  if (annotation === 'DECIMAL') {
    const { precision = 38, scale = 0 } = logical?.type === 'DECIMAL' ? logical : element;
    return [
      KINDS.decimal,
      [
        [32, precision],
        [32, scale],
        [32, precision > 38 ? 256 : 128],
      ],
    ];
  }
  if (annotation === 'DATE') return [KINDS.date, [[16, 0]]];
  if (type === 'INT96') return [KINDS.timestamp, [[16, UNITS.NANOS]]];
  if (annotation.startsWith('TIMESTAMP'))
    return [KINDS.timestamp, [unit], (timed?.isAdjustedToUTC ?? true) ? 'UTC' : undefined];
  if (annotation.startsWith('TIME')) return [KINDS.time, [unit, [32, bits]]];
  if (type === 'INT32' || type === 'INT64') {
    const given =
      logical?.type === 'INTEGER'
        ? logical
        : { bitWidth: Number(/\d+/.exec(older)?.[0] ?? bits), isSigned: !older.startsWith('UINT') };
    return [
      KINDS.int,
      [
        [32, given.bitWidth],
        [8, Number(given.isSigned)],
      ],
    ];
  }
  if (type === 'FLOAT' || type === 'DOUBLE' || annotation === 'FLOAT16')
    return [KINDS.float, [[16, ['FLOAT', 'DOUBLE'].indexOf(String(type)) + 1]]];
  if (type === 'BYTE_ARRAY') return [/^(STRING|UTF8|JSON|ENUM)$/.test(annotation) ? KINDS.utf8 : KINDS.binary, []];
  return type === 'BOOLEAN' ? [KINDS.bool, []] : [KINDS.fixed, [[32, element.type_length ?? 0]]];
}

/** With `isItem`, a repeated column stands for one of its items. */
export function arrowFieldOf({ element, children }: ColumnTree, isItem = false): ArrowField {
  const { name, repetition_type: repetition } = element;
  const annotation = element.logical_type?.type ?? element.converted_type ?? '';
  const nested = (kind: number, inner: ArrowField[]): ArrowField => ({
    name,
    isNullable: repetition === 'OPTIONAL',
    kind,
    scalars: [],
    children: inner,
  });
  if (repetition === 'REPEATED' && !isItem) return nested(KINDS.list, [arrowFieldOf({ element, children }, true)]);
  const [repeated] = children;
  if (children.length === 1 && repeated.element.repetition_type === 'REPEATED') {
    if (annotation.startsWith('MAP') && repeated.children.length === 2)
      return nested(KINDS.map, [arrowFieldOf(repeated, true)]);
    // Older writers have no level between a list and its items.
    const isWrapper = repeated.children.length === 1 && !/^array$|_tuple$/.test(repeated.element.name);
    if (annotation === 'LIST' || annotation === 'MAP')
      return nested(KINDS.list, [isWrapper ? arrowFieldOf(repeated.children[0]) : arrowFieldOf(repeated, true)]);
  }
  if (element.type === undefined)
    return nested(
      KINDS.struct,
      children.map((child) => arrowFieldOf(child)),
    );
  const [kind, scalars, zone] = plainTypeOf(element);
  return { ...nested(kind, []), scalars, zone, extension: EXTENSIONS[annotation] };
}
