/** Reads lists and tables, one after another, into one set of records. */
import { statSync } from 'node:fs';
import { overLimit } from '../../src/checks.js';
import { type ByteSource, openBytes, readAllBytes } from '../../src/formats/bytes.js';
import { guessTextColumn, locateColumn } from '../../src/formats/columns.js';
import { readContents } from '../../src/formats/contents.js';
import { inFile } from '../../src/formats/file-errors.js';
import { SAMPLE_ROWS } from '../../src/formats/header.js';
import { checkSourceOptions } from '../../src/formats/source.js';
import { type Batches, type InputFormat, Reading } from '../../src/formats/types.js';
import { looksLikeIndex } from '../../src/indexer/index-bytes.js';
import { MAX_CLUSTER_ROWS, MAX_INDEX_BYTES, MAX_ROWS, TOO_MUCH_DATA } from '../../src/limits.js';
import { FuzzyIndex } from '../../src/search/fuzzy-index.js';
import { type Layout, listLayout, Places, Records } from '../../src/store/records.js';
import { MemoryRows, type RowStore } from '../../src/store/row-store.js';
import { usageError } from '../command.js';
import { clearStatus, say } from '../output/messages.js';
import { progressBar } from '../output/progress.js';
import { columnOf, fromIndex, type Loaded, type Wanted } from './loaded.js';

async function readIndexStream(bytes: ByteSource): Promise<FuzzyIndex> {
  const tooLarge = (): ReturnType<typeof overLimit> =>
    overLimit(`The size of ${bytes.name}`, bytes.position, MAX_INDEX_BYTES, TOO_MUCH_DATA);
  const all = await readAllBytes(bytes, MAX_INDEX_BYTES, tooLarge);
  try {
    return FuzzyIndex.fromBytes(all);
  } catch (error) {
    throw inFile(bytes.name, error);
  }
}

interface Part {
  name: string;
  format: InputFormat;
  /** It may grow while the batches are read. */
  columns: string[];
  batches: Batches;
  delimiter?: string;
  hasHeader?: boolean;
}

/** A saved index among other sources counts as the rows that it was built from. */
function partOf({ name, records }: Loaded): Part {
  async function* batches(): Batches {
    for (let id = 0; id < records.rows.count; id++) yield [{ cells: records.cells(id), line: id + 1 }];
  }
  return { ...records.layout, name, batches: batches() };
}

class Gatherer {
  readonly layout: Layout = listLayout();
  readonly places = new Places();
  readonly rows: RowStore;
  readonly json: RowStore | undefined;
  private readonly maxRows: number;

  constructor({ store = () => new MemoryRows(), keepsJson }: Wanted) {
    this.rows = store();
    this.json = keepsJson ? store() : undefined;
    this.maxRows = this.rows instanceof MemoryRows ? MAX_ROWS : MAX_CLUSTER_ROWS;
  }

  /** Later tables may have the first one's columns in any order. */
  async add(part: Part, onBatch: () => void): Promise<void> {
    const { layout, rows } = this;
    const file = layout.files.push(part.name) - 1;
    const first = rows.count === 0;
    if (first)
      Object.assign(layout, {
        format: part.format,
        columns: part.columns,
        delimiter: part.delimiter ?? ',',
        hasHeader: part.hasHeader ?? true,
      });
    for await (const batch of part.batches) {
      const order = first || batch.length === 0 ? undefined : this.alignColumns(part);
      if (rows.count + batch.length > this.maxRows)
        throw overLimit('The number of rows', rows.count + batch.length, this.maxRows, TOO_MUCH_DATA);
      for (const row of batch) {
        this.places.add(rows.count, file, row.line);
        rows.add(order?.map((column) => row.cells[column] ?? '') ?? row.cells);
        this.json?.add([row.json ?? '']);
      }
      onBatch();
    }
  }

  private alignColumns({ name, columns }: Part): number[] | undefined {
    const { layout } = this;
    const order = layout.columns.map((column) => locateColumn(columns, column));
    if (columns.length === order.length && new Set(order).size === order.length && !order.includes(-1))
      return order.length === 0 ? undefined : order;
    const shape = (names: string[]): string =>
      names.length === 0 ? 'is a list' : `has the columns ${names.join(', ')}`;
    throw usageError(
      `${name} ${shape(columns)}, but ${layout.files[0]} ${shape(layout.columns)}.`,
      'Give sources of one shape.',
    );
  }
}

function chooseColumns(
  loaded: Loaded,
  { columns, comparesText = true, columnFlag = '--column', offersAuto }: Wanted,
): number[] {
  const { name, records } = loaded;
  if (records.rows.count === 0 && !records.isTable) return [0];
  if (columns.length > 0) return columns.map((column) => columnOf(loaded, column));
  if (!records.isTable || !comparesText) return [0];
  const sample = Array.from({ length: Math.min(SAMPLE_ROWS, records.rows.count) }, (_, id) => records.cells(id));
  const column = guessTextColumn(name, records.layout.columns, sample, columnFlag, offersAuto);
  say(`${name}: using the column "${records.layout.columns[column]}". Choose another with ${columnFlag}.`);
  return [column];
}

export async function readSources(paths: readonly string[], wanted: Wanted): Promise<Loaded> {
  const options = checkSourceOptions({
    ...wanted.options,
    columns: [...wanted.columns, ...(wanted.mentioned ?? [])],
    onNote: say,
  });
  const gatherer = new Gatherer(wanted);
  for (const path of paths) {
    const bytes = await openBytes(path);
    try {
      const saved = looksLikeIndex(bytes.head)
        ? fromIndex(bytes.name, await readIndexStream(bytes), wanted)
        : undefined;
      if (saved !== undefined && paths.length === 1) return saved;
      const part =
        saved === undefined
          ? { name: bytes.name, ...(await readContents(bytes, new Reading(bytes.name, options))) }
          : partOf(saved);
      const report = progressBar(`Reading ${bytes.name}`);
      const total = path === '-' ? 0 : statSync(path).size;
      await gatherer.add(part, () => report({ done: bytes.position, total }));
    } finally {
      bytes.close();
      clearStatus();
    }
  }
  const { layout, rows, places, json } = gatherer;
  const loaded = { name: layout.files[0], records: new Records(layout, rows, places), json };
  layout.textColumns = chooseColumns(loaded, wanted);
  if (rows.count === 0) say(`${layout.files.join(', ')}: there are no rows.`);
  return loaded;
}
