import type { Cursor } from '../bitmaps/ewah/cursor.js';
import { Resident, type Scratch } from '../kernels/resident.js';
import { GramTable } from '../text/gram-table.js';
import { Alphabet } from './alphabet.js';
import {
  CARDINALITY,
  END,
  GRAM_FIELDS,
  type GramSections,
  indexGrams,
  NO_SKIPS,
  SKIPS,
  START,
} from './gram-bitmaps.js';
import { indexLetters, LETTER_CLASSES, type Planes, planeWords } from './letters.js';
import type { PrefixLists } from './prefixes.js';
import { Rows } from './rows.js';
import { packGrams, piecesOf, type RowSections, type Sections, viewGrams, viewSections } from './sections.js';
import { spell } from './spelling.js';
import { StringReader } from './strings.js';
import type { ThirdSections } from './thirds.js';

/** An index of some texts that never changes: views into an image, which threads share. Its bitmaps are built when first read. */
export class Segment {
  readonly sections: RowSections & ThirdSections;
  readonly rows: Rows;
  readonly entryCount: number;
  readonly planeWords: number;
  /** The gram bitmaps, if they were built after the image. */
  gramImage: Uint8Array | undefined = undefined;
  /** The lists of prefixes without weights and with, once they have been made. */
  readonly prefixes: (PrefixLists | undefined)[] = [undefined, undefined];
  /** The nanoseconds that searches have spent for lack of the gram bitmaps, and of the planes. */
  readonly waste = { grams: 0, letters: 0 };
  readonly resident: Resident;
  /** With what the image has of the planes and of the gram bitmaps. */
  readonly stored: Sections;
  private readonly originals: StringReader;
  private hasMetLetters = false;
  private gramSections: GramSections | undefined = undefined;
  private gramTable: GramTable | undefined = undefined;
  private idMap: { firstId: number; rows: Int32Array } | undefined = undefined;

  constructor(
    readonly image: Uint8Array,
    readonly q: number,
  ) {
    const sections = viewSections(image);
    const { codes, rarePositions, rarePoints } = sections;
    const alphabet = new Alphabet(sections.ownPoints);
    this.sections = this.stored = sections;
    this.rows = new Rows({ alphabet, codes, rarePositions, rarePoints }, sections.lengths, sections.firstRows);
    this.entryCount = sections.entries.length / 2;
    this.originals = new StringReader(sections.originals);
    this.planeWords = planeWords(this.rows.count);
    this.resident = new Resident(image);
  }

  get hasGrams(): boolean {
    return this.gramImage !== undefined || this.stored.gramSlots.length > 0;
  }

  get bitmaps(): GramSections {
    if (this.gramSections === undefined) {
      if (!this.hasGrams) this.gramImage = packGrams(indexGrams(this.rows, this.q));
      this.gramSections = this.gramImage === undefined ? this.stored : viewGrams(this.gramImage);
    }
    return this.gramSections;
  }

  get grams(): GramTable {
    this.gramTable ??= new GramTable(this.q, GRAM_FIELDS, this.bitmaps.gramSlots, this.bitmaps.gramRecords);
    return this.gramTable;
  }

  get hasLetters(): boolean {
    const { firstPlanes, gramSlots, codes } = this.stored;
    return firstPlanes[LETTER_CLASSES] > 0 || gramSlots.length > 0 || codes.length === 0;
  }

  get letters(): Planes {
    if (this.hasMetLetters) return this.stored;
    if (!this.hasLetters) this.buildLetters();
    // Whichever thread built them, this one's copy of the image may be older.
    this.resident.changed();
    this.hasMetLetters = true;
    return this.stored;
  }

  /** Threads that build them at once write the same words, and the one that says that they are there comes last. */
  private buildLetters(): void {
    const { stored } = this;
    const { planes, planeCardinalities, firstPlanes } = indexLetters(
      this.rows,
      stored.letterClasses,
      stored.signatures,
    );
    stored.planes.set(planes);
    stored.planeCardinalities.set(planeCardinalities);
    stored.firstPlanes.set(firstPlanes.subarray(0, LETTER_CLASSES));
    Atomics.store(stored.firstPlanes, LETTER_CLASSES, firstPlanes[LETTER_CLASSES]);
  }

