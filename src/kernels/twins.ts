/** The kernels in plain TypeScript, for hosts without WebAssembly SIMD or without address space for its memory. */
import type { Decoder, Kernels } from './kernels.js';
import {
  LEVELS,
  LIST_BITS,
  LIST_OFFSETS,
  MEMORY_WORDS,
  SLICES,
  STAGE,
  STATE,
  STRIDE,
  TOP_LEVEL,
  TRAY,
} from './layout.js';

export class TwinKernels implements Kernels {
  readonly simd = false;
  readonly memory = new Int32Array(MEMORY_WORDS);

  readonly expand: Decoder<void> = (slot, at, width, fill, runEnd, literalEnd, base, staged) => {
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
    this.saveCursor(fill, runEnd, literalEnd, base, at);
  };

  readonly list: Decoder<number> = (listed, at, width, fill, runEnd, literalEnd, base, staged) => {
    const { memory } = this;
    for (;;) {
      for (const stop = Math.min(fill & runEnd, width); at < stop; at++) this.put(listed++, at, -1);
      at = Math.max(at, runEnd);
      for (const stop = Math.min(literalEnd, width, staged - base); at < stop; at++)
        this.put(listed++, at, memory[STAGE + base + at]);
      if (at >= width || base + at >= staged) break;
      const marker = memory[STAGE + base + at];
      fill = -(marker & 1) | 0;
      runEnd = at + ((marker >>> 1) & 0xffff);
      literalEnd = runEnd + (marker >>> 17);
      base += at + 1 - runEnd;
    }
    this.saveCursor(fill, runEnd, literalEnd, base, at);
    return listed;
  };

  private put(item: number, offset: number, bits: number): void {
    this.memory[LIST_OFFSETS + item] = offset;
    this.memory[LIST_BITS + item] = bits;
  }

  private saveCursor(fill: number, runEnd: number, literalEnd: number, base: number, at: number): void {
    const { memory } = this;
    memory[STATE] = fill;
    memory[STATE + 1] = runEnd;
    memory[STATE + 2] = literalEnd;
    memory[STATE + 3] = base;
    memory[STATE + 4] = at;
  }

  ripple(listed: number, weight: number): void {
    const { memory } = this;
    for (let digits = weight, first = SLICES; digits !== 0; digits >>>= 1, first += STRIDE) {
      if ((digits & 1) === 0) continue;
      for (let item = 0; item < listed; item++) {
        let carry = memory[LIST_BITS + item];
        for (let at = first + memory[LIST_OFFSETS + item]; carry !== 0; at += STRIDE) {
          const before = memory[at];
          memory[at] = before ^ carry;
          carry &= before;
        }
      }
    }
  }

  raise(listed: number, width: number, levels: number): void {
    const { memory } = this;
    for (let item = 0; item < listed; item++) {
      const offset = memory[LIST_OFFSETS + item];
      let rising = memory[LIST_BITS + item];
      for (let level = 0; level < levels && rising !== 0; level++) {
        const before = memory[LEVELS + level * width + offset];
        memory[LEVELS + level * width + offset] = before | rising;
        rising &= before;
      }
      if (rising !== 0) memory[TOP_LEVEL + offset] |= rising;
    }
  }

  drain(width: number): number {
    const { memory } = this;
    let listed = 0;
    for (let at = 0; at < width; at++) if (memory[TOP_LEVEL + at] !== 0) this.put(listed++, at, memory[TOP_LEVEL + at]);
    this.clear(TOP_LEVEL, width);
    return listed;
  }

  fold(slots: number, first: number, width: number, depth: number): void {
    const { memory } = this;
    const low = SLICES + first * STRIDE;
    for (let slot = 0; slots >>> slot !== 0; slot += 2) {
      const left = TRAY + slot * STRIDE;
      const leftMask = (slots >>> slot) & 1 ? -1 : 0;
      const rightMask = (slots >>> slot) & 2 ? -1 : 0;
      if (leftMask === 0 && rightMask === 0) continue;
      for (let at = 0; at < width; at++) {
        const a = memory[left + at] & leftMask;
        const b = memory[left + STRIDE + at] & rightMask;
        const ones = memory[low + at];
        memory[low + at] = a ^ b ^ ones;
        let carry = (a & b) | ((a ^ b) & ones);
        for (let slice = first + 1; slice < depth; slice++) {
          const old = memory[SLICES + slice * STRIDE + at];
          memory[SLICES + slice * STRIDE + at] = old ^ carry;
          carry &= old;
        }
      }
    }
  }

  tally(listed: number, added: number, width: number, depth: number): void {
    const { memory } = this;
    for (let slice = 0; added === 0 && slice < depth; slice++) this.clear(SLICES + slice * STRIDE, width);
    for (let item = 0; item < listed; item++) {
      for (let at = 0, from = memory[LIST_OFFSETS + item]; at < width; at++) {
        for (let slice = SLICES + at, carry = memory[from + at]; carry !== 0; slice += STRIDE) {
          const before = memory[slice];
          memory[slice] = before ^ carry;
          carry &= before;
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
      if (greater !== 0) this.put(found++, at, greater);
    }
    return found;
  }

  clear(from: number, count: number): void {
    this.memory.fill(0, from, from + count);
  }
}
