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

  set(pattern: Uint8Array, length: number): void {
    const { masks, bytes } = this;
    for (let i = 0; i < this.length; i++) masks[bytes[i]] = 0;
    for (let i = 0; i < length; i++) {
      bytes[i] = pattern[i];
      masks[pattern[i]] |= 1 << i;
    }
    this.length = length;
  }

  /** The Levenshtein distance to the whole text, or some number above `bound`. */
  levenshtein(text: Uint8Array, from: number, length: number, bound: number): number {
    const { masks } = this;
    // Follow the diagonal that ends in the last cell: it never falls, so it can be given up early.
    const lead = length - this.length;
    let distance = Math.abs(lead);
    let diagonal = lead < 0 ? 1 << -lead : 1;
    let vp = -1;
    let vn = 0;
    for (let j = 0; j < length; j++) {
      const eq = masks[text[from + j]];
      const d0 = ((((eq & vp) + vp) | 0) ^ vp) | eq | vn;
      if (j >= lead) {
        distance += ((d0 & diagonal) === 0) as unknown as number;
        if (distance > bound) break;
        diagonal <<= 1;
      }
      const hp = ((vn | ~(d0 | vp)) << 1) | 1;
      vp = ((d0 & vp) << 1) | ~(d0 | hp);
      vn = hp & d0;
    }
    return distance;
  }

  /** The distance to the whole text, or to its best prefix or substring. */
  distance(text: Uint8Array, from: number, length: number, swaps: boolean, mode: MatchMode): number {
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
    return mode === 'whole' ? distance : least;
  }
}
