/** The key-value metadata of a file whose columns are copied. Other programs keep their own account of the columns there. */
import type { Reading } from '../types.js';
import { arrowSchemaOf } from './arrow-schema.js';
import type { WrittenColumn } from './footer.js';
import type { ParquetOriginal } from './original.js';
import { readFooterStruct } from './thrift.js';
import { bufferOf } from './values.js';

export interface KeyValue {
  field_1?: Uint8Array;
  field_2?: Uint8Array;
}

const RANGE_INDEX = /\{[^{}]*"kind":\s*"range"[^{}]*\}/;
/** These describe the old columns, and their programs would believe them. */
const OF_COLUMNS = /schema|^org\.apache\.spark\.sql\.parquet\.row|^(pandas|geo|huggingface|r)$/;

const textOf = (bytes?: Uint8Array): string => (bytes === undefined ? '' : bufferOf(bytes).toString('latin1'));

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
  const change = resizedIndex(textOf(pairs.find((pair) => textOf(pair.field_1) === 'pandas')?.field_2), count, reading);
  if (change === undefined) return pairs;
  const changed = (old: string): string => old.replace(change[0], () => change[1]);
  return pairs.map((pair) => {
    const [key, value] = [textOf(pair.field_1), textOf(pair.field_2)];
    if (key === 'pandas') return { ...pair, field_2: Buffer.from(changed(value), 'latin1') };
    // Arrow's schema holds a second copy, in a FlatBuffer whose offsets must not move.
    if (key !== 'ARROW:schema' || change[0].length !== change[1].length) return pair;
    const schema = Buffer.from(changed(textOf(Buffer.from(value, 'base64'))), 'latin1');
    return { ...pair, field_2: Buffer.from(schema.toString('base64')) };
  });
}

function parsed<T>(json: string | undefined): Partial<T> | undefined {
  try {
    return JSON.parse(json ?? '') ?? undefined;
  } catch {
    return undefined;
  }
}

interface Pandas {
  columns: { name: unknown; field_name?: string }[];
  index_columns: unknown[];
  column_indexes: unknown[];
}

interface Geo {
  columns: Record<string, unknown>;
  primary_column: string;
}

/** The copied columns, each with its old name and its file's JSON under a key. */
function described<T>(
  columns: readonly WrittenColumn[],
  key: string,
): { name: string; old: string; json: Partial<T> }[] {
  const known = new Map<ParquetOriginal, Partial<T> | undefined>();
  return columns.flatMap(({ name, from }) => {
    if (from && !known.has(from.original)) known.set(from.original, parsed<T>(from.original.metadata.get(key)));
    const json = from && known.get(from.original);
    return from && json ? [{ name, old: from.original.fields[from.column].element.name, json }] : [];
  });
}

/** pandas keeps its nullable types here. An index stays one only in the table itself, whose metadata is `whole`. */
function pandasOf(columns: readonly WrittenColumn[], whole: string | undefined): object | undefined {
  const [all, own] = [described<Pandas>(columns, 'pandas'), parsed<Pandas>(whole)];
  const entries = all.flatMap(({ name, old, json }) => {
    const entry = Array.isArray(json.columns)
      ? json.columns.find((one) => (one?.field_name ?? one?.name) === old)
      : undefined;
    const isIndex = own?.index_columns?.includes?.(name) && name === old;
    return entry === undefined ? [] : [isIndex ? entry : { ...entry, name, field_name: name }];
  });
  return all.length === 0
    ? undefined
    : { ...all[0].json, columns: entries, index_columns: own?.index_columns ?? [], column_indexes: [] };
}

function geoOf(columns: readonly WrittenColumn[]): object | undefined {
  const shapes = described<Geo>(columns, 'geo').filter(({ old, json }) => json.columns?.[old] !== undefined);
  const primary = shapes.find(({ old, json }) => json.primary_column === old) ?? shapes[0];
  // A covering names another column, which may be renamed or gone.
  const entries = shapes.map(({ name, old, json }) => [
    name,
    { ...(json.columns?.[old] as object), covering: undefined },
  ]);
  return primary && { ...primary.json, primary_column: primary.name, columns: Object.fromEntries(entries) };
}

/** If the columns are just those of one file, its metadata is kept as it is. */
export function metadataOf(columns: readonly WrittenColumn[], count: number, isWhole: boolean): KeyValue[] {
  const first = columns.find(({ from }) => from)?.from;
  if (first === undefined) return [];
  const { file, reading } = first.original;
  const given = first.side === 0 ? ((readFooterStruct(file).field_5 as KeyValue[] | undefined) ?? []) : [];
  const old = isWhole ? withRowCount(given, count, reading) : given;
  if (
    isWhole &&
    columns.every(({ from, element }) => from?.side === 0 && element === from.original.fields[from.column].element)
  )
    return old;

  const whole = isWhole ? old.find((pair) => textOf(pair.field_1) === 'pandas')?.field_2 : undefined;
  const rewritten = { pandas: pandasOf(columns, whole && bufferOf(whole).toString()), geo: geoOf(columns) };
  const pairs = old
    .filter(({ field_1: key }) => key !== undefined && !OF_COLUMNS.test(textOf(key)))
    .map(({ field_1: key, field_2: value }): [Uint8Array, Uint8Array] => [key as Uint8Array, value ?? Buffer.alloc(0)]);
  for (const [key, json] of Object.entries(rewritten))
    if (json) pairs.push([Buffer.from(key), Buffer.from(JSON.stringify(json))]);
  if (columns.some(({ from }) => from?.arrow)) {
    const fields = columns.map(({ name, element, from }) => ({
      element: { ...element, name },
      children: from?.original.fields[from.column].children ?? [],
      from: from?.arrow && { schema: from.arrow, field: from.arrow.fields[from.column] },
    }));
    pairs.push([Buffer.from('ARROW:schema'), Buffer.from(arrowSchemaOf(fields, pairs))]);
  }
  return pairs.map(([key, value]) => ({ field_1: key, field_2: value }));
}
