import { IntList, lowerBound } from '../support/int-list.js';
import { FIRST_SHARED_CODE } from './alphabet.js';
import { type CodedText, decode } from './coded-text.js';
import type { Draft } from './draft.js';
import { EntrySorter } from './sort.js';

/**
 * The distinct normalized texts, sorted by length and then text. Rows of one length form a group, so a length filter
 * is a range of rows, and a row's place in the text needs no offset of its own.
 */
export class Rows {
  readonly text: CodedText;
  /** Per group: its length, its first row and its first code. The last two have one more item, the end. */
  readonly lengths: Int32Array;
  readonly firstRows: Int32Array;
  readonly firstCodes: Float64Array;
  readonly count: number;

  constructor(text: CodedText, lengths: Int32Array, firstRows: Int32Array) {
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

export interface SortedDraft {
  rows: Rows;
  /** The draft's entries in row order, and where each row's begin among them. */
  order: Int32Array;
  firstEntries: Int32Array;
}

export function sortIntoRows(draft: Draft): SortedDraft {
  const source = draft.text();
  const starts = draft.starts.view();
  const sorter = new EntrySorter(source, starts);
  const order = sorter.sort();
  const [lengths, firstRows, firstEntries, rarePositions, rarePoints] = Array.from({ length: 5 }, () => new IntList());
  const codes = new Uint8Array(source.codes.length);
  let written = 0;
  for (let i = 0; i < order.length; i++) {
    const length = sorter.lengthOf(order[i]);
    if (i === 0 || length !== lengths.items[lengths.length - 1]) {
      lengths.push(length);
      firstRows.push(firstEntries.length);
    } else if (sorter.compare(order[i - 1], order[i], 0) === 0) {
      continue;
    }
    firstEntries.push(i);
    for (let at = starts[order[i]], stop = at + length; at < stop; at++) {
      if (source.codes[at] >= FIRST_SHARED_CODE) {
        rarePositions.push(written);
        rarePoints.push(source.rarePoints[lowerBound(source.rarePositions, at)]);
      }
      codes[written++] = source.codes[at];
    }
  }
  firstRows.push(firstEntries.length);
  firstEntries.push(order.length);
  const text = {
    alphabet: source.alphabet,
    codes: codes.subarray(0, written),
    rarePositions: rarePositions.view(),
    rarePoints: rarePoints.view(),
  };
  return { rows: new Rows(text, lengths.view(), firstRows.view()), order, firstEntries: firstEntries.view() };
}
