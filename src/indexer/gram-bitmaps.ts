/**
 * One EWAH bitmap per gram, all in one array of words.
 *
 * The rows are cut into zones at length boundaries. A bitmap with enough rows starts a new marker in each zone and
 * has a skip entry for it (the marker's position, and the word at which its run begins), so that a query reads only
 * the lengths that it can match.
 */
import { EwahWriter } from '../bitmaps/ewah/writer.js';
import { overLimit } from '../support/checks.js';
import { IntList } from '../support/int-list.js';
import { MAX_POSTINGS, TOO_MUCH_DATA } from '../support/limits.js';
import { GramTable } from '../text/gram-table.js';
import { pad } from '../text/grams.js';
import type { Rows } from './rows.js';

/** A gram's fields, after its q code points. Its words are [START, END); its skip entries start at SKIPS. */
export const CARDINALITY = 0;
export const START = 1;
export const END = 2;
export const SKIPS = 3;
export const GRAM_FIELDS = 4;
export const NO_SKIPS = -1;
/** While the bitmaps are being built, START is the last row seen, plus one, and END is the next free posting. */
const LAST_ROW = START;
const NEXT_POSTING = END;

/** More zones cut more finely, but every frequent gram pays eight bytes for each. */
const MAX_ZONES = 48;
const MIN_ZONE_WORDS = 4;
/** Rows per zone that a gram needs to get skip entries. With fewer, reading the whole bitmap costs about as little. */
const ROWS_PER_SKIP = 2;

export interface GramSections {
  gramSlots: Int32Array;
  gramRecords: Int32Array;
  words: Int32Array;
  /** Per zone, its first word. */
  zones: Int32Array;
  skips: Int32Array;
  /** Distinct grams per row, and the fewest in any row of each group. */
  gramCounts: Int32Array;
  fewestGrams: Int32Array;
}

function cutZones(rows: Rows): Int32Array {
  const least = Math.max(MIN_ZONE_WORDS, rows.count / 32 / MAX_ZONES);
  const zones = [0];
  for (const row of rows.firstRows.subarray(0, rows.lengths.length)) {
    if ((row >>> 5) - zones[zones.length - 1] >= least) zones.push(row >>> 5);
  }
  return Int32Array.from(zones);
}

/** Enters every gram in the table, and lists the records of each row's distinct grams, row after row. */
function listGrams(rows: Rows, table: GramTable, gramCounts: Int32Array): IntList {
  const { q } = table;
  const list = new IntList(new Int32Array(rows.text.codes.length + rows.count * (q - 1)));
  const listed = list.items;
  const points = new IntList();
  const padded = new IntList();
  const found = new IntList();
  let length = 0;
  for (let row = 0, group = 0; row < rows.count; row++) {
    if (row === rows.firstRows[group + 1]) group++;
    const before = length;
    const count = pad(rows.readPoints(row, group, points), q, padded);
    // Rows are sorted, so their first grams are often those of the row before, which `found` still has.
    table.addAll(padded.items, 1, rows.commonStart(row, group), count, found.resize(count));
    const records = table.records.items;
    for (let at = 0; at < count; at++) {
      const fields = found.items[at] + q;
      if (records[fields + LAST_ROW] === row + 1) continue;
      records[fields + LAST_ROW] = row + 1;
      records[fields + CARDINALITY]++;
      listed[length++] = fields;
    }
    gramCounts[row] = length - before;
    if (length > MAX_POSTINGS) throw overLimit('The number of grams in all rows', length, MAX_POSTINGS, TOO_MUCH_DATA);
  }
  list.length = length;
  return list;
}

/** Turns grams by row into rows by gram, with a counting sort. */
function invert(table: GramTable, listed: IntList, listedCounts: Int32Array): Int32Array {
  const records = table.records.items;
  for (let fields = table.q, next = 0; fields < table.records.length; fields += table.stride) {
    records[fields + NEXT_POSTING] = next;
    next += records[fields + CARDINALITY];
  }
  const { items } = listed;
  const postings = new Int32Array(listed.length);
  for (let row = 0, at = 0; row < listedCounts.length; row++) {
    for (const stop = at + listedCounts[row]; at < stop; at++) postings[records[items[at] + NEXT_POSTING]++] = row;
  }
  return postings;
}

/** Writes the postings from `from` that lie before word `endWord`, and returns where it stopped. */
function writeRows(writer: EwahWriter, postings: Int32Array, from: number, to: number, endWord: number): number {
  let at = from;
  while (at < to && postings[at] >>> 5 < endWord) {
    const index = postings[at] >>> 5;
    let bits = 0;
    for (; at < to && postings[at] >>> 5 === index; at++) bits |= 1 << (postings[at] & 31);
    writer.word(index, bits);
  }
  writer.flush();
  return at;
}

function compress(table: GramTable, postings: Int32Array, zones: Int32Array, out: IntList): Int32Array {
  const records = table.records.items;
  const writer = new EwahWriter(out);
  const skips = new IntList();
  for (let fields = table.q, at = 0; fields < table.records.length; fields += table.stride) {
    const stop = at + records[fields + CARDINALITY];
    const zoned = zones.length > 1 && stop - at >= ROWS_PER_SKIP * zones.length;
    writer.restart();
    records[fields + START] = out.length;
    records[fields + SKIPS] = zoned ? skips.length : NO_SKIPS;
    for (let zone = 0; zoned && zone < zones.length; zone++) {
      at = writeRows(writer, postings, at, stop, zones[zone]);
      skips.push(out.length);
      skips.push(writer.span);
    }
    at = writeRows(writer, postings, at, stop, 2 ** 27);
    records[fields + END] = out.length;
  }
  return skips.view();
}

export function indexGrams(rows: Rows, q: number): GramSections {
  const table = new GramTable(q, GRAM_FIELDS);
  const gramCounts = new Int32Array(rows.count);
  const list = listGrams(rows, table, gramCounts);
  const postings = invert(table, list, gramCounts);
  // The list has served its purpose, and its memory is about what the bitmaps need.
  list.length = 0;
  const zones = cutZones(rows);
  const skips = compress(table, postings, zones, list);
  const fewestGrams = rows.lengths.map((_, group) =>
    gramCounts.subarray(rows.firstRows[group], rows.firstRows[group + 1]).reduce((a, b) => Math.min(a, b)),
  );
  const gramRecords = table.records.view();
  return { gramSlots: table.slots, gramRecords, words: list.view(), zones, skips, gramCounts, fewestGrams };
}
