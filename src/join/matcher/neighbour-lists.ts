/** Each stored row's nearest rows, with their cosines and scores. They are its rivals, and the edges that its group is made from. */
import { IntList } from '../../support/int-list.js';
import { FULL_COSINE, RIVALS } from '../auto/crowding.js';
import { KEPT_IN_ONE_TABLE } from '../auto/graph.js';
import { NONE } from './postings.js';

/**
 *   | floor | row | cosine and score | row | cosine and score | ...      the nearest first, and then NONE
 *
 * The floor stands in for the rivals that have been removed, since the next nearest are not known.
 */
export const LIST_WORDS = 1 + 2 * KEPT_IN_ONE_TABLE;
const FULL_SCORE = 0xffff;

export class NeighbourLists {
  constructor(
    private readonly isLive: (row: number) => boolean,
    readonly words = new IntList(),
  ) {}

  addRows(count: number): void {
    const { words } = this;
    const items = words.reserve(count * LIST_WORDS).fill(NONE, words.length, words.length + count * LIST_WORDS);
    for (let row = 0; row < count; row++, words.length += LIST_WORDS) items[words.length] = 0;
  }

  /** Enters an edge at both ends, where it is near enough. It takes the place of an earlier one between the two. */
  link(a: number, b: number, cosine: number, score: number): void {
    const packed = (Math.round(FULL_COSINE * cosine) << 16) | Math.round(FULL_SCORE * score);
    this.enter(a, b, packed);
    this.enter(b, a, packed);
  }

  forEach(row: number, visit: (other: number, score: number, cosine: number) => void): void {
    const { items } = this.words;
    for (let at = row * LIST_WORDS + 1; at < (row + 1) * LIST_WORDS && items[at] !== NONE; at += 2)
      if (this.isLive(items[at])) visit(items[at], (items[at + 1] & FULL_SCORE) / FULL_SCORE, items[at + 1] >> 16);
  }

  /** Writes a row's RIVALS cosines, from `first` on. */
  readRivals(row: number, except: number, rivals: Int16Array, first: number): void {
    let [at, floor] = [first, this.words.items[row * LIST_WORDS]];
    this.forEach(row, (other, _, cosine) => {
      if (other === except || at === first + RIVALS) return;
      rivals[at++] = cosine;
      floor = Math.min(floor, cosine);
    });
    rivals.fill(floor, at, first + RIVALS);
  }

  /** `rows` has each row's new number. */
  packed(rows: Int32Array, count: number): Int32Array {
    const { items } = this.words;
    const packed = new Int32Array(count * LIST_WORDS).fill(NONE);
    for (let row = 0; row < rows.length; row++) {
      if (rows[row] === NONE) continue;
      let to = rows[row] * LIST_WORDS;
      packed[to++] = items[row * LIST_WORDS];
      for (let at = row * LIST_WORDS + 1; at < (row + 1) * LIST_WORDS && items[at] !== NONE; at += 2) {
        if (rows[items[at]] === NONE) continue;
        packed[to++] = rows[items[at]];
        packed[to++] = items[at + 1];
      }
    }
    return packed;
  }

  private enter(row: number, other: number, packed: number): void {
    const { items } = this.words;
    const [first, stop] = [row * LIST_WORDS + 1, (row + 1) * LIST_WORDS];
    let end = first;
    for (let at = first; at < stop && items[at] !== NONE; at += 2) {
      const own = items[at];
      items[at] = NONE;
      if (own === other || !this.isLive(own)) continue;
      items[end++] = own;
      items[end++] = items[at + 1];
    }
    let at = end;
    while (at > first && items[at - 1] < packed) at -= 2;
    if (at === stop) return;
    for (let to = Math.min(end, stop - 2) + 1; to > at + 1; to--) items[to] = items[to - 2];
    items[at] = other;
    items[at + 1] = packed;
    if (end + 2 >= first + 2 * RIVALS) items[first - 1] = items[first + 2 * RIVALS - 1] >> 16;
  }
}
