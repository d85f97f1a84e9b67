/**
 * How many of a query's letters each row has, counted once and kept as bit slices, so that rows can be taken from the
 * highest count down. Rows are counted when they are first asked for, with any that lie between them and those counted before.
 */
import { bitLength } from '../bitmaps/ewah/words.js';
import type { Segment } from '../indexer/segment.js';
import type { Kernels } from '../kernels/kernels.js';
import { BLOCK_WORDS, LEVEL_ROWS, SLICES, STRIDE, TILE, TILE_WORDS, TRAY, TRAY_SLOTS } from '../kernels/layout.js';
import { kernels } from '../kernels/load.js';
import type { IntList } from '../support/int-list.js';
import { MAX_LETTERS } from './letter-plan.js';

/** The most rows that one call lists. */
export const ROWS_AT_ONCE = 2 ** 16;

export function canCountLetters(segment: Segment): boolean {
  return (segment.planeWords + 4) * bitLength(MAX_LETTERS) <= TILE_WORDS && kernels().simd;
}

export class LetterCounts {
  /** The words that have been counted. */
  private from = -1;
  private to = -1;

  constructor(
    private readonly segment: Segment,
    private readonly planes: IntList,
  ) {}

  /** Lists the rows of [from, to) that have `count` of the letters; or with `orMore`, at least that many. */
  list(from: number, to: number, count: number, orMore: boolean, out: IntList): void {
    const { memory, listCounted } = kernels() as Required<Kernels>;
    const [first, end] = [(from >> 5) & ~1, 2 * Math.ceil(to / 64)];
    if (this.from < 0) this.from = this.to = first;
    this.count(first, this.from);
    this.count(this.to, end);
    this.from = Math.min(this.from, first);
    this.to = Math.max(this.to, end);
    const depth = bitLength(this.planes.length);
    const listed =
      count > this.planes.length ? 0 : listCounted(from, to, this.segment.planeWords, depth, count, orMore);
    out.resize(listed).set(memory.subarray(LEVEL_ROWS, LEVEL_ROWS + listed));
  }

  private count(from: number, to: number): void {
    const { planes, segment } = this;
    const own = kernels();
    const depth = bitLength(planes.length);
    for (let first = from; first < to; first += BLOCK_WORDS) {
      const width = Math.min(BLOCK_WORDS, to - first);
      for (let slice = 0; slice < depth; slice++) own.clear(SLICES + slice * STRIDE, width);
      for (let i = 0; i < planes.length; i++) {
        const [start, slot] = [planes.items[i] * segment.planeWords + first, i % TRAY_SLOTS];
        own.memory.set(segment.sections.planes.subarray(start, start + width), TRAY + slot * STRIDE);
        if (slot === TRAY_SLOTS - 1 || i === planes.length - 1) own.fold((2 << slot) - 1, 0, width, bitLength(i + 1));
      }
      for (let slice = 0, at = SLICES; slice < depth; slice++, at += STRIDE)
        own.memory.copyWithin(TILE + slice * segment.planeWords + first, at, at + width);
    }
  }
}
