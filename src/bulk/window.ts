/** The unit of work of a bulk join: a window of probes, which follow each other by id, against a whole table. */
import { type Criteria, UNSET } from '../filter/query.js';
import { IntList } from '../int-list.js';
import type { Found } from '../pool/probe.js';
import type { GramLists } from './gram-lists.js';
import { lengthOf, type PackedRows, sortByKey, upTo } from './packed-rows.js';

export interface Table extends PackedRows {
  blockCount: number;
  /** The rows by block, and within one by length or by the size of their grams. */
  order: Int32Array;
  /** Under a set metric, on rows short enough to list their grams. */
  grams?: GramLists;
  /** Under a set metric on other rows: by its hash, how often a gram came up in a sample. */
  rarity?: Uint8Array;
}

export interface Window {
  criteria: Criteria;
  q: number;
  /** Whether to find only the rows that tie for a probe's best. */
  bestOnly: boolean;
  table: Table;
  /** Absent in a self-join, where the probes are the table's own rows, and find only rows with a later id. */
  others?: PackedRows & { grams?: GramLists };
  /** Per probe. */
  ids: Int32Array;
  rows: Int32Array;
}

/** With more hits than this, a window gives up its later probes, so that a loose bound cannot fill the memory. */
const MAX_HITS = 2 ** 20;
/** Of each hit: its probe, its row and its measure. */
const FIELDS = 3;

/** A window being answered, with its hits so far. They may come in any order, and more than once. */
export class Hits {
  readonly window: Window;
  readonly table: Table;
  /** Where the probes' rows are. */
  readonly own: PackedRows & { grams?: GramLists };
  /** Probes from this one on have been given up. */
  live: number;
  /** Per probe, the lowest score that is still wanted. It rises only under `bestOnly`. */
  readonly floors: Float64Array;
  private readonly fields = new IntList();
  private scores = new Float64Array(16);

  constructor(window: Window) {
    this.window = window;
    this.table = window.table;
    this.own = window.others ?? window.table;
    this.live = window.ids.length;
    this.floors = new Float64Array(this.live).fill(window.criteria.maxEdits === UNSET ? 0 : Number.NEGATIVE_INFINITY);
  }

  /** A probe is to find only rows with an id above this. */
  afterId(probe: number): number {
    return this.window.others === undefined ? this.window.ids[probe] : -1;
  }

  probesByLength(): ReturnType<typeof sortByKey> {
    const { own, window } = this;
    return sortByKey(upTo(this.live), own.lengths[own.lengths.length - 1] + 1, (probe) =>
      lengthOf(own, window.rows[probe]),
    );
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
    const hit = this.fields.length / FIELDS;
    if (hit === this.scores.length) {
      const larger = new Float64Array(2 * hit);
      larger.set(this.scores);
      this.scores = larger;
    }
    this.scores[hit] = score;
    this.fields.push(probe);
    this.fields.push(row);
    this.fields.push(measure);
    if (hit >= MAX_HITS && this.live > 1) this.giveUpHalf();
  }

  /** The answers to the probes that are still live. */
  found(): Found {
    const { items, length } = this.fields;
    const { sorted, starts } = sortByKey(upTo(length / FIELDS), this.live, (hit) => items[hit * FIELDS]);
    const [ends, rows, measures] = [this.live, sorted.length, sorted.length].map((size) => new Int32Array(size));
    const scores = new Float64Array(sorted.length);
    const lastProbes = new Int32Array(this.table.count);
    let count = 0;
    for (let probe = 0; probe < this.live; ends[probe++] = count) {
      for (let at = starts[probe]; at < starts[probe + 1]; at++) {
        const hit = sorted[at];
        const row = items[hit * FIELDS + 1];
        const measure = items[hit * FIELDS + 2];
        if (lastProbes[row] === probe + 1 || this.meritOf(measure, this.scores[hit]) < this.floors[probe]) continue;
        lastProbes[row] = probe + 1;
        rows[count] = row;
        measures[count] = measure;
        scores[count++] = this.scores[hit];
      }
    }
    return { ends, rows: rows.slice(0, count), measures: measures.slice(0, count), scores: scores.slice(0, count) };
  }

  private meritOf(measure: number, score: number): number {
    return this.window.criteria.maxEdits === UNSET ? score : -measure;
  }

  private giveUpHalf(): void {
    const { fields, scores } = this;
    const { items, length } = fields;
    this.live >>= 1;
    fields.length = 0;
    for (let at = 0; at < length; at += FIELDS) {
      if (items[at] >= this.live) continue;
      scores[fields.length / FIELDS] = scores[at / FIELDS];
      for (let i = 0; i < FIELDS; i++) items[fields.length++] = items[at + i];
    }
  }
}
