/** Runs a join's probes, here or on workers, and hands the answers back in order, never far ahead of their reader. */
import { setImmediate } from 'node:timers/promises';
import type { Collection } from '../indexer/collection.js';
import { type Found, laterProbes, type ProbeRules, type Probes, probe } from '../pool/probe.js';
import { share } from '../pool/tasks.js';
import { checkThreads, Workers } from '../pool/workers.js';
import { checkNotAborted, type JoinControl } from './options.js';

/** Starting the workers takes a while, so by default a join that ends within this many milliseconds does without. */
const SHORT_JOIN = 20;
const TASKS_PER_THREAD = 3;

export interface Answered {
  ids: Int32Array;
  found: Found;
}

export async function* lookUp(
  collection: Collection,
  rules: ProbeRules,
  batches: Iterator<Probes>,
  total: number,
  control: JoinControl,
): AsyncGenerator<Answered> {
  const { signal, onProgress } = control;
  const workers = control.workers ?? new Workers(checkThreads(control.threads));
  const index = share(collection);
  const began = performance.now();
  const parallel = (): boolean =>
    workers.threads > 1 && (control.threads !== undefined || performance.now() - began > SHORT_JOIN);
  const start = (probes: Probes): { probes: Probes; answer: Promise<Found> } => {
    const answer = parallel()
      ? workers.run({ kind: 'probe', index, ...rules, probes })
      : setImmediate().then(() => probe(collection.segments()[0], collection.settings, rules, probes));
    // It is awaited in its turn, unless the join ends before that.
    answer.catch(() => {});
    return { probes, answer };
  };
  const stop = (): void => void workers.close();
  const queue: ReturnType<typeof start>[] = [];
  signal?.addEventListener('abort', stop);
  try {
    for (;;) {
      checkNotAborted(signal);
      while (queue.length < (parallel() ? TASKS_PER_THREAD * workers.threads : 1)) {
        const next = batches.next();
        if (next.done) break;
        queue.push(start(next.value));
      }
      const first = queue.shift();
      if (first === undefined) break;
      const found = await first.answer.finally(() => checkNotAborted(signal));
      const done = found.ends.length;
      if (done < first.probes.ids.length) queue.unshift(start(laterProbes(first.probes, done)));
      const through = first.probes.ids[done - 1] + 1;
      if (through < total) onProgress?.({ done: through, total });
      yield { ids: first.probes.ids, found };
    }
    onProgress?.({ done: total, total });
  } finally {
    signal?.removeEventListener('abort', stop);
    if (control.workers === undefined) await workers.close();
  }
}
