/** How two cells stand to each other. From NEAR to CONTRARY they are differences, which may tell look-alikes apart. */

export const EQUAL = 0;
/** The same words, misspelt, shortened or spaced in another way. */
export const RESPELT = 1;
/** One says more than the other, or they say it in another order or form. */
export const REWORDED = 2;
/** Dates, amounts or places that lie close together. */
export const NEAR = 3;
/** Numbers, dates or known words that one slip of the hand turns into each other. */
export const SLIP = 4;
/** The words have changed columns, as when given name and surname are exchanged, or origin and destination. */
export const MOVED = 5;
/** They share words, and each has some that the other lacks. */
export const DIVERGENT = 6;
/** Each says something in the place where the other says something else. */
export const CONTRARY = 7;
export const MISSING = 8;

export function isDifference(relation: number): boolean {
  return relation >= NEAR && relation <= CONTRARY;
}
