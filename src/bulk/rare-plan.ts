/**
 * The plan for set metrics on long rows, whose grams would take longer to number than to join. A match lacks at most d
 * of a probe's grams, so it has T of the d + T rarest. A tile finds a gram's bitmap by its hash, and collisions only let
 * more rows through. Survivors are verified on their text.
 */
import { IntList } from '../int-list.js';
import { GramSet } from '../metrics/gram-set.js';
import type { SetMetric } from '../metrics/names.js';
import { leastSizeRatio, SCORE_TOLERANCE, setScore } from '../metrics/scores.js';
import { hashGrams } from '../text/gram-hash.js';
import { pad } from '../text/grams.js';
import { RareGrams } from '../text/rare-grams.js';
import { Tile } from '../threshold/tile.js';
import { lengthOf, readRow } from './packed-rows.js';
import { bandsOf, sweepTiles, type TilePlan } from './tiles.js';
import type { Hits } from './window.js';

const LENGTH_SPREAD = 2;
const TILE_ROWS = 512;
/** Bitmaps for each bit that a row sets. More collide less, and leave the cache sooner. */
const SPARSENESS = 24;
/** About the most of their rare grams that unrelated texts share, beyond a word or two. T is set above that. */
const CHANCE_SHARE = 0.12;

export class RarePlan implements TilePlan {
  private readonly hits: Hits;
  private readonly metric: SetMetric;
  private readonly ratio: number;
  private readonly tile = new Tile();
  private readonly points = new IntList();
  private readonly padded = new IntList();
  private readonly hashes = new IntList();
  private rows: Int32Array = new Int32Array(0);
  private longest = 0;
  private mask = 0;
  /** Per probe: the hashes of its rarest grams, from `starts[probe]` on, and its number of distinct grams. */
  private readonly rarest = new IntList();
  private readonly starts: Int32Array;
  private readonly sizes: Int32Array;
  private readonly probeSet = new GramSet();
  private readonly rowSet = new GramSet();
  private readonly rowSizes = new Map<number, number>();

  constructor(hits: Hits, rarity: Uint8Array) {
    const { criteria, q, rows } = hits.window;
    this.hits = hits;
    this.metric = criteria.metric as SetMetric;
    this.ratio = leastSizeRatio(this.metric, criteria.minScore);
    this.starts = new Int32Array(rows.length + 1);
    const rare = new RareGrams(q, rarity);
    this.sizes = rows.map((row, probe) => {
      const size = rare.read(readRow(hits.own, row, this.points));
      rare.appendRarest(Math.ceil((this.mayLack(size) + 2 * q) / (1 - CHANCE_SHARE)), this.rarest);
      this.starts[probe + 1] = this.rarest.length;
      return size;
    });
  }

  run(): void {
    const { hits } = this;
    for (const band of bandsOf(hits, hits.wanted(hits.table.order), LENGTH_SPREAD)) sweepTiles(hits, band, this);
  }

  private mayLack(size: number): number {
    return size - Math.ceil(this.ratio * size);
  }

  fill(all: Int32Array): number {
    const { tile, padded } = this;
    const { table, window } = this.hits;
    const bitmaps = Math.min(
      2 ** Math.ceil(Math.log2(SPARSENESS * (window.q + lengthOf(table, all[0])))),
      Tile.room(1),
    );
    let count = Math.min(all.length, TILE_ROWS);
    while (Tile.room(count) < bitmaps) count >>= 1;
    const mask = bitmaps - 1;
    [this.rows, this.mask, this.longest] = [all, mask, 0];
    tile.reset(bitmaps, count);
    for (let place = 0; place < count; place++) {
      const grams = pad(readRow(table, all[place], this.points), window.q, padded);
      const hashes = this.hashes.resize(grams);
      hashGrams(padded.items, 0, 1, grams, window.q, hashes, 0);
      for (let at = 0; at < grams; at++) tile.set(hashes[at] & mask, place);
      this.longest = Math.max(this.longest, grams);
    }
    return count;
  }

  ask(probe: number, from: number, to: number): void {
    const { hits, mask } = this;
    const size = this.sizes[probe];
    if (size - this.mayLack(size) > this.longest) return;
    const count = this.starts[probe + 1] - this.starts[probe];
    const inputs = this.hashes.resize(count);
    for (let i = 0, first = this.starts[probe]; i < count; i++) inputs[i] = this.rarest.items[first + i] & mask;
    const { items, length } = this.tile.atLeast(inputs, count, count - this.mayLack(size), from, to);
    for (let i = 0, ready = false; i < length; i++) {
      const row = this.rows[items[i]];
      if (hits.table.lastIds[row] <= hits.afterId(probe)) continue;
      const rowSize = this.sizeOf(row);
      if (Math.min(size, rowSize) < this.ratio * Math.max(size, rowSize)) continue;
      if (!ready) this.probeSet.set(readRow(hits.own, hits.window.rows[probe], this.points), hits.window.q);
      ready = true;
      const shared = this.probeSet.shared(readRow(hits.table, row, this.points), size - this.mayLack(size));
      const score = setScore(this.metric, shared, size, rowSize);
      if (score >= hits.window.criteria.minScore - SCORE_TOLERANCE) hits.add(probe, row, shared, score);
    }
  }

  private sizeOf(row: number): number {
    const { rowSizes, hits } = this;
    if (!rowSizes.has(row))
      rowSizes.set(row, this.rowSet.set(readRow(hits.table, row, this.points), hits.window.q).table.size);
    return rowSizes.get(row) as number;
  }
}
