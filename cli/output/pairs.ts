/** Pairs of rows as results, for `join` and `dedupe --pairs`. */

import { jsonOf } from '../../src/formats/typed-json.js';
import { ownColumns, type View } from '../../src/formats/view.js';
import type { EdgeStream, Pair } from '../../src/join/edges.js';
import type { Reason } from '../../src/link/reasons.js';
import type { Records } from '../../src/store/records.js';
import { RecordView } from './record-view.js';

/** A left row without a partner has only `left`. */
export type Joined = Pick<Pair, 'left'> & Partial<Pair>;

/** Why `--auto` holds two rows to be one thing. */
export type Reasons = (left: number, right: number) => Reason[];

export function pairView(
  leftRecords: Records,
  rightRecords: Records,
  { byEdits, ranked, reasons }: { byEdits: boolean; ranked?: boolean; reasons?: Reasons },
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
        reasons: right === undefined ? undefined : reasons?.(left, right),
      }),
  };
}

const LONE_ROWS_PER_BATCH = 4096;

/** The pairs; and between them, if `leftCount` is given, the left rows that have none. */
export async function* pairBatches(
  stream: EdgeStream,
  tally: { pairs: number },
  leftCount?: number,
): AsyncGenerator<Joined[]> {
  let next = 0;
  function* lone(until: number): Generator<Joined> {
    for (; leftCount !== undefined && next < until; next++) yield { left: next };
  }
  let batch: Joined[] = [];
  const full = (item: Joined): boolean => batch.push(item) >= LONE_ROWS_PER_BATCH;
  for await (const edges of stream) {
    for (let edge = 0; edge < edges.length; edge++) {
      const pair = edges.pairAt(edge);
      for (const row of lone(pair.left)) if (full(row)) yield batch.splice(0);
      batch.push(pair);
      next = pair.left + 1;
    }
    tally.pairs += edges.length;
    yield batch;
    batch = [];
  }
  for (const row of lone(leftCount ?? 0)) if (full(row)) yield batch.splice(0);
  yield batch;
}
