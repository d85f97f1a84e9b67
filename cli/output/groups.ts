/** The results of `dedupe`, other than pairs. */

import { ownColumns, type View } from '../../src/formats/view.js';
import type { Grouping } from '../../src/join/groups.js';
import type { Reason } from '../../src/link/reasons.js';
import type { Records } from '../../src/store/records.js';
import type { Loaded } from '../input/loaded.js';
import { inBatches, type Output } from './output.js';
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
    json: (id) =>
      JSON.stringify({
        group: numbers[id],
        id,
        representative: representatives[id],
        ...rows.fields(id),
        ...explain?.(id),
      }),
  };
}

/** Writes rows back with nothing added: in the input's own format, unless another is asked for. */
export async function printUnique({ records, json }: Loaded, ids: Iterable<number>, output: Output): Promise<void> {
  const { format, delimiter, hasHeader } = records.layout;
  const rows = new RecordView(records);
  const view: View<number> = {
    columns: rows.columns.slice(rows.firstCell),
    cells: (id) => rows.cells(id).slice(rows.firstCell),
    json(id) {
      const typed = json?.cells(id)[0] ?? '';
      // A JSON array's cells mean nothing without its header, so it becomes an object like any other table's row.
      if (typed !== '' && !typed.startsWith('[')) return typed;
      return JSON.stringify(records.isTable ? rows.record(records.cells(id)) : records.text(id));
    },
  };
  const chosen = output.requested ?? (format === 'xlsx' || format === 'parquet' ? 'csv' : format);
  await output.print(view, inBatches(ids), {
    format: chosen,
    delimiter: chosen === format ? delimiter : undefined,
    header: hasHeader,
  });
}
