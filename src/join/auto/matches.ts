import type { Correction } from './answers.js';
import type { LookAlikes } from './look-alikes.js';
import type { Model } from './model.js';

/** Between two of a group's members, by their places in it. */
export type MemberLink = [a: number, b: number, strength: number];

/** What a judgement has decided about the edges. */
export interface Matches {
  model: Model;
  lookAlikes: LookAlikes;
  /** Per edge: the chance that its rows are no strangers, times the chance that they are then no look-alikes. */
  scores: Float32Array;
  /** The edges that are matches, and those that are not because their rows are look-alikes. */
  matches: Int32Array;
  keptApart: Int32Array;
  /** Decisions for and against a match that were made by a narrow margin. */
  close: { taken: number; left: number };
  /** In a join that keeps the best partner: the left rows that had another, different one just as good. */
  ties: number;
  /** What the answers have taught, the edges that they are about, and how many other rows they have changed. */
  correction: Correction;
  answered: number[];
  changed: number;
  /** The edges that a question could be about. */
  doubtful(): Int32Array;
  /** In one table: the merges that brought these rows together, each between two of them, by their places in the list. */
  linksAmong?(rows: readonly number[]): MemberLink[];
}
