/** A *block* is a stretch of shared windows that always follow each other, with all its places. Each shared window is in one. */
import { NO_WINDOW } from './windows.js';

export interface Block {
  /** In words. */
  length: number;
  /** Ascending. */
  starts: number[];
}

const [SHARED, BRANCHES, FOLLOWS] = [1, 2, 4];

/**
 * The blocks, those with the most places first.
 *
 * @param ends Where each text's words end.
 * @param otherSide If the first texts are checked against the others: where those start. A window must then be on both sides.
 */
export function findBlocks(
  classes: Int32Array,
  ends: Int32Array,
  minWords: number,
  otherSide: number | undefined,
): Block[] {
  const [flags, repeats] = [new Uint8Array(classes.length + 1), new Int32Array(classes.length)];
  for (let text = 0, at = 0; text < ends.length; text++) {
    const others = otherSide === undefined ? at : at < otherSide ? 0 : otherSide;
    for (; at <= ends[text]; at++) {
      const first = classes[at];
      if (first === NO_WINDOW || first === at) continue;
      repeats[first]++;
      flags[first] |= (first < others ? SHARED : 0) | (classes[at - 1] === first - 1 && first > 0 ? 0 : BRANCHES);
    }
  }
  const blocks = new Map<number, Block>();
  for (let at = 0, block: Block | undefined; at < classes.length; at++) {
    const first = classes[at];
    if (first === NO_WINDOW || (flags[first] & SHARED) === 0) continue;
    if (first < at) {
      if ((flags[first] & FOLLOWS) === 0) blocks.get(first)?.starts.push(at);
    } else if (block !== undefined && (flags[at] & BRANCHES) === 0 && repeats[at] === repeats[at - 1]) {
      flags[at] |= FOLLOWS;
      block.length++;
    } else {
      block = { length: minWords, starts: [at] };
      blocks.set(at, block);
    }
  }
  return [...blocks.values()].sort((a, b) => b.starts.length - a.starts.length || b.length - a.length);
}
