/** What a ranked search reads: a vocabulary of terms, with the ways to a term by its inside and by the term before it. It is not saved. */
import { orderOfKeys } from '../support/counting-sort.js';
import { lowerBound } from '../support/int-list.js';
import { keepAlive } from '../support/prefetch.js';
import type { Span } from '../text/metrics/banded.js';
import { findTerms } from '../text/words.js';
import { type Listed, type ListedRows, listWords, Vocabulary } from './vocabulary.js';

function listTerms(rows: ListedRows): Listed {
  for (const steps = listWords(rows, findTerms); ; ) {
    const { value } = steps.next();
    if (value !== undefined) return value;
  }
}

export class Terms extends Vocabulary {
  /** Beside each of the `postings`: the term that comes next in that row, or −1. */
  readonly followers = new Int32Array(this.postings.length);
  /** One less than a power of two. The places in `points` are sorted by so many hashes of their two characters. */
  private readonly mask = 2 ** Math.min(16, 32 - Math.clz32(this.points.length)) - 1;
  private readonly pairs = orderOfKeys(
    this.points.map((_, at) => this.hashAt(this.points, at)),
    this.mask + 1,
  );

  constructor(rows: ListedRows) {
    super(listTerms(rows));
    const { rowWords, firstWords } = this;
    const next = this.firstPostings.slice();
    for (let row = 0, at = 0; row < rows.count; row++)
      for (const end = firstWords[row + 1]; at < end; at++)
        this.followers[next[rowWords[at]]++] = at + 1 < end ? rowWords[at + 1] : -1;
  }

  lengthOf(term: number): number {
    return this.starts[term + 1] - this.starts[term];
  }

  spanOf(term: number, span: Span): Span {
    return span.set(this.points, this.starts[term], this.lengthOf(term));
  }

  /** Among the terms [from, to), which share `depth` characters: the first whose next one is `point` or higher. */
  firstWith(point: number, depth: number, from: number, to: number): number {
    let [low, high] = [from, to];
    while (low < high) {
      const middle = (low + high) >>> 1;
      if (this.lengthOf(middle) <= depth || this.points[this.starts[middle] + depth] < point) low = middle + 1;
      else high = middle;
    }
    return low;
  }

  /** The number of a term, or −1. */
  find(term: Span): number {
    let [from, to] = [0, this.size];
    for (let depth = 0; depth < term.length; depth++) {
      const point = term.points[term.from + depth];
      from = this.firstWith(point, depth, from, to);
      to = this.firstWith(point + 1, depth, from, to);
    }
    return from < to && this.lengthOf(from) === term.length ? from : -1;
  }

  /** How many of a text's first characters stand in `points` from `at` on, short of `end`. */
  common({ points, from, length }: Span, at: number, end: number): number {
    let same = 0;
    while (same < length && at + same < end && this.points[at + same] === points[from + same]) same++;
    return same;
  }

  /** Visits each place where a text of two characters or more stands inside a term, after its start. */
  forEachInside(text: Span, visit: (term: number, offset: number) => void): void {
    const { sorted, starts } = this.pairs;
    let [from, to, shift] = [0, sorted.length + 1, 0];
    for (let at = 0; at < text.length - 1; at++) {
      const hash = this.hashAt(text.points, text.from + at);
      if (starts[hash + 1] - starts[hash] < to - from) [from, to, shift] = [starts[hash], starts[hash + 1], at];
    }
    let touched = 0;
    for (let i = from; i < to; i++) touched |= this.points[sorted[i]];
    keepAlive(touched);
    for (; from < to; from++) {
      const at = sorted[from] - shift;
      if (at <= 0 || this.common(text, at, this.points.length) < text.length) continue;
      const term = lowerBound(this.starts, at, 0, this.size) - 1;
      if (at + text.length <= this.starts[term + 1]) visit(term, at - this.starts[term]);
    }
  }

  private hashAt(points: Int32Array, at: number): number {
    return (points[at] * 251 + points[at + 1]) & this.mask;
  }
}
