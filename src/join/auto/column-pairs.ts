/** Which columns are compared with which. Between two tables, that is learnt from where the nearest rows' words lie. */
import { BLANK, type Corpus } from './corpus.js';
import type { Features } from './features.js';
import type { Graph } from './graph.js';
import { DATE, PLACE, TEXT } from './quantities.js';
import { type Column, headerWords } from './table.js';

/**
 * What a difference in a column says. A `changing` one, such as a phone number, differs between two records of one thing.
 * A `lasting` one, such as a date or a given name, does so only by mistake, and a slip in a `birth` date is a common one.
 * An `identifying` column is an id that nothing else can replace. The user has said how far a `ruled` one may differ.
 */
export type Nature = 'any' | 'changing' | 'lasting' | 'birth' | 'identifying' | 'ruled';

/** A column of each side, by their places in the corpus. In one table they are the same. */
export interface ColumnPair {
  left: number;
  right: number;
  /** That of the values, if both columns have one kind; otherwise TEXT. */
  kind: number;
  nature: Nature;
  /** Whether its header says that it holds the thing's name. */
  naming: boolean;
}

const SAMPLED_PAIRS = 1000;
/** Columns with less in common than this, on average, are about different things. */
const LEAST_AFFINITY = 0.03;
/** A second partner needs more, as `first` and `last` have with `name`. */
const SECOND_AFFINITY = 0.2;
/** What it adds that two columns have one name. */
const SAME_NAME = 0.3;

function gramsOf({ partStarts, wholes, gramStarts, grams }: Features, value: number): Set<number> {
  const found = new Set<number>();
  for (let at = partStarts[value]; at < partStarts[value + 1]; at++) {
    found.add(wholes[at]);
    for (let gram = gramStarts[wholes[at]]; gram < gramStarts[wholes[at] + 1]; gram++) found.add(grams[gram]);
  }
  return found;
}

/** The cosine of each left cell with each right cell, averaged over the likeliest pairs that have both. */
function affinities(features: Features, graph: Graph): Float64Array {
  const { width, cells, idf } = features;
  const [sums, counts] = [new Float64Array(width * width), new Float64Array(width * width)];
  const mass = (grams: Set<number>, among = grams): number => {
    let sum = 0;
    for (const gram of grams) if (among.has(gram)) sum += idf[gram] ** 2;
    return sum;
  };
  const step = Math.ceil(graph.mutual.length / SAMPLED_PAIRS);
  for (let at = 0; at < graph.mutual.length; at += step) {
    const edge = graph.mutual[at];
    const [lefts, rights] = [graph.lefts[edge], graph.rights[edge]].map((row) =>
      Array.from(cells.subarray(row * width, (row + 1) * width), (value) => {
        const grams = value === BLANK ? new Set<number>() : gramsOf(features, value);
        return { grams, norm: Math.sqrt(mass(grams)) };
      }),
    );
    lefts.forEach((left, a) => {
      rights.forEach((right, b) => {
        if (left.norm * right.norm === 0) return;
        sums[a * width + b] += (graph.cosines[edge] * mass(left.grams, right.grams)) / (left.norm * right.norm);
        counts[a * width + b] += graph.cosines[edge];
      });
    });
  }
  return sums.map((sum, at) => sum / (counts[at] + 1));
}

const CHANGING = /phone|mobile|mail|addr|website|comment|(^| )(tel|fax|url|notes?|source|origin)( |$)/;
const LASTING = /(first|given|fore|christian) ?name|(^| )(first|fname|sex|gender|year)( |$)/;
const NAMING = /name|title/i;
const BIRTH = /birth|born|(^| )dob( |$)/;

function kindOf({ quantities }: Column): number {
  return quantities?.find((quantity) => quantity !== undefined)?.kind ?? TEXT;
}

function natureOf(left: Column, right: Column, kind: number): Nature {
  const headers = `${headerWords(left.name)} ${headerWords(right.name)}`;
  if (left.ruled && right.ruled) return 'ruled';
  if (left.identifies && right.identifies) return 'identifying';
  if (kind === DATE && BIRTH.test(headers)) return 'birth';
  if (kind === DATE || kind === PLACE || LASTING.test(headers)) return 'lasting';
  return CHANGING.test(headers) ? 'changing' : 'any';
}

export function chooseColumnPairs({ sides, width }: Corpus, features: Features, graph: Graph): ColumnPair[] {
  const columnPairOf = (left: number, right: number): ColumnPair => {
    const [a, b] = [sides[0].columns[left], sides[sides.length - 1].columns[right]];
    const kind = kindOf(a) === kindOf(b) ? kindOf(a) : TEXT;
    return { left, right, kind, nature: natureOf(a, b, kind), naming: NAMING.test(`${a.name} ${b.name}`) };
  };
  const [lefts, rights] = sides.map(({ columns }) => columns.map(({ name }) => name.trim().toLowerCase()));
  if (rights === undefined) return lefts.map((_, column) => columnPairOf(column, column));
  if (lefts.length === 1 && rights.length === 1) return [columnPairOf(0, 0)];
  const learnt = affinities(features, graph);
  // A table without a header has numbers for names.
  const bonus = (a: string, b: string): number => (a === b && /\D/.test(a) ? SAME_NAME : 0);
  const offers = lefts
    .flatMap((a, left) =>
      rights.map((b, right) => ({ left, right, affinity: learnt[left * width + right] + bonus(a, b) })),
    )
    .sort((a, b) => b.affinity - a.affinity);
  const columnPairs: ColumnPair[] = [];
  for (const [least, free] of [
    [LEAST_AFFINITY, 2],
    [SECOND_AFFINITY, 1],
  ]) {
    for (const { left, right, affinity } of offers) {
      const taken =
        Number(columnPairs.some((columnPair) => columnPair.left === left)) +
        Number(columnPairs.some((columnPair) => columnPair.right === right));
      if (affinity >= least && 2 - taken >= free) columnPairs.push(columnPairOf(left, right));
    }
  }
  return columnPairs;
}
