/** The cost model for weighted queries. It has the form of `cost-model.ts`, and `npm run fit` measures it too. */
import { BLOCK_WORDS } from '../../kernels/layout.js';
import { bitLength, popcount } from '../ewah/words.js';
import { put } from './cost-model.js';
import type { Inputs } from './inputs.js';
import { TALLY_WORDS } from './row-tally.js';
import { isDense } from './sweep.js';

/** Stands for T in an Opt-threshold query, which has yet to find it. */
export const BEST_T = 0;
/** An Opt-threshold query compares some blocks' slices once per digit of T. This is about the mean over all blocks. */
const OPT_COMPARISONS = 4;

/** Writes the terms of each path, in the order of `WEIGHTED_PATHS`, in one pass over the inputs. */
export function weightedCostTerms(inputs: Inputs, t: number, terms: Float64Array): void {
  const span = inputs.to - inputs.from;
  let compressedWords = 0;
  let setBits = 0;
  // Rows of the inputs that reach T alone. The sparse path has to sort at least these.
  let sureWinners = 0;
  // A sparse input's words go through a slice for each digit of its weight; a dense one is folded for each 1 in it.
  let rippledWords = 0;
  let foldedWords = 0;
  for (let i = 0; i < inputs.count; i++) {
    const cursor = inputs.cursors[i];
    const { size, cardinality, weight } = cursor;
    compressedWords += size;
    setBits += cardinality;
    if (t !== BEST_T && weight >= t) sureWinners += cardinality;
    if (isDense(cursor, span)) foldedWords += size + span * popcount(weight);
    else rippledWords += size * (1 + bitLength(weight));
  }
  const busyWords = Math.max(compressedWords, setBits / 32);
  // Block algorithms skip empty blocks, so a few words cover only a few blocks. RBMrg skips long runs of ones too.
  const coveredWords = Math.min(span, busyWords * BLOCK_WORDS * 0.25);
  const sweptWords = Math.min(span, compressedWords * BLOCK_WORDS * 0.25);
  const sweptShare = sweptWords / Math.max(1, span);
  const comparedWords = sweptWords * bitLength(inputs.total) * (t === BEST_T ? OPT_COMPARISONS : 1);
  const tallyVisits = inputs.count * (1 + Math.min(busyWords, span / TALLY_WORDS));
  const blockVisits = inputs.count * (1 + coveredWords / BLOCK_WORDS);
  const sweepVisits = inputs.count * (1 + sweptWords / BLOCK_WORDS);

  put(terms, 0, compressedWords, setBits, sureWinners, tallyVisits);
  put(terms, 1, coveredWords, setBits, busyWords, blockVisits);
  put(terms, 2, comparedWords, rippledWords, foldedWords * sweptShare, sweepVisits);
}
