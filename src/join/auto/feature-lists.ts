/** For each feature, a list of the rows of one table that have it. The lists are too sparse to gain by being bitmaps. */
import { sharedInts } from '../../indexer/parts.js';
import type { Features } from './features.js';

/** A feature that more rows have gets no list. It would tell little, and reading it would make the work quadratic. */
export const MAX_HOLDERS = 2 ** 13 - 1;

/** Feature f has the rows from `starts[f]` to `starts[f + 1]`, ascending. */
export interface FeatureLists {
  starts: Int32Array;
  rows: Int32Array;
}

/** Indexes the rows [from, to). A feature of fewer than `fewest` of them gets no list. */
export function indexFeatures(all: Features, from: number, to: number, fewest: number): FeatureLists {
  const { features, featureCount } = all;
  const next = new Int32Array(featureCount);
  for (let at = all.starts[from]; at < all.starts[to]; at++) next[features[at]]++;
  const starts = sharedInts(featureCount + 1);
  for (let feature = 0; feature < featureCount; feature++) {
    const isListed = next[feature] >= fewest && next[feature] <= MAX_HOLDERS;
    starts[feature + 1] = starts[feature] + (isListed ? next[feature] : 0);
    next[feature] = isListed ? starts[feature] : -1;
  }
  const rows = sharedInts(starts[featureCount]);
  for (let row = from; row < to; row++) {
    for (let at = all.starts[row], stop = all.starts[row + 1]; at < stop; at++) {
      if (next[features[at]] >= 0) rows[next[features[at]]++] = row;
    }
  }
  return { starts, rows };
}
