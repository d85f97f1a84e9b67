import type { Decisions } from '../core/decisions.js';

/** Between two of a group's members, by their places in it. */
export type MemberLink = [a: number, b: number, strength: number];

/** What a judgement has decided about the edges. */
export interface Matches {
  /** The edges that are matches; and those that would be, if they scored more. */
  matches: Int32Array;
  missed: Int32Array;
  /** Decisions for and against a match that were made by a narrow margin. */
  close: { taken: number; left: number };
  /** In a join that keeps the best partner: the left rows that had another, different one just as good. */
  ties: number;
  /** The number of ids that no decision names, and that have another result here. */
  changedFrom(other: Matches, decisions: Decisions): number;
  /** In one table: each row's group, and the merges that brought some rows together, each between two of them. */
  groups?: Int32Array;
  linksAmong?(rows: readonly number[]): MemberLink[];
}
