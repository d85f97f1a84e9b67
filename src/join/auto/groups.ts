/** Which rows of one table are one thing: the groups that average linkage makes of the pairs' scores. */
import type { Decisions } from '../core/decisions.js';
import { NO_CLASS, splitClasses } from '../core/row-classes.js';
import { NO_ROW } from './corpus.js';
import { buildTree, groupsOf, strengthsOf, type Tree } from './linkage.js';
import type { Matches, MemberLink } from './matches.js';
import { CLOSE_CALL } from './model.js';
import type { Judging } from './rows.js';
import type { Study } from './study.js';

/** The tree holds scores in single precision, and the edge that made a merge must be among the matches. */
export const CUT_ROUNDING = 1e-6;

/** Each row climbs the tree, below the node `end`, until it meets the path of an earlier one. */
function linksAmong({ parents, levels }: Tree, end: number, rows: readonly number[]): MemberLink[] {
  const climbers = new Map<number, number>();
  return rows.flatMap((row, member): MemberLink[] => {
    for (let node = row; node !== NO_ROW && node < end; node = parents[node]) {
      const earlier = climbers.get(node);
      if (earlier !== undefined) return earlier === member ? [] : [[earlier, member, levels[node]]];
      climbers.set(node, member);
    }
    return [];
  });
}

/** Ids that no decision names, and whose group has other rows in one grouping than in the other. */
function countChanged({ corpus }: Study, before: Int32Array, after: Int32Array, { lefts }: Decisions): number {
  const sizesOf = (groups: Int32Array): Int32Array => {
    const sizes = new Int32Array(2 * groups.length);
    for (const group of groups) sizes[group]++;
    return groups.map((group) => sizes[group]);
  };
  const [old, now, common] = [before, after, splitClasses(before, after)].map(sizesOf);
  const hasChanged = (row: number): boolean => old[row] !== common[row] || now[row] !== common[row];
  return corpus.sides[0].rowOf.filter((row, id) => row !== NO_ROW && lefts.classes[id] === NO_CLASS && hasChanged(row))
    .length;
}

export function findGroups(study: Study, { minScore }: Judging, scores: Float32Array): Matches {
  const { corpus, evidence, allows } = study;
  const { count: rows, repeats: weights } = corpus;
  const { lefts, rights } = evidence.graph;
  const strengths = strengthsOf(scores);
  const tree = buildTree(rows, evidence.graph, { strengths, floor: minScore - CLOSE_CALL, weights, allows });
  const { count, levels } = tree;
  let end = rows;
  while (end < count && levels[end] >= minScore) end++;
  const groups = groupsOf(tree, (node) => node < end);
  const isInside = (edge: number): boolean => groups[lefts[edge]] === groups[rights[edge]];
  return {
    groups,
    matches: evidence.edgesWhere((edge) => isInside(edge) && scores[edge] >= minScore - CUT_ROUNDING),
    missed: evidence.edgesWhere((edge) => !isInside(edge)),
    close: {
      taken: levels.subarray(rows, end).filter((level) => level < minScore + CLOSE_CALL).length,
      left: count - end,
    },
    ties: 0,
    changedFrom: (other, decisions) => countChanged(study, other.groups as Int32Array, groups, decisions),
    linksAmong: (members) => linksAmong(tree, end, members),
  };
}
