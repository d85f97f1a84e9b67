import type { Cursor } from '../bitmaps/ewah/cursor.js';
import { GramTable } from '../text/gram-table.js';
import { Alphabet } from './alphabet.js';
import { CARDINALITY, END, GRAM_FIELDS, NO_SKIPS, SKIPS, START } from './gram-bitmaps.js';
import { planeWords } from './letters.js';
import { Rows } from './rows.js';
import { type Sections, viewSections } from './sections.js';
import { spell } from './spelling.js';
import { StringReader } from './strings.js';

/** An immutable index of some texts: views into one image, which threads share. */
export class Segment {
  readonly image: Uint8Array;
  readonly sections: Sections;
  readonly rows: Rows;
  readonly grams: GramTable;
  /** From the codes on, to read them four at a time. Other sections follow, so a read may pass their end. */
  readonly codeView: DataView;
  readonly entryCount: number;
  private readonly originals: StringReader;
  readonly planeWords: number;
  private idMap: { firstId: number; rows: Int32Array } | undefined;

  constructor(image: Uint8Array, q: number) {
    const sections = viewSections(image);
    const { codes, rarePositions, rarePoints } = sections;
    const alphabet = new Alphabet(sections.ownPoints);
    this.image = image;
    this.sections = sections;
    this.rows = new Rows({ alphabet, codes, rarePositions, rarePoints }, sections.lengths, sections.firstRows);
    this.grams = new GramTable(q, GRAM_FIELDS, sections.gramSlots, sections.gramRecords);
    this.codeView = new DataView(codes.buffer, codes.byteOffset);
    this.entryCount = sections.entries.length / 2;
    this.originals = new StringReader(sections.originals);
    this.planeWords = planeWords(this.rows.count);
  }

  idOf(entry: number): number {
    return this.sections.entries[2 * entry];
  }

  weightOf(entry: number): number {
    return this.sections.weights.length === 0 ? 0 : this.sections.weights[entry];
  }

  /** Whether the entry's original text is ASCII of its row's length. */
  isPlain(entry: number): boolean {
    return this.sections.entries[2 * entry + 1] < 0;
  }

  originalOf(entry: number, row: number, group: number): string {
    const spelling = this.sections.entries[2 * entry + 1];
    if (spelling >= 0) return this.originals.readAt(spelling);
    return spell(this.sections.codes, this.rows.startOf(row, group), this.rows.lengths[group], spelling);
  }

  lastIdOf(row: number): number {
    return this.idOf(this.sections.firstEntries[row + 1] - 1);
  }

  /** Calls `visit` for every entry, in row order. */
  forEachEntry(visit: (entry: number, row: number) => void): void {
    const { firstEntries } = this.sections;
    for (let row = 0, entry = 0; row < this.rows.count; row++) {
      for (; entry < firstEntries[row + 1]; entry++) visit(entry, row);
    }
  }

  /** For each id from the segment's first to its last: its row, or −1. Made when first needed. */
  rowsById(): { firstId: number; rows: Int32Array } {
    if (this.idMap === undefined) {
      let firstId = this.entryCount === 0 ? 0 : this.idOf(0);
      let end = firstId;
      for (let entry = 0; entry < this.entryCount; entry++) {
        firstId = Math.min(firstId, this.idOf(entry));
        end = Math.max(end, this.idOf(entry) + 1);
      }
      const rows = new Int32Array(end - firstId).fill(-1);
      this.forEachEntry((entry, row) => {
        rows[this.idOf(entry) - firstId] = row;
      });
      this.idMap = { firstId, rows };
    }
    return this.idMap;
  }

  /** The text and weight that were given with an id, if it is in this segment. */
  find(id: number): { text: string; weight: number } | undefined {
    const { firstId, rows } = this.rowsById();
    const row = rows[id - firstId] ?? -1;
    if (row < 0) return undefined;
    let entry = this.sections.firstEntries[row];
    for (let last = this.sections.firstEntries[row + 1] - 1; entry < last; ) {
      const middle = (entry + last) >>> 1;
      if (this.idOf(middle) < id) entry = middle + 1;
      else last = middle;
    }
    return { text: this.originalOf(entry, row, this.rows.groupOf(row)), weight: this.weightOf(entry) };
  }

  cardinalityOf(record: number): number {
    return this.sections.gramRecords[record + this.grams.q + CARDINALITY];
  }

  /** The compressed size of a gram's whole bitmap, in words. */
  sizeOf(record: number): number {
    const fields = record + this.grams.q;
    return this.sections.gramRecords[fields + END] - this.sections.gramRecords[fields + START];
  }

  /** Opens a gram's bitmap for the zones [fromZone, toZone), which hold about `share` of the rows. */
  openGram(record: number, fromZone: number, toZone: number, share: number, cursor: Cursor): void {
    const { gramRecords, skips, zones, words } = this.sections;
    const fields = record + this.grams.q;
    const skip = gramRecords[fields + SKIPS];
    const start = skip === NO_SKIPS ? gramRecords[fields + START] : skips[skip + 2 * fromZone];
    const end = skip === NO_SKIPS || toZone === zones.length ? gramRecords[fields + END] : skips[skip + 2 * toZone];
    cursor.open(words, start, end, skip === NO_SKIPS ? 0 : skips[skip + 2 * fromZone + 1]);
    cursor.size = end - start;
    cursor.cardinality = Math.ceil(gramRecords[fields + CARDINALITY] * share);
  }

  /** Opens a letter plane, of which about `share` will be read. */
  openPlane(plane: number, share: number, cursor: Cursor): void {
    cursor.openLiterals(this.sections.planes, plane * this.planeWords, this.planeWords);
    cursor.size = Math.ceil(this.planeWords * share);
    cursor.cardinality = Math.ceil(this.sections.planeCardinalities[plane] * share);
  }
}
