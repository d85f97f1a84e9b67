import type { Cursor } from './cursor.js';
import type { Sink } from './sink.js';

export type WordOperation = (a: number, b: number) => number;

/**
 * Applies a bitwise operation to the first `span` words of two bitmaps, without decompressing them.
 * Time is linear in their compressed sizes, and literals that face a deciding run are never read.
 */
export function combine(a: Cursor, b: Cursor, span: number, operation: WordOperation, sink: Sink): void {
  for (let at = 0; at < span; ) {
    a.seek(at);
    b.seek(at);
    const deciding = decidingRunEnd(a, b, at, operation);
    const stop = Math.min(deciding > at ? deciding : Math.min(a.stretchEnd(at), b.stretchEnd(at)), span);
    if (deciding > at) {
      if (operation(a.wordAt(at), b.wordAt(at)) !== 0) sink.ones(at, stop - at);
    } else {
      for (let index = at; index < stop; index++) sink.word(index, operation(a.wordAt(index), b.wordAt(index)));
    }
    at = stop;
  }
}

/** How far from `at` the result is one clean run, going by the runs that the cursors are in. */
function decidingRunEnd(a: Cursor, b: Cursor, at: number, operation: WordOperation): number {
  if (at < a.runEnd && operation(a.fill, 0) === operation(a.fill, -1)) return a.runEnd;
  if (at < b.runEnd && operation(0, b.fill) === operation(-1, b.fill)) return b.runEnd;
  return Math.min(a.runEnd, b.runEnd);
}
