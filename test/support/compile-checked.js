import { compileKernels, KERNEL_MODULES } from '../../scripts/kernels.js';

/** Fills the cache once, so that the workers do not each compile the same. */
export async function setup() {
  for (const name of KERNEL_MODULES) await compileKernels(name, true);
}
