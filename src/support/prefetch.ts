/**
 * A lookup in a large index mostly waits for memory. JavaScript has no prefetch instruction, but the loads of a short
 * loop without branches overlap, so hot paths first touch everything that they are about to use.
 */

export const WORDS_PER_CACHE_LINE = 16;

const kept = new Int32Array(1);

/** Uses a value, so that the compiler cannot drop the loads that made it. */
export function keepAlive(value: number): void {
  kept[0] = value;
}
