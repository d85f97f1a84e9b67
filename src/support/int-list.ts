/** Up to this many, an insertion sort is done before the built-in one has started. */
const SHORT_LIST = 32;

/** A growable list of 32-bit integers, reused by hot loops so that they do not allocate. */
export class IntList {
  length = 0;

  constructor(public items: Int32Array = new Int32Array(16)) {}

  /** A list that starts with these items, without copying them. */
  static of(items: Int32Array): IntList {
    const list = new IntList(items);
    list.length = items.length;
    return list;
  }

  push(value: number): void {
    if (this.length === this.items.length) this.reserve(1);
    this.items[this.length++] = value;
  }

  append(values: Int32Array): void {
    this.reserve(values.length).set(values, this.length);
    this.length += values.length;
  }

  /** Makes room for `extra` more items and returns the array that has it. */
  reserve(extra: number): Int32Array {
    if (this.length + extra > this.items.length) {
      const larger = new Int32Array(Math.max(this.length + extra, Math.ceil(this.items.length * 1.5) + 16));
      larger.set(this.items.subarray(0, this.length));
      this.items = larger;
    }
    return this.items;
  }

  /** Makes it a list of `length` items with unknown values, and returns the array to write them to. */
  resize(length: number): Int32Array {
    if (length > this.items.length) this.items = new Int32Array(length + (length >> 1));
    this.length = length;
    return this.items;
  }

  view(): Int32Array {
    return this.items.subarray(0, this.length);
  }

  copy(): Int32Array {
    return this.items.slice(0, this.length);
  }
}

/** The first index of the ascending `values` that holds `target` or more; their length if none does. */
export function lowerBound(values: ArrayLike<number>, target: number, from = 0, to = values.length): number {
  let low = from;
  let high = to;
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (values[middle] < target) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** Sorts the first `length` items. */
export function sortInts(items: Int32Array, length: number): void {
  if (length > SHORT_LIST) {
    items.subarray(0, length).sort();
    return;
  }
  for (let i = 1; i < length; i++) {
    const item = items[i];
    let at = i;
    for (; at > 0 && items[at - 1] > item; at--) items[at] = items[at - 1];
    items[at] = item;
  }
}
