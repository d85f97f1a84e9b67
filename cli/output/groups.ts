/** The rows of `dedupe`, each with its group. */
import { jsonOf } from '../../src/io/formats/typed-json.js';
import { ownColumns, type View } from '../../src/io/formats/view.js';
import type { Records } from '../../src/io/store/records.js';
import type { Judgement } from '../../src/join/auto/judge.js';
import type { Table } from '../../src/join/core/table.js';
import { bestMatchOf, type Groups } from '../../src/join/group/group-rows.js';
import { RecordView } from './record-view.js';

export interface GroupedRows {
  found: Groups;
  /** The rows, with any known ones after them. */
  table: Table;
  judgement?: Judgement;
  showsSurvivor: boolean;
}

/** Each row with its group's number. In JSON, a known row has no id to give. */
export function groupView(records: Records, { found, table, judgement, showsSurvivor }: GroupedRows): View<number> {
  const { numbers, survivors } = found.numbered();
  const rows = new RecordView(records);
  const survivor = (id: number): string[] => (showsSurvivor ? [table.textOf(survivors[id])] : []);
  const idOf = (id: number): number | null => (id < numbers.length ? id : null);
  const bridges = new Map(found.bridges.map(({ id, other }) => [id, other]));
  return {
    columns: [...ownColumns('group', ...(showsSurvivor ? ['survivor'] : [])), ...rows.columns],
    cells: (id) => [numbers[id], ...survivor(id), ...rows.cells(id)],
    types: (id) => [...Array(showsSurvivor ? 2 : 1), ...rows.types(id)],
    sources: (id) => [rows.sourceOf(id)],
    json(id) {
      const best = bestMatchOf(judgement, found, id);
      return jsonOf({
        group: numbers[id],
        id,
        representative: idOf(survivors[id]),
        survivor: survivor(id)[0],
        bridges: bridges.get(id),
        ...rows.fields(id),
        ...(best && { ...best, partner: idOf(best.partner) }),
      });
    },
  };
}
