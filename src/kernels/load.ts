import type { Kernels } from './kernels.js';
import { MEMORY_WORDS } from './layout.js';
import { TwinKernels } from './twins.js';
import { WASM_BASE64 } from './wasm-bytes.js';

const PAGE_WORDS = 16384;

function simdKernels(): Kernels {
  const pages = Math.ceil(MEMORY_WORDS / PAGE_WORDS);
  const memory = new WebAssembly.Memory({ initial: pages, maximum: pages });
  const bytes = Uint8Array.from(atob(WASM_BASE64), (character) => character.charCodeAt(0));
  const { exports } = new WebAssembly.Instance(new WebAssembly.Module(bytes), { env: { memory } });
  const { expand, list, fold, tally, ripple, exceeding, raise, drain, clear } = exports as unknown as Kernels;
  return {
    simd: true,
    memory: new Int32Array(memory.buffer),
    expand,
    list,
    fold,
    tally,
    ripple,
    exceeding,
    raise,
    drain,
    clear,
  };
}

let loaded: Kernels | undefined;

/** This thread's kernels. A WebAssembly memory reserves gigabytes of address space, so every index shares this one. */
export function kernels(): Kernels {
  if (loaded === undefined) {
    try {
      loaded = simdKernels();
    } catch {
      loaded = new TwinKernels();
    }
  }
  return loaded;
}

/** Lets tests run the same query on both kinds. `undefined` goes back to the default. */
export function useKernels(choice: Kernels | undefined): void {
  loaded = choice;
}
