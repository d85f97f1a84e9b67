/**
 * The plan for bounds so loose that parts and grams rule little out. What edits leave alone is a common subsequence, so a
 * probe has no more characters outside the longest one than it has edits, less those that make a row longer.
 *
 * A tile has a bitmap for each class of letters at each position, and the kernel tests 128 rows at a time on those.
 */
import { lowestBit } from '../../../bitmaps/ewah/words.js';
import { VECTOR_ROWS } from '../../../bitmaps/threshold/tile.js';
import { JOIN_KERNELS, type JoinKernels } from '../../../kernels/join-kernels.js';
import { TAKE_OVERHEAD, Workspace } from '../../../kernels/workspace.js';
import type { EditBound } from './edit-bound.js';
import { lengthOf } from './packed-rows.js';
import { bandsOf, sweepTiles, type TilePlan } from './tiles.js';
import type { Hits } from './window.js';

/** A longer row's bitmaps would take over 16 MB. */
export const MAX_SUBSEQUENCE_LENGTH = 2 ** 15;
const CLASSES = 32;
const VECTOR_BYTES = 16;
/** A tile's rows are of nearly one length, so that one band of diagonals suits them all. */
const LENGTH_SPREAD = 1.06;
/** The positions in all a tile's vectors. More make fewer tiles to visit, and leave the cache sooner. */
const TILE_COLUMNS = 2 ** 10;
const MOST_VECTORS = 64;
/** Fewer rows than this are quicker to compare one by one. */
const FEWEST_ROWS = 4;
/** Nanoseconds for one probe's call, for each pair of lines, and for each cell of those. */
const CALL_COST = 60;
const LINES_COST = 6;
const CELL_COST = 1.2;

/** What it takes to put one probe to so many rows. Unrelated texts leave about every second character unmatched. */
export function subsequenceCost(rows: number, length: number, edits: number): number {
  const linePairs = Math.min(length / 2, edits + 2);
  return CALL_COST + Math.ceil(rows / VECTOR_ROWS) * linePairs * (LINES_COST + (edits + 2) * CELL_COST);
}

export class SubsequencePlan implements TilePlan {
  private readonly addresses: Record<'bitmaps' | 'lines' | 'room' | 'out', number>;
  private readonly run: JoinKernels;
  private rows: Int32Array = new Int32Array(0);
  private shortest = 0;
  private longest = 0;

  private constructor(
    private readonly hits: Hits,
    private readonly bound: EditBound,
    private readonly space: Workspace,
    sizes: number[],
  ) {
    this.run = space.kernels(JOIN_KERNELS);
    const [bitmaps, lines, room, out] = sizes.map((bytes) => space.take(bytes));
    this.addresses = { bitmaps, lines, room, out };
  }

  /** Answers for these rows, which are in the table's order. Returns false where the kernels cannot run. */
  static run(hits: Hits, bound: EditBound, rows: Int32Array): boolean {
    if (rows.length === 0) return true;
    const columns = Math.max(
      TILE_COLUMNS,
      Math.min(MAX_SUBSEQUENCE_LENGTH, hits.table.lengths[hits.table.lengths.length - 1]),
    );
    const lines = hits.own.lengths[hits.own.lengths.length - 1] + 1;
    const sizes = [CLASSES * columns, lines / 4, columns + 32, MOST_VECTORS].map((vectors) => VECTOR_BYTES * vectors);
    const space = Workspace.for(
      JOIN_KERNELS,
      sizes.reduce((sum, bytes) => sum + bytes + TAKE_OVERHEAD, 0),
    );
    if (space === undefined) return false;
    const plan = new SubsequencePlan(hits, bound, space, sizes);
    for (const band of bandsOf(hits, rows, LENGTH_SPREAD)) sweepTiles(hits, band, plan);
    return true;
  }

  fill(all: Int32Array): number {
    const { table } = this.hits;
    const { ints } = this.space;
    const longestInBand = LENGTH_SPREAD * (1 + lengthOf(table, all[0]));
    const vectors = Math.max(1, Math.min(MOST_VECTORS, Math.floor(TILE_COLUMNS / longestInBand)));
    const rows = all.subarray(0, vectors * VECTOR_ROWS);
    const lengths = rows.map((row) => lengthOf(table, row)).sort();
    const columns = lengths[rows.length - 1];
    [this.rows, this.shortest, this.longest] = [rows, lengths[0], columns];
    const first = this.addresses.bitmaps >> 2;
    ints.fill(0, first, first + 4 * CLASSES * columns * vectors);
    for (let place = 0; place < rows.length; place++) {
      const word = first + 4 * CLASSES * columns * (place >> 7) + ((place >> 5) & 3);
      for (let start = table.starts[rows[place]], at = 0; at < table.starts[rows[place] + 1] - start; at++)
        ints[word + 4 * ((table.points[start + at] & (CLASSES - 1)) * columns + at)] |= 1 << place;
    }
    return rows.length;
  }

  ask(probe: number, from: number, to: number): void {
    const { hits, bound } = this;
    const own = hits.window.rows[probe];
    const length = lengthOf(hits.own, own);
    const shortest = Math.max(this.shortest, length - bound.edits(length, 0));
    const longest = Math.min(this.longest, bound.longestMatch(length));
    if (shortest > longest) return;
    if (to - from < FEWEST_ROWS) {
      for (let place = from; place < to; place++) this.verify(probe, length, place);
      return;
    }
    const allowed = bound.edits(length, shortest) - Math.max(0, shortest - length);
    if (allowed < 0) return;
    const { run } = this;
    const { ints } = this.space;
    const { bitmaps, lines, room, out } = this.addresses;
    const { points, starts } = hits.own;
    const classBytes = VECTOR_BYTES * this.longest;
    for (let i = 0, start = starts[own]; i < length; i++)
      ints[(lines >> 2) + i] = (points[start + i] & (CLASSES - 1)) * classBytes;
    ints[(lines >> 2) + length] = 0;
    // A path that strays to diagonal d, and ends on diagonal `lead`, takes |d| + |lead − d| edits. A swap keeps a
    // character on the next diagonal.
    const edits = bound.edits(length, longest);
    const lowest = -((edits - (shortest - length)) >> 1);
    const highest = ((edits + (longest - length)) >> 1) + Number(bound.swaps);
    const stride = CLASSES * classBytes;
    const first = from >> 7;
    const count = ((to - 1) >> 7) + 1 - first;
    if (
      !run.keepBySubsequence(
        bitmaps + first * stride,
        stride,
        count,
        this.longest,
        lines,
        length,
        lowest,
        highest,
        allowed,
        room,
        out,
      )
    )
      return;
    for (let word = 0; word < 4 * count; word++) {
      for (let bits = ints[(out >> 2) + word]; bits !== 0; bits &= (bits - 1) | 0) {
        const place = first * VECTOR_ROWS + 32 * word + lowestBit(bits);
        if (place >= from && place < to) this.verify(probe, length, place);
      }
    }
  }

  private verify(probe: number, length: number, place: number): void {
    const { hits, bound } = this;
    const row = this.rows[place];
    if (hits.table.lastIds[row] > hits.afterId(probe))
      bound.verify(hits, probe, row, bound.edits(length, lengthOf(hits.table, row)));
  }
}
