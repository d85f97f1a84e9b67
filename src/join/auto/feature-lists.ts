/** For each feature, a list of the rows of one table that have it. The lists are too sparse to gain by being bitmaps. */
import { MAX_HOLDERS } from '../../kernels/neighbour-layout.js';
import type { Features } from './features.js';

/** Feature f has the rows from `starts[f]` to `starts[f + 1]`, ascending. */
export interface FeatureLists {
  starts: Int32Array;
  rows: Int32Array;
}

/**
 * Indexes the rows [from, to). A feature of fewer than `fewest` of them gets no list. `rows` needs room for all the
 * vectors' features, and the lists take the part of it that these rows' vectors do.
 */
export function indexFeatures(
  all: Features,
  from: number,
  to: number,
  fewest: number,
  { starts, rows }: FeatureLists,
): FeatureLists {
  const { features, featureCount } = all;
  const next = new Int32Array(featureCount);
  for (let at = all.starts[from]; at < all.starts[to]; at++) next[features[at]]++;
  starts[0] = all.starts[from];
  for (let feature = 0; feature < featureCount; feature++) {
    const isListed = next[feature] >= fewest && next[feature] <= MAX_HOLDERS;
    starts[feature + 1] = starts[feature] + (isListed ? next[feature] : 0);
    next[feature] = isListed ? starts[feature] : -1;
  }
  for (let row = from; row < to; row++) {
    for (let at = all.starts[row], stop = all.starts[row + 1]; at < stop; at++) {
      if (next[features[at]] >= 0) rows[next[features[at]]++] = row;
    }
  }
  return { starts, rows };
}
