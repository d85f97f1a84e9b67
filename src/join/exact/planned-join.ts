/** Any join within a bound on this machine, by the plans that suit it and on as many threads as it is worth. */
import type { EdgeFinder } from '../core/edge-source.js';
import type { Edges } from '../core/edges.js';
import type { JoinControl } from '../core/options.js';
import { charactersOf } from '../core/side.js';
import { TaskRunner } from '../core/task-runner.js';
import { isLight } from './bulk-finder.js';
import { IndexedSide } from './find-edges.js';
import { windowJob } from './plans/job.js';

/** With this many characters, a join outlasts the start of the workers, so they load while the table is being prepared. */
const MANY_CHARACTERS = 400_000;
/** A light join of up to this many rows has ended before workers could have started and warmed up. */
const LIGHT_ROWS = 2 ** 18;
/** A light self-join spends most of its time packing, so up to this many rows, a second thread saves less than its start costs. */
const LIGHT_OWN_ROWS = 2 ** 20;

/** It is async so that the package can load the plans when a join first needs them. */
export async function byPlans(control: JoinControl): Promise<EdgeFinder> {
  return (left, right, rules, mode) => {
    let indexed: IndexedSide;
    async function* edges(): AsyncGenerator<Edges> {
      const rows = Math.max(right.count, left?.count ?? 0);
      const runner = new TaskRunner(control);
      try {
        const few = left === undefined && !runner.lazy && runner.threads <= 2 ? LIGHT_OWN_ROWS : LIGHT_ROWS;
        if (isLight(rules.criteria) && rows <= few) runner.stayHere();
        else if (Math.max(charactersOf(right), charactersOf(left ?? right)) >= MANY_CHARACTERS) runner.start(windowJob);
        indexed = new IndexedSide(right, rules, left);
        yield* indexed.edges(left, mode, control, runner);
      } finally {
        await runner.close();
      }
    }
    return { edges: edges(), firstIds: () => indexed.classes.firstIds() };
  };
}
