/**
 * The run walk of RBMrg (Kaser and Lemire), apart from any decision about counts. A heap of run ends cuts the rows
 * into stretches in which every input is clean or dirty throughout, and a judge decides each stretch.
 *
 * Where runs are short, the heap costs more than it saves. There the sweep takes a whole block as one stretch, and
 * calls an input dirty unless one run covers the block.
 */
import { BLOCK_WORDS } from '../../kernels/layout.js';
import { keepShape } from '../../support/keep-shape.js';
import type { Cursor } from '../ewah/cursor.js';
import { MinHeap } from './heap.js';
import { Inputs } from './inputs.js';
import { sliceCounter } from './slice-counter.js';

/**
 * The words [from, to). They are all ones in inputs that weigh `ones` together, and have to be read in the first
 * `dirtyCount` of `dirty`, which weigh `dirtyWeight`.
 */
export class Stretch {
  from = 0;
  to = 0;
  ones = 0;
  readonly dirty: Cursor[] = [];
  dirtyCount = 0;
  dirtyWeight = 0;
  /** The words that the whole query covers, against which a cursor's size tells its density. */
  span = 0;

  /** Leaves the dirty inputs' counts in the slice counter. */
  count(): void {
    sliceCounter.begin(this.from, this.to, this.dirtyWeight);
    const worthACopy = this.to - this.from >= SHORT_STRETCH;
    for (let i = 0; i < this.dirtyCount; i++) {
      const cursor = this.dirty[i];
      if (worthACopy && (isDense(cursor, this.span) || cursor.literalEnd - cursor.runEnd >= LONG_LITERALS)) {
        sliceCounter.carrySave(cursor);
      } else {
        sliceCounter.ripple(cursor, this.span);
      }
    }
  }
}

export interface Judge {
  /** Answers for the stretch without reading its dirty words, if the counts of clean and dirty inputs allow it. */
  settle(stretch: Stretch): boolean;
  /** Answers for a stretch of at most `BLOCK_WORDS` words by reading them. */
  decide(stretch: Stretch): void;
}

/** Below this many words, copying an input to the kernel costs more than reading it here. */
export const SHORT_STRETCH = 16;
const LONG_LITERALS = 128;
/** The kernel pays for every word of a block, the ripple only for non-zero ones, but each about this much more. */
const RIPPLE_PENALTY = 6;
/** Heap steps that cost as much as setting up a block for a few inputs. */
const BLOCK_SETUP_STEPS = 32;

export function isDense(cursor: Cursor, span: number): boolean {
  return (cursor.size + cursor.cardinality / 32) * RIPPLE_PENALTY > span;
}

const stretch = new Stretch();

export function sweep(inputs: Inputs, judge: Judge): void {
  const { cursors, count, from, to } = inputs;
  const budget = BLOCK_SETUP_STEPS + (count >> 1);
  stretch.span = to - from;
  let size = 0;
  for (let i = 0; i < count; i++) size += cursors[i].size;
  let choppy = size * Math.min(1, BLOCK_WORDS / stretch.span) > budget;
  for (let at = from; at < to; ) {
    if (!choppy) at = sweepRuns(inputs, at, budget, judge);
    if (at >= to) break;
    sweepBlock(inputs, at, judge);
    at = stretch.to;
    choppy = stretch.dirtyCount > 0;
  }
}

function sweepBlock(inputs: Inputs, from: number, judge: Judge): void {
  const to = Math.min(from + BLOCK_WORDS, inputs.to);
  stretch.from = from;
  stretch.to = to;
  stretch.ones = 0;
  stretch.dirtyCount = 0;
  stretch.dirtyWeight = 0;
  for (let i = 0; i < inputs.count; i++) {
    const cursor = inputs.cursors[i];
    cursor.seek(from);
    if (cursor.runEnd < to) {
      stretch.dirty[stretch.dirtyCount++] = cursor;
      stretch.dirtyWeight += cursor.weight;
    } else {
      stretch.ones += cursor.fill & cursor.weight;
    }
  }
  if (!judge.settle(stretch)) judge.decide(stretch);
}

/** Follows the heap from word `from` until it takes more than `budget` steps within one block. Returns how far it got. */
function sweepRuns(inputs: Inputs, from: number, budget: number, judge: Judge): number {
  const runs = new Runs(inputs, from);
  let at = from;
  let windowEnd = from;
  let steps = 0;
  while (at < inputs.to && steps <= budget) {
    const stop = Math.min(runs.heap.topKey, inputs.to);
    stretch.from = at;
    stretch.to = stop;
    if (!judge.settle(stretch)) {
      for (; stretch.from < stop; stretch.from = stretch.to) {
        stretch.to = Math.min(stretch.from + BLOCK_WORDS, stop);
        judge.decide(stretch);
      }
    }
    at = stop;
    if (at >= windowEnd) {
      windowEnd = at + BLOCK_WORDS;
      steps = 0;
    }
    for (; at < inputs.to && runs.heap.topKey === at; steps++) runs.advanceTop(at);
  }
  return at;
}

const ZEROS = -1;
const ONES = -2;

/** Each input's current run: its end in the heap, and its kind in `stretch`. */
class Runs {
  readonly heap: MinHeap;
  private readonly cursors: Cursor[];
  /** Per input, ZEROS, ONES or its place among the dirty ones; and per place, the input. */
  private readonly places: Int32Array;
  private readonly owners: Int32Array;

  constructor(inputs: Inputs, at: number) {
    this.cursors = inputs.cursors;
    this.heap = new MinHeap(inputs.count);
    this.places = new Int32Array(inputs.count);
    this.owners = new Int32Array(inputs.count);
    stretch.ones = 0;
    stretch.dirtyCount = 0;
    stretch.dirtyWeight = 0;
    for (let input = 0; input < inputs.count; input++) this.heap.push(this.enter(input, at), input);
  }

  advanceTop(at: number): void {
    const input = this.heap.topItem;
    const place = this.places[input];
    if (place === ONES) {
      stretch.ones -= this.cursors[input].weight;
    } else if (place !== ZEROS) {
      stretch.dirtyWeight -= this.cursors[input].weight;
      const moved = this.owners[--stretch.dirtyCount];
      this.seat(moved, place);
    }
    this.heap.raiseTop(this.enter(input, at));
  }

  private enter(input: number, at: number): number {
    const cursor = this.cursors[input];
    cursor.seek(at);
    if (at >= cursor.runEnd) {
      this.seat(input, stretch.dirtyCount++);
      stretch.dirtyWeight += cursor.weight;
    } else {
      this.places[input] = cursor.fill === 0 ? ZEROS : ONES;
      stretch.ones += cursor.fill & cursor.weight;
    }
    return cursor.stretchEnd(at);
  }

  private seat(input: number, place: number): void {
    this.places[input] = place;
    this.owners[place] = input;
    stretch.dirty[place] = this.cursors[input];
  }
}

keepShape(new Runs(new Inputs(), 0));
