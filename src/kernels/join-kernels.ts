/** The kernels of joins by parts and by subsequences. `assembly/` documents each function. All addresses are in bytes. */
export { JOIN_KERNELS } from './binaries.js';

/** Enough for either of the structures `table` and `texts`. */
export const STRUCTURE_BYTES = 32;

export interface JoinKernels {
  setTable(table: number, heads: number, checks: number, members: number, bits: number): void;
  setTexts(texts: number, parities: number, blocks: number, ids: number): void;
  setKey(table: number, firstLength: number, secondLength: number): void;
  index(
    table: number,
    rows: number,
    count: number,
    afterId: number,
    first: number,
    second: number,
    size: number,
    room: number,
  ): void;
  locate(
    table: number,
    probes: number,
    from: number,
    to: number,
    first: number,
    second: number,
    size: number,
    visit: number,
  ): number;
  meet(
    table: number,
    rows: number,
    probes: number,
    visit: number,
    end: number,
    flips: number,
    pair: number,
    full: number,
  ): number;
  nextVisit(table: number): number;
  verify(
    pairs: number,
    end: number,
    probeTexts: number,
    probeLength: number,
    rowTexts: number,
    rowLength: number,
    edits: number,
    swaps: boolean,
    room: number,
  ): number;
  keepBySubsequence(
    bitmaps: number,
    stride: number,
    count: number,
    columns: number,
    lines: number,
    length: number,
    lowest: number,
    highest: number,
    allowed: number,
    room: number,
    out: number,
  ): number;
}
