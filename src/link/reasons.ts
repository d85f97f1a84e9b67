/** The matches that were accepted, and what each column said about them. */
import { BLANK } from './corpus.js';
import type { Verdict } from './evidence.js';
import type { Model } from './model.js';
import type { AsideCause } from './set-aside.js';
import type { Study } from './study.js';

/** What one column says about a match. */
export interface Reason {
  column: string;
  /** The right table's column, if it has another name. */
  rightColumn?: string;
  /** `close` covers typos, abbreviations, and cells of which one says more than the other. */
  verdict: Verdict;
  /** How much that counted, in log-odds: for the match if positive, against it if negative. */
  weight: number;
}

export interface Summary {
  /** The columns that were compared, each with its share of the evidence for the matches, the greatest first. */
  counted: (Pick<Reason, 'column' | 'rightColumn'> & { share: number })[];
  /** Per table. `unpaired` is a column like none of the other table's. */
  aside: { number: number; column: string; cause: AsideCause | 'unpaired' }[][];
  /** Decisions for and against a match that were made by a narrow margin. */
  close: { taken: number; left: number };
}

export const NO_EDGE = -1;
const SUMMARIZED_MATCHES = 2000;

export class Accepted {
  private readonly study: Study;
  private readonly model: Model;
  /** The edges of row r, at either end, are those from `starts[r]` to `starts[r + 1]`. */
  private readonly starts: Int32Array;
  private readonly edges: Int32Array;
  /** The slots, in the order of the left table's columns, and then of the right table's. */
  private readonly slots: { slot: number; names: Pick<Reason, 'column' | 'rightColumn'> }[];

  constructor(study: Study, model: Model, accepted: Int32Array) {
    const { corpus, evidence } = study;
    const { lefts, rights } = evidence.graph;
    this.study = study;
    this.model = model;
    const starts = new Int32Array(corpus.count + 2);
    for (const ends of [lefts, rights]) for (const edge of accepted) starts[ends[edge] + 2]++;
    for (let row = 2; row < starts.length; row++) starts[row] += starts[row - 1];
    this.edges = new Int32Array(2 * accepted.length);
    for (const ends of [lefts, rights]) for (const edge of accepted) this.edges[starts[ends[edge] + 1]++] = edge;
    this.starts = starts;
    const [leftColumns, rightColumns = leftColumns] = corpus.sides.map(({ columns }) => columns);
    this.slots = evidence.slots
      .map(({ left, right }, slot) => ({ slot, a: leftColumns[left], b: rightColumns[right] }))
      .sort((x, y) => x.a.number - y.a.number || x.b.number - y.b.number)
      .map(({ slot, a, b }) => ({
        slot,
        names: { column: a.name, ...(b.name !== a.name && { rightColumn: b.name }) },
      }));
  }

  edgesOf(row: number): Int32Array {
    return this.edges.subarray(this.starts[row], this.starts[row + 1]);
  }

  otherEnd(edge: number, row: number): number {
    const { lefts, rights } = this.study.evidence.graph;
    return lefts[edge] + rights[edge] - row;
  }

  /** Needs an accepted pair of rows, or one row twice, which stands for ids whose cells are equal. */
  reasons(left: number, right: number): Reason[] {
    const { model } = this;
    const { corpus, evidence } = this.study;
    const edge = this.edgesOf(left).find((own) => this.otherEnd(own, left) === right) ?? NO_EDGE;
    return this.slots.map(({ slot, names }): Reason => {
      const blank = corpus.cells[left * corpus.width + evidence.slots[slot].left] === BLANK;
      const verdict = blank ? 'missing' : edge === NO_EDGE ? 'agrees' : evidence.verdictOf(edge, slot);
      const weight = edge === NO_EDGE ? model.fixedWeightOf(left, right, slot, 1) : model.weightOf(edge, slot);
      return { ...names, verdict, weight: Math.round(100 * weight) / 100 || 0 };
    });
  }

  summary(close: Summary['close']): Summary {
    const { corpus, evidence, aside } = this.study;
    const sums = this.slots.map(() => 0);
    // Without a match to go by, the columns count as their words do.
    const count = this.edges.length > 0 ? this.edges.length : corpus.count;
    for (let at = 0; at < count; at += Math.ceil(count / SUMMARIZED_MATCHES)) {
      this.slots.forEach(({ slot }, i) => {
        sums[i] += this.edges.length > 0 ? this.model.weightOf(this.edges[at], slot) : evidence.shareOf(at, at, slot);
      });
    }
    const total = sums.reduce((sum, weight) => sum + Math.max(0, weight), 0);
    return {
      counted: this.slots
        .map(({ names }, i) => ({ ...names, share: Math.max(0, sums[i]) / total || 0 }))
        .sort((a, b) => b.share - a.share),
      aside: corpus.sides.map(({ columns }, side) => {
        const unpaired = columns.filter(
          (_, place) => !evidence.slots.some((slot) => slot[side === 0 ? 'left' : 'right'] === place),
        );
        return [...aside[side], ...unpaired.map((column) => [column, 'unpaired'] as const)]
          .map(([{ number, name }, cause]) => ({ number, column: name, cause }))
          .sort((a, b) => a.number - b.number);
      }),
      close,
    };
  }
}
