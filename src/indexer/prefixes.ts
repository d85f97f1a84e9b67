/**
 * The lists of prefixes, for set metrics and `tfidf`. Put all grams in one order, the rarest first. A row's *prefix* is
 * its grams so far as they, with all its later ones, still weigh LEAST_SHARE of the row. Each gram has a list of the rows
 * with it in their prefix, the smallest rows first:
 *
 *   | the row's size class, the row (26 bits) | a signature of this gram and of the row's later ones | ...
 *
 * The lists are made from the gram bitmaps when searches have asked for them often enough, and are never saved.
 */
import { literalCount, lowestBit, runLength } from '../bitmaps/ewah/words.js';
import { ROW_BITS } from '../kernels/codes.js';
import { SIZE_CLASSES } from '../kernels/lookup-layout.js';
import { Resident, residentBytes } from '../kernels/resident.js';
import { upTo } from '../support/counting-sort.js';
import { END, START } from './gram-bitmaps.js';
import { emptyPack, intsOf, unpack } from './parts.js';
import type { Segment } from './segment.js';

/** A little under 0.7², for a cosine of 0.7. Lower serves looser bounds with longer lists, which filter less than the bitmaps do. */
export const LEAST_SHARE = 0.489;
/** Under weights, the mean row is in this size class. Higher tells sizes apart more finely, and puts more rows in the last. */
const MEAN_CLASS = 24;

export class PrefixLists {
  readonly resident: Resident;
  /** The weight of one size class, and the state of the weights that the lists were made with. */
  readonly facts: Float64Array;
  /** Per gram: its place in the order, counted from the commonest; and where its entries start and end. */
  readonly directory: Int32Array;
  readonly entries: Int32Array;
  readonly directoryAt: number;
  readonly entriesAt: number;

  constructor(readonly image: Uint8Array) {
    const [facts, directory, entries] = unpack(image);
    this.resident = new Resident(image);
    this.facts = new Float64Array(facts.buffer, facts.byteOffset, 2);
    this.directory = intsOf(directory);
    this.entries = intsOf(entries);
    this.directoryAt = directory.byteOffset;
    this.entriesAt = entries.byteOffset;
  }
}

/** Writes the rows that have a gram, and returns how many. */
function listRows({ bitmaps: { gramRecords, words }, grams, q }: Segment, gram: number, rows: Int32Array): number {
  const fields = gram * grams.stride + q;
  const limit = (rows.length >> 5) - 1;
  let count = 0;
  for (let at = gramRecords[fields + START], end = gramRecords[fields + END], word = 0; at < end && word < limit; ) {
    const marker = words[at++];
    const runEnd = Math.min(limit, word + runLength(marker));
    if (marker & 1) for (let row = 32 * word; row < 32 * runEnd; row++) rows[count++] = row;
    word = runEnd;
    for (const stop = Math.min(limit, word + literalCount(marker)); word < stop; word++)
      for (let bits = words[at++] | 0; bits !== 0; bits &= bits - 1) rows[count++] = 32 * word + lowestBit(bits);
  }
  return count;
}

/** Per row, side by side to share a cache line: the weight that its later grams must still gain, and their signature. */
class Tails {
  private readonly lacking: Float32Array;
  private readonly signatures: Int32Array;
  private readonly classes: Uint8Array;
  private readonly starts = new Int32Array(SIZE_CLASSES + 1);

  constructor(sizes: Float32Array | Int32Array, unit: number, room: number) {
    this.lacking = new Float32Array(2 * room);
    this.signatures = new Int32Array(this.lacking.buffer);
    this.classes = new Uint8Array(room);
    for (let row = 0; row < sizes.length; row++) {
      this.lacking[2 * row] = LEAST_SHARE * sizes[row];
      this.classes[row] = Math.min(SIZE_CLASSES - 1, sizes[row] / unit);
    }
  }

  /** Adds a gram to its rows, and keeps in the list those whose prefix it is in. Returns how many. */
  add(rows: Int32Array, count: number, weight: number, bit: number): number {
    const { lacking, signatures } = this;
    let kept = 0;
    for (let at = 0; at < count; at++) {
      const row = rows[at];
      lacking[2 * row] -= weight;
      signatures[2 * row + 1] |= bit;
      rows[kept] = row;
      // The sign of what is lacking.
      kept += signatures[2 * row] >>> 31;
    }
    return kept;
  }

  /** Writes the rows' entries from `first` on, by size class. */
  write(rows: Int32Array, count: number, entries: Int32Array, first: number): void {
    const { classes, signatures, starts } = this;
    starts.fill(0)[0] = first;
    for (let at = 0; at < count; at++) starts[classes[rows[at]] + 1]++;
    for (let size = 1; size < SIZE_CLASSES; size++) starts[size] += starts[size - 1];
    for (let at = 0; at < count; at++) {
      const row = rows[at];
      const place = 2 * starts[classes[row]]++;
      entries[place] = (classes[row] << ROW_BITS) | row;
      entries[place + 1] = signatures[2 * row + 1];
    }
  }
}

function addWeight(sizes: Float32Array, rows: Int32Array, count: number, weight: number): void {
  for (let at = 0; at < count; at++) sizes[rows[at]] += weight;
}

/**
 * `weights` has one for each gram. Without it, each weighs 1. Sums in single precision err far less than the room that
 * LEAST_SHARE and the filter leave, for rows of up to a few thousand grams.
 */
export function listPrefixes(segment: Segment, state: number, weights?: Float64Array): PrefixLists {
  const { gramCounts } = segment.bitmaps;
  const { size: gramCount, stride } = segment.grams;
  const rows = new Int32Array(32 * Math.ceil(gramCounts.length / 32) + 32);
  const sizes = weights === undefined ? gramCounts : new Float32Array(gramCounts.length);
  for (let gram = 0; weights !== undefined && gram < gramCount; gram++)
    addWeight(sizes as Float32Array, rows, listRows(segment, gram, rows), weights[gram]);
  let [total, most] = [0, 0];
  for (let row = 0; row < sizes.length; row++) {
    total += sizes[row];
    most += 2 + Math.floor((1 - LEAST_SHARE) * Math.max(0, Math.min(gramCount, gramCounts[row])));
  }
  const unit = weights === undefined ? 1 : total / sizes.length / MEAN_CLASS || 1;
  const rarity = weights ?? Float64Array.from(upTo(gramCount), (gram) => -segment.cardinalityOf(gram * stride));
  const lists = new PrefixLists(emptyPack([16, 12 * gramCount, 8 * most], residentBytes));
  lists.facts.set([unit, state]);
  const tails = new Tails(sizes, unit, rows.length);
  let end = 0;
  upTo(gramCount)
    .sort((a, b) => rarity[a] - rarity[b])
    .forEach((gram, place) => {
      const count = Math.min(
        most - end,
        tails.add(rows, listRows(segment, gram, rows), weights?.[gram] ?? 1, 1 << place),
      );
      tails.write(rows, count, lists.entries, end);
      lists.directory.set([place, end, end + count], 3 * gram);
      end += count;
    });
  return lists;
}
