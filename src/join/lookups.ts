/** Runs a join's probes, and reports how far they have got. */
import type { Collection } from '../indexer/collection.js';
import { type Found, laterProbes, type ProbeRules, type Probes, probe } from '../pool/probe.js';
import { share } from '../pool/shared-index.js';
import { probeJob } from '../pool/tasks.js';
import { Crew } from './crew.js';
import type { JoinControl } from './options.js';

export interface Answered {
  ids: Int32Array;
  found: Found;
}

export async function* lookUp(
  collection: Collection,
  rules: ProbeRules,
  batches: Iterable<Probes>,
  total: number,
  control: JoinControl,
): AsyncGenerator<Answered> {
  const index = share(collection);
  function* inputs(): Generator<Parameters<typeof probeJob.run>[0]> {
    for (const probes of batches) yield { index, ...rules, probes };
  }
  const crew = new Crew(control);
  try {
    for await (const [{ probes }, found] of crew.work({
      job: probeJob,
      inputs: inputs(),
      here: (task) => probe(collection.segments()[0], collection.settings, rules, task.probes),
      rest: (task, { ends }) =>
        ends.length < task.probes.ids.length ? { ...task, probes: laterProbes(task.probes, ends.length) } : undefined,
    })) {
      const through = probes.ids[found.ends.length - 1] + 1;
      if (through < total) control.onProgress?.({ done: through, total });
      yield { ids: probes.ids, found };
    }
    control.onProgress?.({ done: total, total });
  } finally {
    await crew.close();
  }
}
