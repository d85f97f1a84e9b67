/** Compares pairs and scores them, on any thread. */
import { CELL_BYTES, PAIR_BYTES } from '../../kernels/network-layout.js';
import { upTo } from '../../support/counting-sort.js';
import type { Job } from '../../verify/pool/job.js';
import { type Comparing, comparePairs, type Pairs, strideOf } from './compare.js';
import { scorePairs } from './network.js';
import { likenessOf } from './standing.js';
import { applyWeights, type TableWeights } from './table-weights.js';

export interface Scorer {
  table: TableWeights;
  networks: Float32Array[];
}

/** Per pair; and its relations, per column pair. */
export interface Scored {
  logOdds: Float32Array;
  likenesses: Float32Array;
  relations: Uint8Array;
}

/** Once the log-odds so far add up to more than this, either way, the other networks would hardly change the chance. */
const DECISIVE = 4.5;

/** The networks' mean log-odds. Each has its own mistakes on tables of a new kind, which the mean mostly cancels. */
export function score({ table, networks }: Scorer, bytes: Uint8Array, columns: number): Float32Array {
  applyWeights(table, bytes, columns);
  const logOdds = scorePairs(networks[0], bytes);
  const stride = strideOf(columns);
  for (let asked = 1, open = upTo(logOdds.length); asked < networks.length; asked++) {
    open = open.filter((pair) => asked * Math.abs(logOdds[pair]) < DECISIVE);
    const own = new Uint8Array(open.length * stride);
    for (const [at, pair] of open.entries()) own.set(bytes.subarray(pair * stride, (pair + 1) * stride), at * stride);
    for (const [at, found] of scorePairs(networks[asked], own).entries())
      logOdds[open[at]] += (found - logOdds[open[at]]) / (asked + 1);
  }
  return logOdds;
}

export const compareJob: Job<{ comparing: Comparing; pairs: Pairs }, Uint8Array> = {
  name: 'compare',
  run: ({ comparing, pairs }) => comparePairs(comparing, pairs),
};

export function scoreMeasured(scorer: Scorer, bytes: Uint8Array, columns: number): Scored {
  const count = bytes.length / strideOf(columns);
  const [likenesses, relations] = [new Float32Array(count), new Uint8Array(count * columns)];
  for (let pair = 0, at = 0; pair < count; pair++, at += strideOf(columns)) {
    likenesses[pair] = likenessOf(bytes, at);
    for (let column = 0; column < columns; column++)
      relations[pair * columns + column] = bytes[at + PAIR_BYTES + column * CELL_BYTES];
  }
  return { logOdds: score(scorer, bytes, columns), likenesses, relations };
}

export const scoreJob: Job<{ comparing: Comparing; pairs: Pairs; scorer?: Scorer }, Scored> = {
  name: 'score',
  run: ({ comparing, pairs, scorer }) =>
    scoreMeasured(scorer as Scorer, comparePairs(comparing, pairs), comparing.columnPairs.length),
};
