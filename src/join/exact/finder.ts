import type { Found } from '../../verify/pool/probe.js';
import type { EdgeMode } from '../core/edges.js';
import type { Side } from '../core/side.js';
import type { TaskRunner } from '../core/task-runner.js';

/** The answers to the first of some probes, by their ids. The rows found are those of `PackedTable`, in the probe's block. */
export interface Answered {
  ids: Int32Array;
  found: Found;
  /** How many rows are done, if that is not told by the last id. */
  done?: number;
}

/** A way to find what a table's rows match. */
export interface Finder {
  /** Answers for `left`, by ascending id. Without it, for the indexed table itself, where earlier ids may be left out. */
  lookUp(left: Side | undefined, mode: EdgeMode, runner: TaskRunner): AsyncIterable<Answered>;
}
