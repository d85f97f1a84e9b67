/**
 * The plan for set metrics, on rows whose grams are listed. A tile has a bitmap for each gram of its rows. The counter
 * adds up those of a probe's rarest grams, and a candidate's other grams are a bit each in the tile, so no text is read.
 */
import { Tile, VECTOR_ROWS } from '../../../bitmaps/threshold/tile.js';
import { TRAY_SLOTS } from '../../../kernels/layout.js';
import { IntList, lowerBound } from '../../../support/int-list.js';
import type { SetMetric } from '../../../text/metrics/names.js';
import { leastSizeRatio, reaches, setScore, sharedNeeded } from '../../../text/metrics/scores.js';
import { ExactSum, squaresNeeded, tfidfScore } from '../../../text/metrics/tfidf.js';
import type { GramLists } from './gram-lists.js';
import { sweepTiles, type TilePlan } from './tiles.js';
import type { Hits } from './window.js';

/** The grams of all a tile's rows. More make fewer tiles to visit, and fewer of their bitmaps stay in the cache. */
const TILE_GRAMS = 2 ** 16;
const FEWEST_ROWS = 512;
const MOST_ROWS = 4096;
/** T is at least this, plus this share of the grams that are counted, so that few rows reach it by chance. */
const CHANCE_GRAMS = 2.5;
const CHANCE_SHARE = 0.15;
const ABSENT = -1;

export class CountPlan implements TilePlan {
  private readonly metric: SetMetric | 'tfidf';
  private readonly tile = new Tile();
  /** Per gram, its bitmap in the tile, or ABSENT; and per bitmap, its gram. */
  private readonly bitmaps: Int32Array;
  private readonly grams = new IntList();
  /** Per row of the tile. Within a block they ascend. */
  private readonly sizes = new Float64Array(MOST_ROWS);
  private rows: Int32Array = new Int32Array(0);
  /** Each probe's grams, the rarest first, from `probeStarts[probe]` on. */
  private readonly probeGrams = new IntList();
  private readonly probeStarts: Int32Array;
  /** The current probe's bitmaps, and under `tfidf` the sum of their squares. */
  private readonly inputs = new IntList();
  private weight = 0;
  private readonly sum = new ExactSum();

  constructor(
    private readonly hits: Hits,
    private readonly lists: GramLists,
    private readonly ownLists: GramLists,
  ) {
    this.metric = hits.window.criteria.metric as SetMetric | 'tfidf';
    const { squares } = lists;
    this.bitmaps = new Int32Array(squares.length).fill(ABSENT);
    this.probeStarts = new Int32Array(hits.live + 1);
    hits.window.rows.forEach((row, probe) => {
      const known = ownLists.grams
        .subarray(ownLists.starts[row], ownLists.starts[row + 1])
        .filter((gram) => gram < squares.length);
      for (const gram of known.sort((a, b) => squares[b] - squares[a])) this.probeGrams.push(gram);
      this.probeStarts[probe + 1] = this.probeGrams.length;
    });
  }

  run(): void {
    sweepTiles(this.hits, this.hits.wanted(this.hits.table.order), this);
  }

  fill(all: Int32Array): number {
    const { bitmaps, tile } = this;
    const { starts, grams, sizes } = this.lists;
    while (this.grams.length > 0) bitmaps[this.grams.items[--this.grams.length]] = ABSENT;
    let count = 0;
    for (let total = 0; count < Math.min(all.length, MOST_ROWS); count++) {
      const [from, to] = [starts[all[count]], starts[all[count] + 1]];
      const full = total > TILE_GRAMS && count % FEWEST_ROWS === 0;
      if (count > 0 && (full || this.grams.length + to - from > Tile.room(count + 1))) break;
      for (let at = from; at < to; at++) {
        if (bitmaps[grams[at]] !== ABSENT) continue;
        bitmaps[grams[at]] = this.grams.length;
        this.grams.push(grams[at]);
      }
      total += to - from;
    }
    tile.reset(this.grams.length, count);
    this.rows = all;
    for (let place = 0; place < count; place++) {
      this.sizes[place] = sizes[all[place]];
      for (let at = starts[all[place]], stop = starts[all[place] + 1]; at < stop; at++)
        tile.set(bitmaps[grams[at]], place);
    }
    return count;
  }

