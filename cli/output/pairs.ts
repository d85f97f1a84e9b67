/** Pairs of rows as results, for `join` and `dedupe --pairs`. */

import { jsonOf } from '../../src/formats/typed-json.js';
import { ownColumns, type View } from '../../src/formats/view.js';
import type { Judgement } from '../../src/link/judge.js';
import type { Joined } from '../../src/pipeline/joined.js';
import type { Records } from '../../src/store/records.js';
import { RecordView } from './record-view.js';

export function pairView(
  leftRecords: Records,
  rightRecords: Records,
  { byEdits, ranked, judgement }: { byEdits: boolean; ranked?: boolean; judgement?: Judgement },
): View<Joined> {
  const [lefts, rights] = [new RecordView(leftRecords, 'left'), new RecordView(rightRecords, 'right')];
  const ids = ownColumns('left', 'right').map((column) => ({ ...column, quiet: true }));
  return {
    columns: [
      ...ids,
      ...ownColumns(...(ranked ? ['rank'] : []), 'score', ...(byEdits ? ['distance'] : [])),
      ...lefts.columns,
      ...rights.columns,
    ],
    cells: ({ left, right, rank, score, distance }) => [
      left,
      right,
      ...(ranked ? [rank] : []),
      score,
      ...(byEdits ? [distance] : []),
      ...lefts.cells(left),
      ...rights.cells(right),
    ],
    types: ({ left, right }) => [
      ...Array(3 + Number(byEdits) + Number(ranked ?? 0)),
      ...lefts.types(left),
      ...rights.types(right),
    ],
    json: ({ left, right, rank, score, distance }) =>
      jsonOf({
        left,
        right: right ?? null,
        rank,
        score: score ?? null,
        distance,
        ...lefts.fields(left),
        ...(right !== undefined && rights.fields(right)),
        reasons: right === undefined ? undefined : judgement?.reasons(left, right),
      }),
  };
}
