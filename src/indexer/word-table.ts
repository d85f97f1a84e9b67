import { IntList } from '../support/int-list.js';

/** Numbers words as they come. */
export class WordTable {
  readonly points = new IntList();
  readonly starts = IntList.of(Int32Array.of(0));
  /** Pairs of a hash and a word's number plus one. */
  private slots = new Int32Array(16);

  get size(): number {
    return this.starts.length - 1;
  }

  /** A new word gets the next number, or −1 if it may not be added. */
  numberOf(text: Int32Array, from: number, to: number, adds = true): number {
    const { slots, points, starts } = this;
    let hash = to - from;
    for (let at = from; at < to; at++) hash = Math.imul(hash ^ text[at], 0x9e3779b1);
    hash ^= hash >>> 15;
    const mask = slots.length - 2;
    let slot = hash & mask;
    for (; slots[slot + 1] !== 0; slot = (slot + 2) & mask) {
      if (slots[slot] !== hash) continue;
      const word = slots[slot + 1] - 1;
      const start = starts.items[word];
      let same = starts.items[word + 1] - start === to - from;
      for (let i = 0; same && i < to - from; i++) same = points.items[start + i] === text[from + i];
      if (same) return word;
    }
    if (!adds) return -1;
    for (let at = from; at < to; at++) points.push(text[at]);
    starts.push(points.length);
    slots[slot] = hash;
    slots[slot + 1] = this.size;
    if (4 * this.size > slots.length) this.grow();
    return this.size - 1;
  }

  /** How many first characters two words share. */
  common(a: number, b: number): number {
    const points = this.points.items;
    const starts = this.starts.items;
    const most = Math.min(starts[a + 1] - starts[a], starts[b + 1] - starts[b]);
    let length = 0;
    while (length < most && points[starts[a] + length] === points[starts[b] + length]) length++;
    return length;
  }

  /** −1 beyond the word's end. */
  pointAt(word: number, at: number): number {
    const starts = this.starts.items;
    return starts[word] + at < starts[word + 1] ? this.points.items[starts[word] + at] : -1;
  }

  private grow(): void {
    const old = this.slots;
    const slots = new Int32Array(2 * old.length);
    for (let at = 0, mask = slots.length - 2; at < old.length; at += 2) {
      if (old[at + 1] === 0) continue;
      let slot = old[at] & mask;
      while (slots[slot + 1] !== 0) slot = (slot + 2) & mask;
      slots[slot] = old[at];
      slots[slot + 1] = old[at + 1];
    }
    this.slots = slots;
  }
}
