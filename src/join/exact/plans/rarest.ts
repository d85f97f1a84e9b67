/**
 * Each row's rarest grams, as in Chaudhuri, Ganti and Kaushik's prefix filter. A match lacks at most d of a row's grams, so
 * the T rarest that the two share are among the d + T rarest of either.
 */
import type { Criteria } from '../../../filter/query.js';
import { sharedBytes, sharedInts } from '../../../indexer/parts.js';
import { IntList } from '../../../support/int-list.js';
import type { SetMetric } from '../../../text/metrics/names.js';
import { sharedNeeded } from '../../../text/metrics/scores.js';
import type { Job } from '../../../verify/pool/job.js';
import { type PackedRows, readRow } from './packed-rows.js';
import { RARITY_SLOTS, RareGrams } from './rare-grams.js';

/** What two tables must agree on. */
export interface RarityRules {
  q: number;
  /** The least part of its grams that a row shares with a match. */
  ratio: number;
  /** By its hash, how often a gram came up in a sample. */
  counts: Uint8Array;
}

/** Row r has `sizes[r]` distinct grams, and the hashes of its rarest lie from `starts[r]` to `starts[r + 1]`. */
export interface Rarest {
  sizes: Int32Array;
  starts: Int32Array;
  hashes: Int32Array;
}

/** Characters read to tell rare grams from common ones. */
const RARITY_SAMPLE = 2_000_000;
/** About the most of their rare grams that unrelated texts share, beyond a word or two. T is set above that. */
const CHANCE_SHARE = 0.12;
/** Bitmaps of a tile for each bit that a row sets. More collide less, and leave the cache sooner. */
export const SPARSENESS = 24;
const SAMPLED_ROWS = 64;
/** With more of all pairs to verify on their text, counting every gram takes less. */
const MOST_PASSING = 0.002;

export function sampleRarity(rows: PackedRows, q: number): Uint8Array {
  const counts = sharedBytes(RARITY_SLOTS);
  const points = new IntList();
  const rare = new RareGrams(q, counts);
  for (let row = 0; row < rows.count; row += Math.ceil((1 + rows.starts[rows.count]) / RARITY_SAMPLE)) {
    rare.read(readRow(rows, row, points));
    rare.count();
  }
  return counts;
}

/** How many of its `size` distinct grams a row may have that a match lacks: d. */
function mayLack({ ratio }: RarityRules, size: number): number {
  return size - Math.ceil(ratio * size);
}

/** The threshold T on the rarest grams of a row with `size` distinct ones. Two rows that match share the lower of their two. */
export function rarestShared(rules: RarityRules, size: number): number {
  const lacking = mayLack(rules, size);
  return Math.min(size, Math.ceil((lacking + 2 * rules.q) / (1 - CHANCE_SHARE))) - lacking;
}

/** Lists the rows [from, to), numbered from 0. */
export const rarestJob: Job<{ rows: PackedRows; rules: RarityRules; from: number; to: number }, Rarest> = {
  name: 'rarest',
  run({ rows, rules, from, to }) {
    const rare = new RareGrams(rules.q, rules.counts);
    const [points, hashes] = [new IntList(), new IntList()];
    const [sizes, starts] = [new Int32Array(to - from), new Int32Array(to - from + 1)];
    for (let i = 0; i < sizes.length; i++) {
      sizes[i] = rare.read(readRow(rows, from + i, points));
      rare.appendRarest(mayLack(rules, sizes[i]) + rarestShared(rules, sizes[i]), hashes);
      starts[i + 1] = hashes.length;
    }
    return { sizes, starts, hashes: hashes.copy() };
  },
};

/** Whether few pairs of a sample pass on their rarest grams. Many do when grams are short or the bound is low. */
export function rarestTellApart(rows: PackedRows, rules: RarityRules, { metric, minScore }: Criteria): boolean {
  const count = Math.min(rows.count, SAMPLED_ROWS);
  const sample = Array.from({ length: count }, (_, i) => {
    const from = Math.floor((i * rows.count) / count);
    return rarestJob.run({ rows, rules, from, to: from + 1 });
  });
  const holders = new Map<number, number[]>();
  let passed = 0;
  sample.forEach(({ sizes: [size], hashes }, place) => {
    const shared = new Int32Array(place);
    for (const hash of new Set(hashes)) {
      const earlier = holders.get(hash) ?? [];
      for (const other of earlier) shared[other]++;
      earlier.push(place);
      holders.set(hash, earlier);
    }
    shared.forEach((listed, other) => {
      const otherSize = sample[other].sizes[0];
      const unlisted = Math.max(size - hashes.length, otherSize - sample[other].hashes.length);
      const most = Math.min(size, otherSize, listed + hashes.length / SPARSENESS + unlisted);
      if (most >= sharedNeeded(metric as SetMetric, minScore, size, otherSize)) passed++;
    });
  });
  return passed <= 1 + (MOST_PASSING * count * (count - 1)) / 2;
}

/** The lists of rows that follow each other, as one in shared memory. */
export function concatenateRarest(pieces: readonly Rarest[]): Rarest {
  const total = (list: keyof Rarest): number => pieces.reduce((sum, piece) => sum + piece[list].length, 0);
  const [sizes, starts, hashes] = [total('sizes'), total('sizes') + 1, total('hashes')].map(sharedInts);
  let row = 0;
  for (const piece of pieces) {
    const first = starts[row];
    sizes.set(piece.sizes, row);
    hashes.set(piece.hashes, first);
    for (const end of piece.starts.subarray(1)) starts[++row] = first + end;
  }
  return { sizes, starts, hashes };
}
