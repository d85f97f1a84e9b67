/** What the writers of workbooks and Parquet are given. A user's columns are copied from their file where it has that format. */
import type { KeptRow, Original } from './types.js';

/** A row to be written to a format that has types: each cell's text, and one of `CELL_TYPES` for each. */
export interface TypedRow {
  cells: string[];
  types: string;
  /** For each of the plan's `originals`, the row that its columns are copied from. Without one they are blank. */
  sources?: (KeptRow | undefined)[];
}

export interface PlannedColumn {
  name: string;
  /** Whether it is one of ours, such as a score. */
  own?: boolean;
  /** Where it is copied from: a place in the plan's `originals`, and a column of that. Otherwise it is written from its text and type. */
  from?: { side: number; column: number };
}

export interface TablePlan {
  columns: PlannedColumn[];
  /** By side: the one table, or the left and the right one. */
  originals: (Original | undefined)[];
  /** Whether it is the first side's table itself, with its titles, header and blank rows, and perhaps more columns after its own. */
  isWhole: boolean;
  header: boolean;
}

/** Turns rows into the bytes of a file. Each call returns those that are ready. */
export interface TableWriter {
  write(rows: readonly TypedRow[]): Uint8Array[];
  end(): Uint8Array[] | AsyncIterable<Uint8Array[]>;
}
