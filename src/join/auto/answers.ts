/**
 * What a reviewer's answers teach. A small logistic regression corrects the log-odds of every edge, by how its columns
 * stand to each other. Each weight starts near 0, so a few answers move only the kinds of pair that they are about.
 */
import { RELATIONS } from '../../kernels/network-layout.js';
import { IntList } from '../../support/int-list.js';
import type { Decisions } from '../core/decisions.js';
import { type Corpus, NO_ROW } from './corpus.js';
import { CERTAIN, type Evidence } from './evidence.js';
import type { Graph } from './graph.js';
import { chanceOf } from './regression.js';
import { EQUAL, MISSING } from './relation.js';
import { resemblanceOf } from './tallies.js';

/** On a table of a new kind, the scorer may be wrong about a whole kind of pair. So beside answers, its log-odds count for this at most. */
const SUREST = 3;
/** How far each weight is expected to be from 0: of the terms that all edges have, and of a column's relation. */
const COMMON_SPREAD = 1;
const RELATION_SPREAD = 1.6;
/** The share of answers that are taken to be slips. One that goes against all others then teaches little. */
const WRONG_ANSWERS = 0.1;
/** No answers about other pairs lift an edge whose log-odds are below this, unless its rows are much alike. */
const HOPELESS = -14;
/** Gives the likeness about the range of the other terms. */
const LIKENESS_SCALE = 4;
/** So many answers are trusted halfway about other pairs. One or two may be exceptions, right as they are. */
const FEW_ANSWERS = 4;
const STEPS = 40;
/** The intercept, the edge's own log-odds, and its likeness. */
const COMMON_TERMS = 3;

export function correctionTermsFor(columns: number): number {
  return COMMON_TERMS + columns * RELATIONS;
}

export interface Answer {
  edge: number;
  same: boolean;
  /** Whether it is about all the ids of both rows. */
  whole: boolean;
  /** Not if its decision is only implied. */
  teaches: boolean;
}

/** The decisions that are about edges. */
export function answersOf(corpus: Corpus, graph: Graph, decisions: Decisions | undefined): Answer[] {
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
            const teaches = decisions.said.get(key)?.has(partner) || (said.get(pair)?.teaches ?? false);
            said.set(pair, said.has(pair) && said.get(pair)?.same !== same ? undefined : { same, whole, teaches });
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

  /** With `saved` weights, it learns nothing. */
  constructor(
    private readonly evidence: Evidence,
    answers: readonly Answer[],
    saved?: readonly number[],
  ) {
    this.weights = new Float64Array(correctionTermsFor(evidence.columns));
    this.variances = this.weights.map((_, term) => (term < COMMON_TERMS ? COMMON_SPREAD : RELATION_SPREAD) ** 2);
    if (saved === undefined) this.fit(answers.filter(({ teaches }) => teaches));
    else this.weights.set(saved);
  }

  /** Fills `terms` and `values`, and returns the edge's corrected log-odds. */
  read(edge: number): number {
    const { terms, values, evidence, weights } = this;
    const own = this.ownLogOdds(edge);
    [terms.length, values.length] = [0, 0];
    for (let term = 0; term < COMMON_TERMS; term++) terms.push(term);
    values.push(1, own / SUREST, LIKENESS_SCALE * (evidence.likenesses[edge] - 0.5));
    for (let column = 0; column < evidence.columns; column++) {
      const relation = evidence.relationOf(edge, column);
      if (relation === EQUAL || relation === MISSING) continue;
      terms.push(COMMON_TERMS + column * RELATIONS + relation);
      values.push(1);
    }
    return values.reduce((sum, value, at) => sum + value * weights[terms.items[at]], own);
  }

  /** Every edge's log-odds. One that is sure, and that the answers agree with, stays as sure as it was. */
  taught(answers: readonly Answer[]): Float32Array {
    const isTaught = this.weights.some((weight) => weight !== 0);
    const logOdds = this.evidence.logOdds.map((own, edge) => {
      if (!isTaught || own === 0 || this.isHopeless(edge)) return own;
      const [damped, corrected] = [this.ownLogOdds(edge), this.read(edge)];
      return corrected + (own - damped) * Math.min(1, Math.max(0, corrected / damped));
    });
    for (const { edge, same, whole } of answers) if (whole) logOdds[edge] = (same ? 8 : -8) * CERTAIN;
    return logOdds;
  }

  /** Whether no answers about other pairs can change its log-odds. */
  isHopeless(edge: number): boolean {
    return this.evidence.logOdds[edge] < HOPELESS && !this.isLookAlike(edge);
  }

  /** Rows that an id keeps apart stay so. */
  private isLookAlike(edge: number): boolean {
    return resemblanceOf(this.evidence.likenesses[edge]) === 1 && !this.evidence.differInId(edge);
  }

  private ownLogOdds(edge: number): number {
    return SUREST * Math.tanh(this.evidence.logOdds[edge] / SUREST);
  }

  /** One weight at a time, each by a step that cannot overshoot. */
  private fit(answers: readonly Answer[]): void {
    const { weights } = this;
    const trust = answers.length ** 3 / (answers.length ** 3 + FEW_ANSWERS ** 3);
    const variances = this.variances.map((variance) => trust * variance);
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
