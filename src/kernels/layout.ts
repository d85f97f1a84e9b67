/**
 * The kernels' working memory, in 32-bit words. Both the AssemblyScript kernels and their twins read this file.
 *
 *   | state | stage | list: offsets, bits | tray: 8 slots | a zero slot | 33 slices | marks | top level | levels | tile |
 */

/** Words counted at a time. Larger blocks spread the cost of a call; smaller ones stay in the first-level cache. */
export const BLOCK_WORDS = 2048;
/** Room for stores that run past a block's end. It also keeps slots from sharing cache sets. */
export const STRIDE = BLOCK_WORDS + 48;
/** Inputs added by one pass of the carry-save adder. */
export const TRAY_SLOTS = 8;
/** The widest block that can be listed. Lists touch only non-zero words, so their blocks can be wider. */
export const LIST_WORDS = 16384;
export const STAGE_WORDS = 4096;
export const LEVEL_WORDS = 1048576;
/** Only joins touch these, so only they make the system provide the memory. */
export const TILE_WORDS = 4194304;

/** Where a kernel leaves the cursor (fill, run end, literal end, base), and then the word that it reached. */
export const STATE = 0;
/** Where the eight inputs of the carry-save adder are. */
export const ADDENDS = 8;
export const STAGE = 16;
export const LIST_OFFSETS = STAGE + STAGE_WORDS + 48;
export const LIST_BITS = LIST_OFFSETS + LIST_WORDS + 48;
export const TRAY = LIST_BITS + LIST_WORDS + 48;
export const ZERO_SLOT = TRAY + TRAY_SLOTS * STRIDE;
/** A count takes up to 31 slices. The carry-save adder writes three at a time, so it can touch two more. */
export const SLICES = ZERO_SLOT + STRIDE;
/** One bit for each non-zero word of the top level. Both are all zero between queries. */
export const MARKS = SLICES + 33 * STRIDE;
export const TOP_LEVEL = MARKS + LIST_WORDS / 32;
export const LEVELS = TOP_LEVEL + LIST_WORDS;
export const TILE = LEVELS + LEVEL_WORDS;
export const MEMORY_WORDS = TILE + TILE_WORDS;
