/** Which rows of two tables are one thing: each row's best partner, if that reaches the cut. */
import type { Decisions } from '../core/decisions.js';
import { NO_CLASS } from '../core/row-classes.js';
import { CERTAIN, type Evidence } from './evidence.js';
import type { Matches } from './matches.js';
import { CLOSE_CALL } from './model.js';
import type { Judging } from './rows.js';
import type { Study } from './study.js';

/** Log-odds this close are a tie. */
const TIED = 0.01;

interface Choices {
  /** Edges, the best first, each with how many ids of its two rows it pairs. */
  edges: number[];
  counts: number[];
}

/** Takes edges from the best down while their rows have ids left. Unless `exclusive`, right rows never run out. */
function choose({ graph }: Evidence, merits: Float32Array, repeats: Int32Array, exclusive: boolean): Choices {
  const { lefts, rights } = graph;
  const free = repeats.slice();
  const choices: Choices = { edges: [], counts: [] };
  for (const edge of lefts.map((_, own) => own).sort((a, b) => merits[b] - merits[a] || a - b)) {
    const count = exclusive ? Math.min(free[lefts[edge]], free[rights[edge]]) : free[lefts[edge]];
    if (count <= 0) continue;
    free[lefts[edge]] -= count;
    free[rights[edge]] -= count;
    choices.edges.push(edge);
    choices.counts.push(count);
  }
  return choices;
}

/** A right row that stands for several ids is a tie too, but that is counted when one of them is kept. */
function countTies(
  { corpus: { repeats }, evidence: { graph } }: Study,
  merits: Float32Array,
  matches: Int32Array,
): number {
  const chosen = new Map(Array.from(matches, (edge) => [graph.lefts[edge], edge]));
  const tied = new Set<number>();
  graph.lefts.forEach((row, edge) => {
    const best = chosen.get(row) ?? edge;
    if (best !== edge && repeats[graph.rights[best]] === 1 && merits[best] - merits[edge] < TIED) tied.add(row);
  });
  return [...tied].reduce((sum, row) => sum + repeats[row], 0);
}

/** Left ids that no decision names, and that have other partners in one list of matches than in the other. */
function countChanged(
  { corpus, evidence: { graph } }: Study,
  before: Int32Array,
  after: Int32Array,
  { lefts }: Decisions,
): number {
  const [old, now] = [new Set(before), new Set(after)];
  const rows = new Set(
    [...before, ...after].filter((edge) => old.has(edge) !== now.has(edge)).map((edge) => graph.lefts[edge]),
  );
  return corpus.sides[0].rowOf.filter((row, id) => rows.has(row) && lefts.classes[id] === NO_CLASS).length;
}

/** `logOdds` rank the pairs whose scores round to 1. An equal row comes before one that only contains it. */
export function meritsOf(
  evidence: Evidence,
  scores: Float32Array,
  logOdds: Float32Array,
  minScore: number,
): Float32Array {
  return logOdds.map((own, edge) => (scores[edge] >= minScore && evidence.isEqual(edge) ? own + CERTAIN : own));
}

export function findPartners(
  study: Study,
  { keep, minScore }: Judging,
  scores: Float32Array,
  logOdds: Float32Array,
): Matches {
  const { corpus, evidence } = study;
  const { lefts, rights } = evidence.graph;
  const reachesCut = (edge: number): boolean => scores[edge] >= minScore;
  const merits = meritsOf(evidence, scores, logOdds, minScore);
  const choices = choose(evidence, merits, corpus.repeats, keep === 'one-to-one');
  const chosen = Int32Array.from(choices.edges);
  const matches = keep === 'all' ? evidence.edgesWhere(reachesCut) : chosen.filter(reachesCut);
  // A rule that cannot be read for sure is an error only for a pair that would match.
  for (const edge of matches) study.allows?.(lefts[edge], rights[edge]);
  const close = { taken: 0, left: 0 };
  chosen.forEach((edge, at) => {
    if (Math.abs(scores[edge] - minScore) < CLOSE_CALL)
      close[reachesCut(edge) ? 'taken' : 'left'] += choices.counts[at];
  });
  return {
    matches,
    missed: chosen.filter((edge) => !reachesCut(edge)),
    close,
    ties: keep === 'best' ? countTies(study, merits, matches) : 0,
    changedFrom: (other, decisions) => countChanged(study, other.matches, matches, decisions),
  };
}
