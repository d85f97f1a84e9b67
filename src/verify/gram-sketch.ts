import type { Query } from '../filter/query.js';
import type { Segment } from '../indexer/segment.js';
import { IntList } from '../support/int-list.js';
import { NO_GRAM } from '../text/gram-table.js';
import { isMark } from '../text/grams.js';

/** More slots collide less; fewer stay in the first-level cache. */
const SLOT_BITS = 12;
const LAST_SLOT = (1 << SLOT_BITS) - 1;
/** The query's norm, in the whole units that slots hold. */
const NORM_UNITS = 2 ** 20;

/**
 * Bounds what a row shares with a query under a set metric, from the row's codes and with one integer lookup for each.
 *
 * A gram's slot is its codes, each shifted past the one before, with 0 for the padding. After q shifts a code has left
 * the slot's bits, so the slot rolls along the row. Collisions and repeated grams can only raise the bound.
 */
export class GramSketch {
  private readonly units = new Int32Array(LAST_SLOT + 1);
  private readonly used = new IntList();
  private q = 0;
  private shift = 0;
  private unit = 0;

  set(segment: Segment, { gramSet: { table }, vector, q, metric }: Query): void {
    const { units, used } = this;
    const { alphabet } = segment.rows.text;
    while (used.length > 0) units[used.items[--used.length]] = 0;
    this.q = q;
    this.shift = Math.ceil(SLOT_BITS / q);
    const weighted = metric === 'tfidf';
    this.unit = weighted ? vector.norm / NORM_UNITS : 1;
    for (let gram = 0; gram < table.size; gram++) {
      if (weighted && vector.records.items[gram] === NO_GRAM) continue;
      let slot = 0;
      for (let i = 0; i < q; i++) {
        const point = table.records.items[gram * table.stride + i];
        slot = ((slot << this.shift) ^ (isMark(point) ? 0 : alphabet.codeOf(point))) & LAST_SLOT;
      }
      units[slot] += weighted ? Math.ceil(vector.squares[gram] / this.unit) : 1;
      used.push(slot);
    }
  }

  /** At least the number of grams that the row has in common with the query, or under `tfidf` the sum of their squared weights. */
  mostShared({ rows }: Segment, row: number, group: number): number {
    const { units, shift } = this;
    const { codes } = rows.text;
    let slot = 0;
    let sum = 0;
    for (let at = rows.startOf(row, group), stop = at + rows.lengths[group]; at < stop; at++) {
      slot = ((slot << shift) ^ codes[at]) & LAST_SLOT;
      sum += units[slot];
    }
    for (let i = 1; i < this.q; i++) {
      slot = (slot << shift) & LAST_SLOT;
      sum += units[slot];
    }
    return sum * this.unit;
  }
}
