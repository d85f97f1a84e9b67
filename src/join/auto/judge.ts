/** The judgement of one table or two, as a source of edges like any bound. */
import { orderOfKeys, sortByKey } from '../../support/counting-sort.js';
import { BY_SCORE, type EdgeSource } from '../core/edge-source.js';
import { type EdgeMode, Edges, NO_DISTANCE } from '../core/edges.js';
import { expandClasses } from '../core/expand.js';
import { RowClasses } from '../core/row-classes.js';
import type { Table } from '../core/table.js';
import { aliasesOf } from '../core/variants.js';
import { NO_ROW } from './corpus.js';
import { CUT_ROUNDING, findGroups } from './groups.js';
import type { Matches, MemberLink } from './matches.js';
import { LEAST_DOUBTFUL, type Model } from './model.js';
import { findPartners } from './partners.js';
import { chooseQuestions } from './questions.js';
import { Explainer, NO_EDGE, type Reason } from './reasons.js';
import { chanceOf } from './regression.js';
import type { Judging } from './rows.js';
import { underModel } from './saved-model.js';
import { runJudging, scoreTables } from './scores.js';
import type { Study } from './study.js';
import { type Summary, summarize } from './summary.js';
import { resemblanceOf } from './tallies.js';
import { saveCounts } from './word-counts.js';

/** Another row that a row was compared with, by its first id. */
export interface Neighbour {
  id: number;
  score: number;
  likeness: number;
  isMatch: boolean;
  /** False if it stays below the cut whatever a reviewer says of other pairs. */
  canMatch: boolean;
}

/** A pair whose answer would teach the judgement much. */
export interface Question {
  left: number;
  right: number;
  /** From 0 to 1, as the judgement stands. */
  score: number;
  reasons: Reason[];
}

export interface Judgement extends EdgeSource {
  summary: Summary;
  /** The cut. */
  minScore: number;
  /** What it has learnt, or was given. */
  model(): Model;
  /** Undefined for a pair that it did not compare. */
  scoreOf(left: number, right: number): number | undefined;
  /** None for a pair that it did not compare. */
  reasons(left: number, right: number): Reason[];
  /** Of a left row, the best first. */
  neighboursOf(id: number): Neighbour[];
  /** The most telling first. None is about a row that has been decided. */
  questions(limit: number): Question[];
  /** In one table: the first id that is equal to this one in all that is compared, its best match, and the merges that joined a group's ids. */
  firstOf(id: number): number;
  explain(id: number): { partner: number; score: number; reasons: Reason[] } | undefined;
  linksAmong(ids: readonly number[]): MemberLink[];
}

/** Gives a row's edges, at either end. They are listed when first asked for. */
function edgeLists({ corpus, evidence: { graph } }: Study): (row: number) => Int32Array {
  let ends: RowClasses | undefined;
  return (row) => {
    ends ??= new RowClasses(
      new Int32Array(2 * graph.count).map((_, end) => (end & 1 ? graph.rights : graph.lefts)[end >> 1]),
      corpus.count,
    );
    return row === NO_ROW ? new Int32Array(0) : ends.idsOf(row).map((end) => end >> 1);
  };
}

/** The matches, between the first ids of their rows, in order. */
function classEdges({ corpus, evidence: { graph } }: Study, matches: Int32Array, scores: Float32Array): Edges {
  const [lefts, rights] = [graph.lefts, graph.rights].map((rows) => matches.map((edge) => corpus.firstIds[rows[edge]]));
  for (let at = 0; corpus.sides.length === 1 && at < lefts.length; at++)
    if (rights[at] < lefts[at]) [lefts[at], rights[at]] = [rights[at], lefts[at]];
  const ids = 1 + corpus.firstIds.reduce((most, id) => Math.max(most, id), 0);
  const edges = new Edges(matches.length);
  for (const at of sortByKey(orderOfKeys(rights, ids).sorted, ids, (at) => lefts[at]).sorted)
    edges.add(lefts[at], rights[at], NO_DISTANCE, scores[matches[at]]);
  return edges;
}

