/** An edge's score: the chance that its rows are no strangers, times the chance that they are then no look-alikes. */
import type { LookAlikes } from './look-alikes.js';
import type { Model } from './model.js';

export interface Scores {
  model: Model;
  lookAlikes: LookAlikes;
  /** Per edge. */
  scores: Float32Array;
  /** The edges whose rows were not matched because they are look-alikes. */
  keptApart: Int32Array;
}
