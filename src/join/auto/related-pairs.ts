/** What the tables, and their pairs that are no strangers, show about each column. `LookAlikes` judges by it. */
import type { ColumnPair } from './column-pairs.js';
import { BLANK, type Corpus, type CorpusSide } from './corpus.js';
import type { Evidence } from './evidence.js';
import type { Features } from './features.js';
import { HAS_LETTER } from './lexicon.js';
import { CONTRARY, DIVERGENT, EQUAL, MISSING, RESPELT, REWORDED } from './relation.js';

/** More pairs, or rows, would take longer and change little. */
const SAMPLED_PAIRS = 20_000;
const SAMPLED_ROWS = 200;
/** A column that is blank in more of the pairs than this is not what identifies a row. */
const MOST_MISSING = 2 / 3;
/** Rows of which only one fills so many columns come from different sources. */
const UNEVEN_COLUMNS = 2;

export interface Profile {
  corpus: Corpus;
  oneTable: boolean;
  allPairs: number;
  /** Per column pair: the share of all pairs that are equal there, and the column pairs that repeat its words, as `full name` does with `surname`. */
  chances: number[];
  repeatedIn: number[][];
}

export interface RelatedPairs {
  /** Every `step`-th pair's relation in each column pair. */
  relations: Uint8Array[];
  step: number;
  /** Per column pair. */
  filled: boolean[];
  /** The share of the pairs that are contrary in no filled column pair. */
  clean: number;
  /**
   * Per column pair: the pairs with no blank there, those that are contrary, and those of them that show signs of two sources.
   * `proven` is the least share of the contrary ones that must be matches.
   */
  columns: { present: number; contrary: number; reworded: number; proven: number }[];
}

/** How many rows have each combination of values in these columns, blanks aside. */
function countValues({ cells, width }: Corpus, { from, to }: CorpusSide, columns: number[]): Map<unknown, number> {
  const counts = new Map<unknown, number>();
  for (let row = from; row < to; row++) {
    const values = columns.map((column) => cells[row * width + column]);
    const key = values.length === 1 ? values[0] : String(values);
    if (!values.includes(BLANK)) counts.set(key, (counts.get(key) ?? 0) + 1);
  }
  return counts;
}

function equalPairs({ cells, width, values, sides }: Corpus, column: ColumnPair): number {
  const counts = new Int32Array(values.length);
  let pairs = 0;
  sides.forEach(({ from, to }, side) => {
    for (let row = from; row < to; row++) {
      const value = cells[row * width + (side === 0 ? column.left : column.right)];
      if (value === BLANK) continue;
      if (side === sides.length - 1) pairs += counts[value];
      if (side === 0) counts[value]++;
    }
  });
  return pairs;
}

function findRepeats(
  { cells, width, partStarts, parts, kinds }: Features,
  rows: number,
  columnPairs: ColumnPair[],
): number[][] {
  const shared = columnPairs.map(() => columnPairs.map(() => 0));
  for (let row = 0; row < rows; row += Math.ceil(rows / SAMPLED_ROWS)) {
    const words = columnPairs.map(({ left }) => {
      const value = cells[row * width + left];
      const own = value === BLANK ? [] : [...parts.subarray(partStarts[value], partStarts[value + 1])];
      return new Set(own.filter((word) => kinds[word] & HAS_LETTER));
    });
    for (const [a, own] of words.entries())
      for (const [b, other] of words.entries()) if ([...own].some((word) => other.has(word))) shared[a][b]++;
  }
  return columnPairs.map(({ right }, a) =>
    [...columnPairs.keys()].filter(
      (b) => b !== a && (columnPairs[b].right === right || 2 * shared[a][b] > Math.max(shared[a][a], shared[b][b])),
    ),
  );
}

export function profileOf(corpus: Corpus, features: Features, columnPairs: ColumnPair[]): Profile {
  const [left, right] = corpus.sides.map(({ from, to }) => to - from);
  const allPairs = right === undefined ? (left * (left - 1)) / 2 : left * right;
  const chances = columnPairs.map((column) => equalPairs(corpus, column) / allPairs);
  return {
    corpus,
    oneTable: right === undefined,
    allPairs,
    chances,
    repeatedIn: findRepeats(features, left, columnPairs),
  };
}

/**
 * Look-alikes in two tables would have look-alikes within the right one too. If its rows are seldom equal in the columns
 * that the pairs share, then those columns identify a row, and the pairs are matches whatever else differs.
 */
function provenShare(corpus: Corpus, columns: number[], contraryPairs: number): number {
  const [left, right] = corpus.sides;
  if (contraryPairs === 0) return 0;
  let twins = 0;
  for (const rows of countValues(corpus, right, columns).values()) twins += rows * (rows - 1);
  const expected = (twins * (left.to - left.from)) / (right.to - right.from);
  return Math.max(0, 1 - (2 * (expected + 1)) / contraryPairs);
}

export function relatedPairs(evidence: Evidence, profile: Profile, related: Int32Array): RelatedPairs {
  const { columnPairs, graph } = evidence;
  const { corpus, oneTable, repeatedIn } = profile;
  const step = Math.ceil(related.length / SAMPLED_PAIRS) || 1;
  const edges = related.filter((_, at) => at % step === 0);
  const relations = Array.from(edges, (edge) =>
    Uint8Array.from(columnPairs, (_, column) => evidence.relationOf(edge, column)),
  );
  const count = (test: (pair: Uint8Array, at: number) => boolean): number => relations.filter(test).length;
  const isBlank = (row: number, column: number): boolean => corpus.cells[row * corpus.width + column] === BLANK;
  const uneven = Array.from(
    edges,
    (edge) =>
      columnPairs.filter(({ left, right }) => isBlank(graph.lefts[edge], left) !== isBlank(graph.rights[edge], right))
        .length,
  );
  const isReworded = (relation: number): boolean => relation === REWORDED || (relation === DIVERGENT && !oneTable);
  const shared = [...columnPairs.keys()].filter(
    (column) => 2 * count((pair) => pair[column] <= RESPELT) > relations.length,
  );
  const columns = columnPairs.map((_, column) => {
    const rest = oneTable ? [] : shared.filter((other) => other !== column);
    const copies = count(
      (pair) => pair[column] === CONTRARY && rest.length > 0 && rest.every((at) => pair[at] === EQUAL),
    );
    const ofTwoSources = (pair: Uint8Array, at: number): boolean =>
      uneven[at] >= UNEVEN_COLUMNS ||
      pair.some((relation, other) => isReworded(relation) && !repeatedIn[column].includes(other));
    return {
      present: count((pair) => pair[column] !== MISSING),
      contrary: count((pair) => pair[column] === CONTRARY),
      reworded: count((pair, at) => pair[column] === CONTRARY && ofTwoSources(pair, at)),
      proven: provenShare(
        corpus,
        rest.map((other) => columnPairs[other].right),
        step * copies,
      ),
    };
  });
  const filled = columns.map(({ present }) => present > (1 - MOST_MISSING) * relations.length);
  const clean =
    count((pair) => !pair.some((own, column) => own === CONTRARY && filled[column])) / relations.length || 0;
  return { relations, step, filled, clean, columns };
}
