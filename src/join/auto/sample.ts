/** The pairs that a table is learnt from. Nearer pairs are likelier to be drawn, and each then counts for those passed over. */
import { mixHash } from './cell-text.js';
import type { Corpus } from './corpus.js';
import { FULL_COSINE, RIVALS } from './crowding.js';
import { type Graph, listWhere } from './graph.js';
import type { Statistics } from './tallies.js';

/** More pairs, or pairs of cells, would take longer and change little. */
const MOST_PAIRS = 40_000;
const MOST_CELLS = 180_000;
/** In a smaller table, a row's nearest so many are all drawn. */
const WHOLE_RANKS = 3;
/** A pair that is beyond the rivals of both its rows counts as being at this rank. */
const FAR_RANK = 2 * RIVALS;

export interface Sample {
  edges: Int32Array;
  /** Per pair: how many it counts for, and its measures. */
  weights: Float32Array;
  bytes: Uint8Array;
  columns: number;
  /** The distinct rows that could have a match: of the table, or of the left one. */
  rows: number;
  /** What is counted in all rows, and not only in these pairs. */
  table: Pick<Statistics, 'rows' | 'repeats' | 'cosines'>;
  profiles: number[][];
}

/** A pair's lot is a hash of its rows, so that one row more or less changes the draw for no other. */
export function drawEdges(
  { hashes }: Corpus,
  { count, lefts, rights, cosines }: Graph,
  rivals: Int16Array,
  columns: number,
): Pick<Sample, 'edges' | 'weights'> {
  const ranks = new Uint8Array(count);
  let sum = 0;
  for (let edge = 0; edge < count; edge++) {
    const cosine = Math.round(FULL_COSINE * cosines[edge]);
    let rank = 0;
    while (
      rank < RIVALS &&
      Math.min(rivals[RIVALS * lefts[edge] + rank], rivals[RIVALS * rights[edge] + rank]) > cosine
    )
      rank++;
    ranks[edge] = rank < RIVALS ? rank + 1 : FAR_RANK;
    sum += 1 / ranks[edge];
  }
  const scale = count <= 1000 ? FAR_RANK : Math.min(WHOLE_RANKS, Math.min(MOST_PAIRS, MOST_CELLS / columns) / sum);
  const lotOf = (edge: number): number =>
    (mixHash(mixHash(1, hashes[lefts[edge]]), hashes[rights[edge]]) >>> 0) / 2 ** 32;
  const edges = listWhere(count, (edge) => lotOf(edge) * ranks[edge] < scale);
  return { edges, weights: Float32Array.from(edges, (edge) => Math.max(1, ranks[edge] / scale)) };
}
