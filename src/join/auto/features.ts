/**
 * Each row as a vector of the words and grams of all its cells, so that neither the names nor the order of columns
 * matter. A feature weighs its IDF over the root of its cell's size, so that a long description does not drown a title.
 * One that several cells have counts once.
 */
import { sharedBytes, sharedCopy, sharedFloats, sharedInts } from '../../indexer/parts.js';
import { FULL_WEIGHT } from '../../kernels/neighbour-layout.js';
import { overLimit } from '../../support/checks.js';
import { IntList } from '../../support/int-list.js';
import { MAX_POSTINGS } from '../../support/limits.js';
import type { Steps } from '../core/steps.js';
import { type CommonPairs, listCommonPairs } from './common-pairs.js';
import { BLANK, type Corpus } from './corpus.js';
import { buildLexicon, findScripts, KNOWN, type Lexicon, type Scripts } from './lexicon.js';
import { DATE } from './quantities.js';
import { ROWS_BETWEEN_PAUSES } from './table.js';
import { type CountSource, countWords, type ValueFeatures, type WordCounts } from './word-counts.js';

/** A cell counts as having at least this many features, or a zip code would weigh as much as a name. */
const LEAST_CELL_SIZE = 20;
/** A table counts as having this many more rows, which share nothing: among five rows, what two share is still rare. */
const UNSEEN_ROWS = 50;
/** No known word counts as rarer than one row in so many. */
const KNOWN_WORD_RARITY = 20;
/** A date's grams are rare, but say the same thing several times over, so its mass is scaled by this. */
const DATE_MASS = 0.5;

/** All that the workers need to know of the rows. */
export interface Features extends Lexicon, WordCounts {
  /** The counts in these rows, which the others are too unless they came from elsewhere. */
  own: WordCounts;
  count: number;
  width: number;
  cells: Int32Array;
  /** The features from here on are pairs of words. They weigh nothing, and only lead to neighbours. */
  firstPair: number;
  /** Per word or gram. */
  idf: Float32Array;
  /** Per word: the squared IDF of it and of its grams. */
  masses: Float32Array;
  /** The vectors, each of length FULL_WEIGHT. */
  starts: Int32Array;
  features: Int32Array;
  weights: Uint16Array;
  /** Per row and column, the mass of the cell's words. Cells that repeat a word share its mass. */
  cellMasses: Float32Array;
}

/** Each value's distinct features. */
function listValueFeatures(lexicon: Lexicon): ValueFeatures {
  const { partStarts, parts, wholes, gramStarts, grams, keys } = lexicon;
  const starts = new Int32Array(keys.length + 1);
  const list = new IntList();
  const lastValues = new Int32Array(lexicon.featureCount).fill(-1);
  for (let value = 0; value < keys.length; value++) {
    const [from, to] = [partStarts[value], partStarts[value + 1]];
    for (let at = 2 * from; at < 2 * to; at++) {
      const word = (at & 1 ? wholes : parts)[at >> 1];
      if (lastValues[word] === value) continue;
      lastValues[word] = value;
      list.push(word);
      for (let gram = gramStarts[word]; gram < gramStarts[word + 1]; gram++) {
        if (lastValues[grams[gram]] !== value) list.push(grams[gram]);
        lastValues[grams[gram]] = value;
      }
    }
    // In a large table, common words may be rare only together.
    if (wholes[from] !== wholes[to - 1]) list.push(keys[value]);
    starts[value + 1] = list.length;
  }
  return { starts, items: list.items };
}

class VectorBuilder {
  readonly all: Features;
  private readonly values: ValueFeatures;
  private readonly pairs: CommonPairs;
  private readonly heaviest: Float32Array;
  private readonly repeats: Int32Array;

