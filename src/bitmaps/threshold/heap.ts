/** A binary min-heap of integers, such as input numbers keyed by row or word index. */
export class MinHeap {
  size = 0;
  private keys: Float64Array;
  private items: Int32Array;

  constructor(capacity: number) {
    this.keys = new Float64Array(capacity);
    this.items = new Int32Array(capacity);
  }

  get topKey(): number {
    return this.keys[0];
  }

  get topItem(): number {
    return this.items[0];
  }

  /** Makes room for one more item, in a heap whose final size was not known. */
  reserve(): void {
    if (this.size < this.keys.length) return;
    const { keys, items } = this;
    this.keys = new Float64Array(2 * this.size + 1);
    this.items = new Int32Array(2 * this.size + 1);
    this.keys.set(keys);
    this.items.set(items);
  }

  push(key: number, item: number): void {
    const { keys, items } = this;
    let at = this.size++;
    for (let parent = (at - 1) >> 1; at > 0 && keys[parent] > key; at = parent, parent = (at - 1) >> 1) {
      keys[at] = keys[parent];
      items[at] = items[parent];
    }
    keys[at] = key;
    items[at] = item;
  }

  pop(): number {
    const item = this.items[0];
    this.size--;
    this.sink(this.keys[this.size], this.items[this.size]);
    return item;
  }

  /** Gives the top item a later key. */
  raiseTop(key: number): void {
    this.sink(key, this.items[0]);
  }

  private sink(key: number, item: number): void {
    const { keys, items, size } = this;
    let at = 0;
    for (let child = 1; child < size; at = child, child = 2 * at + 1) {
      if (child + 1 < size && keys[child + 1] < keys[child]) child++;
      if (keys[child] >= key) break;
      keys[at] = keys[child];
      items[at] = items[child];
    }
    keys[at] = key;
    items[at] = item;
  }
}
