import { IntList } from '../../support/int-list.js';
import type { Sink } from '../ewah/sink.js';
import { popcount } from '../ewah/words.js';
import { Cutoff } from './cutoff.js';

/** An offer is kept as: word index, number of words, bits, count. */
const FIELDS = 4;
/** A list up to this long is kept for the next query. A longer one would hold on to too much memory. */
const KEPT_ITEMS = 2 ** 16;

/**
 * The answer to an Opt-threshold query, gathered in one pass. `floor` is the largest T that the rows seen so far
 * can fill, so it only rises, and an algorithm may skip whatever cannot reach it. It can be reused without allocating.
 */
export class Leaders extends Cutoff {
  private offers = new IntList();

  /** Forgets every offer, for another query or another T. */
  override reset(wanted: number): void {
    super.reset(wanted);
    this.offers.length = 0;
  }

  /** The rows `bits` of `length` words from `index` each have this count. Word indexes never go down. */
  offer(index: number, length: number, bits: number, count: number): void {
    if (count < this.floor || bits === 0) return;
    const { offers } = this;
    offers.push(index);
    offers.push(length);
    offers.push(bits);
    offers.push(count);
    this.add(count, length * popcount(bits));
  }

  offerRow(row: number, count: number): void {
    this.offer(row >>> 5, 1, 1 << (row & 31), count);
  }

  /** Sends the winning rows to the sink and returns their T; or sends nothing and returns 0, if too few came. */
  finish(sink: Sink): number {
    const { items, length } = this.offers;
    if (items.length > KEPT_ITEMS) this.offers = new IntList();
    if (!this.satisfied) return 0;
    // A word may have been offered once for each count. It is sent once, so that its rows ascend.
    for (let i = 0, bits = 0; i < length; i += FIELDS) {
      if (items[i + 3] >= this.floor) bits |= items[i + 2];
      if (bits === 0 || (i + FIELDS < length && items[i + FIELDS] === items[i])) continue;
      if (items[i + 1] > 1) sink.ones(items[i], items[i + 1]);
      else sink.word(items[i], bits);
      bits = 0;
    }
    return this.floor;
  }
}
