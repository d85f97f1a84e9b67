/**
 * Compares the rows of each edge, slot by slot. What is found is kept as a byte each, from 0 to FULL:
 *
 *   | flags | left cover | right cover | spelling | ratio | rarity |
 */
import type { Job } from '../pool/job.js';
import { BLANK } from './corpus.js';
import type { Features } from './features.js';
import { HAS_LETTER } from './lexicon.js';
import type { Slot } from './slots.js';
import { editsByLength, positionIn, RowMarks, WordCover } from './word-cover.js';

export const FLAGS = 0;
/** How much of each cell's words the other row has. */
export const LEFT_COVER = 1;
export const RIGHT_COVER = 2;
/** 1 − edits / length of the whole cells, when they are short and a few edits apart. */
export const SPELLING = 3;
/** The smaller of two numbers over the larger. */
export const RATIO = 4;
/** How rare the values are, times how well they agree. */
export const RARITY = 5;
export const SLOT_BYTES = 6;
export const FULL = 255;

/** Neither cell is blank. */
export const PRESENT = 1;
/** Each cell has an exact word that the other row lacks, as `Apt 12` and `Apt 21` do. */
export const CONFLICT = 2;
/** Neither cell has a letter, as with dates and phone numbers. */
export const NUMERIC = 4;

/** This many digits at the end or start of a longer number are that number without its area code or extension. */
const TELLING_DIGITS = 7;

export interface CompareTask {
  features: Features;
  slots: Slot[];
  lefts: Int32Array;
  rights: Int32Array;
  /** The edges [from, to). */
  from: number;
  to: number;
}

const CELL_TYPOS = editsByLength((length) => Math.min(4, Math.floor(length / 3)));

function holdsNumber(all: Features, part: number, whole: number): boolean {
  return all.letterStarts[part + 1] - all.letterStarts[part] >= TELLING_DIGITS && positionIn(all, part, whole) >= 0;
}

class Comparer {
  private readonly cover = new WordCover();
  private readonly left = new RowMarks();
  private readonly right = new RowMarks();
  private logRows = 0.5;

  compare({ features, slots, lefts, rights, from, to }: CompareTask): Uint8Array {
    const { cells, width } = features;
    this.logRows = Math.log(features.count);
    const found = new Uint8Array((to - from) * slots.length * SLOT_BYTES);
    for (let edge = from, at = 0; edge < to; edge++) {
      if (edge === from || lefts[edge] !== lefts[edge - 1]) this.left.set(features, lefts[edge]);
      if (edge === from || rights[edge] !== rights[edge - 1]) this.right.set(features, rights[edge]);
      for (let slot = 0; slot < slots.length; slot++, at += SLOT_BYTES) {
        const a = cells[lefts[edge] * width + slots[slot].left];
        const b = cells[rights[edge] * width + slots[slot].right];
        if (a !== BLANK && b !== BLANK) this.compareCells(features, a, b, found, at);
        else if (a !== BLANK) found[at + LEFT_COVER] = FULL * this.cover.measure(features, a, b, this.left, this.right);
        else if (b !== BLANK)
          found[at + RIGHT_COVER] = FULL * this.cover.measure(features, b, a, this.right, this.left);
      }
    }
    return found;
  }

  private compareCells(all: Features, a: number, b: number, found: Uint8Array, at: number): void {
    const { keys, kinds, keyCounts, amounts } = all;
    const { cover } = this;
    const keyA = keys[a];
    const keyB = keys[b];
    const numeric = ((kinds[keyA] | kinds[keyB]) & HAS_LETTER) === 0;
    let flags = PRESENT | (numeric ? NUMERIC : 0);
    let leftCover = 1;
    let rightCover = 1;
    let spelling = 1;
    let ratio = 1;
    if (keyA !== keyB && !(numeric && (holdsNumber(all, keyA, keyB) || holdsNumber(all, keyB, keyA)))) {
      leftCover = cover.measure(all, a, b, this.left, this.right);
      const leftLacks = cover.lacksExact;
      rightCover = cover.measure(all, b, a, this.right, this.left);
      if (leftLacks && cover.lacksExact) flags |= CONFLICT;
      spelling = cover.spelling(all, keyA, keyB, CELL_TYPOS);
      ratio = Math.min(amounts[a], amounts[b]) / Math.max(amounts[a], amounts[b]) || 0;
    }
    const holders = keyA === keyB ? keyCounts[keyA] : keyCounts[keyA] + keyCounts[keyB];
    const agreement = Math.max(spelling, Math.sqrt(leftCover * rightCover));
    found[at + FLAGS] = flags;
    found[at + LEFT_COVER] = FULL * leftCover;
    found[at + RIGHT_COVER] = FULL * rightCover;
    found[at + SPELLING] = FULL * spelling;
    found[at + RATIO] = FULL * ratio;
    found[at + RARITY] = agreement === 0 ? 0 : FULL * agreement * Math.max(0, 1 - Math.log(holders) / this.logRows);
  }
}

const comparer = new Comparer();

export const compareJob: Job<CompareTask, Uint8Array> = { name: 'compare', run: (task) => comparer.compare(task) };
