/** The rows of `dedupe`, each with its group. */

import { jsonOf } from '../../src/formats/typed-json.js';
import { ownColumns, type View } from '../../src/formats/view.js';
import type { Grouping } from '../../src/join/groups.js';
import type { Reason } from '../../src/link/reasons.js';
import type { Records } from '../../src/store/records.js';
import { RecordView } from './record-view.js';

export interface ExplainedGrouping extends Grouping {
  /** Under `--auto`, a grouped row's best match, and why. */
  explain?(id: number): { partner: number; score: number; reasons: Reason[] } | undefined;
}

/** Each row with its group's number. Groups are numbered from 1 as they first appear, those of one row too. */
export function groupView(records: Records, { representatives, explain }: ExplainedGrouping): View<number> {
  const numbers = new Int32Array(representatives.length);
  for (let id = 0, groups = 0; id < numbers.length; id++)
    numbers[id] = representatives[id] === id ? ++groups : numbers[representatives[id]];
  const rows = new RecordView(records);
  return {
    columns: [...ownColumns('group'), ...rows.columns],
    cells: (id) => [numbers[id], ...rows.cells(id)],
    types: (id) => [undefined, ...rows.types(id)],
    json: (id) =>
      jsonOf({
        group: numbers[id],
        id,
        representative: representatives[id],
        ...rows.fields(id),
        ...explain?.(id),
      }),
  };
}
