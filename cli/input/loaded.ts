/** What a command wants of its sources, and what it gets. */
import { findColumn, locateColumn, plainName } from '../../src/io/formats/columns.js';
import { inFile } from '../../src/io/formats/file-errors.js';
import type { InputFormat, Reading, SourceOptions } from '../../src/io/formats/types.js';
import { Records, textInside } from '../../src/io/store/records.js';
import type { RowStore } from '../../src/io/store/row-store.js';
import type { Field } from '../../src/join/auto/fields.js';
import type { Part } from '../../src/join/auto/rows.js';
import { collectionOf, type FuzzyIndex } from '../../src/search/fuzzy-index.js';
import { usageError } from '../command.js';
import type { Originals } from './originals.js';

export interface Wanted {
  options: SourceOptions;
  /** The columns to compare. With none, one is guessed, unless `comparesText` is false. */
  columns: string[];
  comparesText?: boolean;
  /** The flag that names those columns, for messages. Default `--column`. */
  columnFlag?: string;
  /** Whether `--auto` is another way out when the column is unclear. */
  offersAuto?: boolean;
  /** Other columns that the command line names. */
  mentioned?: string[];
  /** Columns that a guess must pass over, if there are others. */
  unguessed?: string[];
  /** Where the rows go. Default: memory. */
  store?: () => RowStore;
  /** Hears each row of a list, as it is read. */
  onLine?: (text: string) => void;
  /** Whether the sources may have unlike columns. */
  mixes?: boolean;
  /** Whether to keep the cells' types, and a workbook or Parquet file to copy them from. */
  types?: boolean;
  /** Set when some rows are to be dropped and the rest written back, with the format if one is asked for. */
  writesBack?: { format: string | undefined; toTerminal: boolean };
}

/** One of several sources with unlike columns. `repeated` are those of a card that may hold several values. */
export type SourcePart = Part & { format: InputFormat; repeated: number[] };

export interface Loaded {
  /** For messages. */
  name: string;
  records: Records;
  /** Present when the source was a saved index. */
  index?: FuzzyIndex;
  /** Set when that index is of other columns than those asked for. Its options and weights still hold. */
  indexesOtherColumns?: boolean;
  originals?: Originals;
  /** Present when the sources have unlike columns; and once those are paired, how. Decisions still name a row as it came. */
  parts?: SourcePart[];
  paired?: { fields: Field[]; renamed: Map<string, string>; contentOf(id: number): string };
  /** What had to be guessed to read it. */
  guesses?: string[];
  /** Of each source that was read as a file. */
  readings?: Pick<Reading, 'leftOut'>[];
}

/** Adds a path such as author.last to the layout, if it leads to a value in some row. */
export function addPath(records: Records, name: string): void {
  const { layout, rows } = records;
  for (const { index } of name.matchAll(/\./g)) {
    const [column, path] = [locateColumn(layout.columns, name.slice(0, index)), name.slice(index + 1)];
    for (let id = 0; column >= 0 && id < rows.count; id++) {
      if (textInside(records.cells(id)[column], path) === '') continue;
      layout.paths = [...(layout.paths ?? []), { column, path }];
      return;
    }
  }
}

/** The place of a column, or of a path into one, among the records' `names`. */
export function columnOf({ name, records, paired }: Loaded, given: string): number {
  const column = [...(paired?.renamed ?? [])].find(([old]) => plainName(old) === plainName(given))?.[1] ?? given;
  if (!records.isTable)
    throw usageError(`${name} is a list, so it has no column "${column}".`, 'Leave the column out, or give a table.');
  if (locateColumn(records.names, column) < 0) addPath(records, column);
  return findColumn(name, records.names, column);
}

export function fromIndex(name: string, index: FuzzyIndex, { columns }: Wanted): Loaded {
  let records: Records;
  try {
    records = Records.of(collectionOf(index));
  } catch (error) {
    throw inFile(name, error);
  }
  const loaded = { name, records, index };
  const textColumns = columns.map((column) => columnOf(loaded, column));
  if (columns.length === 0 || String(textColumns) === String(records.layout.textColumns)) return loaded;
  records.layout.textColumns = textColumns;
  return { ...loaded, indexesOtherColumns: true };
}

/** The places of a card's columns that may hold several values. */
export function repeatedIn(format: InputFormat, columns: readonly string[]): number[] {
  return format === 'vcard' ? [...columns.keys()].filter((place) => /^(phone|email)$/.test(columns[place])) : [];
}
