/** Whether some columns, or the cells of one row, are enough to tell one thing from another. */
import { hashText, mixHash } from './cell-text.js';
import { BLANK, type Corpus } from './corpus.js';
import type { Features } from './features.js';
import { TEXT } from './quantities.js';
import type { Column } from './table.js';

/** Columns in which a row recurs this often, on average, describe kinds of things. */
const COPIES_OF_A_KIND = 8;
/** The share of rows that may be expected to equal another by chance. */
const CHANCE_COPIES = 0.02;
/** Fewer equal rows than this say nothing about chance. */
const FEWEST_COPIES = 3;

/** A row with blanks is too vague to match anything when this many other rows would agree with it by chance. */
const VAGUE_AGREEMENTS = 25;

function equalPairs(keys: Int32Array): number {
  let pairs = 0;
  let run = 0;
  keys.sort().forEach((key, at) => {
    run = at > 0 && key === keys[at - 1] ? run + 1 : 0;
    pairs += run;
  });
  return pairs;
}

/**
 * The number of rows that equal another in these columns, if that happens about as often as chance would have it, as it
 * does with aircraft of one model and year. Otherwise the columns identify a row, and it is 0. Rows that differ in just
 * one column show that chance: so many of them would have agreed there too.
 */
export function countUnidentified(columns: readonly Column[]): number {
  const rows = columns[0]?.ids.length ?? 0;
  const hashes = columns.map(({ name, texts }) =>
    Int32Array.from(texts, (text) => mixHash(hashText(name), hashText(text))),
  );
  const hashOf = (column: number, id: number): number => hashes[column][columns[column].ids[id]];
  const sums = new Int32Array(rows).map((_, id) => columns.reduce((sum, _, column) => sum + hashOf(column, id), 0));
  const order = sums.map((_, id) => id).sort((a, b) => sums[a] - sums[b]);
  const distinct = order.filter((id, at) => at === 0 || sums[id] !== sums[order[at - 1]]);
  const copies = rows - distinct.length;
  if (copies < FEWEST_COPIES) return 0;
  const repeated = order.filter(
    (id, at) => sums[id] === sums[order[at - 1]] || sums[id] === sums[order[at + 1]],
  ).length;
  if (rows >= COPIES_OF_A_KIND * distinct.length) return repeated;
  const allPairs = (distinct.length * (distinct.length - 1)) / 2;
  const byChance = columns.map((_, column) => {
    const agreeing = equalPairs(distinct.map((id) => hashOf(column, id))) / allPairs;
    return agreeing * equalPairs(distinct.map((id) => sums[id] - hashOf(column, id)));
  });
  const expected = Math.max(...byChance);
  return expected >= CHANCE_COPIES * distinct.length && 2 * copies >= expected ? repeated : 0;
}

/**
 * Per row, 1 if it has blanks, and between them only such values as `male` and `London`; or only dates, amounts and places,
 * where other rows have words.
 */
export function findVagueRows({ sides, count, cells, width }: Corpus, features: Features): Uint8Array {
  const { countedRows, holders, partStarts, wholes, keys } = features;
  const isVague = new Uint8Array(count);
  for (const { from, to, columns } of sides) {
    const isText = columns.map(({ reading }) => (reading?.kind ?? TEXT) === TEXT);
    for (let row = from; row < to; row++) {
      let [agreements, blanks, texts] = [countedRows, 0, 0];
      for (let column = 0; column < columns.length; column++) {
        const value = cells[row * width + column];
        blanks += Number(value === BLANK);
        if (value === BLANK) continue;
        const word = wholes[partStarts[value]];
        agreements *= holders[word === wholes[partStarts[value + 1] - 1] ? word : keys[value]] / countedRows;
        texts += Number(isText[column]);
      }
      isVague[row] = Number(
        blanks > 0 && (agreements > VAGUE_AGREEMENTS || (texts === 0 && isText.includes(true) && sides.length === 1)),
      );
    }
  }
  return isVague;
}