/** It sets each table's `compared` to the columns that it compared, unless the user chose those. */
export async function judge(tables: readonly Table[], asked: Judging): Promise<Judgement> {
  const judging = underModel(tables, asked);
  const { decisions, model, control } = judging;
  const cells = tables.reduce((sum, { count }) => sum + count, 0) * tables[0].width;
  const scored = await runJudging(scoreTables(tables, judging), control, cells);
  const { studied, learnt, correction, logOdds, bareModel } = scored;
  const { corpus, evidence, answers } = studied;
  const decide = (logOdds: Float32Array, scores = logOdds.map(chanceOf)): Matches =>
    tables.length === 1 ? findGroups(studied, judging, scores) : findPartners(studied, judging, scores, logOdds);
  const scores = logOdds.map(chanceOf);
  const found = decide(logOdds, scores);
  const explainer = new Explainer(corpus, evidence, learnt.statistics);
  const hasTaught = decisions && answers.length > 0 && model === undefined;
  const changed = hasTaught ? found.changedFrom(decide(evidence.logOdds), decisions) : 0;
  const summary = { ...summarize(studied, explainer, found, scores), changed };
  tables.forEach((table, side) => {
    const { chosen, ignored } = judging.choices[side];
    const isLeftOut = (column: number): boolean =>
      ignored.includes(column) || summary.aside[side].some((own) => own.column === table.columns[column]);
    const compared = chosen ?? [...table.columns.keys()].filter((column) => column < table.width && !isLeftOut(column));
    if (compared.length > 0) table.compared = compared;
  });
  const [lefts, rights = lefts] = corpus.sides.map(({ rowOf }) => new RowClasses(rowOf, corpus.count));
  const edges = [classEdges(studied, found.matches, scores)];
  const { graph, likenesses } = studied.evidence;
  const edgesOf = edgeLists(studied);
  const isMatch = new Uint8Array(graph.count);
  for (const edge of found.matches) isMatch[edge] = 1;
  const otherEnd = (edge: number, row: number): number => graph.lefts[edge] + graph.rights[edge] - row;
  const reasons = (left: number, right: number): Reason[] => {
    const [a, b] = [lefts.classes[left], rights.classes[right]];
    const edge = edgesOf(a).find((own) => otherEnd(own, a) === b) ?? NO_EDGE;
    return a === NO_ROW || (edge === NO_EDGE && a !== b) ? [] : explainer.reasons(a, edge);
  };
  const neighboursOf = (id: number): Neighbour[] =>
    Array.from(edgesOf(lefts.classes[id]), (edge) => ({
      id: corpus.firstIds[otherEnd(edge, lefts.classes[id])],
      score: scores[edge],
      likeness: likenesses[edge],
      isMatch: isMatch[edge] === 1,
      // In a join, a rejection also changes the evidence of the other pairs, since it takes a rival away.
      canMatch:
        tables.length > 1 ||
        !correction.isHopeless(edge) ||
        chanceOf(evidence.logOdds[edge]) >= judging.minScore - CUT_ROUNDING,
    })).sort((a, b) => b.score - a.score || b.likeness - a.likeness);
  return {
    summary,
    minScore: judging.minScore,
    model: () =>
      model ?? { ...bareModel(), counts: saveCounts(studied.features), crowding: Array.from(studied.crowding) },
    leftCount: tables[0].count,
    preference: BY_SCORE,
    find: (mode: EdgeMode) => ({
      edges: expandClasses(
        { edges, left: tables.length === 1 ? undefined : lefts, right: rights },
        mode,
        judging.control.signal,
      ),
      firstIds: () => rights.firstIds(),
    }),
    scoreOf(left, right) {
      const [a, b] = [lefts.classes[left], rights.classes[right]];
      return a === b && a !== NO_ROW ? 1 : scores[edgesOf(a).find((own) => otherEnd(own, a) === b) ?? NO_EDGE];
    },
    reasons,
    aliasesOf:
      studied.names &&
      ((left, right) => {
        const [a, b] = [lefts.classes[left], rights.classes[right]];
        const edge = edgesOf(a).find((own) => otherEnd(own, a) === b);
        if (edge === undefined) return {};
        const names = (studied.names as string[][]).map((own) => own[edge]);
        return graph.lefts[edge] === a ? aliasesOf(names[0], names[1]) : aliasesOf(names[1], names[0]);
      }),
    linksAmong: (ids) => found.linksAmong?.(ids.map((id) => lefts.classes[id])) ?? [],
    neighboursOf,
    questions(limit) {
      const named = new Set(
        decisions?.decidedIds().flatMap((ids, side) => ids.map((id) => [lefts, rights][side].classes[id])),
      );
      const settled = new Set(answers.map(({ edge }) => edge));
      const isOpen = (edge: number): boolean =>
        (scores[edge] > LEAST_DOUBTFUL || resemblanceOf(likenesses[edge]) === 1) &&
        !settled.has(edge) &&
        !named.has(graph.lefts[edge]) &&
        !named.has(graph.rights[edge]);
      const open = Int32Array.from([...found.matches, ...found.missed.filter(isOpen)].filter(isOpen)).sort();
      return chooseQuestions(
        graph,
        correction,
        answers.flatMap(({ edge, teaches }) => (teaches ? edge : [])),
        open,
        limit,
      ).map((edge) => {
        const ids = [corpus.firstIds[graph.lefts[edge]], corpus.firstIds[graph.rights[edge]]];
        const [left, right] = tables.length === 1 ? ids.sort((a, b) => a - b) : ids;
        return { left, right, score: scores[edge], reasons: reasons(left, right) };
      });
    },
    firstOf: (id) => lefts.firstOf(id),
    explain(id) {
      const twin = lefts.classes[id] === NO_ROW ? undefined : lefts.equalTo(id).find((other) => other !== id);
      const best = twin === undefined ? neighboursOf(id).find((one) => one.isMatch) : { id: twin, score: 1 };
      return best && { partner: best.id, score: best.score, reasons: reasons(id, best.id) };
    },
  };
}
