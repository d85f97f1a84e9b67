/** Makes `PackedRows` of texts: it holds them as they come, sorts them by length, and copies those that are no repeats. */
import { sharedBytes, sharedInts } from '../../../indexer/parts.js';
import { overLimit } from '../../../support/checks.js';
import { IntList } from '../../../support/int-list.js';
import { MAX_CHARACTERS, MAX_ROWS, TOO_MUCH_DATA } from '../../../support/limits.js';
import { readText, type TextRules } from '../../../text/points.js';
import { mixPoint, NO_ROW, type PackedRows, slotOf } from './packed-rows.js';

const FIRST_ROOM = 2 ** 14;
/** The room that is made beyond what the texts so far let one expect. Room that stays unused costs only addresses. */
const SPARE_ROOM = 1.5;
/** A few long texts at the start must not make it ask for more than this many times what it has. */
const FASTEST_GROWTH = 64;
const WIDEST = 3;

export class RowPacker {
  characters = 0;
  private readonly rules: TextRules;
  private readonly points = new IntList();
  private readonly slots = new IntList();
  /** The texts. Each has the lowest byte of every character, and then the next byte of every one, as far as it needs them. */
  private bytes = new Uint8Array(FIRST_ROOM);
  /** Per id: where its text starts, and so the one before it ends; its bytes to a character, or 0 if it was not added; and its block. */
  private readonly bounds: Uint32Array;
  private readonly widths: Uint8Array;
  private readonly blocks: Int32Array;
  private nextId = 0;
  private texts = 0;
  private longest = 0;
  private widest = 1;
  private hasBlocks = false;

  /** It takes ids below `most`. */
  constructor(rules: TextRules, most: number) {
    if (most > MAX_ROWS) throw overLimit('The number of rows', most, MAX_ROWS, TOO_MUCH_DATA);
    this.rules = rules;
    [this.bounds, this.widths, this.blocks] = [new Uint32Array(most + 1), new Uint8Array(most), new Int32Array(most)];
  }

  /** Ids must ascend. */
  add(id: number, text: string, block: number): void {
    const { items, length } = readText(text, this.rules, this.points);
    const start = this.bounds[this.nextId];
    this.characters += length;
    if (this.characters > MAX_CHARACTERS)
      throw overLimit('The number of characters', this.characters, MAX_CHARACTERS, TOO_MUCH_DATA);
    if (start + WIDEST * length > this.bytes.length) this.grow(id, start + WIDEST * length);
    const { bytes, bounds } = this;
    let bits = 0;
    for (let i = 0; i < length; i++) {
      bytes[start + i] = items[i];
      bits |= items[i];
    }
    const width = bits > 0xffff ? WIDEST : bits > 0xff ? 2 : 1;
    for (let byte = 1; byte < width; byte++)
      for (let i = 0; i < length; i++) bytes[start + byte * length + i] = items[i] >> (8 * byte);
    bounds[id] = start;
    bounds[id + 1] = start + width * length;
    this.widths[id] = width;
    if (block !== 0) this.blocks[id] = block;
    this.hasBlocks ||= block !== 0;
    this.longest = Math.max(this.longest, length);
    this.widest = Math.max(this.widest, width);
    this.nextId = id + 1;
    this.texts++;
  }

  /** Writes each id's row to `rowsById`. */
  pack(rowsById: Int32Array): PackedRows {
    const { texts, characters } = this;
    const counts = this.countLengths();
    const lengths = new IntList();
    for (let length = 0; length < counts.length; length++) if (counts[length] > 0) lengths.push(length);
    const [starts, blocks, firstIds, lastIds, parities] = [1, 0, 0, 0, 0].map((more) => sharedInts(texts + more));
    const points =
      this.widest === WIDEST ? sharedInts(characters) : new Uint16Array(sharedBytes(2 * characters).buffer);
    const firstRows = new Int32Array(lengths.length + 1);
    const rows = { count: 0, points, starts, blocks, firstIds, lastIds, parities, lengths: lengths.copy(), firstRows };
    const next = new Int32Array(counts.length);
    for (let length = 1; length < counts.length; length++) next[length] = next[length - 1] + counts[length - 1];
    // The ids wait where the rows' first ids go, and are read before those overtake them.
    this.sortByLength(next, firstIds);
    const hashes = new Int32Array(counts.reduce((a, b) => Math.max(a, b)));
    for (const [group, length] of rows.lengths.entries()) {
      const ids = firstIds.subarray(next[length] - counts[length], next[length]);
      this.copy(rows, ids, length, hashes);
      this.keepDistinct(rows, ids, length, hashes, rowsById);
      firstRows[group + 1] = rows.count;
    }
    return rows;
  }

