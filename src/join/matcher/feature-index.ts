/**
 * How many stored rows have each word and gram, and which. It proposes a row's neighbours by the weighted Opt-threshold
 * query of `auto/neighbours.ts`, but on lists that grow. A removed row stays in them until the matcher is packed.
 */
import { COUNT_SCALE, FULL_WEIGHT, MAX_HOLDERS, PAIR_WEIGHT } from '../../kernels/neighbour-layout.js';
import { IntList } from '../../support/int-list.js';
import { mixHash, widened } from '../auto/cell-text.js';
import { listCommonWords } from '../auto/common-pairs.js';
import { rowFingerprint } from '../auto/crowding.js';
import type { Features } from '../auto/features.js';
import type { Rows } from '../auto/rows.js';
import { type CountSource, placesOf } from '../auto/word-counts.js';
import { HOLDERS, LENGTH, NONE, Postings, START, USES } from './postings.js';

/** In place of a row's block, which is odd: it has been removed, or says too little to match anything. */
export const REMOVED = 0;
export const VAGUE = 2;

/** Entries read for one row. They cost far less than the proposed rows do, so more are read than for a whole table. */
const ENTRIES_READ = 4000;
/** Of the rows that share a pair of words, the newest so many are counted. */
const MOST_PER_PAIR = 500;
/** A row shares much with another if its count is this share of the highest that it could be. */
const MUCH_SHARED = 0.25;
/** A row that may be equal is always proposed. */
const EQUAL_WEIGHT = 2 ** 20;

function combined(a: number, b: number): number {
  return widened(mixHash(mixHash(5, a), b), mixHash(mixHash(7, a / 2 ** 20), b / 2 ** 20));
}

const words: number[] = [];

function pairsOf({ corpus, features }: Rows, row: number): number[] {
  listCommonWords(corpus, features, features.holders, row, words);
  const own = words.map((word) => features.fingerprints[word]).sort((a, b) => a - b);
  const pairs: number[] = [];
  for (let b = 1; b < own.length; b++) for (let a = 0; a < b; a++) pairs.push(combined(own[a], own[b]));
  return pairs;
}

export class FeatureIndex {
  /** Per stored row: all zero between queries. */
  private counts = new Int32Array(0);
  private readonly met = new IntList();

  constructor(
    readonly postings = new Postings(),
    /** Per stored row, a hash of its block. */
    readonly blocks = new IntList(),
    /** The rows that are counted, their variants too. */
    public countedRows = 0,
  ) {}

  /** The counts as they would be with one more record: that of `added`, or else the one that is being read. */
  countsWith(added?: Features): CountSource {
    const { postings } = this;
    return ({ fingerprints, featureCount, wordCount }, read) => {
      const more = added?.own ?? read;
      const [places, ownPlaces] = [postings.findAll(fingerprints), added && placesOf(added.fingerprints)];
      const { items } = postings.records;
      const [holders, uses] = [new Int32Array(featureCount), new Int32Array(wordCount)];
      for (let feature = 0; feature < featureCount; feature++) {
        const at = places[feature];
        const own = ownPlaces ? ownPlaces(fingerprints[feature]) : feature;
        holders[feature] = (at === NONE ? 0 : items[at + HOLDERS]) + (own < 0 ? 0 : more.holders[own]);
        if (feature < wordCount) uses[feature] = (at === NONE ? 0 : items[at + USES]) + (own < 0 ? 0 : more.uses[own]);
      }
      return { countedRows: this.countedRows + more.countedRows, holders, uses, rightUses: read.rightUses };
    };
  }

  /** Counts the words of some records once more, or with a step of −1 once less. Those that equal a stored row add no holders. */
  count({ fingerprints, own }: Features, step: number, areDistinct: boolean): void {
    const { postings } = this;
    postings.expect(fingerprints.length);
    for (let feature = 0; feature < fingerprints.length; feature++) {
      const uses = feature < own.uses.length ? own.uses[feature] : 0;
      if (uses + own.holders[feature] === 0) continue;
      const at = postings.add(fingerprints[feature]);
      postings.records.items[at + USES] += step * uses;
      if (areDistinct) postings.records.items[at + HOLDERS] += step * own.holders[feature];
    }
    if (areDistinct) this.countedRows += step * own.countedRows;
  }

  /** Lists rows that have been counted. `storedOf` gives the stored row that each is, or is a variant of. It has its block already. */
  list(rows: Rows, storedOf: (row: number) => number): void {
    const { postings } = this;
    const { count, starts, features, fingerprints, firstPair, own } = rows.features;
    const places = postings.findAll(fingerprints);
    for (let row = 0; row < count; row++) {
      const stored = storedOf(row);
      if (stored === NONE) continue;
      postings.append(postings.add(rowFingerprint(rows.features, row, 0)), stored);
      if (this.blocks.items[stored] === VAGUE) continue;
      for (const pair of pairsOf(rows, row)) postings.append(postings.add(pair), stored);
      for (let at = starts[row]; at < starts[row + 1] && features[at] < firstPair; at++) {
        const place = places[features[at]];
        if (postings.records.items[place + HOLDERS] <= MAX_HOLDERS)
          postings.append(place, stored, own.holders[features[at]]);
      }
    }
  }

