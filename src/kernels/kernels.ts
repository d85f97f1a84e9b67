/** The inner loops of a bit-sliced counter over one block of words. `layout.ts` maps the memory that they work on. */
export interface Kernels {
  readonly simd: boolean;
  readonly memory: Int32Array;

  /**
   * Decompresses staged EWAH words into a tray slot, from word `at` of the block towards `width`.
   * `fill`, `runEnd`, `literalEnd` and `base` are a cursor's fields, relative to the block and the stage.
   * Stops early at a marker whose literals are not among the `staged` words. Returns the word that it reached and
   * leaves the cursor's new fields at `STATE`.
   */
  expand(
    slot: number,
    at: number,
    width: number,
    fill: number,
    runEnd: number,
    literalEnd: number,
    base: number,
    staged: number,
  ): number;

  /**
   * Adds the first `filled` tray slots to the `depth` slices with a carry-save adder (Harley and Seal).
   * Needs sums that fit in the slices. About five operations per input and vector.
   */
  fold(filled: number, width: number, depth: number): void;

  /**
   * Finds the rows whose count exceeds `bound`, by O'Neil and Quass's bit-sliced comparison. Needs bound < 2^depth.
   * Lists the non-zero result words at `FOUND_OFFSETS` and `FOUND_BITS`, and returns how many there are.
   */
  exceeding(bound: number, width: number, depth: number): number;

  /** Zeroes the first `depth` slices. */
  clear(width: number, depth: number): void;
}
