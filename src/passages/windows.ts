/**
 * A *window* is `minWords` words in a row, and its *class* is the place of the first window that is equal to it. Every window
 * is looked up, by a rolling hash, and checked on its words, so none is missed and none is taken for another. Inside a
 * copied stretch no lookup is needed: if the last word agrees, the class is that of the window after the one before's.
 */
import { IntList } from '../support/int-list.js';
import { keepAlive } from '../support/prefetch.js';

export const NO_WINDOW = -1;
const MULTIPLIER = 0x9e3779b1 | 0;
/** Windows are hashed so many at a time. */
const BATCH = 256;

function scramble(value: number): number {
  const mixed = Math.imul(value ^ (value >>> 15), 0x85ebca6b);
  return mixed ^ (mixed >>> 13);
}

export class Windows {
  /** By the place of a window's first word. */
  readonly classes = new IntList();
  /** A class plus one, with bits of its hash above that, which spare most comparisons. */
  private readonly slots: Int32Array;
  private readonly placeMask: number;
  /** What a window's first word is multiplied by, and the hash of the next window less its last word. */
  private readonly lastPower: number = 1;
  private rolling = 0;
  private readonly hashes = new Int32Array(BATCH);

  /** Classes are added only from the words that are there now. */
  constructor(
    private readonly words: IntList,
    private readonly length: number,
  ) {
    this.slots = new Int32Array(2 ** Math.ceil(Math.log2(1.5 * words.length + 2)));
    this.placeMask = 2 ** (32 - Math.clz32(words.length)) - 1;
    this.classes.reserve(words.length);
    for (let i = 1; i < Math.min(length, words.length); i++) this.lastPower = Math.imul(this.lastPower, MULTIPLIER);
  }

  /** Gives classes to the next text, whose words end at `end`. Without `adds`, a new window gets none. Returns whether any was not new. */
  classify(end: number, adds: boolean): boolean {
    const { length, hashes } = this;
    const [words, from] = [this.words.items, this.classes.length];
    const classes = this.classes.reserve(end + 1 - from).fill(NO_WINDOW, from, end + 1);
    this.classes.length = end + 1;
    let isShared = false;
    for (let at = from, before = NO_WINDOW; at + length <= end; at++) {
      if ((at - from) % BATCH === 0) this.hashBatch(at, Math.min(BATCH, end - length - at + 1), at === from);
      const isFollowed = before !== NO_WINDOW && words[before + length] === words[at + length - 1];
      const found: number = isFollowed ? classes[before + 1] : this.lookUp(at, hashes[(at - from) % BATCH], adds);
      classes[at] = found;
      before = found === at ? NO_WINDOW : found;
      isShared ||= before !== NO_WINDOW;
    }
    return isShared;
  }

  /** It touches the windows' slots too, so that their cache misses overlap. */
  private hashBatch(from: number, count: number, startsText: boolean): void {
    const { length, lastPower, hashes, slots } = this;
    const words = this.words.items;
    let hash = startsText ? 0 : this.rolling;
    for (let at = from; startsText && at < from + length - 1; at++)
      hash = (Math.imul(hash, MULTIPLIER) + scramble(words[at])) | 0;
    for (let i = 0; i < count; i++) {
      hash = (Math.imul(hash, MULTIPLIER) + scramble(words[from + i + length - 1])) | 0;
      hashes[i] = scramble(hash);
      hash = (hash - Math.imul(lastPower, scramble(words[from + i]))) | 0;
    }
    this.rolling = hash;
    let touched = 0;
    for (let i = 0; i < count; i++) touched |= slots[hashes[i] & (slots.length - 1)];
    keepAlive(touched);
  }

  private lookUp(at: number, hash: number, adds: boolean): number {
    const { slots, placeMask, length } = this;
    const words = this.words.items;
    const tag = Math.imul(hash, MULTIPLIER) & ~placeMask;
    let slot = hash & (slots.length - 1);
    for (; slots[slot] !== 0; slot = (slot + 1) & (slots.length - 1)) {
      if ((slots[slot] & ~placeMask) !== tag) continue;
      const first = (slots[slot] & placeMask) - 1;
      let same = 0;
      while (same < length && words[first + same] === words[at + same]) same++;
      if (same === length) return first;
    }
    if (!adds) return NO_WINDOW;
    slots[slot] = tag | (at + 1);
    return at;
  }
}
