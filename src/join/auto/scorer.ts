/** Compares pairs and scores them, on any thread. */
import { CELL_BYTES, PAIR_BYTES } from '../../kernels/network-layout.js';
import type { Job } from '../../verify/pool/job.js';
import { type Comparing, comparePairs, type Pairs, strideOf } from './compare.js';
import { scorePairs } from './network.js';
import { likenessOf } from './standing.js';
import { applyWeights, type TableWeights } from './table-weights.js';

export interface Scorer {
  table: TableWeights;
  network: Float32Array;
}

/** Per pair; and its relations, per column pair. */
export interface Scored {
  logOdds: Float32Array;
  likenesses: Float32Array;
  relations: Uint8Array;
}

export function score({ table, network }: Scorer, bytes: Uint8Array, columns: number): Float32Array {
  applyWeights(table, bytes, columns);
  return scorePairs(network, bytes);
}

export const compareJob: Job<{ comparing: Comparing; pairs: Pairs }, Uint8Array> = {
  name: 'compare',
  run: ({ comparing, pairs }) => comparePairs(comparing, pairs),
};

export const scoreJob: Job<{ comparing: Comparing; pairs: Pairs; scorer?: Scorer }, Scored> = {
  name: 'score',
  run({ comparing, pairs, scorer }) {
    const bytes = comparePairs(comparing, pairs);
    const [count, columns] = [pairs.lefts.length, comparing.columnPairs.length];
    const [likenesses, relations] = [new Float32Array(count), new Uint8Array(count * columns)];
    for (let pair = 0, at = 0; pair < count; pair++, at += strideOf(columns)) {
      likenesses[pair] = likenessOf(bytes, at);
      for (let column = 0; column < columns; column++)
        relations[pair * columns + column] = bytes[at + PAIR_BYTES + column * CELL_BYTES];
    }
    return { logOdds: score(scorer as Scorer, bytes, columns), likenesses, relations };
  },
};