  constructor(corpus: Corpus, scripts: Scripts, countsOf?: CountSource) {
    const { count, width, cells } = corpus;
    const lexicon = buildLexicon(corpus, scripts);
    this.values = listValueFeatures(lexicon);
    this.heaviest = new Float32Array(lexicon.featureCount);
    this.repeats = new Int32Array(lexicon.wordCount);
    const own = countWords(corpus, lexicon, this.values);
    const counts = countsOf?.(lexicon, own) ?? own;
    const total = own.holders.reduce((sum, rows) => sum + rows, 0);
    if (total > MAX_POSTINGS) {
      throw overLimit('The number of grams in all rows', total, MAX_POSTINGS, 'Compare fewer columns, or fewer rows.');
    }
    this.pairs = listCommonPairs(corpus, lexicon, own.holders);
    const idf = sharedFloats(lexicon.featureCount);
    counts.holders.forEach((rows, feature) => {
      const rarity = (counts.countedRows + UNSEEN_ROWS) / Math.max(1, rows);
      const known = feature < lexicon.wordCount && lexicon.kinds[feature] & KNOWN;
      idf[feature] = Math.log1p(known ? Math.min(rarity, KNOWN_WORD_RARITY) : rarity);
    });
    const masses = sharedFloats(lexicon.wordCount);
    for (let word = 0, gram = 0; word < masses.length; word++) {
      masses[word] = idf[word] ** 2;
      for (; gram < lexicon.gramStarts[word + 1]; gram++) masses[word] += idf[lexicon.grams[gram]] ** 2;
    }
    this.all = {
      ...lexicon,
      ...counts,
      own,
      featureCount: lexicon.featureCount + this.pairs.count,
      firstPair: lexicon.featureCount,
      count,
      width,
      cells: sharedCopy(cells),
      idf,
      masses,
      starts: sharedInts(count + 1),
      features: sharedInts(total + this.pairs.items.length),
      weights: new Uint16Array(sharedBytes(2 * (total + this.pairs.items.length)).buffer),
      cellMasses: sharedFloats(cells.length),
    };
  }

  private sizeOf(value: number): number {
    return Math.max(LEAST_CELL_SIZE, this.values.starts[value + 1] - this.values.starts[value]);
  }

  addVector(row: number): void {
    const { cells, width, idf, starts, features, weights, firstPair } = this.all;
    const { heaviest, values, pairs } = this;
    let end = starts[row];
    for (let cell = row * width; cell < (row + 1) * width; cell++) {
      const value = cells[cell];
      if (value === BLANK) continue;
      const scale = 1 / Math.sqrt(this.sizeOf(value));
      for (let at = values.starts[value], stop = values.starts[value + 1]; at < stop; at++) {
        const feature = values.items[at];
        if (heaviest[feature] === 0) features[end++] = feature;
        heaviest[feature] = Math.max(heaviest[feature], scale * idf[feature]);
      }
    }
    let squares = 0;
    for (let at = starts[row]; at < end; at++) squares += heaviest[features[at]] * heaviest[features[at]];
    const scale = FULL_WEIGHT / Math.sqrt(squares);
    for (let at = starts[row]; at < end; at++) {
      weights[at] = scale * heaviest[features[at]];
      heaviest[features[at]] = 0;
    }
    for (let at = pairs.starts[row]; at < pairs.starts[row + 1]; at++) features[end++] = firstPair + pairs.items[at];
    starts[row + 1] = end;
  }

  addCellMasses(row: number): void {
    const { cells, width, partStarts, parts, masses, cellMasses } = this.all;
    this.countWords(row, 1);
    for (let cell = row * width; cell < (row + 1) * width; cell++) {
      const value = cells[cell];
      if (value === BLANK) continue;
      let mass = 0;
      for (let at = partStarts[value]; at < partStarts[value + 1]; at++)
        mass += masses[parts[at]] / this.repeats[parts[at]];
      cellMasses[cell] = (mass / this.sizeOf(value)) * (this.all.valueKinds[value] === DATE ? DATE_MASS : 1);
    }
    this.countWords(row, -1);
  }

  private countWords(row: number, step: number): void {
    const { cells, width, partStarts, parts } = this.all;
    for (let cell = row * width; cell < (row + 1) * width; cell++) {
      const value = cells[cell];
      if (value === BLANK) continue;
      for (let at = partStarts[value]; at < partStarts[value + 1]; at++) this.repeats[parts[at]] += step;
    }
  }
}

/** With counts from elsewhere, a row's vector depends on no other row. */
export function* buildFeatures(
  corpus: Corpus,
  scripts = findScripts(corpus.values),
  countsOf?: CountSource,
): Steps<Features> {
  const builder = new VectorBuilder(corpus, scripts, countsOf);
  for (let row = 0; row < corpus.count; row++) {
    if (row % ROWS_BETWEEN_PAUSES === 0) yield;
    builder.addVector(row);
    builder.addCellMasses(row);
  }
  return builder.all;
}
