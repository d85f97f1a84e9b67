/**
 * Grouping in which some rows must stay apart: rejected pairs, and the rows of different earlier groups. The closest pairs
 * are joined first, so a chain between two such rows breaks at its weakest link. It holds all the edges between classes.
 */
import { upTo } from '../../support/counting-sort.js';
import { type EdgeStream, Edges, SAME_ROW } from '../core/edges.js';
import type { Linkage } from '../core/options.js';
import { RowClasses, splitClasses } from '../core/row-classes.js';
import type { Grouping } from './groups.js';
import { Partition, type Settled } from './partition.js';

export interface Constraints extends Settled {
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

/** Equal rows that the constraints treat alike are a *unit*, and go wherever its first row goes. */
class Units {
  readonly rows: RowClasses;
  /** Between the first rows of units. */
  readonly edges = new Edges();
  /** By the first id of a class of several rows, their score with each other. */
  readonly ownScores: Map<number, number>;
  /** By the first id of a class that is split: the first rows of its units, listed by what settles them. */
  private readonly splits = new Map<number, Map<number, number[]>>();
  private readonly firstKnown: number;

  constructor(
    classes: Int32Array,
    between: Edges,
    ownScores: Map<number, number>,
    partition: Partition,
    firstKnown: number,
  ) {
    [this.ownScores, this.firstKnown] = [ownScores, firstKnown];
    const labels = classes.map((first, id) => (ownScores.has(first) ? partition.labelOf(id) : 0));
    this.rows = new RowClasses(
      splitClasses(
        classes,
        labels.map((label, id) => (partition.isLoner(id) ? id + 1 : label)),
      ),
    );
    classes.forEach((first, id) => {
      if (!ownScores.has(first) || !this.rows.isFirst(id)) return;
      const units = this.splits.get(first) ?? new Map<number, number[]>();
      this.splits.set(first, units);
      (units.get(labels[id]) ?? (units.set(labels[id], []).get(labels[id]) as number[])).push(id);
    });
    for (const [first, units] of this.splits) {
      const lists = [...units.values()];
      lists.forEach((own, at) => void this.link(own, lists.slice(at + 1).flat(), 0, ownScores.get(first) as number));
    }
    const unitsOf = (first: number): number[] => [...(this.splits.get(first)?.values() ?? [first])].flat();
    between.scores.forEach((score, edge) => {
      this.link(
        unitsOf(between.lefts.items[edge]),
        unitsOf(between.rights.items[edge]),
        between.distances.items[edge],
        score,
      );
    });
  }

  /** Known rows are not compared with each other. */
  private link(ours: number[], theirs: number[], distance: number, score: number): void {
    for (const a of ours)
      for (const b of theirs)
        if (Math.min(a, b) < this.firstKnown) this.edges.add(Math.min(a, b), Math.max(a, b), distance, score);
  }
}

async function readUnits(
  stream: EdgeStream,
  count: number,
  partition: Partition,
  firstKnown: number,
): Promise<[Units, Int32Array]> {
  const [classes, between, ownScores] = [upTo(count), new Edges(), new Map<number, number>()];
  for await (const edges of stream) {
    for (let edge = 0; edge < edges.length; edge++) {
      if (edges.distances.items[edge] !== SAME_ROW) between.addFrom(edges, edge);
      else {
        classes[edges.rights.items[edge]] = edges.lefts.items[edge];
        ownScores.set(edges.lefts.items[edge], edges.scores[edge]);
      }
    }
  }
  return [new Units(classes, between, ownScores, partition, firstKnown), classes];
}

function closestFirst({ lefts, rights, distances, scores }: Edges, { linkage, byDistance }: Constraints): Int32Array {
  const closer = (a: number, b: number): number =>
    (byDistance ? distances.items[a] - distances.items[b] : 0) || scores[b] - scores[a];
  return upTo(scores.length).sort(
    (a, b) =>
      (linkage === 'center' ? 0 : closer(a, b)) || lefts.items[a] - lefts.items[b] || rights.items[a] - rights.items[b],
  );
}

/** Needs the edges of the mode `classes`. */
export async function groupUnder(
  stream: EdgeStream,
  count: number,
  constraints: Constraints,
): Promise<Grouping & { bridges: Bridge[] }> {
  const { decisions, known, linkage } = constraints;
  const firstKnown = known?.firstId ?? count;
  const partition = new Partition(count, constraints, linkage === 'center');
  const [{ rows, edges, ownScores }, classes] = await readUnits(stream, count, partition, firstKnown);
  const bestScores = new Float64Array(count).fill(-1);
  for (let id = 0; id < firstKnown; id++) {
    if (rows.isFirst(id)) continue;
    partition.join(rows.firstOf(id), id);
    bestScores[rows.firstOf(id)] = ownScores.get(classes[id]) as number;
  }
  const bridges = new Map<number, Bridge>();
  /** A pair counts for its lower id. */
  const addBridges = (own: number, other: number): void => {
    for (const id of rows.equalTo(own)) {
      if (id < Math.min(firstKnown, rows.lastOf(other)) && !bridges.has(id) && !decisions?.rejects(id, other))
        bridges.set(id, { id, joined: partition.numberOf(id), other: partition.numberOf(other) });
    }
  };
  for (const edge of closestFirst(edges, constraints)) {
    const [left, right] = [edges.lefts.items[edge], edges.rights.items[edge]];
    if (partition.areInOtherKnownGroups(left, right)) {
      if (!bridges.has(left)) addBridges(left, right);
      if (!bridges.has(right) && right < firstKnown) addBridges(right, left);
      continue;
    }
    if (linkage !== 'center' || (partition.rootOf(left) === left && partition.rootOf(right) === right))
      partition.join(left, right);
    if (partition.rootOf(left) !== partition.rootOf(right)) continue;
    for (const id of [left, right]) bestScores[id] = Math.max(bestScores[id], edges.scores[edge]);
  }
  return {
    representatives: partition.sets.roots(),
    bestScores: bestScores.map((_, id) => (decisions?.hasPartner(id) ? 1 : bestScores[rows.firstOf(id)])),
    bridges: [...bridges.values()].sort((a, b) => a.id - b.id),
  };
}
