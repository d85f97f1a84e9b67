import type { MatchMode } from './names.js';

/** The longest pattern that fits in one word. */
export const SHORT_PATTERN = 32;

/**
 * Edit distance from one pattern of 1 to 32 bytes to many texts: Myers's bit-vector algorithm, in Hyyrö's notation
 * and with his term for swaps. O(n) for a text of n bytes, once the pattern is set.
 */
export class ShortPattern {
  private readonly masks = new Int32Array(256);
  private readonly bytes = new Uint8Array(SHORT_PATTERN);
  private length = 0;

  set(pattern: Uint8Array, length: number, from = 0): void {
    const { masks, bytes } = this;
    for (let i = 0; i < this.length; i++) masks[bytes[i]] = 0;
    for (let i = 0; i < length; i++) {
      bytes[i] = pattern[from + i];
      masks[bytes[i]] |= 1 << i;
    }
    this.length = length;
  }

  /** The distance to the whole text, or to its best prefix or substring; or some number above `bound`. */
  measure(text: Uint8Array, from: number, length: number, bound: number, swaps: boolean, mode: MatchMode): number {
    if (mode !== 'whole') return this.toBestPart(text, from, length, swaps, mode);
    return bound <= 1 ? this.withinOne(text, from, length, swaps) : this.toWhole(text, from, length, bound, swaps);
  }

  /** 0, 1, or 2 for more: one edit is all that may lie between the common start and the common end. */
  private withinOne(text: Uint8Array, from: number, length: number, swaps: boolean): number {
    const { bytes } = this;
    const shorter = Math.min(length, this.length);
    let start = 0;
    while (start < shorter && bytes[start] === text[from + start]) start++;
    let end = 0;
    while (start + end < shorter && bytes[this.length - 1 - end] === text[from + length - 1 - end]) end++;
    const between = Math.max(length, this.length) - start - end;
    if (between !== 2 || !swaps || length !== this.length) return Math.min(between, 2);
    return bytes[start] === text[from + start + 1] && bytes[start + 1] === text[from + start] ? 1 : 2;
  }

  private toWhole(text: Uint8Array, from: number, length: number, bound: number, swaps: boolean): number {
    const { masks } = this;
    // Follow the diagonal that ends in the last cell: it never falls, so it can be given up early.
    const lead = length - this.length;
    let distance = Math.abs(lead);
    let diagonal = Math.max(0, -lead);
    const swapMask = swaps ? -1 : 0;
    let vp = -1;
    let vn = 0;
    let d0 = 0;
    let previousEq = 0;
    for (let j = 0; j < length; j++) {
      const eq = masks[text[from + j]];
      d0 = ((((eq & vp) + vp) | 0) ^ vp) | eq | vn | (((~d0 & eq) << 1) & previousEq);
      previousEq = eq & swapMask;
      if (j >= lead) {
        distance += (~d0 >>> diagonal++) & 1;
        if (distance > bound) break;
      }
      const hp = ((vn | ~(d0 | vp)) << 1) | 1;
      vp = ((d0 & vp) << 1) | ~(d0 | hp);
      vn = hp & d0;
    }
    return distance;
  }

  private toBestPart(text: Uint8Array, from: number, length: number, swaps: boolean, mode: MatchMode): number {
    const { masks } = this;
    const last = this.length - 1;
    const swapMask = swaps ? -1 : 0;
    const topEdge = mode === 'substring' ? 0 : 1;
    let distance = this.length;
    let least = distance;
    let vp = -1;
    let vn = 0;
    let d0 = 0;
    let previousEq = 0;
    for (let j = 0; j < length; j++) {
      const eq = masks[text[from + j]];
      d0 = ((((eq & vp) + vp) | 0) ^ vp) | eq | vn | (((~d0 & eq) << 1) & previousEq);
      let hp = vn | ~(d0 | vp);
      const hn = d0 & vp;
      distance += ((hp >>> last) & 1) - ((hn >>> last) & 1);
      if (distance < least) least = distance;
      hp = (hp << 1) | topEdge;
      vp = (hn << 1) | ~(d0 | hp);
      vn = hp & d0;
      previousEq = eq & swapMask;
    }
    return least;
  }
}
