/**
 * Decodes staged EWAH words, from word `at` of a block towards `width`. `fill`, `runEnd`, `literalEnd` and `base` are
 * a cursor's fields, relative to the block and the stage. It stops early when the `staged` words run out, and leaves
 * the cursor's new fields and the word that it reached at `STATE`.
 */
export type Decoder<Result> = (
  target: number,
  at: number,
  width: number,
  fill: number,
  runEnd: number,
  literalEnd: number,
  base: number,
  staged: number,
) => Result;

/** The threshold algorithms' inner loops, over one block of words. `layout.ts` maps the memory that they work on. */
export interface Kernels {
  readonly simd: boolean;
  readonly memory: Int32Array;

  /** Decompresses into the tray slot `target`. */
  expand: Decoder<void>;

  /** Appends the words that may be non-zero to the list, which has `target` items. Returns its new length. */
  list: Decoder<number>;

  /**
   * Adds the tray slots in the bit mask `slots`, each 2^first times, to the `depth` slices with a carry-save adder
   * (Harley and Seal). Needs sums that fit in the slices. About five operations per input and vector.
   */
  fold(slots: number, first: number, width: number, depth: number): void;

  /**
   * Adds uncompressed bitmaps to the slices, likewise. The first `listed` offsets of the list say where in the memory
   * each starts. `added` is how many came before, and with none, the slices start from zero.
   */
  tally(listed: number, added: number, width: number, depth: number): void;

  /** Adds the list `weight` times to the slices, carrying from each to the next until the carry is empty. It uses the list up. */
  ripple(listed: number, weight: number): void;

  /**
   * Lists the rows whose count in the slices exceeds `bound`, by O'Neil and Quass's comparison, and returns the list's
   * length. Needs bound < 2^depth.
   */
  exceeding(bound: number, width: number, depth: number): number;

  /** One step of Looped: each listed row joins the lowest of the `levels` that lacks it, or else the top level. */
  raise(listed: number, width: number, levels: number): void;

  /** Moves the top level into the list, in order, and returns the list's length. */
  drain(width: number): number;

  /** Zeroes `count` words of the memory. */
  clear(from: number, count: number): void;
}
