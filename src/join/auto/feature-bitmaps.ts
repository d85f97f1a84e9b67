/** One EWAH bitmap per feature, of the rows of one table that have it. */
import { sinkRow } from '../../bitmaps/ewah/sink.js';
import { EwahWriter } from '../../bitmaps/ewah/writer.js';
import { sharedCopy, sharedInts } from '../../indexer/parts.js';
import type { Features } from './features.js';

/** A feature that more rows have gets no bitmap. It would tell little, and reading it would make the work quadratic. */
export const MAX_HOLDERS = 2 ** 13 - 1;

export interface FeatureBitmaps {
  /** Per feature, two items: where its words start, and its number of rows. One more item is the end. */
  directory: Int32Array;
  words: Int32Array;
}

/** Indexes the rows [from, to). A feature of fewer than `fewest` of them gets no bitmap. */
export function indexFeatures(all: Features, from: number, to: number, fewest: number): FeatureBitmaps {
  const { starts, features, featureCount } = all;
  const holders = new Int32Array(featureCount);
  for (let at = starts[from]; at < starts[to]; at++) holders[features[at]]++;
  const next = new Int32Array(featureCount);
  let total = 0;
  for (let feature = 0; feature < featureCount; feature++) {
    if (holders[feature] < fewest || holders[feature] > MAX_HOLDERS) holders[feature] = 0;
    next[feature] = holders[feature] > 0 ? total : -1;
    total += holders[feature];
  }
  const postings = new Int32Array(total);
  for (let row = from; row < to; row++) {
    for (let at = starts[row], stop = starts[row + 1]; at < stop; at++) {
      if (next[features[at]] >= 0) postings[next[features[at]]++] = row;
    }
  }
  const writer = new EwahWriter();
  const directory = sharedInts(2 * featureCount + 1);
  for (let feature = 0, at = 0; feature < featureCount; feature++) {
    writer.restart();
    for (const stop = at + holders[feature]; at < stop; at++) sinkRow(writer, postings[at]);
    writer.flush();
    directory[2 * feature + 1] = holders[feature];
    directory[2 * feature + 2] = writer.out.length;
  }
  return { directory, words: sharedCopy(writer.out.view()) };
}
