/**
 * A join within one edit, from end to end in the kernels. The rows arrive in blocks of lines, become distinct rows
 * as an index's do, and are paired length by length: `kernels/assembly/one-edit-pairs.ts` has the reasoning. Two tables are
 * one list, the left one first. All pairs of rows are held until they can be put in the order of their ids.
 */
import { hasSharedCode, MOST_RARE } from '../../indexer/alphabet.js';
import { BLOCK_TEXTS, BLOCK_UNITS, CodedTexts, type Lines } from '../../indexer/coded-texts.js';
import type { Rows } from '../../indexer/rows.js';
import { roomToSort, type SortedTexts, sortIntoRows } from '../../indexer/sort.js';
import {
  ONE_EDIT_KERNELS,
  type OneEditKernels,
  PAIR_BYTES,
  roomForEdges,
  roomToPair,
} from '../../kernels/one-edit-kernels.js';
import { holdWorkspace, TAKE_OVERHEAD, type Workspace } from '../../kernels/workspace.js';
import { upTo } from '../../support/counting-sort.js';
import { IntList } from '../../support/int-list.js';
import { checkRow, MAX_ROWS } from '../../support/limits.js';
import { pointDistance } from '../../text/metrics/banded.js';
import { isBlankUnder } from '../core/blocks.js';
import { EDGES_PER_BATCH, type EdgeMode, Edges } from '../core/edges.js';
import type { JoinControl, JoinRules } from '../core/options.js';
import { charactersOf, type Side } from '../core/side.js';
import { pause } from '../core/task-runner.js';

/** With more pairs than this beyond one a row, or than so many a row, the join is left to the plans that hold none. */
const MOST_HELD_PAIRS = 2 ** 22;
const MOST_PAIRS_PER_ROW = 128;
/** Room for this many times the characters that a sample lets one expect. Room that stays unused costs only addresses. */
const SPARE_ROOM = 1.25;
/** Progress is told, and the event loop turns, after about this many rows. */
const ROWS_PER_TURN = 2 ** 16;
/** The progress that is told once all pairs of rows are found. Making edges of them waits for the reader. */
const PAIRING_SHARE = 0.9;

type Sizes = Parameters<typeof roomToSort>[0];

function* linesOf(side: Side): Generator<Lines> {
  const { count, textOf, texts, lines } = side;
  if (lines !== undefined) return yield* lines;
  const size = Math.min(BLOCK_TEXTS, Math.ceil((BLOCK_UNITS * count) / (1 + charactersOf(side))));
  for (let id = 0; id < count; id += size) {
    const length = Math.min(size, count - id);
    const block =
      texts?.slice(id, id + length) ?? Array.from({ length }, (_, at) => checkRow(textOf(id + at), id + at));
    yield* joined(block);
  }
}

/** A block of unusually long texts may be more than one string can hold. */
function joined(texts: string[]): Lines[] {
  try {
    return [{ text: texts.join('\n'), count: texts.length }];
  } catch {
    return texts.map((text) => ({ text, count: 1 }));
  }
}

/** Drops the pairs that are one edit apart only in their codes. */
function keepTrue(rows: Rows, pairs: Int32Array, swaps: boolean): number {
  const [a, b] = [new IntList(), new IntList()];
  const read = (row: number, out: IntList): IntList => rows.readPoints(row, rows.groupOf(row), out);
  const hasRare = (row: number): boolean => {
    const group = rows.groupOf(row);
    return hasSharedCode(rows.text.codes, rows.startOf(row, group), rows.startOf(row + 1, group));
  };
  let kept = 0;
  for (let at = 0; at < pairs.length; at += 2) {
    if (hasRare(pairs[at]) && pointDistance(read(pairs[at], a), read(pairs[at + 1], b), swaps) > 1) continue;
    for (let field = 0; field < 2; field++) pairs[kept++] = pairs[at + field];
  }
  return 4 * kept;
}

export class OneEditJoin {
  private readonly sides: Side[];
  private readonly size: number;
  private readonly firstRight: number;
  private readonly mostPairs: number;
  private sorted: SortedTexts | undefined;

