/** What is done with a join's edges, whether one machine found them or many. */

import { windowJob } from '../bulk/job.js';
import { Crew } from './crew.js';
import type { EdgeMode, EdgeStream, Edges } from './edges.js';
import { IndexedSide } from './find-edges.js';
import { keepBest, keepOneToOne } from './keep.js';
import { checkNotAborted, type JoinControl, type JoinRules, type Keep } from './options.js';
import type { Side } from './side.js';

/** A way to find the edges between two tables, or within `right` when there is no `left`. */
export type EdgeFinder = (
  left: Side | undefined,
  right: Side,
  rules: JoinRules,
  mode: EdgeMode,
) => {
  edges: EdgeStream;
  /** For each right id, the first id of its class. Good once the edges have been read. */
  firstIds(): Int32Array;
};

/** With this many rows, the workers are started first, and load while the table is being prepared. */
const MANY_ROWS = 2000;

export function onThisMachine(control: JoinControl): EdgeFinder {
  return (left, right, rules, mode) => {
    let indexed: IndexedSide;
    async function* edges(): AsyncGenerator<Edges> {
      checkNotAborted(control.signal);
      const crew = new Crew(control);
      try {
        if (right.count >= MANY_ROWS) await crew.start(windowJob);
        indexed = new IndexedSide(right, rules, left);
        yield* indexed.edges(left, mode, control, crew);
      } finally {
        await crew.close();
      }
    }
    return { edges: edges(), firstIds: () => indexed.classes.firstIds() };
  };
}

/** The edges between two tables that `keep` asks for, sorted by left id and then right id. */
export function joinEdges(find: EdgeFinder, left: Side, right: Side, rules: JoinRules, keep: Keep): EdgeStream {
  if (keep === 'all') return find(left, right, rules, 'pairs').edges;
  if (keep === 'best') return keepBest(find(left, right, rules, 'best').edges, left, right, rules);
  const { edges, firstIds } = find(left, right, rules, 'classes');
  return keepOneToOne(edges, left.count, firstIds);
}
