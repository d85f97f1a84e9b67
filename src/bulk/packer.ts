/** Makes `PackedRows` of texts, in three passes that each read memory in order: as they come, by length, and less repeats. */
import { overLimit } from '../checks.js';
import { sharedBytes, sharedInts } from '../indexer/parts.js';
import { IntList } from '../int-list.js';
import { MAX_CHARACTERS, MAX_ROWS, TOO_MUCH_DATA } from '../limits.js';
import { readText, type TextRules } from '../text/points.js';
import { mixPoint, NO_ROW, type PackedRows, type Points, slotOf } from './packed-rows.js';

/** Texts wait in pages, so that none is copied as more come. Each page is twice the last, up to this many characters. */
const LARGEST_PAGE = 2 ** 21;
const FIRST_PAGE = 2 ** 10;

export class RowPacker {
  characters = 0;
  private readonly rules: TextRules;
  private readonly points = new IntList();
  /** Per text. */
  private readonly ids: Int32Array;
  private readonly blocks: Int32Array;
  private readonly lengths: Int32Array;
  private texts = 0;
  private longest = 0;
  /** Each with its first text. */
  private readonly pages: { points: Points; first: number }[] = [];
  private page: Points = new Uint16Array(0);
  private used = 0;
  /** Whether some character lies beyond U+FFFF. */
  private wide = false;

  /** It takes up to `most` texts. */
  constructor(rules: TextRules, most: number) {
    if (most > MAX_ROWS) throw overLimit('The number of rows', most, MAX_ROWS, TOO_MUCH_DATA);
    this.rules = rules;
    [this.ids, this.blocks, this.lengths] = Array.from({ length: 3 }, () => new Int32Array(most));
  }

  /** Ids must ascend. */
  add(id: number, text: string, block: number): void {
    const { items, length } = readText(text, this.rules, this.points);
    if (this.used + length >= this.page.length) this.turnPage(length);
    const { page, used, texts } = this;
    let bits = 0;
    for (let i = 0; i < length; i++) {
      page[used + i] = items[i];
      bits |= items[i];
    }
    if (bits > 0xffff && !this.wide) {
      this.wide = true;
      this.turnPage(length);
      this.page.set(items.subarray(0, length));
    }
    this.ids[texts] = id;
    if (block !== 0) this.blocks[texts] = block;
    this.lengths[this.texts++] = length;
    this.longest = Math.max(this.longest, length);
    this.used += length;
    this.characters += length;
  }

  /** Writes each id's row to `rowsById`. */
  pack(rowsById: Int32Array): PackedRows {
    const { texts, characters } = this;
    const counts = new Int32Array(this.longest + 1);
    for (let text = 0; text < texts; text++) counts[this.lengths[text]]++;
    const lengths = new IntList();
    for (let length = 0; length < counts.length; length++) if (counts[length] > 0) lengths.push(length);
    const [starts, blocks, lastIds, parities] = [1, 0, 0, 0].map((more) => sharedInts(texts + more));
    const points = this.wide ? sharedInts(characters) : new Uint16Array(sharedBytes(2 * characters).buffer);
    const firstRows = new Int32Array(lengths.length + 1);
    const rows = { count: 0, points, starts, blocks, lastIds, parities, lengths: lengths.copy(), firstRows };
    const hashes = this.sortByLength(rows, counts);
    const slots = new IntList();
    for (let group = 0, from = 0, start = 0; group < rows.lengths.length; group++) {
      const length = rows.lengths[group];
      mergeEqualRows(rows, { from, count: counts[length], start, length }, hashes, slots, rowsById);
      firstRows[group + 1] = rows.count;
      from += counts[length];
      start += counts[length] * length;
    }
    return rows;
  }

  private turnPage(length: number): void {
    if (this.characters + length > MAX_CHARACTERS) {
      throw overLimit('The number of characters', this.characters + length, MAX_CHARACTERS, TOO_MUCH_DATA);
    }
    const size = Math.max(length + 1, FIRST_PAGE, Math.min(LARGEST_PAGE, 2 * this.page.length));
    this.page = this.wide ? new Int32Array(size) : new Uint16Array(size);
    this.pages.push({ points: this.page, first: this.texts });
    this.used = 0;
  }

  /** Makes every text a row, and returns each one's hash. */
  private sortByLength({ points, blocks, lastIds, parities, lengths }: PackedRows, counts: Int32Array): Int32Array {
    const [nextRows, nextStarts] = [new Int32Array(counts.length), new Int32Array(counts.length)];
    for (let group = 1; group < lengths.length; group++) {
      const before = lengths[group - 1];
      nextRows[lengths[group]] = nextRows[before] + counts[before];
      nextStarts[lengths[group]] = nextStarts[before] + counts[before] * before;
    }
    const hashes = new Int32Array(this.texts);
    const place = (page: Points, from: number, to: number): void => {
      for (let text = from, at = 0; text < to; text++) {
        const length = this.lengths[text];
        const block = this.blocks[text];
        let hash = block;
        let parity = 0;
        for (let out = nextStarts[length], stop = out + length; out < stop; out++) {
          const point = page[at++];
          points[out] = point;
          hash = mixPoint(hash, point);
          parity ^= 1 << point;
        }
        nextStarts[length] += length;
        const row = nextRows[length]++;
        if (block !== 0) blocks[row] = block;
        lastIds[row] = this.ids[text];
        parities[row] = parity;
        hashes[row] = hash;
      }
    };
    this.pages.forEach(
      (page, number) => void place(page.points, page.first, this.pages[number + 1]?.first ?? this.texts),
    );
    return hashes;
  }
}

/** Moves the distinct rows of one length down to the end of those kept. A hash table small enough for the cache finds the equal ones. */
function mergeEqualRows(
  rows: PackedRows,
  group: { from: number; count: number; start: number; length: number },
  hashes: Int32Array,
  table: IntList,
  rowsById: Int32Array,
): void {
  const { points, starts, blocks, lastIds, parities } = rows;
  const { length } = group;
  const bits = 33 - Math.clz32(group.count);
  const slots = table.resize(1 << bits).fill(NO_ROW, 0, 1 << bits);
  let { count } = rows;
  for (let row = group.from, stop = row + group.count, start = group.start; row < stop; row++, start += length) {
    let slot = slotOf(hashes[row], bits);
    for (let other = slots[slot]; other !== NO_ROW; other = slots[slot]) {
      let same = hashes[other] === hashes[row] && blocks[other] === blocks[row] ? 0 : -1;
      while (same >= 0 && same < length && points[starts[other] + same] === points[start + same]) same++;
      if (same === length) break;
      slot = (slot + 1) & ((1 << bits) - 1);
    }
    if (slots[slot] === NO_ROW) {
      if (count < row) {
        for (let i = 0, to = starts[count]; i < length; i++) points[to + i] = points[start + i];
        blocks[count] = blocks[row];
        parities[count] = parities[row];
        hashes[count] = hashes[row];
      }
      starts[count + 1] = starts[count] + length;
      slots[slot] = count++;
    }
    rowsById[lastIds[row]] = slots[slot];
    lastIds[slots[slot]] = lastIds[row];
  }
  rows.count = count;
}