  constructor(
    left: Side | undefined,
    right: Side,
    private readonly rules: JoinRules,
    private readonly control: JoinControl,
  ) {
    this.sides = left === undefined ? [right] : [left, right];
    this.firstRight = left?.count ?? 0;
    this.size = this.firstRight + right.count;
    const { size } = this;
    this.mostPairs = rules.criteria.forced?.mostHeld ?? size + Math.min(MOST_HELD_PAIRS, MOST_PAIRS_PER_ROW * size);
  }

  static takes(left: Side | undefined, right: Side, { criteria }: JoinRules, mode: EdgeMode): boolean {
    const { maxEdits, match, filter, exactNumbers, forced } = criteria;
    const isPlain = (side: Side): boolean => side.count > 0 && side.count <= MAX_ROWS && side.blockOf === undefined;
    const isBound = maxEdits === 1 && match === 'whole' && filter === 'planned' && !exactNumbers;
    return isBound && mode !== 'best' && forced?.keys === undefined && isPlain(right) && isPlain(left ?? right);
  }

  /** For each right id, the first id of its class. Needs the edges to have been asked for by class. */
  firstIds(): Int32Array {
    const { order, firstEntries } = this.sorted as SortedTexts;
    const firstIds = upTo(this.size - this.firstRight);
    for (let row = 0; row + 1 < firstEntries.length; row++) {
      for (let at = firstEntries[row], first = -1; at < firstEntries[row + 1]; at++) {
        const id = order[at] - this.firstRight;
        if (first < 0) first = id;
        if (id >= 0) firstIds[id] = first;
      }
    }
    return firstIds;
  }

  /** Returns false, before any edge, if it has to leave the join to another plan. */
  async *edges(mode: EdgeMode): AsyncGenerator<Edges, boolean> {
    const space = await this.read();
    if (space === undefined) return false;
    const pairs = space.take(PAIR_BYTES * (this.mostPairs + 2));
    const end = await this.pair(space, pairs);
    if (end === undefined) return false;
    for (const edges of this.expand(space, pairs, end, mode === 'classes')) {
      yield edges;
      // Equal rows can turn a few pairs of rows into millions of edges.
      if (this.control.signal !== undefined) await pause(this.control.signal);
    }
    // By class, `firstIds` still reads it.
    if (mode === 'pairs') space.release();
    this.control.onProgress?.({ done: this.sides[0].count, total: this.sides[0].count });
    return true;
  }

  private roomFor(sizes: Sizes, copies: number): number {
    const { size } = this;
    const [kept, sorting] = roomToSort(sizes);
    const pairing = 5 * size + roomToPair(size, sizes.longest);
    const expanding =
      PAIR_BYTES * this.mostPairs +
      8 * size +
      8 * Math.min(size, sizes.longest + 1) +
      roomForEdges(EDGES_PER_BATCH + size + 2);
    const joining = PAIR_BYTES * (this.mostPairs + 2) + Math.max(pairing, expanding);
    return kept + Math.max(copies + sorting, joining) + 10 * TAKE_OVERHEAD;
  }

  /** The texts go straight into the workspace, unless there are more than expected. */
  private async read(): Promise<Workspace | undefined> {
    const { size, rules } = this;
    const characters = Math.ceil(SPARE_ROOM * this.sides.reduce((sum, side) => sum + charactersOf(side), 0));
    const expected = this.roomFor({ size, characters, longest: BLOCK_UNITS }, 0) + characters + 8 * size;
    const first = holdWorkspace(ONE_EDIT_KERNELS, expected + 2 * TAKE_OVERHEAD);
    if (first === undefined) return undefined;
    const texts = new CodedTexts(rules);
    [texts.codes.items, texts.spans.items] = [first.takeBytes(characters), first.takeInts(2 * size)];
    for (const side of this.sides) {
      const firstEntry = texts.size;
      for (const lines of linesOf(side)) {
        const entry = texts.size;
        for (const line of texts.addLines(lines) ?? texts.skip(lines.count)) {
          const own = side.textOf(entry + line - firstEntry);
          if (!rules.ignoreBlank || !isBlankUnder(rules, own)) texts.set(entry + line, own);
        }
        if (texts.rareCount > MOST_RARE * Math.max(texts.characters, BLOCK_UNITS)) return undefined;
        if (entry % ROWS_PER_TURN > texts.size % ROWS_PER_TURN) await pause(this.control.signal);
      }
    }
    const room = this.roomFor(texts, texts.codes.length + 8 * size);
    const space = first.fits(room) ? first : holdWorkspace(ONE_EDIT_KERNELS, room);
    if (space === undefined) return undefined;
    const { orderByLength, hashGroup } = space.kernels<OneEditKernels>(ONE_EDIT_KERNELS);
    this.sorted = sortIntoRows(texts, space, { orderByLength, sortGroup: hashGroup });
    return space;
  }

