import { DisjointSets } from '../../support/disjoint-sets.js';
import { type EdgeStream, SAME_ROW } from '../core/edges.js';
import type { Linkage } from '../core/options.js';

export interface Grouping {
  /** Per id. A row in no group represents itself. */
  representatives: Int32Array;
  /** Per id, the score of its best match, or −1. */
  bestScores: Float64Array;
}

/**
 * Groups `count` rows by their `classes` edges. Under `center`, rows are taken in order: one that no earlier
 * representative has claimed becomes one, and claims every free row that it matches.
 */
export async function groupEdges(stream: EdgeStream, count: number, linkage: Linkage): Promise<Grouping> {
  const sets = new DisjointSets(count);
  const { parents } = sets;
  const bestScores = new Float64Array(count).fill(-1);
  for await (const { lefts, rights, distances, scores } of stream) {
    scores.forEach((score, edge) => {
      const [left, right] = [lefts.items[edge], rights.items[edge]];
      bestScores[left] = Math.max(bestScores[left], score);
      bestScores[right] = Math.max(bestScores[right], score);
      const isFree = parents[right] === right && (parents[left] === left || distances.items[edge] === SAME_ROW);
      if (linkage === 'connected' || isFree) sets.join(left, right);
    });
  }
  return { representatives: sets.roots(), bestScores };
}

/** The ids of each group of two or more, in the order of their first rows. */
export function listGroups(representatives: Int32Array): number[][] {
  const groups: number[][] = [];
  const places = new Int32Array(representatives.length).fill(-1);
  representatives.forEach((representative, id) => {
    if (representative === id) return;
    if (places[representative] < 0) places[representative] = groups.push([representative]) - 1;
    groups[places[representative]].push(id);
  });
  return groups.sort((a, b) => a[0] - b[0]);
}
