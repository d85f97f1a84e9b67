/** What is done with a join's edges, whether one machine found them or many. */

import { windowJob } from '../bulk/job.js';
import { upTo } from '../bulk/packed-rows.js';
import { checkInteger, conflict } from '../checks.js';
import { isLight } from './bulk-finder.js';
import { Crew } from './crew.js';
import type { Decisions } from './decisions.js';
import type { EdgeMode, EdgeStream, Edges } from './edges.js';
import { IndexedSide } from './find-edges.js';
import { asSearched, keepBest, keepOneToOne } from './keep.js';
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
/** A light join of up to this many rows has ended before workers could have started and warmed up. */
const LIGHT_ROWS = 2 ** 18;

export function onThisMachine(control: JoinControl): EdgeFinder {
  return (left, right, rules, mode) => {
    let indexed: IndexedSide;
    async function* edges(): AsyncGenerator<Edges> {
      checkNotAborted(control.signal);
      const rows = Math.max(right.count, left?.count ?? 0);
      const crew = new Crew(control);
      try {
        if (isLight(rules.criteria) && rows <= LIGHT_ROWS) crew.stayHere();
        else if (rows >= MANY_ROWS) crew.start(windowJob);
        indexed = new IndexedSide(right, rules, left);
        yield* indexed.edges(left, mode, control, crew);
      } finally {
        await crew.close();
      }
    }
    return { edges: edges(), firstIds: () => indexed.classes.firstIds() };
  };
}

/** Which of a left row's partners stay. */
export interface Keeping {
  keep: Keep;
  limit?: number;
  decisions?: Decisions;
  onTie?: () => void;
}

export function checkLimit(limit: unknown, keep: Keep | undefined): number | undefined {
  if (limit === undefined || limit === Number.POSITIVE_INFINITY) return limit;
  if (keep === 'one-to-one')
    throw conflict('one-to-one gives a row one partner, so it takes no limit.', 'Give one of them.', { limit });
  return checkInteger('limit', limit, 1);
}

/** The edges between two tables that are to stay, sorted by left id and then right id, or by rank under a limit. */
export function joinEdges(
  find: EdgeFinder,
  left: Side,
  right: Side,
  rules: JoinRules,
  { keep, limit, decisions, onTie }: Keeping,
): EdgeStream {
  const needsAll = keep === 'all' || limit !== undefined || decisions !== undefined;
  const found = find(left, right, rules, needsAll ? 'pairs' : keep === 'best' ? 'best' : 'classes');
  const edges = decisions?.applyTo(found.edges, limit === undefined ? keep : 'all') ?? found.edges;
  if (limit !== undefined || keep === 'best') return keepBest(edges, asSearched(left, right, rules), limit, onTie);
  if (keep === 'all') return edges;
  return keepOneToOne(edges, left.count, needsAll ? () => upTo(right.count) : found.firstIds);
}
