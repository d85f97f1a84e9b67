/** A source's rows as the records of a matcher, and a matcher's records as rows again. */
import { plainName } from '../../src/io/formats/columns.js';
import type { KeyedDecision } from '../../src/join/core/decisions.js';
import { contentIn, contentOf, type Table } from '../../src/join/core/table.js';
import { contentOfRow } from '../../src/join/library/input.js';
import { labelOf } from '../../src/join/matcher/standing-decisions.js';
import type { Fields, StoredRecords } from '../../src/join/matcher/stored-records.js';
import { type SavedDecision, savedKeyOf } from '../../src/join/review/saved-decisions.js';
import { GramsieveError } from '../../src/support/errors.js';
import { countSaid, sayApplied } from './decisions.js';
import type { Loaded } from './loaded.js';
import { tableOf } from './table.js';

export interface KeyedRows {
  loaded: Loaded;
  table: Table;
  records: Fields[];
}

/** A column that is named like one of `known`, in any case and spacing, gets that name. A cell of several values is an array. */
export function keyedRows(loaded: Loaded, known: readonly string[] = []): KeyedRows {
  const table = tableOf(loaded, [], []);
  const own = table.columns;
  const names = own.map((name) =>
    known.includes(name)
      ? name
      : (known.find((other) => plainName(other) === plainName(name) && !own.includes(other)) ?? name),
  );
  const records = Array.from({ length: table.count }, (_, id) => {
    const lists = table.listsOf?.(id);
    const stored = (cell: string, column: number): string | string[] => {
      const list = lists?.[column];
      return list === undefined || (list.length < 2 && cell[0] !== '[') ? cell : list;
    };
    return Object.fromEntries(table.cells(id).map((cell, column) => [names[column], stored(cell, column)]));
  });
  return { loaded, table, records };
}

export function cellsOf(record: Fields, columns: readonly string[]): string[] {
  return columns.map((name) => {
    const value = Object.hasOwn(record, name) ? (record[name] ?? '') : '';
    if (value instanceof Date) return value.toJSON() ?? '';
    if (typeof value !== 'object') return String(value);
    return JSON.stringify(value, (_, inner) =>
      typeof inner === 'bigint' ? String(inner) : inner instanceof Map || inner instanceof Set ? [...inner] : inner,
    );
  });
}

/** The same error, with each record that it names by its place in the file. */
export function inRows({ records }: Loaded, error: unknown): unknown {
  if (!(error instanceof GramsieveError)) return error;
  const problem = error.problem.replace(/records\[(\d+)\]/g, (_, id) => {
    const { file, line } = records.placeOf(Number(id));
    return `${file}, line ${line}`;
  });
  return new GramsieveError(error.code, problem, error.remedy, error.details);
}

/** The decisions that the review page saved, as far as they name these rows or stored records. */
export function labelSaved(
  saved: SavedDecision[],
  rows: KeyedRows | undefined,
  stored?: StoredRecords,
): KeyedDecision[] {
  if (saved.length === 0) return [];
  const labels = new Map(
    saved.flatMap(({ lefts, rights }) => [...lefts, ...rights].map((key) => [key, new Set<string>()])),
  );
  const columnLists = new Map([undefined, ...saved.map(({ columns }) => columns)].map((own) => [String(own), own]));
  const label = (record: Fields, contentBy: (columns?: readonly string[]) => string): void => {
    for (const columns of columnLists.values()) {
      const ofValues = columns !== undefined;
      labels.get(savedKeyOf(contentBy(columns), ofValues))?.add(labelOf(contentOfRow(record, columns), ofValues));
    }
  };
  for (const [id, record] of rows?.records.entries() ?? []) {
    const { table } = rows as KeyedRows;
    label(record, (columns) => (columns ? contentIn(table, id, columns) : table.contentOf(id)));
  }
  for (let id = 0; stored !== undefined && id < stored.idCount; id++) {
    const record = stored.at(id);
    label(record, (columns = Object.keys(record)) => contentOf(columns, cellsOf(record, columns)));
  }
  const labelsOf = (keys: readonly string[]): string[] => keys.flatMap((key) => [...(labels.get(key) ?? [])]);
  const applied = saved
    .map(({ verdict, lefts, rights, columns, implied }) => ({
      verdict,
      lefts: labelsOf(lefts),
      rights: labelsOf(rights),
      columns,
      implied,
    }))
    .filter(({ lefts, rights }) => lefts.length > 0 && rights.length > 0);
  sayApplied(countSaid(saved), countSaid(saved) - countSaid(applied));
  return applied;
}
