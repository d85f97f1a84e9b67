/** Sorts a draft's entries by length, then text, then arrival, with a most-significant-byte radix sort. */
import { IntList, lowerBound } from '../support/int-list.js';
import { hasSharedCode } from './alphabet.js';
import type { CodedText } from './coded-text.js';

/** Below this many entries, clearing 256 buckets costs more than comparing. */
const INSERTION_SORT_BELOW = 24;

export class EntrySorter {
  /** Entry i is the text from `starts[i]` to `starts[i + 1]`. */
  constructor(
    private readonly text: CodedText,
    private readonly starts: Int32Array,
  ) {}

  lengthOf(entry: number): number {
    return this.starts[entry + 1] - this.starts[entry];
  }

  /** Compares two entries of one length from character `depth` on: by their codes, then by their rare characters. */
  compare(a: number, b: number, depth: number): number {
    const { codes, rarePositions, rarePoints } = this.text;
    const length = this.lengthOf(a);
    const left = this.starts[a];
    const right = this.starts[b];
    for (let i = depth; i < length; i++) {
      if (codes[left + i] !== codes[right + i]) return codes[left + i] - codes[right + i];
    }
    if (!hasSharedCode(codes, left, left + length)) return 0;
    let leftRare = lowerBound(rarePositions, left);
    let rightRare = lowerBound(rarePositions, right);
    for (; leftRare < rarePositions.length && rarePositions[leftRare] < left + length; leftRare++, rightRare++) {
      if (rarePoints[leftRare] !== rarePoints[rightRare]) return rarePoints[leftRare] - rarePoints[rightRare];
    }
    return 0;
  }

  sort(): Int32Array {
    const pending = new IntList();
    const order = this.byLength(pending);
    const spare = new Int32Array(order.length);
    const digits = new Uint8Array(order.length);
    const buckets = new Int32Array(257);
    const { codes } = this.text;
    while (pending.length > 0) {
      const depth = pending.items[--pending.length];
      const to = pending.items[--pending.length];
      const from = pending.items[--pending.length];
      if (to - from < INSERTION_SORT_BELOW) {
        this.insertionSort(order, from, to, depth);
      } else if (depth === this.lengthOf(order[from])) {
        if (this.text.rarePoints.length > 0)
          order.subarray(from, to).sort((a, b) => this.compare(a, b, depth) || a - b);
      } else {
        buckets.fill(0);
        for (let i = from; i < to; i++) digits[i] = codes[this.starts[order[i]] + depth];
        for (let i = from; i < to; i++) buckets[digits[i] + 1]++;
        openBuckets(buckets, from, depth + 1, pending);
        for (let i = from; i < to; i++) spare[buckets[digits[i]]++] = order[i];
        for (let i = from; i < to; i++) order[i] = spare[i];
      }
    }
    return order;
  }

  private byLength(pending: IntList): Int32Array {
    const order = new Int32Array(this.starts.length - 1);
    let longest = 0;
    for (let entry = 0; entry < order.length; entry++) longest = Math.max(longest, this.lengthOf(entry));
    const buckets = new Int32Array(longest + 2);
    for (let entry = 0; entry < order.length; entry++) buckets[this.lengthOf(entry) + 1]++;
    openBuckets(buckets, 0, 0, pending);
    for (let entry = 0; entry < order.length; entry++) order[buckets[this.lengthOf(entry)]++] = entry;
    return order;
  }

  private insertionSort(order: Int32Array, from: number, to: number, depth: number): void {
    for (let i = from + 1; i < to; i++) {
      const entry = order[i];
      let at = i;
      for (; at > from && this.compare(order[at - 1], entry, depth) > 0; at--) order[at] = order[at - 1];
      order[at] = entry;
    }
  }
}

/** Turns counts, each one place to the right, into starts, and queues every bucket that still needs sorting. */
function openBuckets(buckets: Int32Array, from: number, depth: number, pending: IntList): void {
  buckets[0] = from;
  for (let i = 1; i < buckets.length; i++) {
    buckets[i] += buckets[i - 1];
    if (buckets[i] - buckets[i - 1] < 2) continue;
    pending.push(buckets[i - 1]);
    pending.push(buckets[i]);
    pending.push(depth);
  }
}
