/**
 * The kernels of a join within one edit. They run in a `Workspace`, on addresses in bytes. Row r has the `ids` from
 * `firstIds[r]` to `firstIds[r + 1]`, ascending. Of two tables, the right one's ids start at `firstRight`; else that is 0.
 */
import type { BuildKernels } from './build-kernels.js';

export { ONE_EDIT_KERNELS } from './binaries.js';

/** A pair is two rows. */
export const PAIR_BYTES = 8;

/** The `room` that `pairLengths` needs for so many rows. */
export function roomToPair(rows: number, length: number): number {
  return (10 * rows + 16) * (3 + 32 - Math.clz32(length)) + 128;
}

/** What `listEdges` needs at `out`. */
export function roomForEdges(most: number): number {
  return 16 + 52 * most;
}

export interface OneEditKernels {
  orderByLength: BuildKernels['orderByLength'];

  /** Like `sortGroup`, but the distinct texts come in the order of their arrival. */
  hashGroup: BuildKernels['sortGroup'];

  /** Writes for each row a bit for each class of letters that it has an odd number of. */
  listParities(codes: number, length: number, count: number, parities: number): void;

  /** Writes a byte for each row, which says in which of two tables it has ids. */
  markSides(ids: number, firstIds: number, rowCount: number, firstRight: number, sides: number): void;

  /**
   * Adds at `next` the pairs that a row of this length is the shorter of, or either of. The rows from `firstLonger` on are
   * one longer. `parities` start at `firstRow`, and `sides` is 0 within one table. Returns the pairs' end, and gives up once that is past `full`.
   */
  pairLengths(
    codes: number,
    length: number,
    firstRow: number,
    firstLonger: number,
    endRow: number,
    parities: number,
    sides: number,
    swaps: boolean,
    next: number,
    full: number,
    room: number,
    roomEnd: number,
  ): number;

  /** Counts in `starts` each row's partners that have a later id than its first. It marks the pairs so. */
  countPartners(ids: number, firstIds: number, rowCount: number, pairs: number, end: number, starts: number): void;

  /** Lists those partners, in as many bytes as the pairs take, and writes the address of each list and of the last one's end. */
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
    lengths: number,
    firstRows: number,
    groupCount: number,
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
