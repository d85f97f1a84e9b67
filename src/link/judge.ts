/** The judgement of one table or two, as a source of edges like any bound. */
import { BY_SCORE, type EdgeSource } from '../join/edge-source.js';
import { type EdgeMode, Edges, NO_DISTANCE } from '../join/edges.js';
import { expandClasses } from '../join/expand.js';
import { RowClasses } from '../join/row-classes.js';
import type { Table } from '../join/table.js';
import { findClusters } from './clusters.js';
import { NO_ROW } from './corpus.js';
import type { Matches } from './matches.js';
import { findPartners } from './partners.js';
import { Accepted, type Reason, type Summary } from './reasons.js';
import { type Judging, type Study, study } from './study.js';

export interface Judgement extends EdgeSource {
  summary: Summary;
  /** None for a pair that it did not match. */
  reasons(left: number, right: number): Reason[];
  /** In one table: a row's best match, if it has one, and the weakest link of its group. */
  explain(id: number): { partner: number; score: number; reasons: Reason[] } | undefined;
  groupScore(id: number): number;
}

/** The matches, between the first ids of their rows, in order. */
function classEdges({ corpus, evidence: { graph } }: Study, { matches, scores }: Matches): Edges {
  const ends = Array.from(matches, (edge) => {
    const [a, b] = [corpus.firstIds[graph.lefts[edge]], corpus.firstIds[graph.rights[edge]]];
    return corpus.sides.length === 1 && b < a ? [b, a, scores[edge]] : [a, b, scores[edge]];
  });
  const edges = new Edges(ends.length);
  for (const [left, right, score] of ends.sort((x, y) => x[0] - y[0] || x[1] - y[1]))
    edges.add(left, right, NO_DISTANCE, score);
  return edges;
}

/** It sets each table's `compared` to the columns that it compared, unless the user chose those. */
export async function judge(tables: readonly Table[], judging: Judging): Promise<Judgement> {
  const studied = await study(tables, judging);
  const { corpus } = studied;
  const found = tables.length === 1 ? await findClusters(studied, judging) : await findPartners(studied, judging);
  const accepted = new Accepted(studied, found);
  const summary = accepted.summary();
  tables.forEach((table, side) => {
    const { chosen, ignored } = judging.choices[side];
    const isLeftOut = (column: number): boolean =>
      ignored.includes(column) || summary.aside[side].some(({ number }) => number === column);
    const compared = chosen ?? [...table.columns.keys()].filter((column) => column < table.width && !isLeftOut(column));
    if (compared.length > 0) table.compared = compared;
  });
  const [lefts, rights = lefts] = corpus.sides.map(({ rowOf }) => new RowClasses(rowOf, corpus.count));
  const edges = [classEdges(studied, found)];
  const reasons = (left: number, right: number): Reason[] =>
    accepted.reasons(lefts.classes[left], rights.classes[right]);
  studied.report(1);
  return {
    summary,
    leftCount: tables[0].count,
    preference: BY_SCORE,
    find: (mode: EdgeMode) => ({
      edges: expandClasses(
        { edges, left: tables.length === 1 ? undefined : lefts, right: rights },
        mode,
        studied.signal,
      ),
      firstIds: () => rights.firstIds(),
    }),
    reasons,
    groupScore: (id) => found.groupScore?.(lefts.classes[id]) ?? 1,
    explain(id) {
      const row = lefts.classes[id];
      if (row === NO_ROW) return undefined;
      const twin = lefts
        .idsOf(row)
        .subarray(0, 2)
        .find((other) => other !== id);
      if (twin !== undefined) return { partner: twin, score: 1, reasons: reasons(id, twin) };
      const own = accepted.edgesOf(row);
      if (own.length === 0) return undefined;
      const best = own.reduce((a, b) => (found.scores[b] > found.scores[a] ? b : a));
      const partner = corpus.firstIds[accepted.otherEnd(best, row)];
      return { partner, score: found.scores[best], reasons: reasons(id, partner) };
    },
  };
}
