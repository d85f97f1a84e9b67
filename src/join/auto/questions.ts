/**
 * Picks the edges whose answers would teach most. Each next one is that whose answer would most reduce the doubt about all
 * the others, given that those before it are answered too. So they are typical of the doubtful edges, and unlike each other.
 */
import type { Correction } from './answers.js';
import type { Graph } from './graph.js';
import { chanceOf } from './regression.js';

/** About as many as a person answers without tiring. */
export const DEFAULT_QUESTIONS = 25;
export const MAX_QUESTIONS = 1000;
/** More edges than this, or more terms, would take longer and change little. */
const MOST_WEIGHED = 3000;
const MOST_TERMS = 96;
/** Neither side of the cut gets more than this share of the questions, while the other has some to give. */
const MOST_ON_ONE_SIDE = 0.7;
/** Log-odds with this variance count for 1 / √2 of their mean. */
const DAMPING = 8;

interface Candidate {
  edge: number;
  terms: number[];
  values: number[];
  isMatch: boolean;
  /** The variance of its answer. */
  doubt: number;
}

/** xᵀ · matrix · x, for a candidate's terms x. */
function formOf(matrix: Float64Array[], { terms, values }: Candidate): number {
  let sum = 0;
  for (let i = 0; i < terms.length; i++)
    for (let j = 0; j < terms.length; j++) sum += values[i] * values[j] * matrix[terms[i]][terms[j]];
  return sum;
}

function product(a: Float64Array[], b: Float64Array[]): Float64Array[] {
  return a.map((row) => {
    const out = new Float64Array(row.length);
    for (let k = 0; k < row.length; k++)
      for (let j = 0; row[k] !== 0 && j < row.length; j++) out[j] += row[k] * b[k][j];
    return out;
  });
}

/** What an answer about this candidate leaves of the weights' covariance. */
function narrow(covariance: Float64Array[], candidate: Candidate): void {
  const along = covariance.map((row) =>
    candidate.terms.reduce((sum, term, at) => sum + row[term] * candidate.values[at], 0),
  );
  const scale = candidate.doubt / (1 + candidate.doubt * formOf(covariance, candidate));
  for (const [i, row] of covariance.entries())
    for (let j = 0; j < row.length; j++) row[j] -= scale * along[i] * along[j];
}

/** `open` are the edges that may be asked about. No row is in two questions, so no answers can contradict each other. */
export function chooseQuestions(
  graph: Graph,
  correction: Correction,
  answered: number[],
  open: Int32Array,
  limit: number,
): number[] {
  const step = Math.ceil(open.length / Math.max(MOST_WEIGHED, 4 * limit));
  const edges = [...answered, ...open.filter((_, at) => at % step === 0)];
  const uses = new Int32Array(correction.weights.length);
  const all = edges.map((edge): Candidate => {
    const logOdds = correction.read(edge);
    const [terms, values] = [[...correction.terms.view()], [...correction.values]];
    for (const term of terms) uses[term]++;
    // Doubt about the weights draws the chance towards a half.
    const variance = terms.reduce((sum, term, at) => sum + values[at] ** 2 * correction.variances[term], 0);
    const chance = chanceOf(logOdds / Math.sqrt(1 + variance / DAMPING));
    return { edge, terms, values, isMatch: logOdds >= 0, doubt: chance * (1 - chance) };
  });
  const kept = [...uses.keys()]
    .filter((term) => uses[term] > 0)
    .sort((a, b) => uses[b] - uses[a] || a - b)
    .slice(0, MOST_TERMS);
  for (const candidate of all) {
    const places = candidate.terms.map((term) => kept.indexOf(term));
    [candidate.terms, candidate.values] = [places, candidate.values].map((list) =>
      list.filter((_, at) => places[at] >= 0),
    );
  }
  const [covariance, doubts] = [0, 1].map(() => kept.map(() => new Float64Array(kept.length)));
  for (const [at, term] of kept.entries()) covariance[at][at] = correction.variances[term];
  for (const candidate of all.splice(0, answered.length)) narrow(covariance, candidate);
  for (const { terms, values, doubt } of all)
    for (const [i, a] of terms.entries())
      for (const [j, b] of terms.entries()) doubts[a][b] += doubt ** 2 * values[i] * values[j];

  const chosen: Candidate[] = [];
  for (let left = all; chosen.length < limit && left.length > 0; ) {
    const gains = product(product(covariance, doubts), covariance);
    const worth = (one: Candidate): number =>
      (one.doubt * formOf(gains, one)) / (1 + one.doubt * formOf(covariance, one));
    const hasRoom = [true, false].map(
      (side) => chosen.filter(({ isMatch }) => isMatch === side).length < MOST_ON_ONE_SIDE * limit,
    );
    const allowed = left.filter(({ isMatch }) => hasRoom[isMatch ? 0 : 1]);
    const pool = allowed.length > 0 ? allowed : left;
    const worths = pool.map(worth);
    const best = pool[worths.reduce((most, own, at) => (own > worths[most] ? at : most), 0)];
    chosen.push(best);
    narrow(covariance, best);
    const rows = [graph.lefts[best.edge], graph.rights[best.edge]];
    left = left.filter(({ edge }) => !rows.includes(graph.lefts[edge]) && !rows.includes(graph.rights[edge]));
  }
  return chosen.map(({ edge }) => edge);
}
