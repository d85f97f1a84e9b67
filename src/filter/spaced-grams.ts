import { IntList } from '../int-list.js';

/** The cost of a gram that must not be chosen. */
export const UNUSABLE = Number.POSITIVE_INFINITY;
/** Beyond this many cells, the exact choice would take longer than it could save. */
const MAX_TABLE_CELLS = 2 ** 18;

/**
 * Picks `count` of a query's grams, at least `step` positions apart, at the least total cost. One edit can destroy
 * only one of them, so a row within k edits keeps count − k.
 *
 * Gram j sits at j·step + s, with shifts s that never fall. The dynamic program takes O(count · shifts).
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
    if (count * shifts > MAX_TABLE_CELLS) return this.chooseByWindow(from, shifts, count, step);
    if (this.table.length < count * shifts) this.table = new Float64Array(2 * count * shifts);

    const { table, costs } = this;
    for (let j = 0, cell = 0; j < count; j++) {
      let best = UNUSABLE;
      for (let shift = 0; shift < shifts; shift++, cell++) {
        const total = costs[from + j * step + shift] + (j === 0 ? 0 : table[cell - shifts]);
        if (total < best) best = total;
        table[cell] = best;
      }
    }
    for (let j = count - 1, shift = shifts - 1; j >= 0; j--) {
      while (shift > 0 && table[j * shifts + shift - 1] === table[j * shifts + shift]) shift--;
      this.chosen.items[j] = from + j * step + shift;
    }
    return table[count * shifts - 1];
  }

  /** For very long queries: each gram gets its own share of the shifts, and takes the cheapest there. */
  private chooseByWindow(from: number, shifts: number, count: number, step: number): number {
    const { costs } = this;
    let total = 0;
    for (let j = 0; j < count; j++) {
      let best = from + j * step + Math.floor((j * (shifts - 1)) / count);
      const last = from + j * step + Math.floor(((j + 1) * (shifts - 1)) / count);
      for (let at = best + 1; at <= last; at++) if (costs[at] < costs[best]) best = at;
      this.chosen.items[j] = best;
      total += costs[best];
    }
    return total;
  }
}
