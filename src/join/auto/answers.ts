/**
 * What a reviewer's answers teach. A small logistic regression corrects the log-odds of every edge, by how its columns
 * stand to each other. Each weight starts near 0, so a few answers move only the kinds of pair that they are about.
 */
import { IntList } from '../../support/int-list.js';
import type { Decisions } from '../core/decisions.js';
import { NO_ROW } from './corpus.js';
import type { Evidence } from './evidence.js';
import { chanceOf } from './regression.js';
import { EQUAL, MISSING, RELATIONS } from './relation.js';
import type { Study } from './study.js';

/** The judgement without answers is never surer than this, in log-odds, so that answers can overturn it. */
const SUREST = 3;
/** How far each weight is expected to be from 0: of the terms that all edges have, and of a column's relation. */
const COMMON_SPREAD = 1;
const RELATION_SPREAD = 2;
/** The share of answers that are taken to be slips. One that goes against all others then teaches little. */
const WRONG_ANSWERS = 0.1;
/** No answers about other pairs lift an edge that scores less than this. */
const HOPELESS = 0.0005;
/** Gives the likeness about the range of the other terms. */
const LIKENESS_SCALE = 4;
const STEPS = 40;
/** The intercept, the edge's own log-odds, and its likeness. */
const COMMON_TERMS = 3;

export interface Answer {
  edge: number;
  same: boolean;
  /** Whether it is about all the ids of both rows. */
  whole: boolean;
}

/** The decisions that are about edges. */
export function answersOf({ corpus, evidence: { graph } }: Study, decisions: Decisions | undefined): Answer[] {
  if (decisions === undefined) return [];
  const [leftRows, rightRows = leftRows] = corpus.sides.map(({ rowOf }) => rowOf);
  const rowsOf = (ids: Int32Array, rowOf: Int32Array): Map<number, number> => {
    const counts = new Map<number, number>();
    for (const id of ids) if (rowOf[id] !== NO_ROW) counts.set(rowOf[id], (counts.get(rowOf[id]) ?? 0) + 1);
    return counts;
  };
  const said = new Map<number, Omit<Answer, 'edge'> | undefined>();
  for (const same of [true, false]) {
    for (const [key, partners] of same ? decisions.accepted : decisions.rejected) {
      for (const [a, ours] of rowsOf(decisions.lefts.idsOf(key), leftRows)) {
        for (const partner of partners) {
          for (const [b, theirs] of rowsOf(decisions.rights.idsOf(partner), rightRows)) {
            const pair = a * corpus.count + b;
            const whole = ours * theirs === corpus.repeats[a] * corpus.repeats[b];
            said.set(pair, said.has(pair) && said.get(pair)?.same !== same ? undefined : { same, whole });
          }
        }
      }
    }
  }
  const answers: Answer[] = [];
  graph.lefts.forEach((left, edge) => {
    const answer = said.get(left * corpus.count + graph.rights[edge]);
    if (answer !== undefined) answers.push({ edge, ...answer });
  });
  return answers;
}

export class Correction {
  /** Per term: its weight, and the variance that it has before any answer. */
  readonly weights: Float64Array;
  readonly variances: Float64Array;
  /** After `read`: the numbers of an edge's terms that are not 0, and their values. */
  readonly terms = new IntList();
  readonly values: number[] = [];
  private readonly evidence: Evidence;
  private readonly scores: Float32Array;

  /** `scores` are those without answers. */
  constructor(evidence: Evidence, scores: Float32Array, answers: readonly Answer[]) {
    [this.evidence, this.scores] = [evidence, scores];
    this.weights = new Float64Array(COMMON_TERMS + evidence.columnPairs.length * RELATIONS);
    this.variances = this.weights.map((_, term) => (term < COMMON_TERMS ? COMMON_SPREAD : RELATION_SPREAD) ** 2);
    this.fit(answers);
  }

  /** Fills `terms` and `values`, and returns the edge's corrected log-odds. */
  read(edge: number): number {
    const { terms, values, evidence, weights } = this;
    const own = this.ownLogOdds(edge);
    [terms.length, values.length] = [0, 0];
    for (let term = 0; term < COMMON_TERMS; term++) terms.push(term);
    values.push(1, own / SUREST, LIKENESS_SCALE * (evidence.likenesses[edge] - 0.5));
    for (let column = 0; column < evidence.columnPairs.length; column++) {
      const relation = evidence.relationOf(edge, column);
      if (relation === EQUAL || relation === MISSING) continue;
      terms.push(COMMON_TERMS + column * RELATIONS + relation);
      values.push(1);
    }
    return values.reduce((sum, value, at) => sum + value * weights[terms.items[at]], own);
  }

  /** Every edge's score. One that is sure, and that the answers agree with, stays as sure as it was. */
  taught(answers: readonly Answer[]): Float32Array {
    if (answers.length === 0) return this.scores;
    const scores = this.scores.map((score, edge) => {
      if (score < HOPELESS) return score;
      const corrected = this.read(edge);
      if (Math.abs(corrected) < SUREST - 1) return chanceOf(corrected);
      return (corrected > 0 ? Math.max : Math.min)(score, chanceOf(corrected));
    });
    for (const { edge, same, whole } of answers) if (whole) scores[edge] = Number(same);
    return scores;
  }

  private ownLogOdds(edge: number): number {
    return SUREST * Math.tanh(Math.log(this.scores[edge] / (1 - this.scores[edge])) / SUREST);
  }

  /** One weight at a time, each by a step that cannot overshoot. */
  private fit(answers: readonly Answer[]): void {
    const { weights, variances } = this;
    const uses = new Map<number, [answer: number, value: number][]>();
    const logOdds = answers.map(({ edge }, answer) => {
      const own = this.read(edge);
      this.values.forEach((value, at) => {
        const term = this.terms.items[at];
        (uses.get(term) ?? (uses.set(term, []).get(term) as [number, number][])).push([answer, value]);
      });
      return own;
    });
    const inOrder = [...uses].sort((a, b) => a[0] - b[0]);
    for (let step = 0; step < STEPS; step++) {
      for (const [term, own] of inOrder) {
        let [slope, curvature] = [-weights[term] / variances[term], 1 / variances[term]];
        for (const [answer, value] of own) {
          const sign = answers[answer].same ? 1 : -1;
          const right = chanceOf(sign * logOdds[answer]);
          slope +=
            (sign * value * (1 - 2 * WRONG_ANSWERS) * right * (1 - right)) /
            (WRONG_ANSWERS + (1 - 2 * WRONG_ANSWERS) * right);
          curvature += (value * value) / 4;
        }
        weights[term] += slope / curvature;
        for (const [answer, value] of own) logOdds[answer] += (value * slope) / curvature;
      }
    }
  }
}
