/**
 * The hybrid's cost model. Each algorithm's time is a weighted sum of a few terms that follow its loops.
 * `npm run fit` measures the weights and writes them to `fitted.ts`.
 */
import { BLOCK_WORDS } from '../../kernels/layout.js';
import { bitLength } from '../ewah/words.js';
import type { Inputs } from './inputs.js';
import { loopedBlockWords } from './looped.js';
import { isDense } from './sweep.js';

export const TERMS_PER_ALGORITHM = 5;

/** B′: the set bits of the N − T + 1 smallest inputs, which are all that MgOpt, DSk and w2CtI have to list. */
export function smallInputBits(inputs: Inputs, t: number): number {
  const small = inputs.smallestFirst().slice(0, inputs.count - t + 1);
  return small.reduce((bits, cursor) => bits + cursor.cardinality, 0);
}

/**
 * Writes the terms of all seven algorithms, in the order of `BASE_ALGORITHMS`, in one pass over the inputs.
 * Finding B′ takes a sort, so without it the terms use a lower bound.
 */
export function costTerms(inputs: Inputs, t: number, terms: Float64Array, knownSmallBits?: number): void {
  const n = inputs.count;
  const span = inputs.to - inputs.from;
  let size = 0;
  let bits = 0;
  let fewestBits = Number.POSITIVE_INFINITY;
  let mostBits = 0;
  let busyWords = 0;
  let denseInputs = 0;
  let denseSize = 0;
  for (let i = 0; i < n; i++) {
    const cursor = inputs.cursors[i];
    size += cursor.size;
    bits += cursor.cardinality;
    fewestBits = Math.min(fewestBits, cursor.cardinality);
    mostBits = Math.max(mostBits, cursor.cardinality);
    busyWords += Math.max(cursor.size, cursor.cardinality / 32);
    if (isDense(cursor, span)) {
      denseInputs++;
      denseSize += cursor.size;
    }
  }
  const depth = bitLength(n);
  // Block algorithms skip empty blocks, so a few words cover only a few blocks.
  const covered = Math.min(span, busyWords * BLOCK_WORDS * 0.25);
  const visits = n * (1 + covered / BLOCK_WORDS);
  const meanCount = bits / (32 * span + 1);
  const small = n - t + 1;
  const smallBits = knownSmallBits ?? Math.max(small * fewestBits, bits - (t - 1) * mostBits);
  const heapDepth = bitLength(small);
  const sparseSize = size - denseSize;
  const sweepSpan = Math.min(covered, size * 16);

  put(terms, 0, covered, bits, busyWords, visits);
  put(terms, 1, n * depth, smallBits * heapDepth, smallBits * Math.min(t - 1, small), size);
  put(terms, 2, n * depth, smallBits * heapDepth, smallBits, size);
  put(terms, 3, covered * depth, busyWords, busyWords * Math.min(meanCount, depth), visits);
  put(terms, 4, n * depth, smallBits, Math.min(smallBits, 32 * span) * small, size);
  put(
    terms,
    5,
    covered * t,
    busyWords,
    busyWords * Math.min(meanCount, t - 1),
    n * (1 + covered / loopedBlockWords(t - 1)),
  );
  put(terms, 6, sweepSpan * depth, sparseSize, denseInputs * sweepSpan + denseSize, visits);
}

export function put(terms: Float64Array, algorithm: number, a: number, b: number, c: number, d: number): void {
  const at = algorithm * TERMS_PER_ALGORITHM;
  terms[at] = 1;
  terms[at + 1] = a;
  terms[at + 2] = b;
  terms[at + 3] = c;
  terms[at + 4] = d;
}

export function predictedCost(terms: Float64Array, weights: ArrayLike<number>, algorithm: number): number {
  let cost = 0;
  for (let i = algorithm * TERMS_PER_ALGORITHM, stop = i + TERMS_PER_ALGORITHM; i < stop; i++) {
    cost += weights[i] * terms[i];
  }
  return cost;
}
