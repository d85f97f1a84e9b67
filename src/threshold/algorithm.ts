import type { Sink } from '../bitmap/sink.js';
import type { Inputs } from './inputs.js';
import type { Leaders } from './leaders.js';

/** What all seven algorithms offer. Both functions use up the inputs' cursors. */
export interface Algorithm {
  /** Sends the rows set in at least `t` inputs to the sink. Needs 1 <= t <= inputs.count. */
  threshold(inputs: Inputs, t: number, sink: Sink): void;
  /** Opt-threshold: offers the leaders every row whose count reaches their floor. Needs at least one input. */
  optimize(inputs: Inputs, leaders: Leaders): void;
}
