/** Which columns are compared with which. Between two tables, that is learnt from where the nearest rows' words lie. */
import { BLANK, type Corpus } from './corpus.js';
import type { Features } from './features.js';
import type { Graph } from './graph.js';

/** A column of each side, by their places in the corpus. In one table they are the same. */
export interface ColumnPair {
  left: number;
  right: number;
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

export function chooseColumnPairs({ sides, width }: Corpus, features: Features, graph: Graph): ColumnPair[] {
  const [lefts, rights] = sides.map(({ columns }) => columns.map(({ name }) => name.trim().toLowerCase()));
  if (rights === undefined) return lefts.map((_, column) => ({ left: column, right: column }));
  if (lefts.length === 1 && rights.length === 1) return [{ left: 0, right: 0 }];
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
      if (affinity >= least && 2 - taken >= free) columnPairs.push({ left, right });
    }
  }
  return columnPairs;
}
