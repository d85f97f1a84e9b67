/**
 * A row's nearest rows by cosine. A weighted Opt-threshold query on the lists of its rarest features proposes some, and
 * those are scored in full. Each row reads about the same number of entries, so the work is linear in the rows.
 */

import {
  COUNT_SCALE,
  FULL_WEIGHT,
  MOST_FEATURES,
  PAIR_WEIGHT,
  PROPOSED_PER_KEPT,
  ROWS_READ,
  SCORED_PER_KEPT,
} from '../../kernels/neighbour-layout.js';
import type { Sent } from '../../kernels/resident.js';
import { upTo } from '../../support/counting-sort.js';
import { IntList, lowerBound } from '../../support/int-list.js';
import type { Job } from '../../verify/pool/job.js';
import type { FeatureLists } from './feature-lists.js';
import type { Features } from './features.js';
import { type Search, searchInKernels } from './resident-vectors.js';

export const NO_NEIGHBOUR = -1;

export interface NeighbourTask {
  features: Features;
  /** The memory that their vectors and the lists lie in. */
  sent: Sent | undefined;
  /** Of the rows [among[0], among[1]), where the neighbours are sought. */
  lists: FeatureLists;
  among: [from: number, to: number];
  blocks: Int32Array;
  /** The rows [from, to) each get `kept` neighbours. */
  from: number;
  to: number;
  kept: number;
}

/** `kept` items for each row, the nearest first, filled up with NO_NEIGHBOUR. */
export interface Neighbours {
  rows: Int32Array;
  cosines: Float32Array;
}

/** Per row and per feature. Both are all zero between rows. */
let counts = new Int32Array(0);
let ownWeights = new Uint16Array(0);
const met = new IntList();

/** The twin of the kernel. */
function searchPlainly({ features: own, lists, kept }: NeighbourTask): Search {
  const { starts, features, weights, idf, firstPair } = own;
  const holdersAt = (at: number): number => lists.starts[features[at] + 1] - lists.starts[features[at]];
  if (counts.length < own.count) counts = new Int32Array(own.count);
  if (ownWeights.length < own.featureCount) ownWeights = new Uint16Array(own.featureCount);

  /** ScanCount, on the rows [from, to). Returns the rows that it meets. */
  function countRarest(row: number, from: number, to: number): Int32Array {
    const size = Math.min(starts[row + 1] - starts[row], MOST_FEATURES);
    const keys = upTo(size)
      .map((place) => holdersAt(starts[row] + place) * MOST_FEATURES + place)
      .sort();
    met.length = 0;
    for (let i = 0, read = 0; i < size && read < ROWS_READ; i++) {
      const at = starts[row] + (keys[i] % MOST_FEATURES);
      const feature = features[at];
      const weight =
        feature >= firstPair ? PAIR_WEIGHT : 2 + Math.floor(weights[at] * idf[feature] * (COUNT_SCALE / FULL_WEIGHT));
      for (let entry = lists.starts[feature]; entry < lists.starts[feature + 1]; entry++) {
        const other = lists.rows[entry];
        if (other < from || other >= to) continue;
        if (counts[other] === 0) met.push(other);
        counts[other] += weight;
      }
      read += holdersAt(at);
    }
    return met.view();
  }

  /** Opt-threshold. Of the later rows, those that tie are dropped, but not the few that share more. */
  function propose(rows: Int32Array): Int32Array {
    const t = rows.map((row) => counts[row]).sort()[rows.length - PROPOSED_PER_KEPT * kept] ?? 0;
    const reaching = rows.filter((row) => counts[row] >= t).sort();
    const proposed = reaching.filter((row, at) => at < SCORED_PER_KEPT * kept || counts[row] > t);
    for (const row of rows) counts[row] = 0;
    return proposed;
  }

  /** The sum is of whole numbers, so that a pair has one cosine from either end. */
  function cosineWith(other: number): number {
    let product = 0;
    for (let at = starts[other]; at < starts[other + 1]; at++)
      product = (product + Math.imul(ownWeights[features[at]], weights[at])) | 0;
    return Math.fround((product >>> 0) / FULL_WEIGHT ** 2);
  }

  return (row, from, to, _isWhole, rows, cosines, first) => {
    for (let at = starts[row]; at < starts[row + 1]; at++) ownWeights[features[at]] = weights[at];
    for (const other of propose(countRarest(row, from, to))) {
      const cosine = other === row ? 0 : cosineWith(other);
      let place = first + kept - 1;
      if (cosine <= cosines[place]) continue;
      for (; place > first && cosines[place - 1] < cosine; place--) {
        cosines[place] = cosines[place - 1];
        rows[place] = rows[place - 1];
      }
      cosines[place] = cosine;
      rows[place] = other;
    }
    for (let at = starts[row]; at < starts[row + 1]; at++) ownWeights[features[at]] = 0;
  };
}

export const neighboursJob: Job<NeighbourTask, Neighbours> = {
  name: 'neighbours',
  run(task) {
    const { blocks, among, kept } = task;
    const rows = new Int32Array((task.to - task.from) * kept).fill(NO_NEIGHBOUR);
    const cosines = new Float32Array(rows.length);
    const search = (task.sent && searchInKernels(task.sent, task.features, task.lists, kept)) ?? searchPlainly(task);
    for (let row = task.from; row < task.to; row++) {
      const from = lowerBound(blocks, blocks[row], among[0], among[1]);
      const to = lowerBound(blocks, blocks[row] + 1, among[0], among[1]);
      if (from < to) search(row, from, to, to - from === among[1] - among[0], rows, cosines, (row - task.from) * kept);
    }
    return { rows, cosines };
  },
};