  /** The image as it is saved, in pieces. */
  pieces(): Uint8Array[] {
    const { firstPlanes, planeCardinalities, planes } = this.letters;
    const count = firstPlanes[LETTER_CLASSES];
    return piecesOf({
      ...this.stored,
      ...this.bitmaps,
      planeCardinalities: planeCardinalities.subarray(0, count),
      planes: planes.subarray(0, count * this.planeWords),
    });
  }

  /** The kernels, ready to search this segment until another is entered. Undefined where they cannot. */
  enter(): Scratch | undefined {
    const scratch = this.resident.enter();
    if (scratch !== undefined && scratch.described !== this.resident.placement) this.describe(scratch);
    return scratch;
  }

  private describe(scratch: Scratch): void {
    const { run, address } = scratch;
    const { codes, lengths, firstRows, letterClasses, thirdStarts, thirdWords, planes } = this.stored;
    const { ownPoints, firstEntries, entries, originals, weights } = this.stored;
    const { shift, placement } = this.resident;
    const at = (section: ArrayBufferView): number => section.byteOffset + shift;
    run.setRows(
      address,
      at(codes),
      at(lengths),
      at(firstRows),
      lengths.length,
      at(ownPoints),
      ownPoints.length,
      at(letterClasses),
      at(thirdStarts),
      at(thirdWords),
      at(planes),
      this.planeWords,
    );
    const entriesPerRow = this.entryCount / this.rows.count;
    run.setEntries(
      address,
      at(firstEntries),
      at(entries),
      entriesPerRow,
      at(originals),
      originals.length,
      weights.length && at(weights),
    );
    scratch.described = placement;
  }

  idOf(entry: number): number {
    return this.sections.entries[2 * entry];
  }

  weightOf(entry: number): number {
    return this.sections.weights.length === 0 ? 0 : this.sections.weights[entry];
  }

  /** Whether the entry's original text is ASCII of its row's length. */
  isPlain(entry: number): boolean {
    return this.spellingOf(entry) < 0;
  }

  spellingOf(entry: number): number {
    return this.sections.entries[2 * entry + 1];
  }

  originalOf(entry: number, row: number, group: number): string {
    const spelling = this.spellingOf(entry);
    if (spelling >= 0) return this.originals.readAt(spelling);
    return String.fromCharCode.apply(null, this.plainUnitsOf(entry, row, group));
  }

  plainUnitsOf(entry: number, row: number, group: number): number[] {
    return spell(this.sections.codes, this.rows.startOf(row, group), this.rows.lengths[group], this.spellingOf(entry));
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
    return this.bitmaps.gramRecords[record + this.q + CARDINALITY];
  }

  /** The compressed size of a gram's whole bitmap, in words. */
  sizeOf(record: number): number {
    const { gramRecords } = this.bitmaps;
    return gramRecords[record + this.q + END] - gramRecords[record + this.q + START];
  }

  /** Opens a gram's bitmap for the zones [fromZone, toZone), which hold about `share` of the rows. */
  openGram(record: number, fromZone: number, toZone: number, share: number, cursor: Cursor): void {
    const { gramRecords, skips, zones, words } = this.bitmaps;
    const fields = record + this.q;
    const skip = gramRecords[fields + SKIPS];
    const start = skip === NO_SKIPS ? gramRecords[fields + START] : skips[skip + 2 * fromZone];
    const end = skip === NO_SKIPS || toZone === zones.length ? gramRecords[fields + END] : skips[skip + 2 * toZone];
    cursor.open(words, start, end, skip === NO_SKIPS ? 0 : skips[skip + 2 * fromZone + 1]);
    cursor.size = end - start;
    cursor.cardinality = Math.ceil(gramRecords[fields + CARDINALITY] * share);
  }

  /** Opens a letter plane, of which about `share` will be read. Needs the planes to have been built. */
  openPlane(plane: number, share: number, cursor: Cursor): void {
    cursor.openLiterals(this.stored.planes, plane * this.planeWords, this.planeWords);
    cursor.size = Math.ceil(this.planeWords * share);
    cursor.cardinality = Math.ceil(this.stored.planeCardinalities[plane] * share);
  }
}
