import { keepShape } from '../../support/keep-shape.js';
import { keepAlive, WORDS_PER_CACHE_LINE } from '../../support/prefetch.js';
import { Cursor } from '../ewah/cursor.js';

/** Past this many words of one input, the processor has noticed the stream and fetches ahead by itself. */
const PREFETCHED_WORDS = 512;
/** More than this would be pushed out of the cache again before it is used. */
const PREFETCHED_IN_ALL = 2 ** 15;

/** The N bitmaps of a threshold query, and the range of words to answer it for. It can be reused without allocating. */
export class Inputs {
  /** Only the first `count` are part of the query. */
  readonly cursors: Cursor[] = [];
  count = 0;
  /** The sum of their weights, which is the highest count that a row can have. At most `MAX_TOTAL_WEIGHT`. */
  total = 0;
  from = 0;
  to = 0;
  private readonly weightless = new Cursor();

  /** Whether some input counts more than once. */
  get weighted(): boolean {
    return this.total > this.count;
  }

  reset(from: number, to: number): void {
    this.count = 0;
    this.total = 0;
    this.from = from;
    this.to = to;
  }

  /** A cursor for the caller to open on one more input, which counts `weight` times. One of weight 0 is left out. */
  add(weight = 1): Cursor {
    if (weight === 0) return this.weightless;
    if (this.count === this.cursors.length) this.cursors.push(new Cursor());
    const cursor = this.cursors[this.count++];
    // A whole number that came from a division would turn these fields into boxed doubles.
    cursor.weight = weight | 0;
    this.total += cursor.weight;
    return cursor;
  }

  rewind(): void {
    for (let i = 0; i < this.count; i++) this.cursors[i].rewind();
  }

  release(): void {
    for (let i = 0; i < this.count; i++) this.cursors[i].release();
    this.weightless.release();
  }

  /** Starts loading the first words of every input at once. Cursors follow markers one by one, and would miss one by one. */
  prefetch(): void {
    let read = 0;
    for (let i = 0, fetched = 0; i < this.count && fetched < PREFETCHED_IN_ALL; i++) {
      const { words, base, literalEnd, end } = this.cursors[i];
      const stop = Math.min(end, base + literalEnd + PREFETCHED_WORDS);
      for (let at = base + literalEnd; at < stop; at += WORDS_PER_CACHE_LINE) read ^= words[at];
      fetched += stop - base - literalEnd;
    }
    keepAlive(read);
  }

  smallestFirst(): Cursor[] {
    return this.cursors.slice(0, this.count).sort((a, b) => a.cardinality - b.cardinality);
  }

  /** The first word at or after `index` that may be non-zero in some input; `to` if there is none. */
  nextBusyWord(index: number): number {
    let next = this.to;
    for (let i = 0; i < this.count && next > index; i++) {
      const cursor = this.cursors[i];
      cursor.seek(index);
      next = Math.min(next, cursor.fill === 0 ? Math.max(cursor.runEnd, index) : index);
    }
    return next;
  }
}

keepShape(new Inputs());
keepShape(new Cursor());
