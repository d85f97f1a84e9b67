/** Which rows of two tables are one thing: first the pairs that stand out from their rivals, and then what those teach. */
import { pause } from '../join/crew.js';
import type { Keep } from '../join/options.js';
import type { Corpus } from './corpus.js';
import type { Evidence } from './evidence.js';
import { Model } from './model.js';

/** Someone who joins two tables expects matches, so rows need to be less alike than in one table. */
const EVEN_LIKENESS = 0.4;
/** Two sources word things differently, which the cosine minds less than the likeness does. */
const LIKENESS_SHARE = 0.3;
/** A pair is measured against the mean of so many rivals, so that one or two repeats of its partner do not sink it. */
const RIVALS = 5;
/** Rows with this margin are counted as having a partner. */
const CLEAR_MARGIN = 0.15;
/** The margin that a first example needs: at most the first, and less as the share of rows with a partner grows. */
const STRICTEST_MARGIN = 0.25;
const MARGIN_PER_LONE_SHARE = 0.35;
const LOG_ODDS_PER_MARGIN = 10;
/** What a row's first choice gains in log-odds, from when no row has a partner to when all have. */
const HOPE_WITH_NONE = -1;
const HOPE_WITH_ALL = 4;
const ROUNDS = 2;

/** Per edge, how far its rows are closer to each other than to their next best rows. */
function marginsOf(rows: number, { graph, likenesses }: Evidence): Float32Array {
  const { lefts, rights, cosines } = graph;
  const closeness = cosines.map((cosine, edge) => cosine + LIKENESS_SHARE * (likenesses[edge] - cosine));
  const best = new Float32Array(rows * (RIVALS + 1));
  const enter = (row: number, value: number): void => {
    let at = row * (RIVALS + 1) + RIVALS;
    if (value <= best[at]) return;
    for (; at > row * (RIVALS + 1) && best[at - 1] < value; at--) best[at] = best[at - 1];
    best[at] = value;
  };
  const rivalry = (row: number, value: number): number => {
    let sum = 0;
    for (let at = row * (RIVALS + 1); at <= row * (RIVALS + 1) + RIVALS; at++) sum += best[at];
    return (sum - Math.max(value, best[row * (RIVALS + 1) + RIVALS])) / RIVALS;
  };
  closeness.forEach((value, edge) => {
    enter(lefts[edge], value);
    enter(rights[edge], value);
  });
  return closeness.map((value, edge) => value - (rivalry(lefts[edge], value) + rivalry(rights[edge], value)) / 2);
}

export interface Choices {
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

export interface Partners {
  model: Model;
  choices: Choices;
  /** What an edge gains in log-odds if it is among the choices, and if it is not. */
  hope: number;
  doubt: number;
}

export async function findPartners(
  { sides: [left, right], count }: Corpus,
  evidence: Evidence,
  keep: Keep,
  signal: AbortSignal | undefined,
  report: (share: number) => void,
): Promise<Partners> {
  const { lefts, rights } = evidence.graph;
  const exclusive = keep === 'one-to-one';
  const repeats = new Int32Array(count);
  for (const { rowOf } of [left, right]) for (const row of rowOf) if (row >= 0) repeats[row]++;
  const margins = marginsOf(count, evidence);
  let choices = choose(evidence, margins, repeats, exclusive);
  const seekers = Math.min(left.to - left.from, exclusive ? right.to - right.from : count);
  const partnered = Math.min(1, choices.edges.filter((edge) => margins[edge] >= CLEAR_MARGIN).length / seekers || 0);
  const leastMargin = Math.min(STRICTEST_MARGIN, MARGIN_PER_LONE_SHARE * (1 - partnered));
  let matches = choices.edges.filter((edge) => margins[edge] >= leastMargin);

  const offsets = margins.map((margin) => LOG_ODDS_PER_MARGIN * margin);
  const model = new Model(evidence, EVEN_LIKENESS, offsets);
  for (let round = 1; ; round++) {
    report(round / (ROUNDS + 1));
    await pause(signal);
    // Only the rivals of a match are known to be misses. Other edges may be matches that have not been found yet.
    const [matched, taken] = [new Uint8Array(margins.length), new Uint8Array(count)];
    for (const edge of matches) {
      matched[edge] = taken[lefts[edge]] = 1;
      taken[rights[edge]] = Number(exclusive);
    }
    model.learn({
      examples: matches.length,
      weightOf: (edge) => (matched[edge] === 1 ? 1 : -(taken[lefts[edge]] | taken[rights[edge]])),
    });
    await pause(signal);
    choices = choose(evidence, model.logOdds, repeats, exclusive);
    const hope = model.trust * (HOPE_WITH_NONE + (HOPE_WITH_ALL - HOPE_WITH_NONE) * partnered);
    if (round === ROUNDS) return { model, choices, hope, doubt: model.trust * HOPE_WITH_NONE };
    matches = choices.edges.filter((edge) => model.logOdds[edge] + hope >= 0);
  }
}
