/**
 * A row's nearest rows by cosine. A weighted Opt-threshold query on the lists of its rarest features proposes some, and
 * those are scored in full. Each row reads about the same number of entries, so the work is linear in the rows.
 */
import { IntList, lowerBound, sortInts } from '../../support/int-list.js';
import { keepAlive } from '../../support/prefetch.js';
import type { Job } from '../../verify/pool/job.js';
import { type FeatureLists, MAX_HOLDERS } from './feature-lists.js';
import { type Features, FULL_WEIGHT } from './features.js';

/** Entries read for each row. More find a few more matches among rows that have only common features. */
const ROWS_READ = 1500;
/** Rows proposed for each one kept, since the rarest features are only part of the score. */
const PROPOSED_PER_KEPT = 2;
/** When thousands of rows tie, only so many of them for each one kept are scored. */
const SCORED_PER_KEPT = 10;
/** Turns weight × IDF into a whole number that is rarely below 10 or above 200. */
const COUNT_SCALE = 30 / FULL_WEIGHT;
/** On that scale, a pair of words counts about as much as one rare word. */
const PAIR_WEIGHT = 30;
/** A sort key has a feature's number of rows above its place in the vector. */
const PLACE_BITS = 18;

export const NO_NEIGHBOUR = -1;

export interface NeighbourTask {
  features: Features;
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

/** Adds to the counts of the rows [from, to) of a list, and lists those that had none after the first `count` of `met`. */
function addWeight(
  rows: Int32Array,
  from: number,
  to: number,
  weight: number,
  counts: Int32Array,
  met: Int32Array,
  count: number,
): number {
  let end = count;
  for (let at = from; at < to; at++) {
    const row = rows[at];
    const before = counts[row];
    counts[row] = before + weight;
    met[end] = row;
    end += (before - 1) >>> 31;
  }
  return end;
}

class NeighbourFinder {
  private readonly proposed = new IntList();
  /** Per row, the weight of the features read that it has. All zero between rows. */
  private counts = new Int32Array(0);
  /** The rows with a count, their counts, and how many have each. */
  private readonly met = new Int32Array(ROWS_READ + MAX_HOLDERS + 1);
  private readonly sums = new Int32Array(this.met.length);
  private readonly tally = new IntList();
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
    if (this.counts.length < task.features.count) this.counts = new Int32Array(task.features.count);
    for (let row = from; row < to; row++) {
      this.propose(task, row);
      this.keepNearest(task, row, found);
    }
    return found;
  }

  private propose(task: NeighbourTask, row: number): void {
    const { blocks, among, kept } = task;
    const from = lowerBound(blocks, blocks[row], among[0], among[1]);
    const to = lowerBound(blocks, blocks[row] + 1, among[0], among[1]);
    this.proposed.length = 0;
    if (from === to) return;
    this.sortByRarity(task, row);
    const met = this.countRarest(task, row, from, to);
    this.keepMost(met, PROPOSED_PER_KEPT * kept, SCORED_PER_KEPT * kept);
  }

  private sortByRarity({ features: { starts, features }, lists }: NeighbourTask, row: number): void {
    const { keys } = this;
    const size = Math.min(starts[row + 1] - starts[row], 2 ** PLACE_BITS);
    const items = keys.resize(size);
    keys.length = 0;
    for (let place = 0; place < size; place++) {
      const feature = features[starts[row] + place];
      const holders = lists.starts[feature + 1] - lists.starts[feature];
      items[keys.length] = (holders << PLACE_BITS) | place;
      keys.length += -holders >>> 31;
    }
    keys.view().sort();
  }

  /** ScanCount, on the rows [from, to). Lists the rows that it meets, and returns how many. */
  private countRarest(
    { features: own, lists: { starts, rows }, among }: NeighbourTask,
    row: number,
    from: number,
    to: number,
  ): number {
    const { keys, counts, met } = this;
    const isWhole = from === among[0] && to === among[1];
    let count = 0;
    for (let i = 0, read = 0; i < keys.length && read < ROWS_READ; i++) {
      const at = own.starts[row] + (keys.items[i] & (2 ** PLACE_BITS - 1));
      const feature = own.features[at];
      const weight =
        feature >= own.firstPair ? PAIR_WEIGHT : 2 + Math.floor(own.weights[at] * own.idf[feature] * COUNT_SCALE);
      const first = isWhole ? starts[feature] : lowerBound(rows, from, starts[feature], starts[feature + 1]);
      const end = isWhole ? starts[feature + 1] : lowerBound(rows, to, first, starts[feature + 1]);
      count = addWeight(rows, first, end, weight, counts, met, count);
      read += starts[feature + 1] - starts[feature];
    }
    return count;
  }

  /** Opt-threshold: proposes the rows whose count is among the `wanted` highest, ascending, and clears the counts. */
  private keepMost(count: number, wanted: number, most: number): void {
    const { counts, met, sums, proposed } = this;
    for (let at = 0; at < count; at++) {
      sums[at] = counts[met[at]];
      counts[met[at]] = 0;
    }
    const t = this.highest(count, wanted);
    for (let at = 0; at < count; at++) if (sums[at] >= t) proposed.push(2 * met[at] + Number(sums[at] > t));
    const { items, length } = proposed;
    sortInts(items, length);
    proposed.length = 0;
    // Of the later rows, those that tie are dropped, but not the few that share more.
    for (let at = 0; at < length; at++) if (at < most || items[at] & 1) items[proposed.length++] = items[at] >> 1;
  }

  /** The highest count that `wanted` of the rows reach; 0 if there are fewer. */
  private highest(count: number, wanted: number): number {
    const { sums } = this;
    let most = 0;
    for (let at = 0; at < count; at++) most = Math.max(most, sums[at]);
    const tally = this.tally.resize(most + 1).fill(0, 0, most + 1);
    for (let at = 0; at < count; at++) tally[sums[at]]++;
    for (let left = wanted - tally[most]; most > 0 && left > 0; ) left -= tally[--most];
    return most;
  }

  private keepNearest(task: NeighbourTask, row: number, { rows, cosines }: Neighbours): void {
    const { starts, features, weights } = task.features;
    const { weightsByFeature } = this;
    const others = this.proposed.items;
    const count = this.proposed.length;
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
