/** The kernels that build an index, or the table of a join within one edit. They run in a `Workspace`, on addresses in bytes. */
export { BUILD_KERNELS } from './binaries.js';

/** The `room` that `sortGroup` needs for each entry, and beyond that. */
export const SORT_BYTES = 40;
export const SORT_EXTRA = 2048;

export interface BuildKernels {
  /**
   * Normalizes `count` lines of UTF-16 into `codes`, and writes a span for each: its start from `firstCode` on, and its
   * length. Unless `spellings` is 0, it writes every line's spelling too, and the `originals` that those need, from `firstOriginal` on.
   * Lines that it cannot take are LEFT_OUT, and their numbers are listed at `refused`. Returns how many those are, or −1 if the
   * text has another number of lines. `totals` gets the codes written, the longest length and the originals' bytes.
   */
  readLines(
    text: number,
    size: number,
    count: number,
    rules: number,
    table: number,
    codes: number,
    firstCode: number,
    spans: number,
    spellings: number,
    originals: number,
    firstOriginal: number,
    refused: number,
    totals: number,
  ): number;

  /** Lists the entries by length, and writes where each length's end. `ends` needs room for `longest` + 2. */
  orderByLength(spans: number, count: number, longest: number, ends: number, order: number): void;

  /**
   * Sorts the entries [from, to) of `order`, which have this length, by text and then by arrival. Writes the distinct texts
   * to `out` and where each one's entries start to `firstEntries`, and returns their number.
   */
  sortGroup(
    codes: number,
    spans: number,
    order: number,
    from: number,
    to: number,
    length: number,
    out: number,
    firstEntries: number,
    room: number,
  ): number;

  /** Writes each entry's id and spelling, in this order. */
  listEntries(order: number, count: number, ids: number, spellings: number, entries: number): void;

  /** Adds to the 256 `counts`. */
  countCodes(codes: number, size: number, counts: number): void;

  /** Writes one length group's part of the signatures and of the lists of thirds. `room` needs 32 bytes a row. */
  listThirds(
    codes: number,
    length: number,
    firstRow: number,
    count: number,
    classes: number,
    signatures: number,
    starts: number,
    words: number,
    room: number,
  ): void;
}
