/** What a judgement came to, in the one form that both ways of checking it read. */
import { lowerBound } from '../../support/int-list.js';
import type { Judgement } from '../auto/judge.js';
import type { EdgeStream } from '../core/edges.js';
import type { Groups } from '../group/group-rows.js';

export interface Outcome {
  judgement: Judgement;
  /** The pairs that were taken for one thing. In one table those are all the pairs inside a group. */
  count: number;
  pairAt(at: number): [left: number, right: number];
  has(left: number, right: number): boolean;
  /** In one table: per id, the first of its group. */
  groups?: Int32Array;
}

function pairsAmong(count: number): number {
  return (count * (count - 1)) / 2;
}

export function outcomeOfGroups(judgement: Judgement, { groups, representatives }: Groups): Outcome {
  const ends = [0];
  for (const { ids } of groups) ends.push(ends[ends.length - 1] + pairsAmong(ids.length));
  return {
    judgement,
    count: ends[groups.length],
    pairAt(at) {
      const group = lowerBound(ends, at + 1) - 1;
      const later = Math.floor((1 + Math.sqrt(1 + 8 * (at - ends[group]))) / 2);
      return [groups[group].ids[at - ends[group] - pairsAmong(later)], groups[group].ids[later]];
    },
    has: (left, right) => representatives[left] === representatives[right],
    groups: representatives,
  };
}

export async function outcomeOfPairs(judgement: Judgement, stream: EdgeStream): Promise<Outcome> {
  const pairs: [number, number][] = [];
  const partners: number[][] = [];
  for await (const { lefts, rights } of stream) {
    for (const [edge, left] of lefts.view().entries()) {
      pairs.push([left, rights.items[edge]]);
      partners[left] ??= [];
      partners[left].push(rights.items[edge]);
    }
  }
  return {
    judgement,
    count: pairs.length,
    pairAt: (at) => pairs[at],
    has: (left, right) => partners[left]?.includes(right) ?? false,
  };
}
