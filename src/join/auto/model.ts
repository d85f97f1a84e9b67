/** What a judgement has learnt, as plain data. */
import type { Replacements } from '../../text/replace.js';
import type { ColumnPair } from './column-pairs.js';
import type { Learnt } from './learn.js';
import type { Scripts } from './lexicon.js';
import type { Reading } from './quantities.js';
import type { AsideCause } from './set-aside.js';
import type { SavedCounts } from './word-counts.js';

/** The score from which two rows count as one thing, and how near to it a decision is called close. */
export const CUT = 0.5;
export const CLOSE_CALL = 0.2;
/** A pair with a lower score than this is not worth a reviewer's look. */
export const LEAST_DOUBTFUL = 0.002;
export const MODEL_FORMAT = 'gramsieve model';
export const MODEL_VERSION = 1;

/** Tables of up to so many distinct rows in all have nothing to teach. They get networks that were fitted on such tables. */
export const FEW_ROWS = 24;

/** The networks whose mean is a score. */
export const SCORING_NETWORKS = 3;

/** Each role has an ensemble of networks, as `weightsFor` reads them. */
export type Networks = Record<'teacher' | 'scorer' | 'small', string[]>;

/** How a table's columns are read. */
export interface Layout {
  readings: Reading[];
  /** As `readVariants` takes them. */
  hosts: string[][];
  aside: { column: string; cause: AsideCause }[];
}

/** What `learnModel` gives. It is plain data, which JSON keeps. Its fields are not part of the API. */
export interface Model extends Learnt {
  format: typeof MODEL_FORMAT;
  version: number;
  /** The networks that score, so that a later release, which ships others, still gives the same scores. */
  networks: string[];
  tables: Layout[];
  replace?: Replacements;
  columnPairs: ColumnPair[];
  /** What a reviewer's answers have taught. */
  correction: number[];
  scripts: Scripts;
  counts: SavedCounts;
  typicalRivals: number[];
  crowding: number[];
}
