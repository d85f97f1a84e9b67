/** Where an operation puts its result. Word indexes never go down; words that are not mentioned are zero. */
export interface Sink {
  /** Sets `bits` in one word. The same word may come again with more bits. */
  word(index: number, bits: number): void;
  /** Sets every bit of `count` words. */
  ones(index: number, count: number): void;
}

export function sinkRow(sink: Sink, row: number): void {
  sink.word(row >>> 5, 1 << (row & 31));
}
