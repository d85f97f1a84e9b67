/**
 * The index of thirds of rows: the longest grams there are, each at its place in a row of one length. Two edits leave one
 * third whole, so a few short lists answer the commonest lookups.
 *
 * Thirds are hashed into one bucket per row of their length group. A bucket is a list and not a bitmap, so that a signature
 * of each row's other letters can lie in it, where testing it costs no cache miss:
 *
 *   | each entry's signature | each entry's row (26 bits), below 6 more bits of the hash |
 */
import { BUILD_KERNELS, type BuildKernels } from '../kernels/build-kernels.js';
import { FIRST_SEED, LAST_SEED, MIDDLE_SEED, ROW_BITS } from '../kernels/codes.js';
import { TAKE_OVERHEAD, type Workspace } from '../kernels/workspace.js';
import { classify } from './letters.js';
import type { Rows } from './rows.js';

export interface ThirdSections {
  /** Per code, its class; and per row, a bit for each class that it has. */
  letterClasses: Uint8Array;
  signatures: Int32Array;
  /** Per bucket, where its words start; and one more item, the end. */
  thirdStarts: Int32Array;
  thirdWords: Int32Array;
}

export const WORDS_PER_ROW = 6;
const SEEDS = [FIRST_SEED, MIDDLE_SEED, LAST_SEED];

/** Where a third starts, for 0 to 2; and for 3, where the row ends. */
export function cutOf(rowLength: number, third: number): number {
  return ((rowLength * third + 1) / 3) | 0;
}

function hashCodes(seed: number, codes: Uint8Array): number {
  return codes.reduce((hash, code) => Math.imul(hash ^ code, 0x9e3779b1) ^ (hash >>> 15), seed);
}

/** Its bucket among the `count` of its group. */
function bucketOf(hash: number, count: number): number {
  return (((Math.imul(hash ^ (hash >>> 16), 0x85ebca6b) >>> 6) * count) / 2 ** 26) | 0;
}

function tagOf(hash: number): number {
  return Math.imul(hash, 0xc2b2ae35) & (-1 << ROW_BITS);
}

/** The twin of the kernels. */
function plainly({ text: { codes }, lengths, firstRows, firstCodes }: Rows, out: ThirdSections): void {
  const { letterClasses, signatures, thirdStarts, thirdWords } = out;
  const frequencies = new Int32Array(256);
  for (const code of codes) frequencies[code]++;
  letterClasses.set(classify(frequencies));
  for (const [group, length] of lengths.entries()) {
    const [first, count] = [firstRows[group], firstRows[group + 1] - firstRows[group]];
    const buckets = Array.from({ length: count }, (): [signature: number, word: number][] => []);
    for (let row = first, start = firstCodes[group]; row < first + count; row++, start += length) {
      const thirds = SEEDS.map((_, third) =>
        codes.subarray(start + cutOf(length, third), start + cutOf(length, third + 1)),
      );
      const [a, b, c] = thirds.map((own) => own.reduce((letters, code) => letters | (1 << letterClasses[code]), 0));
      const others = [b | c, ((a | (a >>> 16)) & 0xffff) | ((c | (c << 16)) & ~0xffff), a | b];
      signatures[row] = a | b | c;
      thirds.forEach((own, third) => {
        const hash = hashCodes(SEEDS[third], own);
        buckets[bucketOf(hash, count)].push([others[third], tagOf(hash) | row]);
      });
    }
    let at = WORDS_PER_ROW * first;
    buckets.forEach((entries, bucket) => {
      thirdStarts[first + bucket] = at;
      for (const field of [0, 1]) for (const entry of entries) thirdWords[at++] = entry[field];
    });
  }
}

function inKernels(rows: Rows, out: ThirdSections, space: Workspace): void {
  const run = space.kernels<BuildKernels>(BUILD_KERNELS);
  const { lengths, firstRows, firstCodes } = rows;
  const [codes, frequencies] = [space.addressOf(rows.text.codes), space.takeInts(256).fill(0)];
  run.countCodes(codes, rows.text.codes.length, frequencies.byteOffset);
  out.letterClasses.set(classify(frequencies));
  const classes = space.addressOf(out.letterClasses);
  for (let group = 0, { top } = space; group < lengths.length; group++, space.top = top) {
    const [first, count] = [firstRows[group], firstRows[group + 1] - firstRows[group]];
    const [signatures, starts, words] = [1, 1, WORDS_PER_ROW].map((each) => space.takeInts(each * count));
    const [text, room] = [codes + firstCodes[group], space.take(32 * count)];
    run.listThirds(
      text,
      lengths[group],
      first,
      count,
      classes,
      signatures.byteOffset,
      starts.byteOffset,
      words.byteOffset,
      room,
    );
    out.signatures.set(signatures, first);
    out.thirdStarts.set(starts, first);
    out.thirdWords.set(words, WORDS_PER_ROW * first);
  }
}

/** What `indexThirds` takes of a workspace, beside a copy of the rows' codes if they do not lie there. */
export function roomForThirds(rows: number): number {
  return (40 + 4 * WORDS_PER_ROW) * rows + 2048 + 7 * TAKE_OVERHEAD;
}

export function indexThirds(rows: Rows, out: ThirdSections, space: Workspace | undefined): void {
  if (space === undefined) plainly(rows, out);
  else inKernels(rows, out, space);
  out.thirdStarts[rows.count] = out.thirdWords.length;
}
