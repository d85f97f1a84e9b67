/**
 * One thread's scratch space beside an index, in bytes. Both AssemblyScript and TypeScript read this file.
 *
 *   | state | lists | query | candidates | rows met | hits | sorting | masks | matches | their texts | letter counts |
 */

/** UTF-16 units of a query as it was typed, and characters once it is normalized. */
export const LONGEST_QUERY = 8192;
export const MOST_CANDIDATES = 4096;
export const MOST_MATCHES = 2048;
/** UTF-16 units in the texts of all the matches. They become one string, in one call. */
export const MOST_UNITS = 16384;
export const LONGEST_IN_LANES = 64;
export const MOST_PREFIX_GRAMS = 48;
/** The lists of prefixes tell rows apart by this many sizes. */
export const SIZE_CLASSES = 64;
/** The bytes of sixteen of their entries, and where the size classes and the rows start, after the signatures. */
export const PREFIX_BLOCK = 144;
export const BLOCK_CLASSES = 64;
export const BLOCK_ROWS = 80;

/** The first fields of a list of thirds: its number of entries, its length group, its part and its place in the query. */
export const LIST_SIZE = 0;
export const LIST_GROUP = 1;
export const LIST_PART = 2;
export const LIST_PLACE = 3;
export const LIST_FIELDS = 14;
/** A list's part: an outer third, or the middle one for when the first or the last has the edit. */
export const FIRST = 0;
export const AFTER_FIRST = 1;
export const BEFORE_LAST = 2;
export const LAST = 3;

/** The fields of a match. Its text ends at MATCH_END, and lower ranks and closenesses come first. */
export const MATCH_ID = 0;
export const MATCH_DISTANCE = 1;
export const MATCH_LENGTH = 2;
export const MATCH_END = 3;
export const MATCH_ENTRY = 4;
export const MATCH_RANK = 5;
export const MATCH_CLOSENESS = 6;
/** 1 if its two edits are one swap. */
export const MATCH_IS_SWAP = 7;
export const MATCH_FIELDS = 8;

/** A lookup's flags, above the two of `codes.ts` for normalizing. With CODED, the caller has written the query's codes. */
export const CODED = 4;
export const SWAPS = 8;
export const BY_SCORE = 16;
/** Whether ties are broken on composed texts; and whether a lone match needs its closeness, to be merged with others. */
export const COMPOSES = 32;
export const MERGES = 64;

/** What a lookup returns in place of a number of matches. */
export const NEEDS_CODES = -1;
export const GIVES_WAY = -2;

/** A kernel's second result: the number of lists, the row that it reached, or whether the matches' texts are Latin-1. */
export const RESULT = 128;
/** For each of five lengths, three middle thirds and two of each outer one; and one that is being filled in. */
export const LISTS = 192;
export const TYPED = LISTS + 36 * 4 * LIST_FIELDS;
export const QUERY = TYPED + 2 * LONGEST_QUERY + 32;
/** A row and its list each; or for the other kernels, only rows. */
export const CANDIDATES = QUERY + LONGEST_QUERY + 32;
/** A hash table of the rows that have matched, and two of masks by byte. They are all zero between lookups. */
export const ROWS_MET = CANDIDATES + 8 * MOST_CANDIDATES + 1024;
export const MASKS = ROWS_MET + 8 * MOST_MATCHES;
export const HITS = MASKS + 4096;
export const SORTING = HITS + 32 * MOST_MATCHES;
export const MATCHES = SORTING + 16 * MOST_MATCHES;
export const TEXTS = MATCHES + 4 * MATCH_FIELDS * MOST_MATCHES + 32;
/** Up to seven bits for each row of the segment. */
export const COUNTS = TEXTS + 2 * MOST_UNITS + 64;

/** What other kernels are given, and their tables, borrow the room of the hits. */
export const INPUTS = HITS;
export const TABLES = HITS + 1024;
export const GRAM_HASHES = INPUTS;
export const GRAM_WEIGHTS = INPUTS + 4 * MOST_PREFIX_GRAMS;
/** The texts of the matches as Latin-1 borrow the room of the candidates. */
export const NARROW_TEXTS = CANDIDATES;
/** While lists are being found: for each place in the query, the letters before it and those from it on. */
export const LETTERS = HITS;
