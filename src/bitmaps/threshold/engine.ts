/** The one entry to the threshold algorithms, for the public functions and the index's filter alike. */
import type { Sink } from '../ewah/sink.js';
import type { Algorithm } from './algorithm.js';
import { bstm } from './bstm.js';
import { dsk } from './dsk.js';
import { chooseFitted, choosePaper, chooseWeighted, listsRows } from './hybrid.js';
import type { Inputs } from './inputs.js';
import { Leaders } from './leaders.js';
import { looped, MAX_WEIGHTED_LEVELS } from './looped.js';
import { mgOpt } from './mgopt.js';
import type { AlgorithmName, BaseAlgorithm, Path } from './names.js';
import { rbMrg } from './rbmrg.js';
import { scanCount } from './scancount.js';
import { sparseScanCount } from './sparse-scancount.js';
import { w2cti } from './w2cti.js';
import { BEST_T } from './weighted-costs.js';

export const IMPLEMENTATIONS: Record<Path, Algorithm> = {
  scancount: scanCount,
  sparse: sparseScanCount,
  mgopt: mgOpt,
  dsk,
  bstm,
  w2cti,
  looped,
  rbmrg: rbMrg,
};

/** This thread's. A query never yields, and no sink starts another. */
const leaders = new Leaders();

/** `t` is `BEST_T` for an Opt-threshold query. */
export function chooseAlgorithm(name: AlgorithmName, inputs: Inputs, t: number): Path {
  const { weighted } = inputs;
  if (weighted && (name === 'hybrid' || name === 'scancount')) return chooseWeighted(inputs, t, name);
  // Opt-threshold is priced at T = N, which is the work of Looped's one-pass form.
  const priced = t === BEST_T ? inputs.total : t;
  if (name === 'hybrid') {
    const chosen = chooseFitted(inputs, priced);
    // The algorithms that are cheap at T = N only because they prune would have to descend or keep every row, so the
    // hybrid takes the one that prunes as it goes.
    return t === BEST_T && listsRows(chosen) ? 'rbmrg' : chosen;
  }
  const chosen = name === 'paper-hybrid' ? choosePaper(inputs, priced) : name;
  return weighted && chosen === 'looped' && priced > MAX_WEIGHTED_LEVELS ? 'bstm' : chosen;
}

/** Sends the rows whose inputs weigh `t` or more to the sink, for any t >= 1. Returns the algorithm that ran, if one had to. */
export function runThreshold(inputs: Inputs, t: number, name: AlgorithmName, sink: Sink): BaseAlgorithm | undefined {
  let chosen: Path | undefined;
  if (t <= inputs.total && inputs.from < inputs.to) {
    inputs.prefetch();
    chosen = chooseAlgorithm(name, inputs, t);
    IMPLEMENTATIONS[chosen].threshold(inputs, t, sink);
  }
  inputs.release();
  return chosen === 'sparse' ? 'scancount' : chosen;
}

/** Returns the largest T that `wanted` rows reach and sends those rows to the sink; or returns 0 if there is none. */
export function runOptThreshold(inputs: Inputs, wanted: number, name: AlgorithmName, sink: Sink): number {
  leaders.reset(wanted);
  if (inputs.count > 0 && inputs.from < inputs.to) {
    inputs.prefetch();
    IMPLEMENTATIONS[chooseAlgorithm(name, inputs, BEST_T)].optimize(inputs, leaders);
  }
  inputs.release();
  return leaders.finish(sink);
}
