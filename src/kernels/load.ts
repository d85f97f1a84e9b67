import { THRESHOLD_KERNELS } from './binaries.js';
import type { Kernels } from './kernels.js';
import { MEMORY_WORDS } from './layout.js';
import { instantiate, memoryFor, onOtherBinaries } from './modules.js';
import { TwinKernels } from './twins.js';

let loaded: Kernels | undefined;

function load(): Kernels {
  onOtherBinaries(() => {
    loaded = undefined;
  });
  const memory = memoryFor(THRESHOLD_KERNELS, 4 * MEMORY_WORDS);
  if (memory === undefined) return new TwinKernels();
  return { ...(instantiate(THRESHOLD_KERNELS, memory) as Kernels), simd: true, memory: new Int32Array(memory.buffer) };
}

/** This thread's threshold kernels. They serve any bitmap, wherever it lies, so its words are copied in a block at a time. */
export function kernels(): Kernels {
  loaded ??= load();
  return loaded;
}
