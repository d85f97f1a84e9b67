/**
 * Average linkage on a sparse graph: again and again, merge the two groups with the strongest link. Nodes below the
 * number of rows are the rows, and each merge makes the next node. O(E) for each level of the tree.
 */
import { MinHeap } from '../../bitmaps/threshold/heap.js';
import { upTo } from '../../support/counting-sort.js';
import { DisjointSets } from '../../support/disjoint-sets.js';
import { type Graph, KEPT_IN_ONE_TABLE } from './graph.js';

export interface Tree {
  rows: number;
  /** The number of nodes. */
  count: number;
  /** Per node: the node that it was merged into, or itself; its number of rows; and the link that made it. */
  parents: Int32Array;
  sizes: Int32Array;
  levels: Float32Array;
}

/**
 * The link between two groups with `pairs` pairs of rows, of which `known` are edges, whose squared scores add up to `sum`.
 * It is their root mean square, so that a row which clearly matches some of a group joins it. A pair that is no edge may
 * be unlike, or only beyond the end of a full list, so it counts halfway.
 */
function strengthOf(sum: number, known: number, pairs: number): number {
  return Math.sqrt(sum / Math.sqrt(known * pairs));
}

type Ends = Pick<Graph, 'lefts' | 'rights'>;

export function strengthsOf(scores: Float32Array): Float32Array {
  return scores.map((score) => Math.max(score * score, 1e-9));
}

export interface Merging {
  /** Per edge, the square of its score. One of 0 is left out. */
  strengths: Float32Array;
  /** Merging ends when no link is this strong. */
  floor: number;
  /** Per row, how many it counts for. Default 1. */
  weights?: Int32Array;
  /** Whether two rows may share a group. Default: any may. */
  allows?(a: number, b: number): boolean;
}

const NONE = -1;
const REACH = 0;
const SUM = 1;
const KNOWN = 2;
const TALLY = 3;
/** Sums are kept in single precision. */
const ROUNDING = 1e-4;

class Merger {
  readonly tree: Tree;
  private readonly floor: number;
  private readonly allows: Merging['allows'];
  /** Only with `allows`: per node its rows, and the nodes that it may not join. */
  private readonly members = new Map<number, number[]>();
  private readonly refused = new Map<number, Set<number>>();
  private readonly heap: MinHeap;
  /** Per node: a way to its present group, its best partner, and where its links lie. */
  private readonly shortcuts: Int32Array;
  private readonly partners: Int32Array;
  private readonly firsts: Int32Array;
  private readonly ends: Int32Array;
  /** A group's links lie in the stretches of its rows, which form a chain from `heads` to `tails`. */
  private readonly heads: Int32Array;
  private readonly tails: Int32Array;
  private readonly nextRows: Int32Array;
  private readonly targets: Int32Array;
  private readonly sums: Float32Array;
  private readonly knowns: Float32Array;
  /** Per node, the weight of its rows. */
  private readonly weights: Float64Array;
  /** Per node, side by side to share a cache line: its reach; and while a group's links are added up, their sum and pairs. */
  private readonly tallies: Float64Array;
  private readonly reached: Int32Array;

  constructor(rows: number, { lefts, rights }: Ends, { strengths, floor, weights, allows }: Merging) {
    this.allows = allows;
    const nodes = (): Int32Array => upTo(2 * rows);
    const [sizes, levels] = [new Int32Array(2 * rows).fill(1), new Float32Array(2 * rows).fill(1)];
    this.tree = { rows, count: rows, parents: nodes(), sizes, levels };
    this.floor = floor;
    this.heap = new MinHeap(2 * rows);
    [this.shortcuts, this.partners, this.heads, this.tails] = [nodes(), nodes(), nodes(), nodes()];
    this.reached = new Int32Array(rows + 1);
    this.nextRows = new Int32Array(rows).fill(NONE);
    this.tallies = new Float64Array(2 * rows * TALLY);
    this.weights = new Float64Array(2 * rows).fill(1);
    if (weights !== undefined) this.weights.set(weights);
    for (let row = 0; row < rows; row++) this.tallies[TALLY * row + REACH] = this.weights[row];
    const firsts = new Int32Array(rows + 1);
    for (let edge = 0; edge < strengths.length; edge++) {
      if (strengths[edge] === 0) continue;
      firsts[lefts[edge] + 1]++;
      firsts[rights[edge] + 1]++;
    }
    for (let row = 0; row < rows; row++) firsts[row + 1] += firsts[row];
    const [ends, targets] = [firsts.slice(), new Int32Array(firsts[rows])];
    const [sums, knowns] = [new Float32Array(firsts[rows]), new Float32Array(firsts[rows])];
    const add = (from: number, to: number, strength: number): void => {
      const at = ends[from]++;
      targets[at] = to;
      knowns[at] = this.weights[from] * this.weights[to];
      sums[at] = knowns[at] * strength;
    };
    for (let edge = 0; edge < strengths.length; edge++) {
      if (strengths[edge] === 0) continue;
      add(lefts[edge], rights[edge], strengths[edge]);
      add(rights[edge], lefts[edge], strengths[edge]);
    }
    [this.firsts, this.ends, this.targets, this.sums, this.knowns] = [firsts, ends, targets, sums, knowns];
  }

