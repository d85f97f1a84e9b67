import type { Sink } from '../bitmap/sink.js';
import { popcount } from '../bitmap/words.js';
import { IntList } from '../int-list.js';
import { keepShape } from '../keep-shape.js';

/** An offer is kept as: word index, number of words, bits, count. */
const FIELDS = 4;

/**
 * The answer to an Opt-threshold query, gathered in one pass. `floor` is the largest T that the rows seen so far
 * can fill, so it only rises, and an algorithm may skip whatever cannot reach it.
 */
export class Leaders {
  readonly wanted: number;
  floor = 1;
  private held = 0;
  private readonly rowsWithCount: Float64Array;
  private readonly offers = new IntList();

  constructor(inputCount: number, wanted: number) {
    this.wanted = wanted;
    this.rowsWithCount = new Float64Array(inputCount + 1);
  }

  /** The rows `bits` of `length` words from `index` are each set in `count` inputs. Word indexes never go down. */
  offer(index: number, length: number, bits: number, count: number): void {
    if (count < this.floor) return;
    const { offers, rowsWithCount } = this;
    offers.push(index);
    offers.push(length);
    offers.push(bits);
    offers.push(count);
    const rows = length * popcount(bits);
    rowsWithCount[count] += rows;
    this.held += rows;
    while (this.held - rowsWithCount[this.floor] >= this.wanted) this.held -= rowsWithCount[this.floor++];
  }

  offerRow(row: number, count: number): void {
    this.offer(row >>> 5, 1, 1 << (row & 31), count);
  }

  get satisfied(): boolean {
    return this.held >= this.wanted;
  }

  /** Forgets every offer, to try another T from scratch. */
  clear(): void {
    this.floor = 1;
    this.held = 0;
    this.offers.length = 0;
    this.rowsWithCount.fill(0);
  }

  /** Sends the winning rows to the sink and returns their T; or sends nothing and returns 0, if too few came. */
  finish(sink: Sink): number {
    if (!this.satisfied) return 0;
    const { items, length } = this.offers;
    for (let i = 0; i < length; i += FIELDS) {
      if (items[i + 3] < this.floor) continue;
      if (items[i + 1] > 1) sink.ones(items[i], items[i + 1]);
      else sink.word(items[i], items[i + 2]);
    }
    return this.floor;
  }
}

keepShape(new Leaders(0, 1));
