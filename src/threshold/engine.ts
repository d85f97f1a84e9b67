/** The one entry to the threshold algorithms, for the public functions and the index's filter alike. */
import type { Sink } from '../bitmap/sink.js';
import type { Algorithm } from './algorithm.js';
import { bstm } from './bstm.js';
import { dsk } from './dsk.js';
import { chooseFitted, choosePaper, listsRows } from './hybrid.js';
import type { Inputs } from './inputs.js';
import { Leaders } from './leaders.js';
import { looped } from './looped.js';
import { mgOpt } from './mgopt.js';
import type { AlgorithmName, BaseAlgorithm } from './names.js';
import { rbMrg } from './rbmrg.js';
import { scanCount } from './scancount.js';
import { w2cti } from './w2cti.js';

const IMPLEMENTATIONS: Record<BaseAlgorithm, Algorithm> = {
  scancount: scanCount,
  mgopt: mgOpt,
  dsk,
  bstm,
  w2cti,
  looped,
  rbmrg: rbMrg,
};

export function chooseAlgorithm(name: AlgorithmName, inputs: Inputs, t: number): BaseAlgorithm {
  if (name === 'hybrid') return chooseFitted(inputs, t);
  return name === 'paper-hybrid' ? choosePaper(inputs, t) : name;
}

/** Sends the rows set in at least `t` inputs to the sink, for any t >= 1. Returns the algorithm that ran, if one had to. */
export function runThreshold(inputs: Inputs, t: number, name: AlgorithmName, sink: Sink): BaseAlgorithm | undefined {
  let chosen: BaseAlgorithm | undefined;
  if (t <= inputs.count && inputs.from < inputs.to) {
    inputs.prefetch();
    chosen = chooseAlgorithm(name, inputs, t);
    IMPLEMENTATIONS[chosen].threshold(inputs, t, sink);
  }
  inputs.release();
  return chosen;
}

/** Returns the largest T that `wanted` rows reach and sends those rows to the sink; or returns 0 if there is none. */
export function runOptThreshold(inputs: Inputs, wanted: number, name: AlgorithmName, sink: Sink): number {
  const leaders = new Leaders(inputs.count, wanted);
  if (inputs.count > 0 && inputs.from < inputs.to) {
    // Priced at T = N, which is the work of Looped's one-pass form. The algorithms that are cheap there only because
    // they prune would have to descend or keep every row, so the hybrid takes the one that prunes as it goes.
    let chosen = chooseAlgorithm(name, inputs, inputs.count);
    if (name === 'hybrid' && listsRows(chosen)) chosen = 'rbmrg';
    IMPLEMENTATIONS[chosen].optimize(inputs, leaders);
  }
  inputs.release();
  return leaders.finish(sink);
}
