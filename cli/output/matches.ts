/** The results of `match`: new rows beside stored ones, and rows or keys with their groups. */
import { jsonOf } from '../../src/io/formats/typed-json.js';
import { ownColumns, type View } from '../../src/io/formats/view.js';
import { listLayout, Places, Records } from '../../src/io/store/records.js';
import type { GroupedRecords } from '../../src/join/matcher/grouped-records.js';
import type { FoundRecord } from '../../src/join/matcher/matches.js';
import type { KeyGroup } from '../../src/join/matcher/record-matcher.js';
import { cellsOf } from '../input/keyed-records.js';
import { RecordView } from './record-view.js';

/** A new row, with one of its matches if it has any. */
export interface MatchedRow {
  left: number;
  found?: FoundRecord;
}

export function storedRecords({ records, stored }: GroupedRecords): Records {
  const columns = [...records.columns];
  const textColumns = [...columns.keys()].filter((column) => stored?.columns.includes(columns[column]));
  const rows = { count: records.idCount, cells: (id: number) => cellsOf(records.at(id), columns) };
  return new Records({ ...listLayout(), format: 'csv', columns, textColumns }, rows, new Places(), 0);
}

export function matchView(fresh: Records, grouped: GroupedRecords): View<MatchedRow> {
  const [lefts, rights] = [new RecordView(fresh, 'left'), new RecordView(storedRecords(grouped), 'right')];
  const own = ({ left, found }: MatchedRow) => {
    const entry = found && grouped.entryAt(found.id);
    return { left, right: found?.id, score: found?.score, key: entry?.key, group: entry?.group };
  };
  return {
    columns: [
      ...ownColumns('left', 'right').map((column) => ({ ...column, quiet: true })),
      ...ownColumns('score', 'key', 'group'),
      ...lefts.columns,
      ...rights.columns,
    ],
    cells: (row) => [...Object.values(own(row)), ...lefts.cells(row.left), ...rights.cells(row.found?.id)],
    types: ({ left }) => [...Array(5), ...lefts.types(left), ...rights.types(undefined)],
    sources: ({ left }) => [lefts.sourceOf(left)],
    json: (row) =>
      jsonOf({
        ...Object.fromEntries(Object.entries(own(row)).map(([name, value]) => [name, value ?? null])),
        ...lefts.fields(row.left),
        ...(row.found && { ...rights.fields(row.found.id), reasons: row.found.reasons }),
      }),
  };
}

/** As `dedupe` writes rows. */
export function numberedView(records: Records, entryAt: (id: number) => KeyGroup): View<number> {
  const rows = new RecordView(records);
  return {
    columns: [...ownColumns('group'), ...rows.columns],
    cells: (id) => [entryAt(id).group, ...rows.cells(id)],
    types: (id) => [undefined, ...rows.types(id)],
    sources: (id) => [rows.sourceOf(id)],
    json(id) {
      const { group, key } = entryAt(id);
      return jsonOf({ group, key, id, ...rows.fields(id) });
    },
  };
}

export const CHANGES_VIEW: View<KeyGroup> = {
  columns: ownColumns('key', 'group'),
  cells: ({ key, group }) => [String(key), group],
  json: ({ key, group }) => JSON.stringify({ key, group }),
};
