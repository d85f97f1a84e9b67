/** The kernels in plain TypeScript, for hosts without WebAssembly SIMD or without address space for its memory. */
import type { Kernels } from './kernels.js';
import { FOUND_BITS, FOUND_OFFSETS, MEMORY_WORDS, SLICES, STAGE, STATE, STRIDE, TRAY } from './layout.js';

export class TwinKernels implements Kernels {
  readonly simd = false;
  readonly memory = new Int32Array(MEMORY_WORDS);

  expand(
    slot: number,
    at: number,
    width: number,
    fill: number,
    runEnd: number,
    literalEnd: number,
    base: number,
    staged: number,
  ): number {
    const { memory } = this;
    const out = TRAY + slot * STRIDE;
    for (;;) {
      for (const stop = Math.min(runEnd, width); at < stop; at++) memory[out + at] = fill;
      for (const stop = Math.min(literalEnd, width); at < stop; at++) memory[out + at] = memory[STAGE + base + at];
      const position = base + literalEnd;
      if (at === width || position >= staged) break;
      const marker = memory[STAGE + position];
      const nextRunEnd = literalEnd + ((marker >>> 1) & 0xffff);
      if (position + Math.min(marker >>> 17, width - nextRunEnd) >= staged) break;
      fill = -(marker & 1) | 0;
      runEnd = nextRunEnd;
      literalEnd = runEnd + (marker >>> 17);
      base = position + 1 - runEnd;
    }
    memory[STATE] = fill;
    memory[STATE + 1] = runEnd;
    memory[STATE + 2] = literalEnd;
    memory[STATE + 3] = base;
    return at;
  }

  fold(filled: number, width: number, depth: number): void {
    const { memory } = this;
    for (let slot = 0; slot < filled; slot += 2) {
      const left = TRAY + slot * STRIDE;
      const rightMask = slot + 1 < filled ? -1 : 0;
      for (let at = 0; at < width; at++) {
        const a = memory[left + at];
        const b = memory[left + STRIDE + at] & rightMask;
        const ones = memory[SLICES + at];
        memory[SLICES + at] = a ^ b ^ ones;
        let carry = (a & b) | ((a ^ b) & ones);
        for (let slice = 1; slice < depth; slice++) {
          const old = memory[SLICES + slice * STRIDE + at];
          memory[SLICES + slice * STRIDE + at] = old ^ carry;
          carry &= old;
        }
      }
    }
  }

  exceeding(bound: number, width: number, depth: number): number {
    const { memory } = this;
    let found = 0;
    for (let at = 0; at < width; at++) {
      let greater = 0;
      let equal = -1;
      for (let slice = depth - 1; slice >= 0; slice--) {
        const bits = memory[SLICES + slice * STRIDE + at];
        if ((bound >>> slice) & 1) {
          equal &= bits;
        } else {
          greater |= equal & bits;
          equal &= ~bits;
        }
      }
      if (greater === 0) continue;
      memory[FOUND_OFFSETS + found] = at;
      memory[FOUND_BITS + found++] = greater;
    }
    return found;
  }

  clear(width: number, depth: number): void {
    for (let slice = 0; slice < depth; slice++) {
      this.memory.fill(0, SLICES + slice * STRIDE, SLICES + slice * STRIDE + width);
    }
  }
}
