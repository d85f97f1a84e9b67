import type { Kernels } from './kernels.js';
import { MEMORY_WORDS } from './layout.js';
import { TwinKernels } from './twins.js';
import { WASM_BASE64 } from './wasm-bytes.js';

const PAGE_WORDS = 16384;

export function compile(base64: string): WebAssembly.Module {
  return new WebAssembly.Module(Uint8Array.from(atob(base64), (character) => character.charCodeAt(0)));
}

function simdKernels(): Kernels {
  const pages = Math.ceil(MEMORY_WORDS / PAGE_WORDS);
  const memory = new WebAssembly.Memory({ initial: pages, maximum: pages });
  const { exports } = new WebAssembly.Instance(compile(WASM_BASE64), { env: { memory } });
  return { ...(exports as unknown as Kernels), simd: true, memory: new Int32Array(memory.buffer) };
}

let loaded: Kernels | undefined;

/**
 * This thread's kernels. An index inside their memory would be about 6% faster at three edits, but each WebAssembly memory
 * reserves gigabytes of address space. So every index shares this one, and its words are copied in a block at a time.
 */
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

/** False once this thread has had to do without WebAssembly. */
export function simdAllowed(): boolean {
  return loaded?.simd !== false;
}

/** Lets tests run the same query on both kinds. `undefined` goes back to the default. */
export function useKernels(choice: Kernels | undefined): void {
  loaded = choice;
}
