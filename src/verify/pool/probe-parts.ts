/** Looks a batch of texts up in an index of several parts, each text in one part alone. */
import type { Collection } from '../../indexer/collection.js';
import type { Job } from './job.js';
import { type Found, type ProbeRules, type Probes, probe } from './probe.js';
import { openShared, type SharedIndex } from './shared-index.js';

export interface PartProbes extends Probes {
  /** Per text, the number of its segment. */
  parts: Int32Array;
}

/** Answers the first probes: all of them, unless they find very many rows. */
export function probeParts(collection: Collection, rules: ProbeRules, probes: PartProbes): Found {
  const segments = collection.segments();
  if (segments.length === 1) return probe(segments[0], collection.settings, rules, probes);
  const places = segments.map((): number[] => []);
  const ranks = probes.parts.map((part, at) => places[part].push(at) - 1);
  const answers = places.map((own, part) =>
    probe(segments[part], collection.settings, rules, {
      ids: Int32Array.from(own, (at) => probes.ids[at]),
      texts: own.map((at) => probes.texts[at]),
      self: probes.self,
    }),
  );
  const [ends, rows, measures, scores]: number[][] = [[], [], [], []];
  for (const [at, part] of probes.parts.entries()) {
    const found = answers[part];
    if (ranks[at] >= found.ends.length) break;
    for (let hit = found.ends[ranks[at] - 1] ?? 0; hit < found.ends[ranks[at]]; hit++) {
      rows.push(found.rows[hit]);
      measures.push(found.measures[hit]);
      scores.push(found.scores[hit]);
    }
    ends.push(rows.length);
  }
  return {
    ends: Int32Array.from(ends),
    rows: Int32Array.from(rows),
    measures: Int32Array.from(measures),
    scores: Float64Array.from(scores),
  };
}

export const probePartsJob: Job<ProbeRules & { index: SharedIndex; probes: PartProbes }, Found> = {
  name: 'probe',
  run: (task) => probeParts(openShared(task.index).collection, task, task.probes),
};
