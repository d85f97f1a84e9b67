/** Each row's distinct grams, by number, and how many rows have each gram. */
import { sharedCopy, sharedInts } from '../../../indexer/parts.js';
import { IntList } from '../../../support/int-list.js';
import { GramTable } from '../../../text/gram-table.js';
import { pad } from '../../../text/grams.js';
import { ExactSum, squaredWeight } from '../../../text/metrics/tfidf.js';
import { type PackedRows, readRow } from './packed-rows.js';

export interface GramLists {
  /** Row r has the grams from `starts[r]` to `starts[r + 1]`. */
  starts: Int32Array;
  grams: Int32Array;
  /** Per row: its number of grams, or under `tfidf` its norm. */
  sizes: Float64Array;
  /** Per gram: the higher, the rarer. Under `tfidf` it is the squared weight. Later grams are in no indexed row. */
  squares: Float64Array;
}

/** Numbers the grams of a join, those of the indexed table first. */
export class GramNumbers {
  private readonly table: GramTable;
  private readonly weighted: boolean;
  private readonly holders = new IntList();
  private readonly lastTexts = new IntList();
  private readonly points = new IntList();
  private readonly padded = new IntList();
  private readonly records = new IntList();
  private texts = 0;
  private visits = 0;
  private squares: Float64Array = new Float64Array(0);

  constructor(q: number, weighted: boolean) {
    this.table = new GramTable(q, 0);
    this.weighted = weighted;
  }

  /** Appends a text's distinct grams to `out`, and counts it as `repeats` rows. */
  add(points: IntList, repeats: number, out: IntList): void {
    const { table, holders, lastTexts } = this;
    const count = pad(points, table.q, this.padded);
    const records = this.records.resize(count);
    table.addAll(this.padded.items, 1, 0, count, records);
    while (holders.length < table.size) {
      holders.push(0);
      lastTexts.push(0);
    }
    const visit = ++this.visits;
    const items = out.reserve(count);
    for (let at = 0; at < count; at++) {
      const gram = table.numberOf(records[at]);
      if (lastTexts.items[gram] === visit) continue;
      lastTexts.items[gram] = visit;
      holders.items[gram] += repeats;
      items[out.length++] = gram;
    }
    this.texts += repeats;
  }

  /** `repeatsOf` says how many ids a row counts as. */
  list(rows: PackedRows, repeatsOf: (row: number) => number): Pick<GramLists, 'starts' | 'grams'> {
    const starts = sharedInts(rows.count + 1);
    const grams = new IntList(sharedInts(rows.starts[rows.count] + rows.count * (this.table.q - 1)));
    for (let row = 0; row < rows.count; row++) {
      this.add(readRow(rows, row, this.points), repeatsOf(row), grams);
      starts[row + 1] = grams.length;
    }
    return { starts, grams: grams.view() };
  }

  /** Fixes the weights, once every row has been counted. */
  settle(): void {
    this.squares = sharedCopy(Float64Array.from(this.holders.view(), (holders) => squaredWeight(this.texts, holders)));
  }

  measure({ starts, grams }: Pick<GramLists, 'starts' | 'grams'>): GramLists {
    const { squares } = this;
    const sum = new ExactSum();
    const sizes = new Float64Array(starts.length - 1).map((_, row) => {
      if (!this.weighted) return starts[row + 1] - starts[row];
      sum.clear();
      for (let at = starts[row]; at < starts[row + 1]; at++) sum.add(squares[grams[at]]);
      return sum.value;
    });
    return { starts, grams, sizes: sharedCopy(sizes), squares };
  }
}
