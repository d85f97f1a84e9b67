import { IntList } from '../../support/int-list.js';

/** As a distance: the metric has none. */
export const NO_DISTANCE = -1;
/** As a distance: the right row equals the left one, and has no other edges of its own. */
export const SAME_ROW = -2;

/**
 * Which edges a join has to make. Equal rows form a class, which all but `pairs` mention once, by its first id.
 *
 * - `pairs`: every matching pair of ids.
 * - `classes`: the edges between classes (from each left id, when there are two tables), and a SAME_ROW edge from each
 *   class's first id to each other member.
 * - `best`: for each left id, the right ids that tie for best, at least one per spelling.
 */
export type EdgeMode = 'pairs' | 'classes' | 'best';

/** Two rows that match, by their ids. */
export interface Pair {
  left: number;
  right: number;
  score: number;
  /** The number of edits. Set metrics have none. */
  distance?: number;
  /** With a `limit`, its place among the left row's partners, from 1. */
  rank?: number;
  /** If rows have several names, the right row's that matched; or the left row's, if only that table has several. */
  alias?: string;
  /** If both tables have several, the left row's. */
  leftAlias?: string;
}

/** A batch of matching pairs of ids. In a stream of batches they are sorted by left, then right or else rank. */
export class Edges {
  readonly lefts: IntList;
  readonly rights: IntList;
  readonly distances: IntList;
  readonly scores: number[] | Float64Array = [];
  /** Only with a limit. */
  ranks: number[] | undefined;

  constructor(room = 16) {
    this.lefts = new IntList(new Int32Array(room));
    this.rights = new IntList(new Int32Array(room));
    this.distances = new IntList(new Int32Array(room));
  }

  /** A finished batch, which cannot be added to. */
  static of(lefts: Int32Array, rights: Int32Array, distances: Int32Array, scores: Float64Array): Edges {
    const [ownLefts, ownRights, ownDistances] = [lefts, rights, distances].map(IntList.of);
    return Object.assign(new Edges(0), { lefts: ownLefts, rights: ownRights, distances: ownDistances, scores });
  }

  get length(): number {
    return this.scores.length;
  }

  add(left: number, right: number, distance: number, score: number): void {
    this.lefts.push(left);
    this.rights.push(right);
    this.distances.push(distance);
    (this.scores as number[]).push(score);
  }

  pairAt(edge: number): Pair {
    const pair: Pair = { left: this.lefts.items[edge], right: this.rights.items[edge], score: this.scores[edge] };
    if (this.distances.items[edge] !== NO_DISTANCE) pair.distance = this.distances.items[edge];
    if (this.ranks !== undefined) pair.rank = this.ranks[edge];
    return pair;
  }

  addFrom(other: Edges, edge: number): void {
    this.add(other.lefts.items[edge], other.rights.items[edge], other.distances.items[edge], other.scores[edge]);
  }
}

export type EdgeStream = AsyncIterable<Edges> | Iterable<Edges>;

/** A stream hands on a batch once it has this many edges. */
export const EDGES_PER_BATCH = 4096;
