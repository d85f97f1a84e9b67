/**
 * The plan for set metrics on long rows, whose grams would take longer to number than to join. A tile holds only its rows'
 * rarest grams, and finds a gram's bitmap by its hash. Collisions only let more rows through. Candidates are verified on
 * their text.
 */
import { Tile } from '../../../bitmaps/threshold/tile.js';
import { IntList } from '../../../support/int-list.js';
import { GramSet } from '../../../text/metrics/gram-set.js';
import type { SetMetric } from '../../../text/metrics/names.js';
import { reaches, setScore, sharedNeeded } from '../../../text/metrics/scores.js';
import { readRow } from './packed-rows.js';
import { type Rarest, type RarityRules, rarestJob, rarestShared, SPARSENESS } from './rarest.js';
import { bandsOf, sweepTiles, type TilePlan } from './tiles.js';
import type { Hits } from './window.js';

/** A tile's rows are of about one length, so that one T suits them all. */
const LENGTH_SPREAD = 1.25;
const TILE_ROWS = 1024;

export class RarePlan implements TilePlan {
  private readonly metric: SetMetric;
  private readonly ownRarest: Rarest;
  private readonly tile = new Tile();
  private readonly points = new IntList();
  private readonly inputs = new IntList();
  private readonly probeSet = new GramSet();
  private rows: Int32Array = new Int32Array(0);
  private mask = 0;
  /** Of the tile's rows: the fewest and the most distinct grams, the lowest T, and the most grams not listed. */
  private smallest = 0;
  private largest = 0;
  private shared = 0;
  private mostUnlisted = 0;

  constructor(
    private readonly hits: Hits,
    private readonly rules: RarityRules,
    private readonly rarest: Rarest,
  ) {
    const { criteria, others } = hits.window;
    this.metric = criteria.metric as SetMetric;
    this.ownRarest = others === undefined ? rarest : rarestJob.run({ rows: others, rules, from: 0, to: others.count });
  }

  run(): void {
    const { hits } = this;
    for (const band of bandsOf(hits, hits.wanted(hits.table.order), LENGTH_SPREAD)) sweepTiles(hits, band, this);
  }

  fill(all: Int32Array): number {
    const { tile } = this;
    const { sizes, starts, hashes } = this.rarest;
    const most = all.subarray(0, TILE_ROWS).reduce((bits, row) => Math.max(bits, starts[row + 1] - starts[row]), 1);
    const bitmaps = Math.min(2 ** Math.ceil(Math.log2(SPARSENESS * most)), Tile.room(1));
    let count = Math.min(all.length, TILE_ROWS);
    while (Tile.room(count) < bitmaps) count >>= 1;
    const mask = bitmaps - 1;
    [this.rows, this.mask, this.largest, this.mostUnlisted] = [all, mask, 0, 0];
    this.smallest = this.shared = sizes[all[0]];
    tile.reset(bitmaps, count);
    for (let place = 0; place < count; place++) {
      const row = all[place];
      for (let at = starts[row], stop = starts[row + 1]; at < stop; at++) tile.set(hashes[at] & mask, place);
      this.smallest = Math.min(this.smallest, sizes[row]);
      this.mostUnlisted = Math.max(this.mostUnlisted, this.unlistedOf(row));
      this.largest = Math.max(this.largest, sizes[row]);
      this.shared = Math.min(this.shared, rarestShared(this.rules, sizes[row]));
    }
    return count;
  }

  private unlistedOf(row: number): number {
    const { sizes, starts } = this.rarest;
    return sizes[row] - (starts[row + 1] - starts[row]);
  }

  ask(probe: number, from: number, to: number): void {
    const { hits, mask, metric } = this;
    const { ratio, q } = this.rules;
    const { minScore } = hits.window.criteria;
    const { sizes, starts, hashes } = this.ownRarest;
    const own = hits.window.rows[probe];
    const size = sizes[own];
    if (this.largest < ratio * size || size < ratio * this.smallest) return;
    const count = starts[own + 1] - starts[own];
    const inputs = this.inputs.resize(count);
    for (let i = 0, first = starts[own]; i < count; i++) inputs[i] = hashes[first + i] & mask;
    // The list that ends at the rarer gram has all that the two share up to there, and only its other grams can add more.
    const unlisted = size - count;
    const t = Math.max(
      Math.min(this.shared, rarestShared(this.rules, size)),
      sharedNeeded(metric, minScore, size, this.smallest) - Math.max(unlisted, this.mostUnlisted),
    );
    const { items, length } = this.tile.atLeast(inputs, count, t, from, to);
    for (let i = 0, ready = false; i < length; i++) {
      const row = this.rows[items[i]];
      const rowSize = this.rarest.sizes[row];
      const needed = sharedNeeded(metric, minScore, size, rowSize);
      const most = this.tile.countOf(items[i]) + Math.max(unlisted, this.unlistedOf(row));
      if (hits.table.lastIds[row] <= hits.afterId(probe) || Math.min(most, size, rowSize) < needed) continue;
      if (!ready) this.probeSet.set(readRow(hits.own, own, this.points), q);
      ready = true;
      const shared = this.probeSet.shared(readRow(hits.table, row, this.points), needed);
      const score = setScore(metric, shared, size, rowSize);
      if (reaches(score, minScore)) hits.add(probe, row, shared, score);
    }
  }
}
