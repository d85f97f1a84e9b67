/**
 * Grouping in which some rows must stay apart: rejected pairs, and the rows of different earlier groups. The closest pairs
 * are joined first, so a chain between two such rows breaks at its weakest link. It holds all the edges in memory.
 */
import { conflict } from '../checks.js';
import { contradiction, type Decisions } from './decisions.js';
import { type EdgeStream, Edges } from './edges.js';
import { type Grouping, rootOf } from './groups.js';
import type { Linkage } from './options.js';

export interface Constraints {
  decisions?: Decisions;
  /** The rows from `firstId` on are in earlier groups, with these numbers. They never change groups. */
  known?: { firstId: number; numbers: ArrayLike<number> };
  linkage?: Linkage;
  /** Whether fewer edits count as closer, in place of a higher score. */
  byDistance?: boolean;
}

/** A new row that also matches an earlier group other than the one that it joined. */
export interface Bridge {
  id: number;
  joined: number;
  other: number;
}

const NO_NUMBER = -1;

class Partition {
  private readonly parents: Int32Array;
  /** By root: the number of its earlier group, and its rows that have a rejected partner. */
  private readonly numbers: Float64Array;
  private readonly picky = new Map<number, number[]>();
  private readonly rejected: Decisions['rejected'] | undefined;

  constructor(count: number, { decisions, known }: Constraints) {
    this.parents = new Int32Array(count).map((_, id) => id);
    this.numbers = new Float64Array(count).fill(NO_NUMBER);
    this.rejected = decisions?.rejected;
    for (const id of this.rejected?.keys() ?? []) this.picky.set(id, [id]);
    if (known !== undefined) this.numbers.set(known.numbers, known.firstId);
  }

  rootOf(id: number): number {
    return rootOf(this.parents, id);
  }

  numberOf(id: number): number {
    return this.numbers[this.rootOf(id)];
  }

  areInOtherKnownGroups(a: number, b: number): boolean {
    return this.numberOf(a) !== this.numberOf(b) && Math.min(this.numberOf(a), this.numberOf(b)) !== NO_NUMBER;
  }

  /** Joins two rows' groups, unless that would bring a rejected pair together. Then it returns that pair. */
  join(left: number, right: number): [number, number] | undefined {
    const [a, b] = [this.rootOf(left), this.rootOf(right)];
    if (a === b) return undefined;
    const [own, others] = [this.picky.get(a), this.picky.get(b)];
    for (const id of (others && own) ?? [])
      for (const other of this.rejected?.get(id) ?? []) if (this.rootOf(other) === b) return [id, other];
    this.parents[Math.max(a, b)] = Math.min(a, b);
    this.numbers[Math.min(a, b)] = Math.max(this.numbers[a], this.numbers[b]);
    if (own ?? others) this.picky.set(Math.min(a, b), [...(own ?? []), ...(others ?? [])]);
    return undefined;
  }
}

function joinWhatIsSettled(partition: Partition, { decisions, known }: Constraints): void {
  const names = (pair: number[]): string => pair.map((id) => decisions?.left.nameOf(id)).join(' and ');
  const againstKnown = (problem: string): Error =>
    conflict(`${problem}, and known groups never change.`, 'Remove that decision, or group all the rows again.', {});
  const { numbers = [], firstId = 0 } = known ?? {};
  // Most group numbers are below the number of rows, and an array is several times as quick as a map.
  const [low, high] = [new Int32Array(numbers.length + 1).fill(NO_NUMBER), new Map<number, number>()];
  for (let at = 0; at < numbers.length; at++) {
    const first = (numbers[at] < low.length ? low[numbers[at]] : high.get(numbers[at])) ?? NO_NUMBER;
    if (first === NO_NUMBER && numbers[at] < low.length) low[numbers[at]] = firstId + at;
    else if (first === NO_NUMBER) high.set(numbers[at], firstId + at);
    const rejected = first === NO_NUMBER ? undefined : partition.join(first, firstId + at);
    if (rejected) throw againstKnown(`${names(rejected)} are rejected but share a known group`);
  }
  for (const [id, partners] of decisions?.accepted ?? []) {
    for (const partner of partners) {
      if (partition.areInOtherKnownGroups(id, partner))
        throw againstKnown(`Accepting ${names([id, partner])} would join two known groups`);
      const rejected = partition.join(id, partner);
      if (rejected) throw contradiction(`${names(rejected)} are rejected, but accepted pairs link them`);
    }
  }
}

/** Needs an edge for every pair that matches, if there are decisions. */
export async function groupUnder(
  stream: EdgeStream,
  count: number,
  constraints: Constraints,
): Promise<Grouping & { bridges: Bridge[] }> {
  const { decisions, known, linkage, byDistance } = constraints;
  const partition = new Partition(count, constraints);
  joinWhatIsSettled(partition, constraints);
  const all = new Edges();
  for await (const edges of stream) for (let edge = 0; edge < edges.length; edge++) all.addFrom(edges, edge);
  const { scores } = all;
  const [lefts, rights, distances] = [all.lefts.items, all.rights.items, all.distances.items];
  const order = new Int32Array(all.length).map((_, edge) => edge);
  if (linkage !== 'center')
    order.sort(
      (a, b) =>
        (byDistance ? distances[a] - distances[b] : 0) ||
        scores[b] - scores[a] ||
        lefts[a] - lefts[b] ||
        rights[a] - rights[b],
    );

  const bestScores = new Float64Array(count).fill(-1);
  const bridges = new Map<number, Bridge>();
  for (const edge of order) {
    const [left, right] = [lefts[edge], rights[edge]];
    if (known !== undefined && left >= known.firstId) continue;
    if (partition.areInOtherKnownGroups(left, right)) {
      if (!bridges.has(left) && !decisions?.rejected.get(left)?.has(right))
        bridges.set(left, { id: left, joined: partition.numberOf(left), other: partition.numberOf(right) });
      continue;
    }
    if (linkage !== 'center' || (partition.rootOf(left) === left && partition.rootOf(right) === right))
      partition.join(left, right);
    if (partition.rootOf(left) !== partition.rootOf(right)) continue;
    for (const id of [left, right]) bestScores[id] = Math.max(bestScores[id], scores[edge]);
  }
  for (const id of decisions?.accepted.keys() ?? []) bestScores[id] = 1;
  const representatives = new Int32Array(count).map((_, id) => partition.rootOf(id));
  return { representatives, bestScores, bridges: [...bridges.values()].sort((a, b) => a.id - b.id) };
}
