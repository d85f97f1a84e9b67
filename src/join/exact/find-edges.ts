/** A join on one machine: find the rows that each probe matches, and turn them into edges between ids. */
import { type Criteria, UNSET } from '../../filter/query.js';
import { IntList, lowerBound, sortInts } from '../../support/int-list.js';
import { isEditMetric } from '../../text/metrics/names.js';
import type { Found } from '../../verify/pool/probe.js';
import { EDGES_PER_BATCH, type EdgeMode, Edges, NO_DISTANCE, SAME_ROW } from '../core/edges.js';
import type { JoinControl, JoinRules } from '../core/options.js';
import type { Side } from '../core/side.js';
import { pause, type TaskRunner } from '../core/task-runner.js';
import { BulkFinder } from './bulk-finder.js';
import type { Answered, Finder } from './finder.js';
import { IndexFinder } from './index-finder.js';
import { PackedTable } from './packed-table.js';
import { MAX_LISTED_LENGTH } from './plans/prepare.js';
import { WordsFinder } from './words-finder.js';

/** A batch ends with a whole probe, so it has room for this many edges more. */
const SPARE_EDGES = 256;

/** Turns the rows that one probe found into its edges, by ascending right id. */
class Expander {
  private readonly spellings = new Map<number, Int32Array>();
  /** The right ids; and for each, the hit that it came from, or SAME_ROW for a row equal to the left one. */
  private readonly partners = new IntList();
  private readonly hitsById: Int32Array;

  constructor(
    private readonly right: PackedTable,
    private readonly criteria: Criteria,
    private readonly mode: EdgeMode,
    private readonly self: boolean,
  ) {
    this.hitsById = new Int32Array(right.side.count);
  }

  /** Adds the edges of the probes from `first` on until the batch is full, and returns the next probe. */
  fill({ ids, found }: Answered, first: number, edges: Edges): number {
    const { ends } = found;
    let probe = first;
    for (
      let from = first === 0 ? 0 : ends[first - 1];
      probe < ends.length && edges.length < EDGES_PER_BATCH;
      from = ends[probe++]
    )
      if (from < ends[probe] && !this.copy(ids[probe], found, from, ends[probe], edges))
        this.expand(ids[probe], found, from, ends[probe], edges);
    return probe;
  }

  /** Hits that ascend, and whose rows have one id each, are their own edges. Returns false for others, and adds none. */
  private copy(left: number, { rows, measures, scores }: Found, from: number, to: number, edges: Edges): boolean {
    const { firstIds, lastIds } = this.right.rows;
    if (this.mode === 'best') return false;
    for (let hit = from, before = this.self ? left : -1; hit < to; before = firstIds[rows[hit++]])
      if (firstIds[rows[hit]] <= before || firstIds[rows[hit]] < lastIds[rows[hit]]) return false;
    const byEdits = isEditMetric(this.criteria.metric);
    for (let hit = from; hit < to; hit++)
      edges.add(left, firstIds[rows[hit]], byEdits ? measures[hit] : NO_DISTANCE, scores[hit]);
    return true;
  }

  private expand(left: number, found: Found, from: number, to: number, edges: Edges): void {
    const { partners } = this;
    partners.length = 0;
    let best = Number.POSITIVE_INFINITY;
    for (let hit = from; hit < to; hit++) {
      if (this.mode === 'best') {
        const rank = this.criteria.maxEdits === UNSET ? -found.scores[hit] : found.measures[hit];
        if (rank > best) continue;
        if (rank < best) partners.length = 0;
        best = rank;
      }
      this.addClass(left, found.rows[hit], hit);
    }
    sortInts(partners.items, partners.length);
    const byEdits = isEditMetric(this.criteria.metric);
    for (let at = 0; at < partners.length; at++) {
      const id = partners.items[at];
      const hit = this.hitsById[id];
      if (hit === SAME_ROW) edges.add(left, id, SAME_ROW, 1);
      else edges.add(left, id, byEdits ? found.measures[hit] : NO_DISTANCE, found.scores[hit]);
    }
  }

  private addClass(left: number, row: number, hit: number): void {
    const first = this.right.firstIdOf(row);
    if (first === this.right.rows.lastIds[row]) {
      if (!this.self || this.mode === 'best' || first > left) this.add(first, hit);
      return;
    }
    const { members, starts } = this.right;
    const start = starts[row];
    const end = starts[row + 1];
    if (this.mode === 'pairs') {
      for (let at = this.self ? lowerBound(members, left + 1, start, end) : start; at < end; at++)
        this.add(members[at], hit);
    } else if (this.mode === 'best') {
      if (!this.spellings.has(row)) this.spellings.set(row, this.right.spellings(row));
      for (const id of this.spellings.get(row) as Int32Array) this.add(id, hit);
    } else if (!this.self || members[start] > left) {
      this.add(members[start], hit);
    } else if (members[start] === left) {
      for (let at = start + 1; at < end; at++) this.add(members[at], SAME_ROW);
    }
  }

  private add(id: number, hit: number): void {
    this.partners.push(id);
    this.hitsById[id] = hit;
  }
}

/** The right table of a join, ready for any number of left ones. */
export class IndexedSide {
  readonly classes: PackedTable;
  private readonly rules: JoinRules;
  private readonly finder: Finder;

  /** `other` is the table that will be looked up in it, if any. Only `tfidf` needs to know it. */
  constructor(side: Side, rules: JoinRules, other?: Side) {
    this.rules = rules;
    this.classes = new PackedTable(side, rules);
    const { metric, match, filter } = rules.criteria;
    const tooLong = metric === 'tfidf' && this.classes.rows.lengths.some((length) => length > MAX_LISTED_LENGTH);
    const inBulk = filter === 'planned' && metric !== 'jaro-winkler' && !tooLong;
    this.finder =
      match === 'words'
        ? new WordsFinder(this.classes, rules)
        : new (inBulk ? BulkFinder : IndexFinder)(this.classes, rules, other);
  }

  /**
   * The edges between `left` and this table; or, without `left`, within this table, each from its lower id. With two
   * tables, no SAME_ROW edges are made: `classes.firstIds()` tells the classes.
   */
  async *edges(
    left: Side | undefined,
    mode: EdgeMode,
    control: JoinControl,
    runner: TaskRunner,
  ): AsyncGenerator<Edges> {
    const total = (left ?? this.classes.side).count;
    const expander = new Expander(this.classes, this.rules.criteria, mode, left === undefined);
    let reported = 0;
    for await (const answered of this.finder.lookUp(left, mode, runner)) {
      const { ends, rows } = answered.found;
      const { done = answered.ids[ends.length - 1] + 1 } = answered;
      if (done > reported && done < total) control.onProgress?.({ done, total });
      reported = Math.max(reported, done);
      for (let probe = 0; probe < ends.length; ) {
        const edges = new Edges(
          Math.min(rows.length - (probe === 0 ? 0 : ends[probe - 1]), EDGES_PER_BATCH + SPARE_EDGES),
        );
        probe = expander.fill(answered, probe, edges);
        if (edges.length > 0) yield edges;
        // Equal rows can turn one answer into millions of pairs.
        if (edges.length >= EDGES_PER_BATCH) await pause(control.signal);
      }
    }
    control.onProgress?.({ done: total, total });
  }
}
