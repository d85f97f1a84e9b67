/**
 * The log-odds that an edge's rows are no strangers: that they are one thing, or look-alikes.
 * They are a blend of two opinions: a fixed one, from the edge's likeness, and one that is learnt from the table's own
 * likely matches. The more of those there are, the more the second counts.
 *
 * It learns to tell matches from their near misses, and not from random pairs. So living in the same town, which near
 * misses do too, earns nothing, and columns that repeat each other share their weight.
 */
import { upTo } from '../../support/counting-sort.js';
import { type Evidence, TERMS_PER_COLUMN_PAIR } from './evidence.js';
import { regress, type Samples } from './regression.js';

/** The score from which two rows count as one thing, and how near to it a decision is called close. */
export const CUT = 0.5;
export const CLOSE_CALL = 0.2;

/** What the model is to learn from. */
export interface TrainingSet {
  /** The edges that may teach. Default: all. */
  edges?: Int32Array;
  /** How much an edge counts: above 0 for a match, below 0 for a miss, and 0 if it teaches nothing. */
  weightOf(edge: number): number;
  /** The number of separate things that were matched. */
  examples: number;
}

/** The fixed opinion's log-odds per unit of likeness. */
export const LIKENESS_SLOPE = 15;
/** With this many examples, the two opinions count the same. */
const EVEN_EXAMPLES = 8;
/** Terms read from the matches, and as many from the misses. More take longer, and change little. */
const SAMPLED_TERMS = 800_000;
/** A miss that the model is already this sure of would teach it nothing. */
const SETTLED = -9;

export class Model {
  /** Per edge, by the latest trainingSet. */
  readonly logOdds: Float32Array;
  /** How much the learnt opinion counts, from 0 to 1. */
  trust = 0;
  private readonly coefficients: Float64Array;
  /** Per column pair, halfway between what it adds for a match and for a miss, which is what says nothing either way. */
  private neutral: number[] = [];
  /** Those that it last learnt from. */
  private samples: Samples | undefined;

  /**
   * @param evenLikeness The likeness at which the fixed opinion is undecided.
   * @param offsets Per edge, log-odds that the learnt opinion starts from.
   */
  constructor(
    readonly evidence: Evidence,
    private readonly evenLikeness: number,
    private readonly offsets?: Float32Array,
  ) {
    this.coefficients = new Float64Array(1 + evidence.columnPairs.length * TERMS_PER_COLUMN_PAIR);
    this.logOdds = evidence.likenesses.map((likeness) => LIKENESS_SLOPE * (likeness - evenLikeness));
  }

  learn(trainingSet: TrainingSet): void {
    const { coefficients, logOdds, offsets, evidence } = this;
    const { likenesses } = evidence;
    const samples = this.sample(trainingSet);
    regress(samples, coefficients);
    [this.samples, this.neutral] = [samples, []];
    // Without misses to learn from, everything would look like a match.
    const examples = Math.min(
      trainingSet.examples,
      samples.labels.reduce((misses, label) => misses + 1 - label, 0),
    );
    const trust = Math.max(this.trust, examples ** 2 / (examples ** 2 + EVEN_EXAMPLES ** 2));
    for (let edge = 0; edge < logOdds.length; edge++) {
      const learnt =
        coefficients[0] + (offsets === undefined ? 0 : offsets[edge]) + evidence.weighEdge(edge, coefficients);
      logOdds[edge] = trust * learnt + (1 - trust) * LIKENESS_SLOPE * (likenesses[edge] - this.evenLikeness);
    }
    this.trust = trust;
  }

  /** How much a column pair counted for an edge. */
  weightOf(edge: number, column: number): number {
    const { evidence, trust } = this;
    if (evidence.verdictOf(edge, column) === 'missing') return 0;
    const { lefts, rights } = evidence.graph;
    const fixed = this.fixedWeightOf(lefts[edge], rights[edge], column, evidence.agreementOf(edge, column));
    this.neutral[column] ??= this.samples === undefined ? 0 : this.neutralOf(column, this.samples);
    return trust * (this.addedBy(edge, column) - this.neutral[column]) + (1 - trust) * fixed;
  }

  /** How much a column pair counts in the fixed opinion of two rows. */
  fixedWeightOf(left: number, right: number, column: number, agreement: number): number {
    return LIKENESS_SLOPE * this.evidence.shareOf(left, right, column) * (agreement - this.evenLikeness);
  }

  private readTerms(edge: number, terms: Float32Array, first: number): void {
    const { evidence } = this;
    terms[first] = 1;
    for (let column = 0; column < evidence.columnPairs.length; column++) {
      evidence.readTerms(edge, column, terms, first + 1 + column * TERMS_PER_COLUMN_PAIR);
    }
  }

  private addedBy(edge: number, column: number): number {
    return this.evidence.weighTerms(edge, column, this.coefficients, 1 + column * TERMS_PER_COLUMN_PAIR);
  }

  /** Every so many of the misses, and of the matches, each counting for those passed over. */
  private sample({ weightOf, edges = upTo(this.logOdds.length) }: TrainingSet): Samples {
    const size = this.coefficients.length;
    const all = new Float32Array(edges.length);
    const totals = [0, 0];
    for (let at = 0; at < all.length; at++) {
      const weight = weightOf(edges[at]);
      all[at] = weight < 0 && this.logOdds[edges[at]] < SETTLED ? 0 : weight;
      if (all[at] !== 0) totals[all[at] > 0 ? 1 : 0]++;
    }
    const steps = totals.map((total) => Math.max(1, Math.ceil((total * size) / SAMPLED_TERMS)));
    const count = Math.ceil(totals[0] / steps[0]) + Math.ceil(totals[1] / steps[1]);
    const [terms, weights, offsets] = [count * size, count, count].map((length) => new Float32Array(length));
    const labels = new Uint8Array(count);
    const seen = [0, 0];
    for (let at = 0, sample = 0; at < all.length; at++) {
      const label = all[at] > 0 ? 1 : 0;
      if (all[at] === 0 || seen[label]++ % steps[label] > 0) continue;
      this.readTerms(edges[at], terms, sample * size);
      labels[sample] = label;
      weights[sample] = Math.abs(all[at]) * steps[label];
      offsets[sample++] = this.offsets?.[edges[at]] ?? 0;
    }
    return { count, size, terms, labels, weights, offsets };
  }

  private neutralOf(column: number, { count, size, terms, labels, weights }: Samples): number {
    const [sums, present] = [new Float64Array(2), new Float64Array(2)];
    for (let sample = 0; sample < count; sample++) {
      for (let i = 1 + column * TERMS_PER_COLUMN_PAIR, stop = i + TERMS_PER_COLUMN_PAIR; i < stop; i++) {
        sums[labels[sample]] += weights[sample] * this.coefficients[i] * terms[sample * size + i];
      }
      present[labels[sample]] += weights[sample] * terms[sample * size + 1 + column * TERMS_PER_COLUMN_PAIR];
    }
    return ((sums[0] / present[0] || 0) + (sums[1] / present[1] || 0)) / 2;
  }
}
