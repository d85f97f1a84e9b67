/** A join on one machine: index one table, look every row up in it, and turn the rows found into edges between ids. */

import { type Criteria, UNSET } from '../filter/query.js';
import { IntList, lowerBound } from '../int-list.js';
import { isEditMetric } from '../metrics/names.js';
import type { Found, Probes } from '../pool/probe.js';
import { checkRow } from '../search/fuzzy-index.js';
import { pause } from './crew.js';
import { EDGES_PER_BATCH, type EdgeMode, Edges, NO_DISTANCE, SAME_ROW } from './edges.js';
import type { IndexedSide } from './indexed-side.js';
import { lookUp } from './lookups.js';
import type { JoinControl } from './options.js';
import { NO_BLOCK, type Side } from './side.js';

/** About ten milliseconds of lookups. A row counts as some characters more than it has, for its fixed costs. */
const CHARACTERS_PER_BATCH = 60_000;
const ROW_CHARACTERS = 16;

function* ownProbes(right: IndexedSide, mode: EdgeMode): Generator<Probes> {
  const { segment } = right;
  const rowsById = segment.rowsById().rows;
  const firstIds = mode === 'classes' ? right.firstIds() : undefined;
  for (let id = 0; id < right.side.count; ) {
    const ids = new IntList();
    for (let size = 0; id < right.side.count && size < CHARACTERS_PER_BATCH; id++) {
      if (right.blockOf(id) === NO_BLOCK || (firstIds !== undefined && firstIds[id] !== id)) continue;
      ids.push(id);
      size += ROW_CHARACTERS + segment.rows.lengths[segment.rows.groupOf(rowsById[id])];
    }
    if (ids.length > 0) yield { ids: ids.copy(), rows: ids.view().map((own) => rowsById[own]) };
  }
}

function* otherProbes(left: Side, right: IndexedSide, blocks: Int32Array): Generator<Probes> {
  for (let id = 0; id < left.count && right.side.count > 0; ) {
    const ids = new IntList();
    const texts: string[] = [];
    for (let size = 0; id < left.count && size < CHARACTERS_PER_BATCH; id++) {
      const text = checkRow(left.textOf(id), id);
      blocks[id] = right.blockFor(left, id, text);
      if (blocks[id] === NO_BLOCK) continue;
      ids.push(id);
      texts.push(text);
      size += ROW_CHARACTERS + text.length;
    }
    if (ids.length > 0) yield { ids: ids.copy(), texts };
  }
}

/** Turns the rows that one probe found into its edges, by ascending right id. */
class Expander {
  private readonly right: IndexedSide;
  private readonly criteria: Criteria;
  private readonly mode: EdgeMode;
  private readonly self: boolean;
  private readonly spellings = new Map<number, Int32Array>();
  /** Pairs of a right id and the hit that it came from, or ~hit for a row equal to the left one. */
  private readonly partners: [id: number, hit: number][] = [];

  constructor(right: IndexedSide, criteria: Criteria, mode: EdgeMode, self: boolean) {
    this.right = right;
    this.criteria = criteria;
    this.mode = mode;
    this.self = self;
  }

  expand(left: number, block: number, found: Found, from: number, to: number, edges: Edges): void {
    const { right, partners } = this;
    partners.length = 0;
    let best = Number.POSITIVE_INFINITY;
    for (let hit = from; hit < to; hit++) {
      const start = right.classStart(found.rows[hit], block);
      const end = right.classStart(found.rows[hit], block + 1);
      if (start === end) continue;
      if (this.mode === 'best') {
        const rank = this.criteria.maxEdits === UNSET ? -found.scores[hit] : found.measures[hit];
        if (rank > best) continue;
        if (rank < best) partners.length = 0;
        best = rank;
      }
      this.addClass(left, start, end, hit);
    }
    if (partners.length > 1) partners.sort((a, b) => a[0] - b[0]);
    const byEdits = isEditMetric(this.criteria.metric);
    for (const [id, hit] of partners) {
      if (hit < 0) edges.add(left, id, SAME_ROW, 1);
      else edges.add(left, id, byEdits ? found.measures[hit] : NO_DISTANCE, found.scores[hit]);
    }
  }

  private addClass(left: number, start: number, end: number, hit: number): void {
    const { partners } = this;
    const { members } = this.right;
    if (this.mode === 'pairs') {
      for (let at = this.self ? lowerBound(members, left + 1, start, end) : start; at < end; at++)
        partners.push([members[at], hit]);
    } else if (this.mode === 'best' && end - start > 1) {
      if (!this.spellings.has(start)) this.spellings.set(start, this.right.spellings(start, end));
      for (const id of this.spellings.get(start) as Int32Array) partners.push([id, hit]);
    } else if (!this.self || members[start] > left) {
      partners.push([members[start], hit]);
    } else if (members[start] === left) {
      for (let at = start + 1; at < end; at++) partners.push([members[at], ~hit]);
    }
  }
}

/**
 * The edges between `left` and the indexed table; or, without `left`, within the indexed table, each from its lower id.
 * With two tables, no SAME_ROW edges are made: `right.firstIds()` tells the classes.
 */
export async function* findEdges(
  left: Side | undefined,
  right: IndexedSide,
  mode: EdgeMode,
  control: JoinControl,
): AsyncGenerator<Edges> {
  const leftBlocks = new Int32Array(left?.count ?? 0);
  const probes = left === undefined ? ownProbes(right, mode) : otherProbes(left, right, leftBlocks);
  const expander = new Expander(right, right.probeRules.criteria, mode, left === undefined);
  for await (const { ids, found } of lookUp(
    right.collection,
    right.probeRules,
    probes,
    (left ?? right.side).count,
    control,
  )) {
    let edges = new Edges();
    for (let i = 0, from = 0; i < found.ends.length; from = found.ends[i++]) {
      if (from === found.ends[i]) continue;
      expander.expand(
        ids[i],
        left === undefined ? right.blockOf(ids[i]) : leftBlocks[ids[i]],
        found,
        from,
        found.ends[i],
        edges,
      );
      if (edges.length < EDGES_PER_BATCH) continue;
      yield edges;
      // Equal rows can turn one answer into millions of pairs.
      await pause(control.signal);
      edges = new Edges();
    }
    if (edges.length > 0) yield edges;
  }
}
