/**
 * The kernels' working memory, in 32-bit words. Both the AssemblyScript kernels and their twins read this file.
 *
 *   | state | stage | tray: 8 slots | a zero slot | slices: 32 | found offsets | found bits |
 */

/** Words counted at a time. Larger blocks spread the cost of a call; smaller ones stay in the first-level cache. */
export const BLOCK_WORDS = 2048;
/** Room for stores that run past a block's end. It also keeps slots from sharing cache sets. */
export const STRIDE = BLOCK_WORDS + 48;
/** Inputs added by one pass of the carry-save adder. */
export const TRAY_SLOTS = 8;

/** Where `expand` leaves the cursor: fill, run end, literal end, base. */
export const STATE = 0;
export const STAGE = 16;
export const TRAY = STAGE + STRIDE;
export const ZERO_SLOT = TRAY + TRAY_SLOTS * STRIDE;
export const SLICES = ZERO_SLOT + STRIDE;
export const FOUND_OFFSETS = SLICES + 32 * STRIDE;
export const FOUND_BITS = FOUND_OFFSETS + STRIDE;
export const MEMORY_WORDS = FOUND_BITS + STRIDE;
