import { FIRST_SHARED_CODE } from '../kernels/codes.js';
import { type IntList, lowerBound } from '../support/int-list.js';
import { decode, type RowText } from './row-text.js';

/**
 * The distinct normalized texts, sorted by length and then text. Rows of one length form a group, so a length filter
 * is a range of rows, and a row's place in the text needs no offset of its own.
 */
export class Rows {
  readonly text: RowText;
  /** Per group: its length, its first row and its first code. The last two have one more item, the end. */
  readonly lengths: Int32Array;
  readonly firstRows: Int32Array;
  readonly firstCodes: Float64Array;
  readonly count: number;

  constructor(text: RowText, lengths: Int32Array, firstRows: Int32Array) {
    this.text = text;
    this.lengths = lengths;
    this.firstRows = firstRows;
    this.count = firstRows[lengths.length];
    this.firstCodes = new Float64Array(lengths.length + 1);
    lengths.forEach((length, group) => {
      this.firstCodes[group + 1] = this.firstCodes[group] + length * (firstRows[group + 1] - firstRows[group]);
    });
  }

  groupOf(row: number): number {
    return lowerBound(this.firstRows, row + 1) - 1;
  }

  /** Where the row's codes start. */
  startOf(row: number, group: number): number {
    return (this.firstCodes[group] + (row - this.firstRows[group]) * this.lengths[group]) | 0;
  }

  /** How many first characters a row surely has in common with the one before it in its group. */
  commonStart(row: number, group: number): number {
    if (row === this.firstRows[group]) return 0;
    const { codes } = this.text;
    const length = this.lengths[group];
    const start = this.startOf(row, group);
    let common = 0;
    while (
      common < length &&
      codes[start + common] === codes[start - length + common] &&
      codes[start + common] < FIRST_SHARED_CODE
    )
      common++;
    return common;
  }

  readPoints(row: number, group: number, out: IntList): IntList {
    return decode(this.text, this.startOf(row, group), this.lengths[group], out);
  }
}
