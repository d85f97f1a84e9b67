/** Where a group of rows would break most easily. */
import { DisjointSets } from '../../support/disjoint-sets.js';
import type { Judgement } from '../auto/judge.js';
import type { MemberLink } from '../auto/matches.js';
import { Partition, type Settled } from './partition.js';

export interface WeakestLink {
  strength: number;
  /** Per member: whether it is on the other side of the link from the first. */
  beyond: boolean[];
}

/** Of a large group's spanning tree, only the weakest edges are tried. */
const TRIED_CUTS = 16;

/**
 * Tries the cuts of the strongest tree that spans the members. A cut is as strong as its tree edge; or if `averaged`, as
 * the mean of all the links across it, so that one strong link does not hide that two parts have little in common.
 */
export function findWeakestLink(count: number, links: MemberLink[], averaged: boolean): WeakestLink | undefined {
  const spanned = new DisjointSets(count);
  // Members that no link reaches are together by a decision, or because that was known.
  const settled = Array.from({ length: count - 1 }, (_, at): MemberLink => [0, at + 1, 1]);
  const tree = [...links.toSorted((a, b) => b[2] - a[2]), ...settled]
    .filter(([a, b]) => spanned.join(a, b))
    .sort((a, b) => a[2] - b[2]);
  let weakest: WeakestLink | undefined;
  for (const cut of tree.slice(0, averaged ? TRIED_CUTS : 1)) {
    const sides = new DisjointSets(count);
    for (const link of tree) if (link !== cut) sides.join(link[0], link[1]);
    const beyond = Array.from(sides.roots(), (root) => root !== 0);
    const across = averaged ? links.filter(([a, b]) => beyond[a] !== beyond[b]) : [];
    const strength = across.length === 0 ? cut[2] : across.reduce((sum, link) => sum + link[2], 0) / across.length;
    if (weakest === undefined || strength < weakest.strength) weakest = { strength, beyond };
  }
  return weakest;
}

/** Gives the weakest of the merges that hold a group's ids together. What is known or accepted holds with strength 1. */
export function groupScorer(judgement: Judgement, settled: Settled): (ids: readonly number[]) => number {
  const partition = new Partition(judgement.leftCount, settled, false);
  return (ids) => {
    const lastMembers = new Map(ids.map((id, member) => [partition.rootOf(id), member]));
    const held = ids.map((id, member): MemberLink => [member, lastMembers.get(partition.rootOf(id)) as number, 1]);
    return findWeakestLink(ids.length, [...held, ...judgement.linksAmong(ids)], false)?.strength ?? 1;
  };
}
