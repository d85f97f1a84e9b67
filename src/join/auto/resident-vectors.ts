/** The vectors and the features' lists in one memory that the kernels read and threads share, and the search for neighbours there. */
import { emptyPack, intsOf, sharedInts, unpack } from '../../indexer/parts.js';
import { COUNTS } from '../../kernels/lookup-layout.js';
import { instantiate } from '../../kernels/modules.js';
import { NEIGHBOURS_KERNELS, type NeighbourKernels, roomToFind } from '../../kernels/neighbour-kernels.js';
import { ownScratch, receive, residentBytes, type Sent, send } from '../../kernels/resident.js';
import { MAX_INDEX_BYTES } from '../../support/limits.js';
import type { FeatureLists } from './feature-lists.js';
import type { Features } from './features.js';

/** Leaves room for so many tables' lists. The features keep their vectors there from now on, so they are not held twice. */
export function moveVectors(features: Features, tables: number): { sent?: Sent; room: FeatureLists[] } {
  const { starts, features: numbers, weights, idf, count, featureCount } = features;
  const own = [starts, numbers, weights, idf];
  const lists = [4 * numbers.length, ...Array<number>(tables).fill(4 * featureCount + 4)];
  const lengths = [...own.map(({ byteLength }) => byteLength), ...lists];
  if (lengths.reduce((sum, length) => sum + length + 16) > MAX_INDEX_BYTES) {
    const rows = sharedInts(numbers.length);
    return { room: Array.from({ length: tables }, () => ({ starts: sharedInts(featureCount + 1), rows })) };
  }
  const image = emptyPack(lengths, (length) => residentBytes(length, roomToFind(count, featureCount)));
  const parts = unpack(image);
  for (const [at, array] of own.entries())
    parts[at].set(new Uint8Array(array.buffer, array.byteOffset, array.byteLength));
  features.starts = intsOf(parts[0]);
  features.features = intsOf(parts[1]);
  features.weights = new Uint16Array(image.buffer, parts[2].byteOffset, weights.length);
  features.idf = new Float32Array(image.buffer, parts[3].byteOffset, idf.length);
  return { sent: send(image), room: parts.slice(5).map((part) => ({ starts: intsOf(part), rows: intsOf(parts[4]) })) };
}

/** Writes a row's neighbours among [from, to) and their cosines, from `first` on. */
export type Search = (
  row: number,
  from: number,
  to: number,
  isWhole: boolean,
  rows: Int32Array,
  cosines: Float32Array,
  first: number,
) => void;

/** Undefined where the kernels cannot reach the vectors, as in a small table. */
export function searchInKernels(sent: Sent, features: Features, lists: FeatureLists, kept: number): Search | undefined {
  const scratch = ownScratch(receive(sent));
  const run = scratch && sent.home && instantiate<NeighbourKernels>(NEIGHBOURS_KERNELS, sent.home.memory);
  if (scratch === undefined || run === undefined) return undefined;
  const { address, ints } = scratch;
  const floats = new Float32Array(ints.buffer, address + 4 * kept, kept);
  const finder = address + COUNTS;
  const [starts, numbers, weights, idf] = [features.starts, features.features, features.weights, features.idf].map(
    ({ byteOffset }) => byteOffset,
  );
  run.setVectors(finder, features.count, starts, numbers, weights, features.firstPair, idf);
  run.setLists(finder, lists.starts.byteOffset, lists.rows.byteOffset);
  return (row, from, to, isWhole, rows, cosines, first) => {
    for (let at = run.findNeighbours(finder, row, from, to, isWhole, kept, address) - 1; at >= 0; at--) {
      rows[first + at] = ints[at];
      cosines[first + at] = floats[at];
    }
  };
}
