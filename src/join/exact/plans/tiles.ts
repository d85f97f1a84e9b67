/** Takes a table a tile at a time, and puts each probe to the rows of its own block there. */
import { sortByKey } from '../../../support/counting-sort.js';
import type { Hits } from './window.js';

export interface TilePlan {
  /** Makes a tile of the first of these rows, and returns how many it took: one or more. */
  fill(rows: Int32Array): number;
  /** Adds a probe's hits among the tile's rows [from, to). */
  ask(probe: number, from: number, to: number): void;
}

/** `rows` must be sorted by block. */
export function sweepTiles(hits: Hits, rows: Int32Array, plan: TilePlan): void {
  const { table, own, window } = hits;
  // Probes of like length follow each other, so that they take the same branches.
  const { sorted, starts } = sortByKey(
    hits.probesByLength().sorted,
    table.blockCount,
    (probe) => own.blocks[window.rows[probe]],
  );
  const asked = rows.filter((row) => starts[table.blocks[row]] < starts[table.blocks[row] + 1]);
  for (let first = 0, count = 0; first < asked.length; first += count) {
    count = plan.fill(asked.subarray(first));
    for (let from = 0, to = 0; from < count; from = to) {
      const block = table.blocks[asked[first + from]];
      while (to < count && table.blocks[asked[first + to]] === block) to++;
      for (let at = starts[block]; at < starts[block + 1]; at++)
        if (sorted[at] < hits.live) plan.ask(sorted[at], from, to);
    }
  }
}

/** Splits rows into bands, each of lengths within a factor of `spread`, and keeps their order within each. */
export function bandsOf({ table: { starts } }: Hits, rows: Int32Array, spread: number): Int32Array[] {
  const bandOf = (length: number): number => Math.floor(Math.log(1 + length) / Math.log(spread));
  const count = bandOf(2 ** 31) + 1;
  const bands = sortByKey(rows, count, (row) => bandOf(starts[row + 1] - starts[row]));
  return Array.from({ length: count }, (_, band) =>
    bands.sorted.subarray(bands.starts[band], bands.starts[band + 1]),
  ).filter(({ length }) => length > 0);
}
