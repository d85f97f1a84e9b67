/** `--known`: the grouped output of earlier runs, read as further rows of the new table. */
import { locateColumn } from '../../src/io/formats/columns.js';
import { Places, Records } from '../../src/io/store/records.js';
import type { RowStore } from '../../src/io/store/row-store.js';
import type { Known } from '../../src/join/group/partition.js';
import { describe } from '../../src/support/checks.js';
import { GramsieveError } from '../../src/support/errors.js';
import { type Arguments, usageError } from '../command.js';
import { loadSources } from './load.js';
import type { Loaded } from './loaded.js';

/** A row's id or line follows its group, and its survivor and file if those are written. */
const LAST_OWN_COLUMN = 3;

export interface KnownRows extends Known {
  /** The new rows, and then the known ones in the same columns. */
  all: Loaded;
}

interface Earlier {
  records: Records;
  firstId: number;
  cells(id: number): string[];
}

class AllRecords extends Records {
  private readonly parts: Earlier[];

  constructor(parts: Earlier[], count: number) {
    const cells = (id: number): string[] => {
      const part = partOf(parts, id);
      return part.cells(id - part.firstId);
    };
    super(parts[0].records.layout, { count, cells }, new Places());
    this.parts = parts;
  }

  override placeOf(id: number): { file?: string; line?: number } {
    const { records, firstId } = partOf(this.parts, id);
    return records.placeOf(id - firstId);
  }
}

function partOf(parts: Earlier[], id: number): Earlier {
  let at = parts.length - 1;
  while (parts[at].firstId > id) at--;
  return parts[at];
}

/** A way to get an earlier output's rows in the new table's columns. `needed` are those that are compared. */
function cellReader(
  { name, records }: Loaded,
  { isTable, layout }: Records,
  needed: readonly number[],
): Earlier['cells'] {
  const names = isTable ? layout.columns : ['text'];
  // In JSON, a table's cells are inside `record`.
  const inside = isTable && records.layout.format.startsWith('json') ? records.layout.columns.indexOf('record') : -1;
  const recordOf = (id: number): Record<string, unknown> => JSON.parse(records.cells(id)[inside] || '{}');
  const own = inside < 0 ? records.layout.columns : Object.keys(recordOf(0));
  const places = names.map((column) =>
    own.includes(column) || !/^\d+$/.test(column) ? locateColumn(own, column) : -1,
  );
  const lacking = needed.find((column) => places[column] < 0);
  if (lacking !== undefined)
    throw usageError(
      `${name} has no column "${names[lacking]}".`,
      'Give --known the output of dedupe on rows with the same columns.',
    );
  const textOf = (value: unknown): string =>
    typeof value === 'string' ? value : value == null ? '' : JSON.stringify(value);
  // CSV output puts an apostrophe before what a spreadsheet could run.
  const unguarded = (cell = ''): string =>
    cell[0] === "'" && records.verbatim ? cell.replace(/^'(?=\s*[=+\-@＝＋－＠]|[\t\r])/, '') : cell;
  return (id) => {
    if (inside >= 0) {
      const record = recordOf(id);
      return places.map((place) => textOf(record[own[place]]));
    }
    if (places.length === 1 && records.rows.cell) return [unguarded(records.rows.cell(id, places[0]))];
    const cells = records.rows.cells(id);
    return places.map((place) => unguarded(cells[place]));
  };
}

function addNumbers({ name, records }: Loaded, fresh: Records, numbers: number[]): void {
  const { columns } = records.layout;
  // Our column gives way to a user's of the same name.
  const column = columns.indexOf(
    columns.includes('_group') && locateColumn(fresh.layout.columns, 'group') >= 0 ? '_group' : 'group',
  );
  if (column < 0)
    throw usageError(`${name} has no group column.`, 'Give --known the output of dedupe without --unique or --pairs.');
  for (let id = 0; id < records.rows.count; id++) {
    const cell = records.rows.cell?.(id, column) ?? records.cells(id)[column];
    if (!/^\s*\d{1,15}(\.0+)?\s*$/.test(cell)) {
      const { line } = records.placeOf(id);
      throw new GramsieveError(
        'MALFORMED_INPUT',
        `${name}: the group on line ${line} is ${describe(cell)}.`,
        'Groups are whole numbers.',
        { line },
      );
    }
    numbers.push(Number(cell));
  }
}

/**
 * Groups are numbered as they first appear, so each row that is missing after the first of the highest may have had a higher
 * one. The rows' ids, or their lines in the source, show such gaps; but not rows that are missing at the very end.
 */
function firstUnused(records: Records, numbers: readonly number[]): number {
  const { columns, format } = records.layout;
  const names = format.startsWith('json') ? ['id'] : ['_line', 'line'];
  const column = names.map((name) => columns.indexOf(name)).find((place) => place >= 0 && place <= LAST_OWN_COLUMN);
  const highest = numbers.reduce((most, number) => Math.max(most, number), 0);
  if (column === undefined) return highest + 1;
  const gapBefore = (id: number): number => {
    const before = records.cells(id - 1);
    const lines = format.startsWith('json') ? 1 : before.join().split(/\r\n?|\n/).length;
    return Number(records.cells(id)[column]) - Number(before[column]) - lines;
  };
  // Cards and references take several lines each, so their gaps say nothing.
  if (numbers.length > 2 && !numbers.some((_, id) => id > 0 && gapBefore(id) === 0)) return highest + 1;
  let next = highest + 1;
  for (let id = numbers.indexOf(highest) + 1; id < numbers.length; id++)
    next += Math.max(0, Math.trunc(gapBefore(id)) || 0);
  return next;
}

export async function loadKnown(
  args: Arguments,
  loaded: Loaded,
  comparesText: boolean,
  store?: () => RowStore,
): Promise<KnownRows> {
  const fresh = loaded.records;
  const parts: Earlier[] = [{ records: fresh, firstId: 0, cells: (id) => fresh.cells(id) }];
  const numbers: number[] = [];
  const { textColumns, columns } = fresh.layout;
  const needed = fresh.rows.count === 0 ? [] : comparesText ? textColumns : [];
  let nextGroup = args.integer('next-group', 1) ?? 1;
  for (const path of args.list('known')) {
    const earlier = await loadSources([path], { options: { header: true }, columns: [], comparesText: false, store });
    if (earlier.records.rows.count === 0) continue;
    const firstId = fresh.rows.count + numbers.length;
    addNumbers(earlier, fresh, numbers);
    nextGroup = Math.max(nextGroup, firstUnused(earlier.records, numbers.slice(firstId - fresh.rows.count)));
    const cells = cellReader(earlier, fresh, needed);
    if (!comparesText && fresh.rows.count > 0 && earlier.records.ids((id) => cells(id).some(Boolean)).next().done)
      throw usageError(
        `${earlier.name} has none of the columns ${columns.join(', ')}.`,
        'Give rows with the same columns.',
      );
    parts.push({ records: earlier.records, firstId, cells });
  }
  const records = new AllRecords(parts, fresh.rows.count + numbers.length);
  return { firstId: fresh.rows.count, numbers, nextGroup, all: { ...loaded, records } };
}
