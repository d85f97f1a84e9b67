/** The pairs worth a closer look: those of which one row is among the other's nearest. */
import { sharedCopy } from '../../indexer/parts.js';
import { orderOfKeys } from '../../support/counting-sort.js';
import { DisjointSets } from '../../support/disjoint-sets.js';
import { IntList } from '../../support/int-list.js';
import { forEachTask, type Steps } from '../core/steps.js';
import type { Pairs } from './compare.js';
import type { Corpus } from './corpus.js';
import { indexFeatures } from './feature-lists.js';
import type { Features } from './features.js';
import { type Neighbours, type NeighbourTask, NO_NEIGHBOUR, neighboursJob } from './neighbours.js';
import { moveVectors } from './resident-vectors.js';

/** In one table, a row's own group must not fill its list. Between two, there is usually one partner. */
export const KEPT_IN_ONE_TABLE = 20;
const KEPT_BETWEEN_TWO = 10;
/** Beyond so many neighbours, those whose cosine is below this share of the nearest one's are dropped. They are hardly ever matches. */
export const ALWAYS_KEPT = 10;
export const FAR_BEHIND = 0.6;
/** Rows this near are mostly each other's neighbours. */
const CLUSTERED = 0.6;
/** About twenty milliseconds of work. */
const ROWS_PER_TASK = 512;

/** Per edge. Those that one row found lie together. Between two tables the left row is the left table's. */
export interface Graph {
  count: number;
  lefts: Int32Array;
  rights: Int32Array;
  cosines: Float32Array;
  /** The edges whose rows are each other's nearest. */
  mutual: Int32Array;
}

function withoutFarBehind({ rows, cosines }: Neighbours, kept: number): Int32Array {
  for (let first = 0; first < rows.length; first += kept)
    for (let at = first + ALWAYS_KEPT; at < first + kept; at++)
      if (cosines[at] < FAR_BEHIND * cosines[first]) rows[at] = NO_NEIGHBOUR;
  return rows;
}

function joinLists({ rows, cosines }: Neighbours, kept: number): Graph {
  const [lefts, rights, places, mutual] = Array.from({ length: 4 }, () => new IntList());
  const lists = (row: number, other: number): boolean => {
    for (let at = row * kept; at < (row + 1) * kept; at++) if (rows[at] === other) return true;
    return false;
  };
  for (let at = 0; at < rows.length; at++) {
    const row = (at / kept) | 0;
    const other = rows[at];
    if (other === NO_NEIGHBOUR || (other < row && lists(other, row))) continue;
    if (at === row * kept && rows[other * kept] === row) mutual.push(lefts.length);
    lefts.push(Math.min(row, other));
    rights.push(Math.max(row, other));
    places.push(at);
  }
  return {
    count: lefts.length,
    lefts: lefts.view(),
    rights: rights.view(),
    cosines: new Float32Array(places.length).map((_, edge) => cosines[places.items[edge]]),
    mutual: mutual.view(),
  };
}

export function* findGraph(corpus: Corpus, features: Features, report: (share: number) => void): Steps<Graph> {
  const { sides, count } = corpus;
  const kept = sides.length === 1 ? KEPT_IN_ONE_TABLE : KEPT_BETWEEN_TWO;
  const blocks = sharedCopy(corpus.blocks);
  const { sent, room } = moveVectors(features, sides.length);
  function* tasks(): Generator<NeighbourTask> {
    for (const [number, side] of sides.entries()) {
      const other = sides[sides.length - 1 - number];
      const lists = indexFeatures(features, other.from, other.to, other === side ? 2 : 1, room[number]);
      for (let from = side.from; from < side.to; from += ROWS_PER_TASK) {
        const to = Math.min(from + ROWS_PER_TASK, side.to);
        yield { features, sent, lists, among: [other.from, other.to], blocks, from, to, kept };
      }
    }
  }
  const all = { rows: new Int32Array(count * kept), cosines: new Float32Array(count * kept) };
  yield* forEachTask(neighboursJob, tasks(), ({ from, to }, found) => {
    all.rows.set(withoutFarBehind(found, kept), from * kept);
    all.cosines.set(found.cosines, from * kept);
    report(to / count);
  });
  return joinLists(all, kept);
}

/** The edges in an order that keeps each cluster of near rows together, so that those rows are compared from the cache. */
export function inClusters({ count, lefts, rights, cosines }: Graph, rows: number): Int32Array {
  const clusters = new DisjointSets(rows);
  for (let edge = 0; edge < count; edge++) if (cosines[edge] >= CLUSTERED) clusters.join(lefts[edge], rights[edge]);
  const roots = clusters.roots();
  return orderOfKeys(
    lefts.map((row) => roots[row]),
    rows,
  ).sorted;
}

export function edgesAt({ lefts, rights, cosines }: Pairs, edges: Int32Array): Pairs {
  const { length } = edges;
  const own = { lefts: new Int32Array(length), rights: new Int32Array(length), cosines: new Float32Array(length) };
  for (let at = 0; at < length; at++) {
    own.lefts[at] = lefts[edges[at]];
    own.rights[at] = rights[edges[at]];
    own.cosines[at] = cosines[edges[at]];
  }
  return own;
}

/** The graph with only the edges that pass a test. */
export function edgesWhere(graph: Graph, test: (edge: number) => boolean): Graph {
  const edges = listWhere(graph.count, test);
  return { count: edges.length, ...edgesAt(graph, edges), mutual: new Int32Array(0) };
}

/** The numbers below `count` that pass a test. */
export function listWhere(count: number, test: (number: number) => boolean): Int32Array {
  const passed = new IntList();
  for (let number = 0; number < count; number++) if (test(number)) passed.push(number);
  return passed.view();
}
