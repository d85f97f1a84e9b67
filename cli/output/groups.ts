/** The rows of `dedupe`, each with its group. */

import { jsonOf } from '../../src/formats/typed-json.js';
import { ownColumns, type View } from '../../src/formats/view.js';
import type { Bridge } from '../../src/join/constrained-groups.js';
import type { Grouping } from '../../src/join/groups.js';
import type { Reason } from '../../src/link/reasons.js';
import type { Records } from '../../src/store/records.js';
import type { NumberedGroups } from '../grouping.js';
import { RecordView } from './record-view.js';

export interface ExplainedGrouping extends Grouping {
  /** Under `--auto`, a grouped row's best match, and why. */
  explain?(id: number): { partner: number; score: number; reasons: Reason[] } | undefined;
}

export interface GroupedRows extends NumberedGroups {
  grouping: ExplainedGrouping & { bridges: Bridge[] };
  /** The rows, with any known ones after them. */
  all: Records;
  showsSurvivor: boolean;
}

/** Each row with its group's number. In JSON, a known row has no id to give. */
export function groupView(
  records: Records,
  { numbers, survivors, grouping, all, showsSurvivor }: GroupedRows,
): View<number> {
  const rows = new RecordView(records);
  const survivor = (id: number): string[] => (showsSurvivor ? [all.text(survivors[id])] : []);
  const idOf = (id: number): number | null => (id < numbers.length ? id : null);
  const bridges = new Map(grouping.bridges.map(({ id, other }) => [id, other]));
  return {
    columns: [...ownColumns('group', ...(showsSurvivor ? ['survivor'] : [])), ...rows.columns],
    cells: (id) => [numbers[id], ...survivor(id), ...rows.cells(id)],
    types: (id) => [...Array(showsSurvivor ? 2 : 1), ...rows.types(id)],
    json(id) {
      const best = grouping.explain?.(id);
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
