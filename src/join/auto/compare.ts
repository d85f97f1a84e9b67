/**
 * Compares the rows of each edge, column pair by column pair. What is found is kept as a byte each, from 0 to FULL:
 *
 *   | flags | left cover | right cover | spelling | ratio | rarity |
 */
import type { Job } from '../../verify/pool/job.js';
import type { ColumnPair } from './column-pairs.js';
import { CellComparer } from './compare-cells.js';
import { BLANK } from './corpus.js';
import type { Features } from './features.js';
import { MISSING } from './relation.js';

export const FLAGS = 0;
/** How much of each cell's words the other row has. */
export const LEFT_COVER = 1;
export const RIGHT_COVER = 2;
/** 1 − edits / length of the whole cells, when they are short and a few edits apart. */
export const SPELLING = 3;
/** The smaller of two numbers over the larger, or the share of two dates' parts that are equal. */
export const RATIO = 4;
/** How rare the values are, times how well they agree. */
export const RARITY = 5;
export const COLUMN_PAIR_BYTES = 6;
export const FULL = 255;

/** Neither cell is blank. */
export const PRESENT = 1;
/** Each cell has an exact word that the other row lacks, as `Apt 12` and `Apt 21` do. */
export const CONFLICT = 2;
/** Both cells are numbers, dates or places. */
export const NUMERIC = 4;
/** The flags' higher bits are the cells' relation. */
export const RELATION_SHIFT = 3;

export interface CompareTask {
  features: Features;
  columnPairs: ColumnPair[];
  lefts: Int32Array;
  rights: Int32Array;
  /** The edges [from, to). */
  from: number;
  to: number;
}

class Comparer {
  private readonly cells = new CellComparer();
  private logRows = 0.5;

  compare({ features, columnPairs, lefts, rights, from, to }: CompareTask): Uint8Array {
    const { cells, width } = features;
    this.logRows = Math.log(features.count);
    const found = new Uint8Array((to - from) * columnPairs.length * COLUMN_PAIR_BYTES);
    for (let edge = from, at = 0; edge < to; edge++) {
      this.cells.setRows(features, lefts[edge], rights[edge], edge === from);
      const { leftRow, rightRow } = this.cells;
      for (let column = 0; column < columnPairs.length; column++, at += COLUMN_PAIR_BYTES) {
        const a = cells[lefts[edge] * width + columnPairs[column].left];
        const b = cells[rights[edge] * width + columnPairs[column].right];
        found[at + FLAGS] = MISSING << RELATION_SHIFT;
        if (a !== BLANK && b !== BLANK) this.compareCells(features, a, b, columnPairs[column], found, at);
        else if (a !== BLANK)
          found[at + LEFT_COVER] = FULL * this.cells.coverOfBlank(features, a, b, leftRow, rightRow);
        else if (b !== BLANK)
          found[at + RIGHT_COVER] = FULL * this.cells.coverOfBlank(features, b, a, rightRow, leftRow);
      }
    }
    return found;
  }

  private compareCells(all: Features, a: number, b: number, column: ColumnPair, found: Uint8Array, at: number): void {
    const { keys, keyCounts } = all;
    const relation = this.cells.compare(all, a, b, column.nature === 'identifying');
    const { leftCover, rightCover, spelling, ratio, numeric, conflict } = this.cells;
    const holders = keys[a] === keys[b] ? keyCounts[keys[a]] : keyCounts[keys[a]] + keyCounts[keys[b]];
    const agreement = Math.max(spelling, Math.sqrt(leftCover * rightCover));
    found[at + FLAGS] = PRESENT | (numeric ? NUMERIC : 0) | (conflict ? CONFLICT : 0) | (relation << RELATION_SHIFT);
    found[at + LEFT_COVER] = FULL * leftCover;
    found[at + RIGHT_COVER] = FULL * rightCover;
    found[at + SPELLING] = FULL * spelling;
    found[at + RATIO] = FULL * ratio;
    found[at + RARITY] = agreement === 0 ? 0 : FULL * agreement * Math.max(0, 1 - Math.log(holders) / this.logRows);
  }
}

const comparer = new Comparer();

export const compareJob: Job<CompareTask, Uint8Array> = { name: 'compare', run: (task) => comparer.compare(task) };