  run(): Tree {
    const { heap, partners } = this;
    const { parents, rows } = this.tree;
    for (let row = 0; row < rows; row++) this.offer(row);
    while (heap.size > 0) {
      const level = -heap.topKey;
      const node = heap.pop();
      if (parents[node] !== node) continue;
      const partner = partners[node];
      this.offer(
        parents[partner] === partner && this.mayMerge(node, partner) ? this.merge(node, partner, level) : node,
      );
    }
    return this.tree;
  }

  private mayMerge(a: number, b: number): boolean {
    const { allows, members, refused } = this;
    if (allows === undefined) return true;
    const [ours, theirs] = [members.get(a) ?? [a], members.get(b) ?? [b]];
    if (!ours.every((row) => theirs.every((other) => allows(row, other)))) {
      refused.set(a, (refused.get(a) ?? new Set<number>()).add(b));
      return false;
    }
    members.set(this.tree.count, [...ours, ...theirs]);
    for (const node of [a, b]) members.delete(node);
    return true;
  }

  private merge(a: number, b: number, level: number): number {
    const { tree, shortcuts, heads, tails } = this;
    const node = tree.count++;
    tree.parents[a] = tree.parents[b] = shortcuts[a] = shortcuts[b] = node;
    tree.sizes[node] = tree.sizes[a] + tree.sizes[b];
    this.weights[node] = this.weights[a] + this.weights[b];
    // However alike two large groups are, a row has only so many edges.
    this.tallies[TALLY * node + REACH] = this.weights[node] * Math.min(1, KEPT_IN_ONE_TABLE / tree.sizes[node]);
    tree.levels[node] = level;
    heads[node] = heads[a];
    this.nextRows[tails[a]] = heads[b];
    tails[node] = tails[b];
    return node;
  }

  /** Adds up a group's links to each other group, stores them so, and queues the strongest. */
  private offer(node: number): void {
    const { shortcuts, firsts, ends, nextRows, targets, sums, knowns, tallies, reached } = this;
    let count = 0;
    for (let row = this.heads[node]; row !== NONE; row = nextRows[row]) {
      for (let at = firsts[row]; at < ends[row]; at++) {
        let other = targets[at];
        for (; shortcuts[other] !== other; other = shortcuts[other]) shortcuts[other] = shortcuts[shortcuts[other]];
        reached[count] = other;
        count += Number(tallies[TALLY * other + KNOWN] === 0) & Number(other !== node);
        tallies[TALLY * other + KNOWN] += knowns[at];
        tallies[TALLY * other + SUM] += sums[at];
      }
    }
    tallies[TALLY * node + KNOWN] = tallies[TALLY * node + SUM] = 0;
    const reach = tallies[TALLY * node + REACH];
    const refused = this.allows && this.refused.get(node);
    let best = -1;
    let row = this.heads[node];
    ends[row] = firsts[row];
    for (let i = 0; i < count; i++) {
      while (ends[row] === firsts[row + 1]) {
        row = nextRows[row];
        ends[row] = firsts[row];
      }
      const other = reached[i];
      const sum = tallies[TALLY * other + SUM];
      const known = tallies[TALLY * other + KNOWN];
      const strength = strengthOf(sum, known, Math.max(known, reach * tallies[TALLY * other + REACH]));
      if (strength > best && !refused?.has(other)) {
        best = strength;
        this.partners[node] = other;
      }
      targets[ends[row]] = other;
      sums[ends[row]] = sum;
      knowns[ends[row]++] = known;
      tallies[TALLY * other + KNOWN] = tallies[TALLY * other + SUM] = 0;
    }
    nextRows[row] = NONE;
    this.tails[node] = row;
    if (best >= this.floor) this.heap.push(-best, node);
  }
}

/**
 * No link is stronger than its strongest edge, so a group lies among rows that edges of the floor's strength connect.
 * Edges that lead out of those can be left out, and in a large table most do.
 */
function withinComponents(rows: number, { lefts, rights }: Ends, { strengths, floor }: Merging): Float32Array {
  const components = new DisjointSets(rows);
  for (let edge = 0; edge < strengths.length; edge++)
    if (strengthOf(strengths[edge], 1, 1) >= floor - ROUNDING) components.join(lefts[edge], rights[edge]);
  const roots = components.roots();
  const kept = new Float32Array(strengths.length);
  for (let edge = 0; edge < kept.length; edge++)
    if (roots[lefts[edge]] === roots[rights[edge]]) kept[edge] = strengths[edge];
  return kept;
}

export function buildTree(rows: number, graph: Ends, merging: Merging): Tree {
  return new Merger(rows, graph, { ...merging, strengths: withinComponents(rows, graph, merging) }).run();
}

/** Per row, the highest node above it that is chosen, or else the row itself. */
export function groupsOf({ rows, count, parents }: Tree, chosen: (node: number) => boolean): Int32Array {
  const groups = new Int32Array(count);
  for (let node = count - 1; node >= 0; node--) {
    const above = parents[node] === node ? NONE : groups[parents[node]];
    groups[node] = above === NONE && (node < rows || chosen(node)) ? node : above;
  }
  return groups.subarray(0, rows);
}