  /** The stored rows of a block that share most with one record's rows, the best first. Those beyond `fewest` must share much. */
  propose(rows: Rows, block: number, fewest: number, most: number): number[] {
    const { met, postings } = this;
    if (this.counts.length < this.blocks.length) this.counts = new Int32Array(2 * this.blocks.length);
    met.length = 0;
    let full = 0;
    for (let row = 0; row < rows.corpus.count; row++) {
      const equal = postings.find(rowFingerprint(rows.features, row, 0));
      for (const own of [block, VAGUE]) this.countNewest(equal, own, EQUAL_WEIGHT);
      for (const pair of pairsOf(rows, row)) this.countNewest(postings.find(pair), block, PAIR_WEIGHT);
      full = Math.max(full, this.countRarest(rows.features, row));
    }
    const [counts, blocks] = [this.counts, this.blocks.items];
    const best: number[] = [];
    for (let at = 0, least = 0; at < met.length; at++) {
      const row = met.items[at];
      if (counts[row] < least || (blocks[row] !== block && (blocks[row] !== VAGUE || counts[row] < EQUAL_WEIGHT)))
        continue;
      let place = best.length;
      for (; place > 0 && (counts[best[place - 1]] - counts[row] || row - best[place - 1]) < 0; place--)
        if (place < most) best[place] = best[place - 1];
      if (place < most) best[place] = row;
      if (best.length === most) least = counts[best[most - 1]];
    }
    const proposed = best.filter((row, rank) => rank < fewest || counts[row] >= MUCH_SHARED * full);
    for (let at = 0; at < met.length; at++) counts[met.items[at]] = 0;
    return proposed;
  }

  /** ScanCount, on the lists of a row's rarest features. Returns the count of a row that is in them all. */
  private countRarest({ starts, features, weights, idf, fingerprints, firstPair }: Features, row: number): number {
    const { counts, met, postings } = this;
    const [records, entries] = [postings.records.items, postings.entries.items];
    const lists: { place: number; holders: number; weight: number }[] = [];
    for (let at = starts[row]; at < starts[row + 1] && features[at] < firstPair; at++) {
      const place = postings.find(fingerprints[features[at]]);
      const weight = 2 + Math.floor(weights[at] * idf[features[at]] * (COUNT_SCALE / FULL_WEIGHT));
      const holders = place === NONE ? 0 : records[place + HOLDERS];
      if (holders > 0 && holders <= MAX_HOLDERS) lists.push({ place, holders, weight });
    }
    let [read, full] = [0, 0];
    lists.sort((a, b) => a.holders - b.holders);
    for (let next = 0; next < lists.length && read < ENTRIES_READ; next++) {
      let { place, holders, weight } = lists[next];
      if (weight === 0) continue;
      // A word's grams often have the list of the word. Reading each would leave no entries for the row's other words.
      for (let other = next + 1; lists[other]?.holders === holders; other++) {
        if (!this.haveSameRows(place, lists[other].place)) continue;
        weight += lists[other].weight;
        lists[other].weight = 0;
      }
      const rows = met.reserve(records[place + LENGTH]);
      let end = met.length;
      for (let at = records[place + START], stop = at + records[place + LENGTH]; at < stop; at++) {
        const before = counts[entries[at]];
        counts[entries[at]] = before + weight;
        rows[end] = entries[at];
        end += (before - 1) >>> 31;
      }
      met.length = end;
      read += holders;
      full += weight;
    }
    return full;
  }

  /** Removed rows do not count, since saving drops them and must change no answer. */
  private haveSameRows(a: number, b: number): boolean {
    const [records, entries, blocks] = [this.postings.records.items, this.postings.entries.items, this.blocks.items];
    let [x, y] = [records[a + START], records[b + START]];
    const [xEnd, yEnd] = [x + records[a + LENGTH], y + records[b + LENGTH]];
    while (x < xEnd || y < yEnd) {
      if (x < xEnd && y < yEnd && entries[x] === entries[y]) {
        x++;
        y++;
      } else if (x < xEnd && blocks[entries[x]] === REMOVED) x++;
      else if (y < yEnd && blocks[entries[y]] === REMOVED) y++;
      else return false;
    }
    return true;
  }

  /** ScanCount, on one list that may be of any length. */
  private countNewest(place: number, block: number, weight: number): void {
    const { counts, met } = this;
    const [list, blocks] = [this.postings.listAt(place), this.blocks.items];
    for (let at = list.length - 1, left = MOST_PER_PAIR; at >= 0 && left > 0; at--) {
      if (blocks[list[at]] !== block) continue;
      if (counts[list[at]] === 0) met.push(list[at]);
      counts[list[at]] += weight;
      left--;
    }
  }
}
