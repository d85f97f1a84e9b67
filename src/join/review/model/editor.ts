/** What groups and pairs each bring to a review. */
import type { Statement } from './statements.js';

export type Edit =
  /** `reject` parts all of a group's lines, or turns a left row's partners down. `unmatch` turns its candidates down too. */
  | { type: 'accept' | 'reject' | 'split' | 'unmatch'; entry: number }
  | { type: 'takeOut'; entry: number; line: number }
  /** Puts a line with the line `to`, and if `whole`, the rest of its group too. */
  | { type: 'add'; line: number; to: number; whole?: boolean };

/** An edit that no decision can bring about. Its message is for the reviewer. */
export class Refusal extends Error {}

export const TIED =
  'A row here is equal in every cell to one that must fare otherwise, and a decision cannot tell the two apart.';

/** A decision about each of the left lines with each of the right ones. */
export interface LineDecision {
  same: boolean;
  lefts: readonly number[];
  rights: readonly number[];
  implied?: boolean;
}

export interface Editor {
  /** Writes the cards. Returns, in words, the reviewer's decisions on other entries that it had to change. */
  edit(edit: Edit): string[];
  /** Whether the decided cards have two lines together. Undefined if none of them has a say. */
  holds(left: number, right: number): boolean | undefined;
  /** The decided entries that stand in the way of an answer. */
  against(left: number, right: number, same: boolean): number[];
  /** The other statements that cannot hold beside an answer. */
  rivalsOf(answer: Statement): Statement[];
  /** Shows what the run gave again, for an entry and for any that has exchanged lines with it. */
  reopen(entry: number): void;
  /** Whether the earlier decisions already hold an entry as the run gave it. */
  isSettled(entry: number): boolean;
  /** Decisions under which the next run gives a decided card, whatever it learns from the others. */
  decisionsOf(entry: number): LineDecision[];
}
