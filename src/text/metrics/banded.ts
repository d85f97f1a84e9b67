/**
 * Bounded edit distance for texts of any length: Myers's bit-vector algorithm with Hyyrö's swaps, 32 pattern
 * characters at a time, within Ukkonen's band of diagonals.
 *
 * Each strip of 32 rows runs left to right and hands its bottom edge to the next, so memory is O(n). Time is
 * O(m·bound / 32), and far less for unrelated texts, which are given up after the first strip that exceeds the bound.
 */
import type { IntList } from '../../support/int-list.js';
import type { MatchMode } from './names.js';
import { ANY_DISTANCE } from './scores.js';

const NO_POINTS = new Int32Array(0);

/** Part of an array of code points. */
export class Span {
  points: Int32Array = NO_POINTS;
  from = 0;
  length = 0;

  set(points: Int32Array, from: number, length: number): this {
    this.points = points;
    this.from = from;
    this.length = length;
    return this;
  }
}

/** What crosses a strip's edge in one column: the distance rises, the distance falls, a swap may end below. */
const RISES = 1;
const FALLS_BIT = 1;
const SWAP_BIT = 2;
/** Wider bands are tried in growing steps, because near-duplicates are usually far closer than the bound. */
const FIRST_BOUND = 256;
/** Buffers for texts up to this long are kept for the next call. A longer text gets its own, which cost little beside its work. */
export const LONGEST_KEPT = 2 ** 16;

export class BandedDistance {
  /** After a prefix or substring comparison within the bound: where in the text the best part ends. */
  end = 0;
  private masks = new Int32Array(256);
  private edge = new Uint8Array(256);
  /** The distance in the last column of the strip just run, the least along it, and where the next strip starts. */
  private last = 0;
  private least = 0;
  private corner = 0;

  /** The distance from `pattern` to `text`, or to its best prefix or substring; or some number above `bound`. */
  measure(pattern: Span, text: Span, bound: number, swaps: boolean, mode: MatchMode): number {
    const limit = Math.min(bound, mode === 'whole' ? Math.max(pattern.length, text.length) : pattern.length);
    if (mode !== 'substring') {
      for (let tried = FIRST_BOUND; tried * 4 < limit; tried *= 4) {
        const distance = this.inBand(pattern, text, tried, swaps, mode);
        if (distance <= tried) return distance;
      }
    }
    return this.inBand(pattern, text, limit, swaps, mode);
  }

  private inBand(pattern: Span, text: Span, bound: number, swaps: boolean, mode: MatchMode): number {
    const lead = text.length - pattern.length;
    this.end = 0;
    if (-lead > bound || (mode === 'whole' && lead > bound)) return bound + 1;
    if (pattern.length === 0) return mode === 'whole' ? text.length : 0;

    // The band, as column minus row. It is one wider on each side than paths need, for the swaps along its edges.
    const slack = (bound - Math.abs(lead)) >> 1;
    const low = (mode === 'whole' ? Math.min(lead, 0) - slack : -bound) - 1;
    const high = (mode === 'whole' ? Math.max(lead, 0) + slack : bound + (mode === 'prefix' ? 0 : lead)) + 1;
    if (this.edge.length < text.length && text.length <= LONGEST_KEPT) this.edge = new Uint8Array(2 * text.length);
    const edge = this.edge.length < text.length ? new Uint8Array(text.length) : this.edge;

    this.corner = 0;
    let reached = 0;
    for (let top = 0; top < pattern.length; top += 32) {
      const height = Math.min(32, pattern.length - top);
      const stop = Math.min(text.length, top + height + high);
      for (const fresh = top === 0 && mode === 'substring' ? 0 : RISES; reached < stop; ) edge[reached++] = fresh;
      this.setMasks(pattern, top, height);
      this.runStrip(text, edge, Math.max(0, top + low), stop, Math.max(0, top + height + low), height, swaps);
      for (let i = 0; i < height; i++) this.masks[pattern.points[pattern.from + top + i]] = 0;
      if (this.least > bound) return bound + 1;
    }
    return mode === 'whole' ? this.last : this.least;
  }

  private setMasks({ points, from }: Span, top: number, height: number): void {
    let largest = 0;
    for (let i = 0; i < height; i++) largest |= points[from + top + i];
    if (largest >= this.masks.length) this.masks = new Int32Array(2 ** (32 - Math.clz32(largest)));
    for (let i = 0; i < height; i++) this.masks[points[from + top + i]] |= 1 << i;
  }

  /** Runs one strip over the columns [start, stop). The next strip starts at column `nextStart`. */
  private runStrip(
    text: Span,
    edge: Uint8Array,
    start: number,
    stop: number,
    nextStart: number,
    height: number,
    swaps: boolean,
  ): void {
    const { masks } = this;
    const { points, from } = text;
    const bottom = height - 1;
    const swapMask = swaps ? -1 : 0;
    let distance = this.corner + height;
    let corner = distance;
    let least = distance;
    let end = start;
    let vp = -1;
    let vn = 0;
    let d0 = 0;
    let previousEq = 0;
    for (let j = start; j < stop; j++) {
      const point = points[from + j];
      const eq = point < masks.length ? masks[point] : 0;
      const above = edge[j];
      const falls = (above >>> FALLS_BIT) & 1;
      const swap = ~d0 & eq;
      const x = eq | falls;
      d0 = ((((x & vp) + vp) | 0) ^ vp) | x | vn | (((swap << 1) | (above >>> SWAP_BIT)) & previousEq);
      let hp = vn | ~(d0 | vp);
      const hn = d0 & vp;
      const up = (hp >>> bottom) & 1;
      const down = (hn >>> bottom) & 1;
      edge[j] = up | (down << FALLS_BIT) | ((swap >>> 31) << SWAP_BIT);
      distance += up - down;
      if (j + 1 === nextStart) corner = distance;
      // Of equally good ends, take the last of the first group, so that a substituted last character is included.
      if (distance < least || (distance === least && end === j)) {
        least = distance;
        end = j + 1;
      }
      hp = (hp << 1) | (above & RISES);
      vp = (hn << 1) | falls | ~(d0 | hp);
      vn = hp & d0;
      previousEq = eq & swapMask;
    }
    this.last = distance;
    this.least = least;
    this.corner = corner;
    this.end = end;
  }
}

/** One per thread is enough: no comparison starts inside another. */
export const banded = new BandedDistance();

export function pointDistance(
  a: IntList,
  b: IntList,
  swaps: boolean,
  bound = ANY_DISTANCE,
  mode: MatchMode = 'whole',
): number {
  const pattern = new Span().set(a.items, 0, a.length);
  return banded.measure(pattern, new Span().set(b.items, 0, b.length), bound, swaps, mode);
}
