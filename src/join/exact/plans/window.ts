/** The unit of work of a bulk join: a window of probes, which follow each other by id, against a whole table. */
import { type Criteria, UNSET } from '../../../filter/query.js';
import { sharedInts } from '../../../indexer/parts.js';
import { orderOfKeys, upTo } from '../../../support/counting-sort.js';
import { isEditMetric } from '../../../text/metrics/names.js';
import { editScore } from '../../../text/metrics/scores.js';
import type { Found } from '../../../verify/pool/probe.js';
import type { GramLists } from './gram-lists.js';
import { lengthOf, type PackedRows } from './packed-rows.js';
import type { Rarest, RarityRules } from './rarest.js';

export interface PreparedRows extends PackedRows {
  blockCount: number;
  /** The rows by block, and within one by length or by the size of their grams. */
  order: Int32Array;
  /** Under a set metric, on rows short enough to list their grams. */
  grams?: GramLists;
  /** Under a set metric on other rows. The threads list the rarest grams before the first window. */
  rarity?: RarityRules;
  rarest?: Rarest;
}

export interface Window {
  criteria: Criteria;
  q: number;
  /** Whether to find only the rows that tie for a probe's best. */
  bestOnly: boolean;
  /** Whether the probes are a run of the table's rows, whose answer will be held. That needs no scores, and is shared. */
  held?: boolean;
  table: PreparedRows;
  /** Absent in a self-join, where the probes are the table's own rows, and find only rows with a later id. */
  others?: PackedRows & { grams?: GramLists };
  /** Per probe. */
  ids: Int32Array;
  rows: Int32Array;
}

const FIRST_HITS = 2 ** 8;
/** Memory costs time only once it is written, so the lists of hits grow by this factor, up to their limit. */
const GROWTH = 16;

/**
 * With more hits than this, a window gives up its later probes, so that a loose bound cannot fill the memory. Each window
 * indexes the whole table, so a large table allows it more.
 */
export function mostHits({ count }: PreparedRows): number {
  return Math.max(2 ** 20, count);
}

function lengthsOf(packed: PackedRows, rows: Int32Array): Int32Array {
  const lengths = new Int32Array(rows.length);
  for (let i = 0; i < rows.length; i++) lengths[i] = lengthOf(packed, rows[i]);
  return lengths;
}

/** What sorting `count` rows from `first` on by their lengths gives, as they are in that order already. */
function inOrder({ lengths, firstRows }: PackedRows, first: number, count: number): ReturnType<typeof orderOfKeys> {
  const starts = new Int32Array(lengths[lengths.length - 1] + 3);
  for (let length = 0, group = 0; length < starts.length; length++) {
    starts[length] = Math.max(0, Math.min(count, firstRows[group] - first));
    if (lengths[group] === length) group++;
  }
  return { sorted: upTo(count), starts };
}

function grown<List extends Int32Array | Float64Array>(list: List, length: number): List {
  const larger = new (list.constructor as new (length: number) => List)(length);
  larger.set(list);
  return larger;
}

type HitLists = [probes: Int32Array, rows: Int32Array, measures: Int32Array, scores: Float64Array];

/** The lists of this thread's last window, until they are collected. Growing new ones takes longer than filling them. */
let spare: WeakRef<HitLists> | undefined;

/** A window being answered, with its hits so far. They may come in any order, and more than once. */
export class Hits {
  readonly table: PreparedRows;
  /** Where the probes' rows are. */
  readonly own: PackedRows & { grams?: GramLists };
  /** Probes from this one on have been given up. */
  live: number;
  /** Per probe, the lowest score that is still wanted. It rises only under `bestOnly`. */
  readonly floors: Float64Array;
  private readonly byEdits: boolean;
  /** Per hit. A number of edits tells the score, so that is not stored. */
  private probes: Int32Array;
  private rows: Int32Array;
  private measures: Int32Array;
  private scores: Float64Array;
  private count = 0;

  constructor(readonly window: Window) {
    const fresh = (): HitLists => [
      new Int32Array(FIRST_HITS),
      new Int32Array(FIRST_HITS),
      new Int32Array(FIRST_HITS),
      new Float64Array(FIRST_HITS),
    ];
    const lists = spare?.deref();
    spare = undefined;
    [this.probes, this.rows, this.measures, this.scores] =
      lists && lists[0].length <= mostHits(window.table) ? lists : fresh();
    this.table = window.table;
    this.own = window.others ?? window.table;
    this.live = window.ids.length;
    this.byEdits = isEditMetric(window.criteria.metric);
    this.floors = new Float64Array(this.live);
    if (window.bestOnly && window.criteria.maxEdits !== UNSET) this.floors.fill(Number.NEGATIVE_INFINITY);
  }

