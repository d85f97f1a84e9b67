/** What the neighbours' kernel and its twin agree on. Both AssemblyScript and TypeScript read this file. */

/** Entries read for each row. More find a few more matches among rows that have only common features. */
export const ROWS_READ = 1500;
/** A feature that more rows have gets no list. It would tell little, and reading it would make the work quadratic. */
export const MAX_HOLDERS = 8191;
export const MOST_MET = ROWS_READ + MAX_HOLDERS + 1;
/** Rows proposed for each one kept, since the rarest features are only part of the score. */
export const PROPOSED_PER_KEPT = 2;
/** When thousands of rows tie, only so many of them for each one kept are scored. */
export const SCORED_PER_KEPT = 10;
/** The length of a row's vector. */
export const FULL_WEIGHT = 0xffff;
/** A feature counts for 2, and for this much times its share of the vector and its IDF: rarely below 10 or above 200. */
export const COUNT_SCALE = 30;
/** On that scale, a pair of words counts about as much as one rare word. */
export const PAIR_WEIGHT = 30;
/** No row's count reaches this, as it has at most ROWS_READ features that count, in a vector of a fixed length. */
export const MOST_COUNT = 0x20000;
/** Only a vector's first so many features lead to neighbours. */
export const MOST_FEATURES = 0x40000;
