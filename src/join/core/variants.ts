/** Cells that hold several values. A row stands for one variant for each way to take a value from each of its cells. */
import { overLimit } from '../../support/checks.js';

/** More combinations of a row's values than this would take the place of a table. */
const MOST_COMBINATIONS = 2 ** 16;

/** The names by which two rows matched. `alias` is the right row's, unless only the left table has several. */
export interface Aliased {
  alias?: string;
  leftAlias?: string;
}

export function aliasesOf(left: string | undefined, right: string | undefined): Aliased {
  if (right === undefined) return left === undefined ? {} : { alias: left };
  return left === undefined ? { alias: right } : { alias: right, leftAlias: left };
}

export interface Variant {
  owner: number;
  /** Its place among its row's variants. */
  rank: number;
  values: string[];
  /** The values that came from lists. */
  name: string;
}

/**
 * The variants of all rows, in order. An empty list gives a blank. In a row with more than `most` combinations, the lists
 * are taken side by side, so that each value is still in one variant.
 */
export function listVariants(
  count: number,
  cellsOf: (id: number) => (string | string[])[],
  most = Infinity,
): Variant[] {
  const variants: Variant[] = [];
  for (let owner = 0; owner < count; owner++) {
    const cells = cellsOf(owner);
    const lists = cells.map((cell) => (typeof cell === 'string' ? [cell] : cell.length === 0 ? [''] : cell));
    const combinations = lists.reduce((product, { length }) => product * length, 1);
    const total = combinations > most ? Math.max(...lists.map(({ length }) => length)) : combinations;
    if (total > MOST_COMBINATIONS && lists.length > 1 && combinations <= most)
      throw overLimit("The number of combinations of a row's values", total, MOST_COMBINATIONS, 'Split fewer columns.');
    for (let rank = 0; rank < total; rank++) {
      let step = combinations;
      const values = lists.map((list) => {
        step = combinations > most ? 1 : step / list.length;
        return list[Math.floor(rank / step) % list.length];
      });
      variants.push({ owner, rank, values, name: values.filter((_, at) => typeof cells[at] !== 'string').join(' ') });
    }
  }
  return variants;
}
