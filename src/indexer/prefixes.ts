/**
 * The lists of prefixes, for set metrics and `tfidf`. Put all grams in one order, the rarest first. A row's *prefix* is
 * its grams so far as they, with all its later ones, still weigh LEAST_SHARE of the row. Each gram has a list of the rows
 * with it in their prefix, the smallest rows first. An entry has a 32-bit signature of that gram and of the row's later
 * ones. Entries stand in blocks of sixteen, so that a vector holds the same byte of each:
 *
 *   | first bytes of the signatures | second | third | fourth | size classes | rows | ...
 *
 * The lists are made from the gram bitmaps when searches have asked for them often enough, and are never saved.
 */
import { literalCount, lowestBit, runLength } from '../bitmaps/ewah/words.js';
import { BLOCK_CLASSES, BLOCK_ROWS, PREFIX_BLOCK, SIZE_CLASSES } from '../kernels/lookup-layout.js';
import { Resident, residentBytes } from '../kernels/resident.js';
import { upTo } from '../support/counting-sort.js';
import { END, START } from './gram-bitmaps.js';
import { bytesOf, emptyPack, intsOf, unpack } from './parts.js';
import type { Segment } from './segment.js';

/** A little under 0.7², for a cosine of 0.7. Lower serves looser bounds with longer lists, which filter less than the bitmaps do. */
export const LEAST_SHARE = 0.489;
/** Under weights, the mean row is in this size class. Higher tells sizes apart more finely, and puts more rows in the last. */
const MEAN_CLASS = 24;

export class PrefixLists {
  readonly resident: Resident;
  /** The weight of one size class, the state of the weights that the lists were made with, and the bytes of a rank. */
  readonly facts: Float64Array;
  /** A copy of the segment's table of grams, whose fields are a gram's rank from the commonest up, and where its entries start and end. */
  readonly slots: Int32Array;
  readonly records: Int32Array;
  readonly entries: Int32Array;
  /** Each row's grams, as their ranks; and where each row's start. */
  readonly starts: Int32Array;
  readonly ranks: Int32Array;
  /** Where those five lie. */
  readonly offsets: number[];

  constructor(readonly image: Uint8Array) {
    const [facts, ...parts] = unpack(image);
    this.resident = new Resident(image);
    this.facts = new Float64Array(facts.buffer, facts.byteOffset, 3);
    [this.slots, this.records, this.entries, this.starts, this.ranks] = parts.map(intsOf);
    this.offsets = parts.map(({ byteOffset }) => byteOffset);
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
  write(rows: Int32Array, count: number, entries: Int32Array, bytes: Uint8Array, first: number): void {
    const { classes, signatures, starts } = this;
    starts.fill(0)[0] = first;
    for (let at = 0; at < count; at++) starts[classes[rows[at]] + 1]++;
    for (let size = 1; size < SIZE_CLASSES; size++) starts[size] += starts[size - 1];
    for (let at = 0; at < count; at++) {
      const row = rows[at];
      const entry = starts[classes[row]]++;
      const block = PREFIX_BLOCK * (entry >> 4);
      const lane = entry & 15;
      for (let byte = 0; byte < 4; byte++) bytes[block + 16 * byte + lane] = signatures[2 * row + 1] >> (8 * byte);
      bytes[block + BLOCK_CLASSES + lane] = classes[row];
      entries[(block + BLOCK_ROWS) / 4 + lane] = row;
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
  const { gramCounts, gramSlots, gramRecords } = segment.bitmaps;
  const { size: gramCount, stride } = segment.grams;
  const rows = new Int32Array(32 * Math.ceil(gramCounts.length / 32) + 32);
  const sizes = weights === undefined ? gramCounts : new Float32Array(gramCounts.length);
  for (let gram = 0; weights !== undefined && gram < gramCount; gram++)
    addWeight(sizes as Float32Array, rows, listRows(segment, gram, rows), weights[gram]);
  const countOf = (row: number): number => Math.max(0, Math.min(gramCount, gramCounts[row]));
  let [total, most, postings] = [0, 0, 0];
  for (let row = 0; row < sizes.length; row++) {
    total += sizes[row];
    most += 2 + Math.floor((1 - LEAST_SHARE) * countOf(row));
    postings += countOf(row);
  }
  const unit = weights === undefined ? 1 : total / sizes.length / MEAN_CLASS || 1;
  const rarity = weights ?? Float64Array.from(upTo(gramCount), (gram) => -segment.cardinalityOf(gram * stride));
  const rankBytes = gramCount > 2 ** 16 ? 4 : 2;
  const ints = [
    gramSlots.length,
    gramRecords.length,
    (PREFIX_BLOCK / 4) * Math.ceil(most / 16),
    sizes.length + 1,
    Math.ceil((postings * rankBytes) / 4),
  ];
  const lists = new PrefixLists(emptyPack([24, ...ints.map((count) => 4 * count)], residentBytes));
  const { entries, records, starts } = lists;
  const ranks = rankBytes === 4 ? lists.ranks : new Uint16Array(lists.image.buffer, lists.ranks.byteOffset, postings);
  lists.facts.set([unit, state, rankBytes]);
  lists.slots.set(gramSlots);
  records.set(gramRecords);
  // Each row's start moves on to its end, which is the start of the next.
  for (let row = 1; row < sizes.length; row++) starts[row + 1] = starts[row] + countOf(row - 1);
  const bytes = bytesOf(entries);
  const tails = new Tails(sizes, unit, rows.length);
  let end = 0;
  upTo(gramCount)
    .sort((a, b) => rarity[a] - rarity[b])
    .forEach((gram, rank) => {
      const holders = listRows(segment, gram, rows);
      for (let at = 0; at < holders; at++) ranks[starts[rows[at] + 1]++] = rank;
      const count = Math.min(most - end, tails.add(rows, holders, weights?.[gram] ?? 1, 1 << rank));
      tails.write(rows, count, entries, bytes, end);
      records.set([rank, end, end + count], gram * stride + segment.q);
      end += count;
    });
  // Only a forged index has rows in more bitmaps than it says.
  for (let row = 0; row < starts.length; row++) starts[row] = Math.min(starts[row], postings);
  return lists;
}
