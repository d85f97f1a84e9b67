/**
 * How near each row's nearest rows came. A pair that stands out from those is likelier to be one thing than a pair among many
 * as near. A model keeps this for the rows that it learnt from, as it keeps their words' counts, so that a pair's score
 * does not depend on which other rows are there.
 */
import { sharedBytes } from '../../indexer/parts.js';
import type { Answer } from './answers.js';
import { mixHash, widened } from './cell-text.js';
import { BLANK, type Corpus } from './corpus.js';
import type { Features } from './features.js';
import type { Graph } from './graph.js';
import { placesOf } from './word-counts.js';

export const RIVALS = 10;
/** Cosines are kept as whole numbers up to this. */
export const FULL_COSINE = 9999;
/** In place of a row's first rival, when the model has never met the row. */
export const UNMET = -1;

/** For each row, its fingerprint and the cosines of its RIVALS nearest rows. */
export type SavedCrowding = ArrayLike<number>;

/** From a row's cells, and the model's table that it is read as. */
export function rowFingerprint({ cells, width, keys, fingerprints }: Features, row: number, table: number): number {
  let [low, high] = [1 + table, 3 + table];
  for (let cell = row * width; cell < (row + 1) * width; cell++) {
    const own = cells[cell] === BLANK ? 0 : fingerprints[keys[cells[cell]]];
    low = mixHash(low, own);
    high = mixHash(high, own / 2 ** 20);
  }
  return widened(low, high);
}

/** In a join, a partner that a reviewer has rejected is no rival of the next. */
export function measureCrowding(
  { sides, count }: Corpus,
  features: Features,
  graph: Graph,
  answers: readonly Answer[],
): Float64Array {
  const rejected = new Set(
    answers.flatMap(({ edge, same, whole, teaches }) => (sides.length > 1 && whole && teaches && !same ? edge : [])),
  );
  const saved = new Float64Array(count * (1 + RIVALS));
  const enter = (row: number, cosine: number): void => {
    const first = row * (1 + RIVALS) + 1;
    let at = first + RIVALS - 1;
    if (cosine <= saved[at]) return;
    for (; at > first && saved[at - 1] < cosine; at--) saved[at] = saved[at - 1];
    saved[at] = cosine;
  };
  for (let row = 0; row < count; row++)
    saved[row * (1 + RIVALS)] = rowFingerprint(features, row, +(row >= sides[0].to));
  for (let edge = 0; edge < graph.count; edge++) {
    if (rejected.size > 0 && rejected.has(edge)) continue;
    const cosine = Math.round(FULL_COSINE * graph.cosines[edge]);
    enter(graph.lefts[edge], cosine);
    enter(graph.rights[edge], cosine);
  }
  return saved;
}

/** Gives RIVALS cosines for each row of a corpus. It is `sided` if the model learnt from two tables. */
export function recallCrowding(
  saved: SavedCrowding,
): (corpus: Corpus, features: Features, sided: boolean) => Int16Array {
  const places = placesOf(saved, 1 + RIVALS);
  return (corpus, features, sided) => {
    const rivals = new Int16Array(sharedBytes(2 * corpus.count * RIVALS).buffer).fill(UNMET);
    for (let row = 0; row < corpus.count; row++) {
      const at = places(rowFingerprint(features, corpus.mainRows?.[row] ?? row, +(sided && row >= corpus.sides[0].to)));
      for (let rival = 0; at >= 0 && rival < RIVALS; rival++) rivals[row * RIVALS + rival] = saved[at + 1 + rival];
    }
    return rivals;
  };
}
