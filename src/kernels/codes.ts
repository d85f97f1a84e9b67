/** Numbers that mean the same to the kernels and to the indexer. Both AssemblyScript and TypeScript read this file. */

/** Codes below this each stand for one character. */
export const FIRST_SHARED_CODE = 224;

/** The spellings of a text that need not be stored. Any other is an offset into the stored originals. */
export const AS_NORMALIZED = -1;
export const TITLE_CASE = -2;
export const UPPER_CASE = -3;
/** Longer texts are always stored. */
export const LONGEST_DERIVED = 64;

/** What normalizing does to ASCII, as bits. */
export const LOWERS = 1;
export const TIDIES_SPACES = 2;

/** A table of codes has an entry for each of so many UTF-16 units, and one for all others. It is 0 if there is no code yet. */
export const TABLED_UNITS = 0x2020;
/** What a kernel writes over such an entry when it needs it. */
export const ASKED = 1;

/** In place of a text's length: it takes no part. */
export const LEFT_OUT = -1;
/** Added to a text's length: the characters that its shared codes stand for follow it, three bytes each. */
export const HAS_RARE = 0x40000000;
export const RARE_BYTES = 3;

/** What the hash of each third starts as. */
export const FIRST_SEED = 0x243f6a88;
export const MIDDLE_SEED = 0x13198a2e;
export const LAST_SEED = 0x03707344;
/** A list's entry has a row in these bits, and more of the hash above them. */
export const ROW_BITS = 26;
