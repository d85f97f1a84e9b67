/** Copies a cursor's compressed words to the kernels, which cannot read an index's memory, and moves the cursor on. */
import type { Kernels } from '../../kernels/kernels.js';
import { LIST_BITS, LIST_OFFSETS, STAGE, STAGE_WORDS, STATE, STRIDE, TRAY } from '../../kernels/layout.js';
import type { Cursor } from '../ewah/cursor.js';
import type { Sink } from '../ewah/sink.js';

/** Words staged beyond the estimate, so that a few extra markers do not need a second copy. */
const SLACK = 16;
/** Up to this many words, a loop copies faster than making a view does. */
const SHORT_COPY = 48;

/**
 * Decodes the words [from, to) of a cursor, into the tray slot `slot` or, when that is negative, into the list.
 * Returns the list's length. `expected` is about how many compressed words that will take.
 */
function decode(kernels: Kernels, cursor: Cursor, from: number, to: number, expected: number, slot: number): number {
  const { memory } = kernels;
  const { words } = cursor;
  const width = to - from;
  let listed = 0;
  for (let at = 0, wanted = expected + SLACK; at < width; wanted *= 2) {
    cursor.seek(from + at);
    const runEnd = cursor.runEnd - from;
    if (runEnd >= width && cursor.fill === 0 && slot < 0) break;
    // V8 copies out of shared memory a byte at a time unless both sides are aligned to eight bytes.
    const first = (cursor.base + from + Math.max(at, runEnd)) & ~1;
    const staged = runEnd >= width ? 0 : Math.min(wanted, width - at + SLACK, STAGE_WORDS, cursor.end - first);
    if (staged > SHORT_COPY) memory.set(words.subarray(first, first + staged), STAGE);
    else for (let i = 0; i < staged; i++) memory[STAGE + i] = words[first + i];

    const literalEnd = cursor.literalEnd - from;
    const base = cursor.base + from - first;
    if (slot < 0) listed = kernels.list(listed, at, width, cursor.fill, runEnd, literalEnd, base, staged);
    else kernels.expand(slot, at, width, cursor.fill, runEnd, literalEnd, base, staged);
    cursor.fill = memory[STATE];
    cursor.runEnd = memory[STATE + 1] + from;
    cursor.literalEnd = memory[STATE + 2] + from;
    cursor.base = memory[STATE + 3] + first - from;
    at = memory[STATE + 4];
    if (slot < 0 && first + staged >= cursor.end) break;
  }
  return listed;
}

/** Lists the words of [from, to) that may be non-zero, and returns how many. The query covers `span` words in all. */
export function listWords(kernels: Kernels, cursor: Cursor, from: number, to: number, span: number): number {
  return decode(kernels, cursor, from, to, Math.max(0, Math.ceil((1.25 * cursor.size * (to - from)) / span)), -1);
}

/** Decompresses the words [from, to) into a slot of the tray. Aligned literals, such as letters have, go straight there. */
export function expandWords(kernels: Kernels, cursor: Cursor, from: number, to: number, slot: number): void {
  cursor.seek(from);
  if (cursor.runEnd > from || cursor.literalEnd < to || cursor.base + to > cursor.end || (cursor.base + from) & 1)
    decode(kernels, cursor, from, to, to - from, slot);
  else kernels.memory.set(cursor.words.subarray(cursor.base + from, cursor.base + to), TRAY + slot * STRIDE);
}

/** Sends the first `listed` words of the list, whose offsets count from word `from`. */
export function sendList({ memory }: Kernels, listed: number, from: number, sink: Sink): void {
  for (let i = 0; i < listed; i++) sink.word(from + memory[LIST_OFFSETS + i], memory[LIST_BITS + i]);
}
