/** Sorts texts by length, then text, then arrival, and makes one row of those that are equal. */
import { BUILD_KERNELS, type BuildKernels, SORT_BYTES, SORT_EXTRA } from '../kernels/build-kernels.js';
import { FIRST_SHARED_CODE, HAS_RARE, LEFT_OUT, RARE_BYTES } from '../kernels/codes.js';
import { TAKE_OVERHEAD, type Workspace } from '../kernels/workspace.js';
import { upTo } from '../support/counting-sort.js';
import { IntList } from '../support/int-list.js';
import type { CodedTexts } from './coded-texts.js';
import { Rows } from './rows.js';

export interface SortedTexts {
  rows: Rows;
  /** The entries in row order, and where each row's begin among them. */
  order: Int32Array;
  firstEntries: Int32Array;
}

type Sizes = Pick<CodedTexts, 'size' | 'characters' | 'longest'>;

/** What `sortIntoRows` takes of a workspace for its result, and what more it takes meanwhile, beside a copy of the texts. */
export function roomToSort({ size, characters, longest }: Sizes): [kept: number, meanwhile: number] {
  return [characters + 8 * size + 4 * TAKE_OVERHEAD, SORT_BYTES * size + 4 * longest + SORT_EXTRA + 5 * TAKE_OVERHEAD];
}

/** Sorts the entries [from, to) of one length, and adds their distinct texts from `row` and `code` on. Returns how many. */
type GroupSorter = (from: number, to: number, length: number, row: number, code: number) => number;

interface Sorting {
  order: Int32Array;
  firstEntries: Int32Array;
  codes: Uint8Array;
  /** By length, where its entries end in the order. */
  ends: Int32Array;
  sortGroup: GroupSorter;
}

type Grouping = Pick<BuildKernels, 'orderByLength' | 'sortGroup'>;

function inKernels(
  texts: CodedTexts,
  space: Workspace,
  run: Grouping = space.kernels(BUILD_KERNELS),
): Sorting & { top: number } {
  const { size, longest } = texts;
  const [order, firstEntries] = [space.takeInts(size), space.takeInts(size + 1)];
  const codes = space.takeBytes(texts.characters);
  const { top } = space;
  const [source, spans] = [space.addressOf(texts.codes.view()), space.addressOf(texts.spans.view())];
  const [ends, room] = [space.takeInts(longest + 2), space.take(SORT_BYTES * size + SORT_EXTRA)];
  run.orderByLength(spans, size, longest, ends.byteOffset, order.byteOffset);
  const sortGroup: GroupSorter = (from, to, length, row, code) =>
    run.sortGroup(
      source,
      spans,
      order.byteOffset,
      from,
      to,
      length,
      codes.byteOffset + code,
      firstEntries.byteOffset + 4 * row,
      room,
    );
  return { order, firstEntries, codes, ends, sortGroup, top };
}

/** The twin of the kernels. */
function plainly(texts: CodedTexts): Sorting {
  const [source, spans] = [texts.codes.items, texts.spans.items];
  const lengthOf = (entry: number): number => spans[2 * entry + 1] & ~HAS_RARE;
  const order = upTo(texts.size)
    .filter((entry) => spans[2 * entry + 1] !== LEFT_OUT)
    .sort((a, b) => lengthOf(a) - lengthOf(b) || a - b);
  const ends = new Int32Array(texts.longest + 1);
  for (const [at, entry] of order.entries()) ends[lengthOf(entry)] = at + 1;
  const [firstEntries, codes] = [new Int32Array(texts.size + 1), new Uint8Array(texts.characters)];
  const compare = (a: number, b: number): number => {
    for (let at = 0, length = lengthOf(a), size = length; at < size; at++) {
      const byte = source[spans[2 * a] + at];
      if (byte !== source[spans[2 * b] + at]) return byte - source[spans[2 * b] + at];
      if (at < length && byte >= FIRST_SHARED_CODE) size += RARE_BYTES;
    }
    return 0;
  };
  const sortGroup: GroupSorter = (from, to, length, row, code) => {
    order.subarray(from, to).sort((a, b) => compare(a, b) || a - b);
    let count = 0;
    for (let at = from; at < to; at++) {
      if (at > from && compare(order[at - 1], order[at]) === 0) continue;
      codes.set(source.subarray(spans[2 * order[at]], spans[2 * order[at]] + length), code + length * count);
      firstEntries[row + count++] = at;
    }
    return count;
  };
  return { order, firstEntries, codes, ends, sortGroup };
}

function listRare(texts: CodedTexts, { rows, order, firstEntries }: SortedTexts): void {
  const [source, spans] = [texts.codes.items, texts.spans.items];
  const [positions, points] = [new IntList(), new IntList()];
  for (let row = 0; row < rows.count; row++) {
    const entry = order[firstEntries[row]];
    if ((spans[2 * entry + 1] & HAS_RARE) === 0) continue;
    const [start, length] = [rows.startOf(row, rows.groupOf(row)), spans[2 * entry + 1] & ~HAS_RARE];
    for (let at = 0, rare = spans[2 * entry] + length; at < length; at++) {
      if (rows.text.codes[start + at] < FIRST_SHARED_CODE) continue;
      positions.push(start + at);
      points.push((source[rare] << 16) | (source[rare + 1] << 8) | source[rare + 2]);
      rare += RARE_BYTES;
    }
  }
  rows.text.rarePositions = positions.view();
  rows.text.rarePoints = points.view();
}

/** With a workspace, the result lies there. Other `kernels` may leave the rows of one length in another order. */
export function sortIntoRows(texts: CodedTexts, space: Workspace | undefined, kernels?: Grouping): SortedTexts {
  const sorting = space && inKernels(texts, space, kernels);
  const { order, firstEntries, codes, ends, sortGroup } = sorting ?? plainly(texts);
  const [lengths, firstRows] = [new IntList(), new IntList()];
  let [entry, row, code] = [0, 0, 0];
  for (let length = 0; length <= texts.longest; length++) {
    if (ends[length] <= entry) continue;
    const count = sortGroup(entry, ends[length], length, row, code);
    lengths.push(length);
    firstRows.push(row);
    [entry, row, code] = [ends[length], row + count, code + length * count];
  }
  firstRows.push(row);
  firstEntries[row] = entry;
  if (space && sorting) space.top = sorting.top;
  const none = new Int32Array(0);
  const text = { alphabet: texts.alphabet, codes: codes.subarray(0, code), rarePositions: none, rarePoints: none };
  const rows = new Rows(text, lengths.view(), firstRows.view());
  const sorted = { rows, order: order.subarray(0, entry), firstEntries: firstEntries.subarray(0, row + 1) };
  if (texts.rareCount > 0) listRare(texts, sorted);
  return sorted;
}
