/**
 * The kernels of a join within one edit. They run in a `Workspace`, on addresses in bytes. Row r has the `ids` from
 * `firstIds[r]` to `firstIds[r + 1]`, ascending. Of two tables, the right one's ids start at `firstRight`; else that is 0.
 */
export { BINARY as ONE_EDIT_KERNELS } from './one-edit-bytes.js';

/** Two rows, and the length of the longer. */
export const PAIR_BYTES = 12;

/** The `room` that `pairLengths` needs for so many rows. */
export function roomToPair(rows: number, length: number): number {
  return 8 * rows * (2 + 32 - Math.clz32(length)) + 128;
}

/** What `listEdges` needs at `out`. */
export function roomForEdges(most: number): number {
  return 16 + 52 * most;
}

export interface OneEditKernels {
  /** Writes a byte for each row, which says in which of two tables it has ids. */
  markSides(ids: number, firstIds: number, rowCount: number, firstRight: number, sides: number): void;

  /**
   * Adds at `next` the pairs that a row of this length is the shorter of, or either of. The rows from `firstLonger` on are
   * one longer. `sides` is 0 within one table. Returns the pairs' end, and gives up once that is past `full`.
   */
  pairLengths(
    codes: number,
    length: number,
    firstRow: number,
    firstLonger: number,
    endRow: number,
    sides: number,
    swaps: boolean,
    next: number,
    full: number,
    room: number,
    roomEnd: number,
  ): number;

  /** Lists each row's partners, in 16 bytes for each pair, and writes the address of each list and of the last one's end. */
  listPartners(pairs: number, end: number, rowCount: number, starts: number, partners: number): void;

  /** Writes each id's row, or −1 if it can have no edge. */
  noteRows(ids: number, firstIds: number, rowCount: number, starts: number, idCount: number, rowsById: number): void;

  /**
   * Writes the edges of the ids from `id` on, until it has `wanted`, and returns the next id. `byClass` is the mode
   * `classes`. `most` must be even, and leave room for one id's edges more.
   *
   *   out: | their number, in 16 bytes | `most` each of lefts, rights, distances and scores |
   */
  listEdges(
    ids: number,
    firstIds: number,
    starts: number,
    rowsById: number,
    id: number,
    endId: number,
    firstRight: number,
    byClass: boolean,
    wanted: number,
    most: number,
    out: number,
  ): number;
}
