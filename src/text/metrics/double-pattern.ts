import { SHORT_PATTERN } from './short-pattern.js';

/** The longest pattern that fits in two words. */
export const DOUBLE_PATTERN = 2 * SHORT_PATTERN;

/** `ShortPattern` for 33 to 64 bytes and whole texts: the same recurrence, with carries from the low word to the high. */
export class DoublePattern {
  private readonly masks = new Int32Array(2 * 256);
  private length = 0;

  set(pattern: Uint8Array, length: number): void {
    this.masks.fill(0);
    for (let i = 0; i < length; i++) this.masks[2 * pattern[i] + (i >> 5)] |= 1 << i;
    this.length = length;
  }

  /** The distance to the text, or some number above `bound`. */
  measure(text: Uint8Array, from: number, length: number, bound: number, swaps: boolean): number {
    const { masks } = this;
    const lead = length - this.length;
    let distance = Math.abs(lead);
    let diagonal = Math.max(0, -lead);
    const swapMask = swaps ? -1 : 0;
    let vp = -1;
    let vn = 0;
    let d0 = 0;
    let previousEq = 0;
    let highVp = -1;
    let highVn = 0;
    let highD0 = 0;
    let highPreviousEq = 0;
    for (let j = 0; j < length; j++) {
      const eq = masks[2 * text[from + j]];
      const highEq = masks[2 * text[from + j] + 1];
      const swap = ~d0 & eq;
      d0 = ((((eq & vp) + vp) | 0) ^ vp) | eq | vn | ((swap << 1) & previousEq);
      const hp = vn | ~(d0 | vp);
      const hn = d0 & vp;
      const x = highEq | (hn >>> 31);
      const highSwap = (((~highD0 & highEq) << 1) | (swap >>> 31)) & highPreviousEq;
      highD0 = ((((x & highVp) + highVp) | 0) ^ highVp) | x | highVn | highSwap;
      if (j >= lead) {
        distance += (~(diagonal < 32 ? d0 : highD0) >>> diagonal++) & 1;
        if (distance > bound) break;
      }
      previousEq = eq & swapMask;
      highPreviousEq = highEq & swapMask;
      const highHp = ((highVn | ~(highD0 | highVp)) << 1) | (hp >>> 31);
      highVp = ((highD0 & highVp) << 1) | (hn >>> 31) | ~(highD0 | highHp);
      highVn = highHp & highD0;
      vp = (hn << 1) | ~(d0 | (hp << 1) | 1);
      vn = ((hp << 1) | 1) & d0;
    }
    return distance;
  }
}