  private grow(id: number, needed: number): void {
    const expected = (needed * this.widths.length) / (id + 1);
    const before = this.bytes.subarray(0, this.bounds[this.nextId]);
    const room = Math.min(WIDEST * MAX_CHARACTERS, FASTEST_GROWTH * needed, SPARE_ROOM * expected);
    this.bytes = new Uint8Array(Math.ceil(room));
    this.bytes.set(before);
  }

  private lengthOf(id: number): number {
    const size = this.bounds[id + 1] - this.bounds[id];
    return this.widths[id] === 1 ? size : (size / this.widths[id]) | 0;
  }

  private countLengths(): Int32Array {
    const counts = new Int32Array(this.longest + 1);
    for (let id = 0; id < this.nextId; id++) if (this.widths[id] > 0) counts[this.lengthOf(id)]++;
    return counts;
  }

  private sortByLength(next: Int32Array, sorted: Int32Array): void {
    for (let id = 0; id < this.nextId; id++) if (this.widths[id] > 0) sorted[next[this.lengthOf(id)]++] = id;
  }

  /** Writes the texts of some ids, which have this length, after the rows so far; and each one's hash. */
  private copy(
    { count, points, starts, parities }: PackedRows,
    ids: Int32Array,
    length: number,
    hashes: Int32Array,
  ): void {
    const { bytes, bounds, widths } = this;
    for (let at = 0, start = starts[count]; at < ids.length; at++, start += length) {
      const from = bounds[ids[at]];
      let hash = 0;
      let parity = 0;
      for (let i = 0; i < length; i++) {
        const point = bytes[from + i];
        points[start + i] = point;
        hash = mixPoint(hash, point);
        parity ^= 1 << point;
      }
      for (let byte = 1; byte < widths[ids[at]]; byte++) {
        for (let i = 0; i < length; i++) {
          points[start + i] |= bytes[from + byte * length + i] << (8 * byte);
          hash = mixPoint(hash, points[start + i]);
        }
      }
      parities[count + at] = parity;
      hashes[at] = hash;
    }
  }

  /** Makes rows of the texts just copied that are no repeats. A hash table small enough for the cache finds the equal ones. */
  private keepDistinct(
    rows: PackedRows,
    ids: Int32Array,
    length: number,
    hashes: Int32Array,
    rowsById: Int32Array,
  ): void {
    const { points, starts, blocks, firstIds, lastIds, parities, count: first } = rows;
    const { hasBlocks } = this;
    const bits = 33 - Math.clz32(ids.length);
    const slots = this.slots.resize(1 << bits).fill(NO_ROW, 0, 1 << bits);
    let count = first;
    for (let at = 0, start = starts[first]; at < ids.length; at++, start += length) {
      const id = ids[at];
      const block = hasBlocks ? this.blocks[id] : 0;
      const hash = mixPoint(hashes[at], block);
      let slot = slotOf(hash, bits);
      for (let other = slots[slot]; other !== NO_ROW; other = slots[slot]) {
        let same = hashes[other - first] === hash && (!hasBlocks || blocks[other] === block) ? 0 : -1;
        while (same >= 0 && same < length && points[starts[other] + same] === points[start + same]) same++;
        if (same === length) break;
        slot = (slot + 1) & ((1 << bits) - 1);
      }
      if (slots[slot] === NO_ROW) {
        if (count < first + at) for (let i = 0, to = starts[count]; i < length; i++) points[to + i] = points[start + i];
        if (hasBlocks) blocks[count] = block;
        parities[count] = parities[first + at];
        hashes[count - first] = hash;
        firstIds[count] = id;
        starts[count + 1] = starts[count] + length;
        slots[slot] = count++;
      }
      rowsById[id] = slots[slot];
      lastIds[slots[slot]] = id;
    }
    rows.count = count;
  }
}
