/** Pairs of a row's common words. In a large table, a name and a town may each be common, and rare together. */
import { IntList } from '../../support/int-list.js';
import { GramTable } from '../../text/gram-table.js';
import { BLANK, type Corpus } from './corpus.js';
import type { Lexicon } from './lexicon.js';
import { TEXT } from './quantities.js';

/** A word of fewer rows leads to them well enough by itself. */
const COMMON = 32;
/** So many of a row's common words are paired, the rarest first. */
const PAIRED = 4;

export interface CommonPairs {
  count: number;
  /** The pairs of row r that another row has too are the items from `starts[r]` to `starts[r + 1]`. */
  starts: Int32Array;
  items: Int32Array;
}

/**
 * Fills `words` with those of a row that are paired. A date, an amount or a place takes part by the coarsest grid cell that
 * holds it, which is its last gram.
 */
export function listCommonWords(
  { cells, width }: Corpus,
  { partStarts, parts, valueKinds, gramStarts, grams }: Lexicon,
  holders: Int32Array,
  row: number,
  words: number[],
): void {
  words.length = 0;
  for (let cell = row * width; cell < (row + 1) * width; cell++) {
    const value = cells[cell];
    if (value === BLANK) continue;
    for (let at = partStarts[value]; at < partStarts[value + 1]; at++) {
      const measured = valueKinds[value] !== TEXT && gramStarts[parts[at] + 1] > gramStarts[parts[at]];
      const word = measured ? grams[gramStarts[parts[at] + 1] - 1] : parts[at];
      if (holders[word] < COMMON || words.includes(word)) continue;
      let place = words.length;
      for (; place > 0 && (holders[words[place - 1]] - holders[word] || words[place - 1] - word) > 0; place--)
        words[place] = words[place - 1];
      words[place] = word;
      if (words.length > PAIRED) words.pop();
    }
  }
}

export function listCommonPairs(corpus: Corpus, lexicon: Lexicon, holders: Int32Array): CommonPairs {
  const { count } = corpus;
  const table = new GramTable(2, 0);
  const starts = new Int32Array(count + 1);
  const items = new IntList();
  const [points, records] = [new Int32Array(PAIRED * PAIRED), new Int32Array(PAIRED * PAIRED)];
  const words: number[] = [];
  for (let row = 0; row < count; row++) {
    listCommonWords(corpus, lexicon, holders, row, words);
    let pairs = 0;
    for (let b = 1; b < words.length; b++) {
      for (let a = 0; a < b; a++) {
        points[2 * pairs] = words[a];
        points[2 * pairs++ + 1] = words[b];
      }
    }
    table.addAll(points, 2, 0, pairs, records);
    for (let pair = 0; pair < pairs; pair++) items.push(records[pair] / 2);
    starts[row + 1] = items.length;
  }
  return withoutLonePairs({ count: table.size, starts, items: items.view() });
}

function withoutLonePairs({ count, starts, items }: CommonPairs): CommonPairs {
  const numbers = new Int32Array(count);
  for (const pair of items) numbers[pair]++;
  let kept = 0;
  for (let pair = 0; pair < count; pair++) numbers[pair] = numbers[pair] > 1 ? kept++ : -1;
  let length = 0;
  for (let row = 1, at = 0; row < starts.length; row++) {
    for (; at < starts[row]; at++) if (numbers[items[at]] >= 0) items[length++] = numbers[items[at]];
    starts[row] = length;
  }
  return { count: kept, starts, items: items.subarray(0, length) };
}
