import type { Sink } from '../ewah/sink.js';
import type { Inputs } from './inputs.js';
import type { Leaders } from './leaders.js';

/**
 * What all seven algorithms offer. A row's count is the total weight of the inputs that hold it. Both functions use up
 * the inputs' cursors.
 */
export interface Algorithm {
  /** Sends the rows with a count of `t` or more to the sink. Needs 1 <= t <= inputs.total. */
  threshold(inputs: Inputs, t: number, sink: Sink): void;
  /** Opt-threshold: offers the leaders every row whose count reaches their floor. Needs at least one input. */
  optimize(inputs: Inputs, leaders: Leaders): void;
}
