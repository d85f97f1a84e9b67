import type { EdgeStream, Pair } from '../join/edges.js';

/** A left row without a partner has only `left`. */
export type Joined = Pick<Pair, 'left'> & Partial<Pair>;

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
