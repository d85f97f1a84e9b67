import { IntList } from '../support/int-list.js';

/** The cost of a gram that must not be chosen. */
export const UNUSABLE = Number.POSITIVE_INFINITY;
/** Beyond this many cells, the exact choice would take longer than it could save. */
const EXACT_CELLS = 4096;
/** A long query's grams each get a window of at least this many shifts, around an even spread. */
const MIN_WINDOW = 16;

/**
 * Picks `count` of a query's grams, at least `step` positions apart, at the least total cost. One edit can destroy
 * only one of them, so a row within k edits keeps count − k.
 *
 * Gram j sits at j·step + s, with shifts s that never fall. The dynamic program takes O(count · shifts), or
 * linear time for a long query, where it is nearly exact.
 */
export class SpacedGrams {
  /** Per position, filled by the caller. */
  costs = new Float64Array(64);
  readonly chosen = new IntList();
  private table = new Float64Array(1024);

  reserve(positions: number): Float64Array {
    if (this.costs.length < positions) this.costs = new Float64Array(2 * positions);
    return this.costs;
  }

  /** Chooses among the positions [from, to). Returns the total cost, which is UNUSABLE if there is no such choice. */
  choose(from: number, to: number, count: number, step: number): number {
    const shifts = to - from - (count - 1) * step;
    if (shifts <= 0) return UNUSABLE;
    this.chosen.resize(count);
    const window =
      count * shifts <= EXACT_CELLS ? shifts : Math.min(shifts, Math.max(MIN_WINDOW, Math.ceil((2 * shifts) / count)));
    const drift = count === 1 ? 0 : (shifts - window) / (count - 1);
    if (this.table.length < count * window) this.table = new Float64Array(2 * count * window);

    // A cell holds the least cost of grams 0 to j with gram j's shift at or before the cell's.
    const { table, costs } = this;
    for (let j = 0, first = 0; j < count; j++) {
      const moved = Math.floor(j * drift) - first;
      first += moved;
      const position = from + j * step + first;
      let best = UNUSABLE;
      for (let i = 0; i < window; i++) {
        const before = j === 0 ? 0 : table[(j - 1) * window + Math.min(i + moved, window - 1)];
        best = Math.min(best, costs[position + i] + before);
        table[j * window + i] = best;
      }
    }
    for (let j = count - 1, shift = shifts - 1; j >= 0; j--) {
      const first = Math.floor(j * drift);
      let i = Math.min(shift - first, window - 1);
      while (i > 0 && table[j * window + i - 1] === table[j * window + i]) i--;
      shift = first + i;
      this.chosen.items[j] = from + j * step + shift;
    }
    return table[count * window - 1];
  }
}
