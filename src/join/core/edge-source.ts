/** What finds the edges of a join. Everything after that is the same for a bound and a judgement, on one machine or many. */
import type { EdgeMode, EdgeStream, Edges } from './edges.js';
import type { JoinRules } from './options.js';
import type { Side } from './side.js';
import type { Aliased } from './variants.js';

export interface FoundEdges {
  edges: EdgeStream;
  /** For each right id, the first id of its class. Good once the first edge has come, or the last. */
  firstIds(): Int32Array;
}

/** Keys that order one left row's edges, the lowest first. The first is the measure, and the others break its ties. */
export type Preference = ((edges: Edges, edge: number) => number)[];

export const BY_SCORE: Preference = [(edges, edge) => -edges.scores[edge]];

/** The matches within one table, or between two. */
export interface EdgeSource {
  leftCount: number;
  find(mode: EdgeMode): FoundEdges;
  /** Whether `find` takes the mode `best`. */
  findsBest?: boolean;
  /** Like `find('classes')` in one table, but it need not compare the rows from `firstKnown` on with each other. */
  findNew?(firstKnown: number): EdgeStream;
  preference: Preference;
  /** What the preference reads of a right row, if rows of one class can differ in it. */
  spellingOf?(id: number): string;
  /** Whether fewer edits count as closer, in place of a higher score. */
  byDistance?: boolean;
  /** Present if rows may have several names: those by which a pair that it has found matched. */
  aliasesOf?(left: number, right: number): Aliased;
}

/** A way to find the edges between two tables, or within `right` when there is no `left`. */
export type EdgeFinder = (left: Side | undefined, right: Side, rules: JoinRules, mode: EdgeMode) => FoundEdges;
