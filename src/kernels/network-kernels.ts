/** The kernel that scores pairs for `--auto`. `join/auto/network.ts` has the reasoning, and its twin. */
export { NETWORK_KERNELS } from './binaries.js';

export interface NetworkKernels {
  /** Writes each pair's log-odds to `out`, as a float. `network-layout.ts` gives the layout of the rest. */
  scorePairs(weights: number, bytes: number, count: number, columns: number, room: number, out: number): void;
}
