/** In place of a value: the cell is blank, or it is not the date, number or place that the rule asks for. */
export const BLANK_CELL = -1;
export const UNREADABLE_CELL = -2;
/** As a score: it depends on whether days come first, or on the decimal mark, and the column does not show that. */
export const UNCLEAR = -2;

/** One rule, ready to test the rows of a join. The left table's ids come first, and the right table's follow them. */
export interface RuleScorer {
  /** Per id, the number of its value. Ids with one number score alike. */
  readonly values: Int32Array;
  /** Of a left and a right value: from 0 to 1, FAILS or UNCLEAR. */
  score(left: number, right: number): number;
  /** Roughly the nanoseconds that finding the pairs within this rule takes. It decides only the time. */
  costOfJoin(rows: number, pairs: number): number;
}
