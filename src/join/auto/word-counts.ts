/** How many rows have each word and gram: counted in the tables, or as a saved model has it. */
import { sharedInts } from '../../indexer/parts.js';
import { BLANK, type Corpus } from './corpus.js';
import type { Lexicon } from './lexicon.js';

/** Each value's distinct features are the items from `starts[value]` to `starts[value + 1]`. */
export interface ValueFeatures {
  starts: Int32Array;
  items: Int32Array;
}

export interface WordCounts {
  countedRows: number;
  /** Per feature, the distinct rows that have it. */
  holders: Int32Array;
  /** Per word or key, the ids that have it, so that equal rows all count; and those of them in the right one of two tables. */
  uses: Int32Array;
  rightUses: Int32Array;
}

/** Gives the counts of some rows' features, in place of their `own`. */
export type CountSource = (lexicon: Lexicon, own: WordCounts) => WordCounts;

export interface SavedCounts {
  rows: number;
  /** Four numbers for each feature: its fingerprint, holders, uses and right uses. */
  features: number[];
}

export function countWords(corpus: Corpus, lexicon: Lexicon, { starts, items }: ValueFeatures): WordCounts {
  const { count, cells, width, repeats, sides } = corpus;
  const { featureCount, wordCount, partStarts, parts, keys } = lexicon;
  const [holders, uses, rightUses] = [featureCount, wordCount, wordCount].map(sharedInts);
  const [lastHolders, lastUsers] = [featureCount, wordCount].map((length) => new Int32Array(length).fill(-1));
  for (let cell = 0; cell < cells.length; cell++) {
    const value = cells[cell];
    if (value === BLANK) continue;
    const row = (cell / width) | 0;
    for (let at = starts[value], stop = starts[value + 1]; at < stop; at++) {
      if (lastHolders[items[at]] !== row) holders[items[at]]++;
      lastHolders[items[at]] = row;
    }
    for (let at = partStarts[value]; at <= partStarts[value + 1]; at++) {
      const word = at < partStarts[value + 1] ? parts[at] : keys[value];
      if (lastUsers[word] === row) continue;
      lastUsers[word] = row;
      uses[word] += repeats[row];
      if (row >= sides[0].to) rightUses[word] += repeats[row];
    }
  }
  return { countedRows: count, holders, uses, rightUses };
}

export function saveCounts({ countedRows, holders, uses, rightUses, fingerprints }: WordCounts & Lexicon): SavedCounts {
  const features: number[] = [];
  fingerprints.forEach((fingerprint, at) => {
    if (holders[at] > 0 || uses[at] > 0) features.push(fingerprint, holders[at], uses[at] ?? 0, rightUses[at] ?? 0);
  });
  return { rows: countedRows, features };
}

/** A feature that the model has never met has counts of 0. */
export function recallCounts({ rows, features }: SavedCounts): CountSource {
  const places = placesOf(features, 4);
  return ({ featureCount, wordCount, fingerprints }) => {
    const lists = [featureCount, wordCount, wordCount].map(sharedInts);
    for (let feature = 0; feature < featureCount; feature++) {
      const at = places(fingerprints[feature]);
      for (let field = 0; at >= 0 && field < 3; field++) lists[field][feature] = features[at + 1 + field];
    }
    return { countedRows: rows, holders: lists[0], uses: lists[1], rightUses: lists[2] };
  };
}

/** Gives the first place of a fingerprint in a list, or −1. A Map would refuse the longest lists. */
export function placesOf(fingerprints: ArrayLike<number>, step = 1): (fingerprint: number) => number {
  const slots = new Int32Array(2 ** Math.ceil(Math.log2((2 * fingerprints.length) / step + 2))).fill(-1);
  const slotOf = (fingerprint: number): number => {
    let slot = fingerprint & (slots.length - 1);
    while (slots[slot] >= 0 && fingerprints[slots[slot]] !== fingerprint) slot = (slot + 1) & (slots.length - 1);
    return slot;
  };
  for (let at = fingerprints.length - step; at >= 0; at -= step) slots[slotOf(fingerprints[at])] = at;
  return (fingerprint) => slots[slotOf(fingerprint)];
}
