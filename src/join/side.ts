import { checkRow } from '../search/fuzzy-index.js';

/** The rows of one table of a join. They are read by id, so they need not all be in memory. */
export interface Side {
  count: number;
  textOf(id: number): string;
  /** Rows match only if they agree here. Absent when all rows are in one block. */
  blockOf?(id: number): string;
}

export function sideOf(texts: readonly string[], blocks?: readonly string[]): Side {
  texts.forEach(checkRow);
  return { count: texts.length, textOf: (id) => texts[id], blockOf: blocks && ((id) => blocks[id]) };
}

/** The block of a row that matches nothing. */
export const NO_BLOCK = -1;
