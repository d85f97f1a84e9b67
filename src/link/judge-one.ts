/** The judgement of one table, as the groups and edges of any other join. */
import { lowerBound } from '../int-list.js';
import { type Edges, inEdgeBatches } from '../join/edges.js';
import type { Grouping } from '../join/groups.js';
import { findClusters } from './clusters.js';
import { idsByRow, NO_ROW } from './corpus.js';
import { Accepted, type Reason, type Summary } from './reasons.js';
import { type Judging, study } from './study.js';
import type { Table } from './table.js';

/** What can be told of any judgement. */
export interface Judged {
  summary: Summary;
  /** The matches, by left id and then right id. */
  pairs(): Iterable<Edges>;
  /** Needs the ids of one of those. */
  reasons(left: number, right: number): Reason[];
}

export interface JudgedTable extends Judged, Grouping {
  /** The weakest link of a grouped row's group. */
  groupScore(id: number): number;
  /** A grouped row's best match. */
  explain(id: number): { partner: number; score: number; reasons: Reason[] } | undefined;
}

export async function judgeOne(table: Table, judging: Judging): Promise<JudgedTable> {
  const { minScore } = judging;
  const studied = await study([table], judging);
  const { corpus, evidence, report } = studied;
  const found = await findClusters(studied, minScore);
  const { clusters, weakest, scores, close } = found;
  const { lefts, rights } = evidence.graph;
  const { rowOf } = corpus.sides[0];
  const idsOf = idsByRow(corpus.sides[0]);
  const scoreOf = (edge: number): number => scores[edge];
  // The tree holds scores in single precision, and the edge that made a merge must be among these.
  const least = minScore - 1e-6;
  const accepted = new Accepted(
    studied,
    found,
    evidence.edgesWhere((edge) => clusters[lefts[edge]] === clusters[rights[edge]] && scoreOf(edge) >= least),
  );

  const firstIds = new Int32Array(weakest.length).fill(-1);
  const representatives = rowOf.map((row, id) => {
    if (row === NO_ROW) return id;
    if (firstIds[clusters[row]] < 0) firstIds[clusters[row]] = id;
    return firstIds[clusters[row]];
  });
  const partners = new Int32Array(table.count);
  const bestScores = Float64Array.from(rowOf, (row, id) => {
    if (row === NO_ROW) return -1;
    const twins = idsOf(row);
    const edges = accepted.edgesOf(row);
    if (twins.length > 1) partners[id] = twins[twins[0] === id ? 1 : 0];
    if (twins.length > 1 || edges.length === 0) return twins.length > 1 ? 1 : -1;
    const best = edges.reduce((a, b) => (scores[b] > scores[a] ? b : a));
    partners[id] = idsOf(accepted.otherEnd(best, row))[0];
    return scoreOf(best);
  });
  const reasons = (left: number, right: number): Reason[] => accepted.reasons(rowOf[left], rowOf[right]);
  const laterPartners = (id: number): [number, number][] => {
    const row = rowOf[id];
    const later = (other: number, score: number): [number, number][] => {
      const ids = idsOf(other);
      return Array.from(ids.subarray(lowerBound(ids, id + 1)), (partner) => [partner, score]);
    };
    if (row === NO_ROW) return [];
    return [
      later(row, 1),
      ...Array.from(accepted.edgesOf(row), (edge) => later(accepted.otherEnd(edge, row), scoreOf(edge))),
    ].flat();
  };
  report(1);
  return {
    representatives,
    bestScores,
    summary: accepted.summary(close),
    pairs: () => inEdgeBatches(table.count, laterPartners),
    reasons,
    groupScore: (id) => weakest[clusters[rowOf[id]]],
    explain: (id) =>
      bestScores[id] < 0
        ? undefined
        : { partner: partners[id], score: bestScores[id], reasons: reasons(id, partners[id]) },
  };
}
