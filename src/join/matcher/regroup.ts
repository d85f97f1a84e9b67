/** The groups of some of a matcher's records: those that average linkage makes of their rows' edges, under the decisions. */
import { DisjointSets } from '../../support/disjoint-sets.js';
import { lowerBound } from '../../support/int-list.js';
import { CUT_ROUNDING } from '../auto/groups.js';
import { buildTree, groupsOf, strengthsOf } from '../auto/linkage.js';
import { ruleSetOf } from '../auto/rows.js';
import { NONE } from './postings.js';
import type { StandingDecisions } from './standing-decisions.js';
import type { StoredRecords } from './stored-records.js';
import type { StoredRows } from './stored-rows.js';

/** Edges between stored rows, or between their places in a list. */
export interface Links {
  lefts: Int32Array;
  rights: Int32Array;
  scores: Float32Array;
}

function edgesAmong({ neighbours }: StoredRows, rows: readonly number[]): Links {
  const places = new Map(rows.map((row, place) => [row, place]));
  const seen = new Set<number>();
  const [lefts, rights, scores]: number[][] = [[], [], []];
  rows.forEach((row, a) => {
    neighbours.forEach(row, (other, score) => {
      const b = places.get(other);
      if (b === undefined || seen.size === seen.add(Math.min(a, b) * rows.length + Math.max(a, b)).size) return;
      lefts.push(a);
      rights.push(b);
      scores.push(score);
    });
  });
  return { lefts: new Int32Array(lefts), rights: new Int32Array(rights), scores: new Float32Array(scores) };
}

export function linksAt({ lefts, rights, scores }: Links, edges: Int32Array, rows: ArrayLike<number>): Links {
  return {
    lefts: edges.map((edge) => rows[lefts[edge]]),
    rights: edges.map((edge) => rows[rights[edge]]),
    scores: Float32Array.from(edges, (edge) => scores[edge]),
  };
}

/** The matches among the rows of these ids. Needs all the ids of those rows. */
export function findLinks(stored: StoredRows, records: StoredRecords, ids: Int32Array): Links {
  const { minScore, rules } = stored.judging;
  const repeats = new Map<number, number>();
  for (const row of ids.map((id) => stored.rowOf.items[id]))
    if (row !== NONE) repeats.set(row, (repeats.get(row) ?? 0) + 1);
  const rows = [...repeats.keys()];
  const edges = edgesAmong(stored, rows);
  const { lefts, rights, scores } = edges;
  if (scores.length === 0) return edges;
  const ruleSet =
    rules && ruleSetOf([stored.tableOf(rows.map((row) => records.at(stored.firstOf(row))))], stored.judging);
  const tree = buildTree(rows.length, edges, {
    strengths: strengthsOf(scores),
    floor: minScore,
    weights: Int32Array.from(repeats.values()),
    allows: ruleSet && ((a, b) => ruleSet.surelyPasses(a, b)),
  });
  const groups = groupsOf(tree, () => true);
  const isMatch = (edge: number): boolean =>
    groups[lefts[edge]] === groups[rights[edge]] && scores[edge] >= minScore - CUT_ROUNDING;
  return linksAt(edges, lefts.map((_, edge) => edge).filter(isMatch), rows);
}

/**
 * For each of the ascending ids, the place of the first of its group. Accepted records are joined first, then equal ones,
 * and then the best matches. No join is made that would bring rejected records together, but an implied
 * rejection gives way to an acceptance.
 */
export function settle(stored: StoredRows, decisions: StandingDecisions, ids: Int32Array, links: Links): Int32Array {
  const sets = new DisjointSets(ids.length);
  const placeOf = (id: number): number => lowerBound(ids, id);
  const labels = new Map<number, Set<number>>();
  for (let place = 0; place < ids.length && !decisions.isEmpty; place++)
    if (decisions.labelsAt(ids[place]).length > 0) labels.set(place, new Set(decisions.labelsAt(ids[place])));
  const join = (one: number, other: number, isAccepted = false): boolean => {
    const [a, b] = [sets.rootOf(one), sets.rootOf(other)];
    if (a === b) return true;
    const [fewer, more] = [labels.get(a), labels.get(b)].sort((x, y) => (x?.size ?? 0) - (y?.size ?? 0));
    if (fewer && more && decisions.partnersOf(fewer, false, isAccepted).some((label) => more.has(label))) return false;
    for (const label of more ? (fewer ?? []) : []) more?.add(label);
    if (fewer) labels.set(Math.min(a, b), more ?? fewer);
    return sets.join(a, b);
  };
  for (const place of [...labels.keys()])
    for (const id of decisions.idsDecidedWith(decisions.labelsAt(ids[place]), true))
      if (ids[placeOf(id)] === id) join(place, placeOf(id), true);
  // A row's records are in one group, unless decisions part them.
  const heads = new Map<number, number[]>();
  ids.forEach((id, place) => {
    const row = stored.rowOf.items[id];
    if (row === NONE || stored.isVague(row)) return;
    const own = heads.get(row);
    if (own === undefined) heads.set(row, [place]);
    else if (!own.some((head) => join(head, place))) own.push(place);
  });
  const { lefts, rights, scores } = links;
  const order = lefts.map((_, edge) => edge);
  if (labels.size > 0) order.sort((a, b) => scores[b] - scores[a]);
  for (const edge of order)
    for (const a of heads.get(lefts[edge]) ?? []) for (const b of heads.get(rights[edge]) ?? []) join(a, b);
  return sets.roots();
}
