import type { EdgeStream, Pair } from '../core/edges.js';

/** A row without a partner has only `left`, or only `right`. */
export type Joined = Partial<Pair>;

const LONE_ROWS_PER_BATCH = 4096;

/** The numbers of rows in the tables whose rows without a partner are wanted. */
export interface Unmatched {
  lefts?: number;
  rights?: number;
}

/** The pairs. Left rows without a partner come between them, and right ones at the end. */
export async function* pairBatches(
  stream: EdgeStream,
  tally: { pairs: number },
  { lefts: leftCount, rights: rightCount = 0 }: Unmatched = {},
): AsyncGenerator<Joined[]> {
  const paired = new Uint8Array(rightCount);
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
      if (rightCount > 0) paired[pair.right] = 1;
    }
    tally.pairs += edges.length;
    yield batch;
    batch = [];
  }
  for (const row of lone(leftCount ?? 0)) if (full(row)) yield batch.splice(0);
  for (let right = 0; right < rightCount; right++) if (paired[right] === 0 && full({ right })) yield batch.splice(0);
  yield batch;
}