  /** The end of the pairs of rows; undefined if they are too many. */
  private async pair(space: Workspace, pairs: number): Promise<number | undefined> {
    const { rows, order, firstEntries } = this.sorted as SortedTexts;
    const { lengths, firstRows, firstCodes, text } = rows;
    const run = space.kernels<OneEditKernels>(ONE_EDIT_KERNELS);
    const { top } = space;
    const sides = this.firstRight && space.take(rows.count);
    if (sides !== 0) run.markSides(order.byteOffset, firstEntries.byteOffset, rows.count, this.firstRight, sides);
    const parities = space.take(4 * rows.count);
    for (const [group, length] of lengths.entries())
      run.listParities(
        text.codes.byteOffset + firstCodes[group],
        length,
        firstRows[group + 1] - firstRows[group],
        parities + 4 * firstRows[group],
      );
    const room = space.take(roomToPair(rows.count, lengths.at(-1) ?? 0));
    const [swaps, full] = [this.rules.criteria.metric === 'osa', pairs + PAIR_BYTES * this.mostPairs];
    let end = pairs;
    for (let group = 0, told = 0; group < lengths.length; group++) {
      const [length, first, longer] = [lengths[group], firstRows[group], firstRows[group + 1]];
      const last = lengths[group + 1] === length + 1 ? firstRows[group + 2] : longer;
      const codes = text.codes.byteOffset + firstCodes[group];
      end = run.pairLengths(
        codes,
        length,
        first,
        longer,
        last,
        parities + 4 * first,
        sides,
        swaps,
        end,
        full,
        room,
        space.top,
      );
      if (end > full) return undefined;
      if (longer - told < ROWS_PER_TURN && longer < rows.count) continue;
      told = longer;
      const total = this.sides[0].count;
      this.control.onProgress?.({ done: Math.floor((PAIRING_SHARE * total * longer) / rows.count), total });
      await pause(this.control.signal);
    }
    space.top = top;
    return text.rarePoints.length === 0 ? end : pairs + keepTrue(rows, space.ints.subarray(pairs / 4, end / 4), swaps);
  }

  private *expand(space: Workspace, pairs: number, end: number, byClass: boolean): Generator<Edges> {
    const { rows, order, firstEntries } = this.sorted as SortedTexts;
    const { size, firstRight } = this;
    const run = space.kernels<OneEditKernels>(ONE_EDIT_KERNELS);
    const [ids, firstIds, most] = [order.byteOffset, firstEntries.byteOffset, (EDGES_PER_BATCH + size + 1) & ~1];
    const sizes = [4 * rows.count + 4, end - pairs, 4 * size, roomForEdges(most)];
    const [starts, partners, rowsById, out] = sizes.map((bytes) => space.take(bytes));
    const [lengths, firstRows] = [space.addressOf(rows.lengths), space.addressOf(rows.firstRows)];
    run.countPartners(ids, firstIds, rows.count, pairs, end, starts);
    run.listPartners(pairs, end, rows.count, starts, partners);
    run.noteRows(ids, firstIds, rows.count, starts, size, rowsById);
    for (let id = 0, endId = this.sides[0].count; id < endId; ) {
      id = run.listEdges(
        ids,
        firstIds,
        lengths,
        firstRows,
        rows.lengths.length,
        starts,
        rowsById,
        id,
        endId,
        firstRight,
        byClass,
        EDGES_PER_BATCH,
        most,
        out,
      );
      const count = space.ints[out / 4];
      const [lefts, rights, distances] = [0, 1, 2].map((list) =>
        space.ints.slice(out / 4 + 4 + list * most, out / 4 + 4 + list * most + count),
      );
      const scores = new Float64Array(space.bytes.buffer, out + 16 + 12 * most, count).slice();
      if (count > 0) yield Edges.of(lefts, rights, distances, scores);
    }
  }
}
