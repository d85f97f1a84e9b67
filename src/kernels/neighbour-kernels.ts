/** The kernel that finds the neighbours of `--auto`. `join/auto/neighbours.ts` has the reasoning, and its twin. */
import { MOST_COUNT, MOST_FEATURES, MOST_MET } from './neighbour-layout.js';

export { NEIGHBOURS_KERNELS } from './binaries.js';

/** The room that one thread needs at `finder`. It must be all zero at first. */
export function roomToFind(rows: number, featureCount: number): number {
  return 256 + 4 * rows + 2 * featureCount + 8 * MOST_MET + 2 * MOST_COUNT + 32 * MOST_FEATURES;
}

export interface NeighbourKernels {
  /** Tells the finder where the rows' vectors and the features' lists are. */
  setVectors(
    finder: number,
    rowCount: number,
    starts: number,
    features: number,
    weights: number,
    firstPair: number,
    idf: number,
  ): void;
  setLists(finder: number, starts: number, rows: number): void;

  /**
   * Finds a row's nearest among the rows [from, to), which `isWhole` if the lists have no others. `out` has room for `kept`
   * rows and then their cosines. It returns how many it found.
   */
  findNeighbours(
    finder: number,
    row: number,
    from: number,
    to: number,
    isWhole: boolean,
    kept: number,
    out: number,
  ): number;
}