  ask(probe: number, from: number, to: number): void {
    const { hits, sizes, bitmaps, metric } = this;
    const size = this.ownLists.sizes[hits.window.rows[probe]];
    const minScore = Math.max(hits.window.criteria.minScore, hits.floors[probe]);
    const least = metric === 'tfidf' ? this.needed(minScore, size, 0) : size * leastSizeRatio(metric, minScore);
    const first = sizes[from] >= least ? from : lowerBound(sizes, least, from, to);
    if (first === to) return;
    const needed = this.needed(minScore, size, sizes[first]);
    if (needed > size) return;

    const grams = this.probeGrams.items;
    const inputs = this.inputs.resize(this.probeStarts[probe + 1] - this.probeStarts[probe]);
    let count = 0;
    for (let at = this.probeStarts[probe], stop = this.probeStarts[probe + 1]; at < stop; at++) {
      inputs[count] = bitmaps[grams[at]];
      count += ~inputs[count] >>> 31;
    }
    // The adder takes eight inputs at a time.
    let counted = 0;
    let t = 0;
    do {
      counted = Math.min(count, counted + TRAY_SLOTS);
      t = metric === 'tfidf' ? this.fewestToWeigh(needed, counted, count) : needed - (count - counted);
    } while (counted < count && t < CHANCE_GRAMS + CHANCE_SHARE * counted);
    const found = this.tile.atLeast(inputs, counted, t, first, to);
    // Looking a gram up for one candidate costs about as much as counting it for a vector of rows.
    if (metric !== 'tfidf' && counted < count && (found.length - 2) * VECTOR_ROWS > to - first) {
      counted = count;
      this.tile.atLeast(inputs, count, needed, first, to);
    }
    const { items, length } = found;
    this.weight = 0;
    for (let i = 0; metric === 'tfidf' && length > 0 && i < count; i++)
      this.weight += this.lists.squares[this.grams.items[inputs[i]]];
    for (let i = 0, afterId = hits.afterId(probe); i < length; i++) {
      if (afterId < 0 || hits.table.lastIds[this.rows[items[i]]] > afterId)
        this.score(probe, items[i], size, counted, count);
    }
  }

  private needed(minScore: number, size: number, rowSize: number): number {
    const { metric } = this;
    return metric === 'tfidf' ? squaresNeeded(minScore, size, rowSize) : sharedNeeded(metric, minScore, size, rowSize);
  }

  /** How many of the first `counted` inputs a row must have to share `needed`, if they are the heaviest and it has all the others. */
  private fewestToWeigh(needed: number, counted: number, count: number): number {
    const { squares } = this.lists;
    const [inputs, grams] = [this.inputs.items, this.grams.items];
    let missing = needed;
    for (let i = counted; i < count; i++) missing -= squares[grams[inputs[i]]];
    let fewest = 0;
    while (missing > 0 && fewest < counted) missing -= squares[grams[inputs[fewest++]]];
    return missing > 0 ? counted + 1 : fewest;
  }

  /** False once the grams that a row lacks weigh too much. The heaviest come first, so that is soon. */
  private mayWeigh(probe: number, place: number, size: number, count: number): boolean {
    const { tile, hits } = this;
    const { squares } = this.lists;
    const inputs = this.inputs.items;
    const grams = this.grams.items;
    const minScore = Math.max(hits.window.criteria.minScore, hits.floors[probe]);
    const spare = this.weight - squaresNeeded(minScore, size, this.sizes[place]);
    let lacking = 0;
    for (let i = 0; i < count && lacking <= spare; i++)
      lacking += (1 - tile.holds(inputs[i], place)) * squares[grams[inputs[i]]];
    return lacking <= spare;
  }

  private score(probe: number, place: number, size: number, counted: number, count: number): void {
    const { tile, metric, sum } = this;
    const inputs = this.inputs.items;
    let shared = tile.countOf(place);
    let score = Number(size + this.sizes[place] === 0);
    if (metric === 'tfidf') {
      if (!this.mayWeigh(probe, place, size, count)) return;
      sum.clear();
      for (let i = 0; i < count; i++)
        sum.add(tile.holds(inputs[i], place) * this.lists.squares[this.grams.items[inputs[i]]]);
      if (sum.value > 0) score = tfidfScore(sum.value, size, this.sizes[place]);
    } else {
      for (let i = counted; i < count; i++) shared += tile.holds(inputs[i], place);
      score = setScore(metric, shared, size, this.sizes[place]);
    }
    if (reaches(score, this.hits.window.criteria.minScore)) this.hits.add(probe, this.rows[place], shared, score);
  }
}
