/**
 * A row's nearest rows by cosine. A weighted Opt-threshold query on the bitmaps of its rarest features proposes some, and
 * those are scored in full. Each row reads about the same number of set bits, so the work is linear in the rows.
 */
import { runOptThreshold, runThreshold } from '../../bitmaps/threshold/engine.js';
import { Inputs } from '../../bitmaps/threshold/inputs.js';
import { Candidates } from '../../filter/candidates.js';
import { IntList, lowerBound } from '../../support/int-list.js';
import { keepAlive } from '../../support/prefetch.js';
import type { Job } from '../../verify/pool/job.js';
import type { FeatureBitmaps } from './feature-bitmaps.js';
import { type Features, FULL_WEIGHT } from './features.js';

/** Set bits read for each row. More find a few more matches among rows that have only common features. */
const BITS_PER_ROW = 1500;
/** Rows proposed for each one kept, since the rarest features are only part of the score. */
const PROPOSED_PER_KEPT = 2;
/** When thousands of rows tie, only so many of them for each one kept are scored. */
const SCORED_PER_KEPT = 10;
/** Turns weight × IDF into a whole number that is rarely below 10 or above 200. */
const ENGINE_SCALE = 30 / FULL_WEIGHT;
/** On that scale, a pair of words counts about as much as one rare word. */
const PAIR_WEIGHT = 30;
/** A sort key has a feature's number of rows above its place in the vector. */
const PLACE_BITS = 18;

export const NO_NEIGHBOUR = -1;

export interface NeighbourTask {
  features: Features;
  /** Of the rows [among[0], among[1]), where the neighbours are sought. */
  bitmaps: FeatureBitmaps;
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

class NeighbourFinder {
  private readonly inputs = new Inputs();
  private readonly proposed = new Candidates();
  private readonly keys = new IntList();
  /** The current row's weight for each feature. All zero between rows. */
  private weightsByFeature = new Uint16Array(0);

  find(task: NeighbourTask): Neighbours {
    const { from, to, kept } = task;
    const found = {
      rows: new Int32Array((to - from) * kept).fill(NO_NEIGHBOUR),
      cosines: new Float32Array((to - from) * kept),
    };
    if (this.weightsByFeature.length < task.features.featureCount) {
      this.weightsByFeature = new Uint16Array(task.features.featureCount);
    }
    for (let row = from; row < to; row++) {
      this.propose(task, row);
      this.keepNearest(task, row, found);
    }
    return found;
  }

  private propose(task: NeighbourTask, row: number): void {
    const { proposed, inputs } = this;
    const { blocks, among } = task;
    proposed.rows.length = 0;
    proposed.from = lowerBound(blocks, blocks[row], among[0], among[1]);
    proposed.to = lowerBound(blocks, blocks[row] + 1, among[0], among[1]);
    if (proposed.from === proposed.to) return;
    this.sortByRarity(task, row);
    this.openRarest(task, row);
    const t = runOptThreshold(inputs, PROPOSED_PER_KEPT * task.kept, 'hybrid', proposed);
    const most = SCORED_PER_KEPT * task.kept;
    if (t > 0 && proposed.rows.length <= most) return;
    if (t > 0) {
      // Of the later rows, those that tie are dropped, but not the few that share more.
      proposed.from = proposed.rows.items[most];
      proposed.rows.length = most;
    }
    this.openRarest(task, row);
    runThreshold(inputs, t + 1, 'hybrid', proposed);
  }

  private sortByRarity({ features: { starts, features }, bitmaps }: NeighbourTask, row: number): void {
    const { keys } = this;
    keys.length = 0;
    for (let place = 0, size = Math.min(starts[row + 1] - starts[row], 2 ** PLACE_BITS); place < size; place++) {
      const holders = bitmaps.directory[2 * features[starts[row] + place] + 1];
      if (holders > 0) keys.push((holders << PLACE_BITS) | place);
    }
    keys.view().sort();
  }

  private openRarest(
    { features: { starts, features, weights, idf, firstPair }, bitmaps }: NeighbourTask,
    row: number,
  ): void {
    const { inputs, keys, proposed } = this;
    const { directory, words } = bitmaps;
    inputs.reset(proposed.from >>> 5, (proposed.to + 31) >>> 5);
    for (let i = 0, bits = 0; i < keys.length && bits < BITS_PER_ROW; i++) {
      const at = starts[row] + (keys.items[i] & (2 ** PLACE_BITS - 1));
      const feature = features[at];
      const cursor = inputs.add(
        feature >= firstPair ? PAIR_WEIGHT : 2 + Math.floor(weights[at] * idf[feature] * ENGINE_SCALE),
      );
      cursor.open(words, directory[2 * feature], directory[2 * feature + 2], 0);
      cursor.size = directory[2 * feature + 2] - directory[2 * feature];
      cursor.cardinality = directory[2 * feature + 1];
      bits += cursor.cardinality;
    }
  }

  private keepNearest(task: NeighbourTask, row: number, { rows, cosines }: Neighbours): void {
    const { starts, features, weights } = task.features;
    const { weightsByFeature } = this;
    const others = this.proposed.rows.items;
    const count = this.proposed.rows.length;
    const first = (row - task.from) * task.kept;
    const last = first + task.kept - 1;
    let read = 0;
    for (let i = 0; i < count; i++) read ^= features[starts[others[i]]] ^ weights[starts[others[i]]];
    keepAlive(read);
    for (let at = starts[row]; at < starts[row + 1]; at++) weightsByFeature[features[at]] = weights[at];
    for (let i = 0; i < count; i++) {
      const other = others[i];
      if (other === row) continue;
      // Whole numbers, so that a pair has one cosine from either end.
      let product = 0;
      for (let at = starts[other], stop = starts[other + 1]; at < stop; at++) {
        product = (product + Math.imul(weightsByFeature[features[at]], weights[at])) | 0;
      }
      const cosine = Math.fround((product >>> 0) / FULL_WEIGHT ** 2);
      if (cosine <= cosines[last]) continue;
      let place = last;
      for (; place > first && cosines[place - 1] < cosine; place--) {
        cosines[place] = cosines[place - 1];
        rows[place] = rows[place - 1];
      }
      cosines[place] = cosine;
      rows[place] = other;
    }
    for (let at = starts[row]; at < starts[row + 1]; at++) weightsByFeature[features[at]] = 0;
  }
}

const finder = new NeighbourFinder();

export const neighboursJob: Job<NeighbourTask, Neighbours> = { name: 'neighbours', run: (task) => finder.find(task) };
