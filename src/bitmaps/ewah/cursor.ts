import { END_WORD, literalCount, lowestBit, runLength } from './words.js';

const NO_WORDS = new Int32Array(0);

/**
 * Reads EWAH words forwards. It stands on one marker and describes it in uncompressed word indexes:
 *
 *   ... clean words, all `fill` | literal words, at words[base + index] | next marker ...
 *                               ^ runEnd                                ^ literalEnd
 *
 * Callers never ask for a word before one that they have sought. Past the last marker, the bitmap is an endless run
 * of zeros, so inputs of unequal length need no special case.
 */
export class Cursor {
  words: Int32Array = NO_WORDS;
  end = 0;
  fill = 0;
  runEnd = 0;
  literalEnd = 0;
  base = 0;
  /** About how many compressed words and set bits lie in the range being read. They steer speed, never answers. */
  size = 0;
  cardinality = 0;
  /** How many times the bitmap counts in a threshold query. */
  weight = 1;
  private firstBase = 0;
  private firstRunEnd = 0;
  private firstLiteralEnd = 0;

  /** Stands before the marker at `position`, whose run begins at word `index`. */
  open(words: Int32Array, position: number, end: number, index: number): this {
    return this.start(words, end, position - index, index, index);
  }

  /** Reads `count` uncompressed words as one stretch of literals. */
  openLiterals(words: Int32Array, position: number, count: number): this {
    return this.start(words, position + count, position, 0, count);
  }

  private start(words: Int32Array, end: number, base: number, runEnd: number, literalEnd: number): this {
    this.words = words;
    this.end = end;
    this.firstBase = base;
    this.firstRunEnd = runEnd;
    this.firstLiteralEnd = literalEnd;
    this.rewind();
    return this;
  }

  rewind(): void {
    this.fill = 0;
    this.base = this.firstBase;
    this.runEnd = this.firstRunEnd;
    this.literalEnd = this.firstLiteralEnd;
  }

  /** Lets go of the words, so that a cursor kept for reuse does not keep an index alive. */
  release(): void {
    this.words = NO_WORDS;
  }

  /** Moves to the marker that covers word `index`, hopping over literals without reading them. */
  seek(index: number): void {
    if (this.literalEnd > index) return;
    const { words, end } = this;
    let literalEnd = this.literalEnd;
    let position = this.base + literalEnd;
    while (position < end) {
      const marker = words[position];
      const runEnd = literalEnd + runLength(marker);
      literalEnd = runEnd + literalCount(marker);
      if (literalEnd > index) {
        this.fill = -(marker & 1) | 0;
        this.runEnd = runEnd;
        this.literalEnd = literalEnd;
        this.base = position + 1 - runEnd;
        return;
      }
      position += 1 + literalCount(marker);
    }
    this.fill = 0;
    this.runEnd = END_WORD;
    this.literalEnd = END_WORD;
    this.base = end - END_WORD;
  }

  /** Where the clean or literal stretch that holds word `index` ends. Seek it first. */
  stretchEnd(index: number): number {
    return index < this.runEnd ? this.runEnd : this.literalEnd;
  }

  wordAt(index: number): number {
    this.seek(index);
    return index < this.runEnd ? this.fill : this.words[this.base + index];
  }

  has(row: number): boolean {
    return (this.wordAt(row >>> 5) & (1 << (row & 31))) !== 0;
  }

  /** The first set row at or after `row` in the words before `to`, or -1. */
  nextRow(row: number, to: number): number {
    let index = Math.floor(row / 32);
    let mask = -1 << (row & 31);
    while (index < to) {
      const bits = this.wordAt(index) & mask;
      if (bits !== 0) return index * 32 + lowestBit(bits);
      index = index < this.runEnd ? this.runEnd : index + 1;
      mask = -1;
    }
    return -1;
  }
}