  /** A probe is to find only rows with an id above this. */
  afterId(probe: number): number {
    return this.window.others === undefined ? this.window.ids[probe] : -1;
  }

  probesByLength(): ReturnType<typeof orderOfKeys> {
    const { own, window } = this;
    if (window.held) return inOrder(own, window.rows[0], this.live);
    return orderOfKeys(lengthsOf(own, window.rows.subarray(0, this.live)), own.lengths[own.lengths.length - 1] + 1);
  }

  /** Those of the rows that any probe may find. */
  wanted(rows: Int32Array): Int32Array {
    const { lastIds } = this.table;
    const afterId = this.afterId(0);
    const kept = new Int32Array(rows.length);
    let count = 0;
    for (let i = 0; i < rows.length; i++) {
      kept[count] = rows[i];
      count += (afterId - lastIds[rows[i]]) >>> 31;
    }
    return kept.subarray(0, count);
  }

  add(probe: number, row: number, measure: number, score: number): void {
    if (probe >= this.live) return;
    if (this.window.bestOnly) {
      if (this.meritOf(measure, score) < this.floors[probe]) return;
      this.floors[probe] = this.meritOf(measure, score);
    }
    if (this.count === this.scores.length) this.makeRoom();
    if (probe >= this.live) return;
    const hit = this.count++;
    this.probes[hit] = probe;
    this.rows[hit] = row;
    this.measures[hit] = measure;
    if (!this.byEdits) this.scores[hit] = score;
  }

  /** The answers to the probes that are still live. */
  found(): Found {
    const order = orderOfKeys(this.probes.subarray(0, this.count), this.live);
    const { held } = this.window;
    const ints = (length: number): Int32Array => (held ? sharedInts(length) : new Int32Array(length));
    const ends = ints(this.live);
    const kept = order.sorted.subarray(0, this.dropUnwanted(order.sorted, ends));
    spare = new WeakRef([this.probes, this.rows, this.measures, this.scores]);
    const scores = new Float64Array(held ? 0 : kept.length);
    return this.gather(kept, { ends, rows: ints(kept.length), measures: ints(kept.length), scores });
  }

  private scoreOf(hit: number): number {
    if (!this.byEdits) return this.scores[hit];
    const own = lengthOf(this.own, this.window.rows[this.probes[hit]]);
    return editScore(this.measures[hit], Math.max(own, lengthOf(this.table, this.rows[hit])));
  }

  /** Drops repeats, and hits that a better one has beaten, from a list sorted by probe. Returns how many are left. */
  private dropUnwanted(sorted: Int32Array, ends: Int32Array): number {
    const { probes, rows } = this;
    const { bestOnly } = this.window;
    const lastProbes = new Int32Array(this.table.count);
    let count = 0;
    for (let probe = 0, at = 0; probe < ends.length; ends[probe++] = count) {
      for (; at < sorted.length && probes[sorted[at]] === probe; at++) {
        const hit = sorted[at];
        if (bestOnly && this.meritOf(this.measures[hit], this.scoreOf(hit)) < this.floors[probe]) continue;
        sorted[count] = hit;
        count += (lastProbes[rows[hit]] - probe - 1) >>> 31;
        lastProbes[rows[hit]] = probe + 1;
      }
    }
    return count;
  }

  private gather(hits: Int32Array, found: Found): Found {
    for (let i = 0; i < hits.length; i++) {
      found.rows[i] = this.rows[hits[i]];
      found.measures[i] = this.measures[hits[i]];
      if (i < found.scores.length) found.scores[i] = this.scoreOf(hits[i]);
    }
    return found;
  }

  private meritOf(measure: number, score: number): number {
    return this.window.criteria.maxEdits === UNSET ? score : -measure;
  }

  private makeRoom(): void {
    while (this.count >= mostHits(this.table) && this.live > 1) this.giveUpHalf();
    if (this.count < this.scores.length) return;
    const length = Math.max(2 * this.count, Math.min(GROWTH * this.count, mostHits(this.table)));
    [this.probes, this.rows, this.measures] = [this.probes, this.rows, this.measures].map((list) =>
      grown(list, length),
    );
    this.scores = this.byEdits ? new Float64Array(length) : grown(this.scores, length);
  }

  private giveUpHalf(): void {
    const { probes, rows, measures, scores, count } = this;
    this.live >>= 1;
    this.count = 0;
    for (let hit = 0; hit < count; hit++) {
      if (probes[hit] >= this.live) continue;
      probes[this.count] = probes[hit];
      rows[this.count] = rows[hit];
      measures[this.count] = measures[hit];
      if (!this.byEdits) scores[this.count] = scores[hit];
      this.count++;
    }
  }
}
