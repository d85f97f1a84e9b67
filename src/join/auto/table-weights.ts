/**
 * What one table teaches about whole pairs: a weight for each measure of each column, by logistic regression, and how
 * often each *pattern* occurs, which is the set of columns that differ. Look-alikes share a pattern, and accidents do not.
 */
import { CELL_BYTES, PAIR_BYTES } from '../../kernels/network-layout.js';
import { mixHash } from './cell-text.js';
import {
  COSINE,
  COVER,
  CROWD,
  CROWD_BYTES,
  EXACT_LEFTOVER,
  FULL,
  GREATER,
  hasUntidy,
  isMutual,
  LEARNT,
  LESSER,
  LIKENESS,
  MARGIN,
  RARITY,
  RATIO,
  SPELLING,
  strideOf,
} from './compare.js';
import { logShare, saturated } from './profile.js';
import { chanceOf, dot, regress } from './regression.js';
import { isDifference, MISSING } from './relation.js';
import type { Sample } from './sample.js';
import { describeLevels, STANDING_BYTES, standingOf } from './standing.js';
import { placesOf } from './word-counts.js';

const PAIR_TERMS = 6;
const COLUMN_TERMS = 7;
/** A pattern of fewer pairs says nothing, and is not kept. */
const FEWEST_PAIRS = 2;
export const PATTERN_FIELDS = 5;

export interface TableWeights {
  /** The pair's terms, and then each column pair's. There are none until a teacher has given chances. */
  coefficients: number[];
  /** As `measureStandings` gives them. */
  reached: number[][];
  /** For each pattern: its hash, its pairs for each row, and the shares of them that are duplicates, untidy and mutual. */
  patterns: number[];
}

export function termsFor(columns: number): number {
  return PAIR_TERMS + columns * COLUMN_TERMS;
}

function readTerms(bytes: Uint8Array, at: number, columns: number, terms: Float32Array, first: number): void {
  const margins = at + CROWD + MARGIN;
  terms[first] = 1;
  terms[first + 1] = bytes[at + COSINE] / FULL;
  terms[first + 2] = bytes[at + LIKENESS] / FULL;
  terms[first + 3] = bytes[at + LIKENESS + 1] / FULL;
  terms[first + 4] = (bytes[margins] + bytes[margins + CROWD_BYTES]) / FULL - 1;
  terms[first + 5] = (bytes[margins + 3] + bytes[margins + CROWD_BYTES + 3]) / FULL - 1;
  at += PAIR_BYTES;
  for (let term = first + PAIR_TERMS; term < first + termsFor(columns); term += COLUMN_TERMS, at += CELL_BYTES) {
    const scale = bytes[at] === MISSING ? 0 : 1 / FULL;
    terms[term] = scale * FULL;
    terms[term + 1] = scale * bytes[at + LESSER + COVER];
    terms[term + 2] = scale * bytes[at + GREATER + COVER];
    terms[term + 3] = scale * bytes[at + SPELLING];
    terms[term + 4] = scale * bytes[at + RATIO];
    terms[term + 5] = scale * bytes[at + RARITY];
    terms[term + 6] = scale * Math.min(bytes[at + LESSER + EXACT_LEFTOVER], bytes[at + GREATER + EXACT_LEFTOVER]);
  }
}

function patternOf(bytes: Uint8Array, at: number, columns: number): number {
  let hash = 1;
  for (let column = 0; column < columns; column++)
    if (isDifference(bytes[at + PAIR_BYTES + column * CELL_BYTES])) hash = mixHash(hash, column + 2);
  return hash;
}

export function fitCoefficients({ bytes, columns, weights }: Sample, labels: Float32Array): number[] {
  const size = termsFor(columns);
  const [terms, coefficients] = [new Float32Array(labels.length * size), new Float64Array(size)];
  for (let pair = 0; pair < labels.length; pair++)
    readTerms(bytes, pair * strideOf(columns), columns, terms, pair * size);
  regress({ count: labels.length, size, terms, labels, weights }, coefficients);
  return [...coefficients];
}

export function countPatterns({ bytes, columns, weights, rows }: Sample, chances: Float32Array): number[] {
  const [count, stride] = [weights.length, strideOf(columns)];
  const tallies = new Map<number, number[]>();
  for (let pair = 0; pair < count; pair++) {
    const pattern = patternOf(bytes, pair * stride, columns);
    const tally = tallies.get(pattern) ?? [0, 0, 0, 0];
    tally[0] += weights[pair];
    tally[1] += weights[pair] * chances[pair];
    tally[2] += hasUntidy(bytes, pair * stride, columns) ? weights[pair] : 0;
    tally[3] += isMutual(bytes, pair * stride) ? weights[pair] : 0;
    tallies.set(pattern, tally);
  }
  return [...tallies].flatMap(([pattern, [pairs, ...sorts]]) =>
    pairs < FEWEST_PAIRS ? [] : [pattern, (pairs - 1) / rows, ...sorts.map((own) => own / (pairs + FEWEST_PAIRS))],
  );
}

interface Lookups {
  levels: Uint8Array;
  places(pattern: number): number;
}

/** Making them takes longer than scoring a few pairs. */
const lookups = new WeakMap<TableWeights, Lookups>();

/** Adds to each pair's measures what the weights say of it. */
export function applyWeights(weights: TableWeights, bytes: Uint8Array, columns: number): void {
  const { coefficients, reached, patterns } = weights;
  if (!lookups.has(weights))
    lookups.set(weights, { levels: describeLevels(reached), places: placesOf(patterns, PATTERN_FIELDS) });
  const { levels, places } = lookups.get(weights) as Lookups;
  const [own, terms] = [Float64Array.from(coefficients), new Float32Array(termsFor(columns))];
  for (let at = 0; at < bytes.length; at += strideOf(columns)) {
    const pattern = places(patternOf(bytes, at, columns));
    bytes[at + LEARNT] = pattern < 0 ? 0 : FULL * logShare(patterns[pattern + 1]);
    bytes[at + LEARNT + 1] = pattern < 0 ? 0 : FULL * saturated(patterns[pattern + 1], 0.1);
    for (let field = 2; field < PATTERN_FIELDS; field++)
      bytes[at + LEARNT + field] = pattern < 0 ? 0 : FULL * Math.sqrt(patterns[pattern + field]);
    if (own.length > 0) readTerms(bytes, at, columns, terms, 0);
    const logOdds = dot(own, terms, 0);
    bytes[at + LEARNT + 5] = FULL * chanceOf(logOdds);
    bytes[at + LEARNT + 6] = FULL * chanceOf(logOdds / 4);
    const level = STANDING_BYTES * Math.floor(standingOf(bytes, at));
    for (let byte = 0; byte < STANDING_BYTES; byte++) bytes[at + LEARNT + 7 + byte] = levels[level + byte];
  }
}
