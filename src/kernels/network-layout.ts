/** The shape of the network that scores a pair for `--auto`. Both AssemblyScript and TypeScript read this file. */

/** What is measured of a pair as a whole, and of each pair of its cells. The first byte of the cells' is their relation. */
export const PAIR_BYTES = 40;
export const CELL_BYTES = 36;
export const RELATIONS = 9;
/** The units in each layer. The kernel works on 32 at a time. */
export const UNITS = 32;

/** Its weights, as floats. A layer has UNITS weights for each of its inputs in turn, and a bias is UNITS more. */
export const CELL_WEIGHTS = 0;
export const COLUMN_WEIGHTS = CELL_WEIGHTS + CELL_BYTES * UNITS;
export const COLUMN_BIAS = COLUMN_WEIGHTS + UNITS * UNITS;
/** For the pooled columns, and then the pair's bytes. */
export const PAIR_WEIGHTS = COLUMN_BIAS + UNITS;
export const LAST_WEIGHTS = PAIR_WEIGHTS + (UNITS + PAIR_BYTES) * UNITS;
export const LAST_BIAS = LAST_WEIGHTS + UNITS * UNITS;
/** A weight for each unit, and a bias that is padded to a vector. */
export const OUTPUT = LAST_BIAS + UNITS;
/** From here on they depend on the table: the pair's bias, and one for each column pair and relation. */
export const PAIR_BIAS = OUTPUT + UNITS + 4;
export const CELL_BIASES = PAIR_BIAS + UNITS;
/** The floats that the kernel works in. */
export const ROOM = 3 * UNITS + PAIR_BYTES + CELL_BYTES;
