/** Which rows of two tables are one thing: first the pairs that stand out from their rivals, and then what those teach. */
import type { Decisions } from '../core/decisions.js';
import { NO_CLASS } from '../core/row-classes.js';
import { pause } from '../core/task-runner.js';
import { answersOf, Correction } from './answers.js';
import type { Evidence } from './evidence.js';
import { LookAlikes } from './look-alikes.js';
import type { Matches } from './matches.js';
import { CLOSE_CALL, LIKENESS_SLOPE, Model } from './model.js';
import { chanceOf } from './regression.js';
import type { Judging, Study } from './study.js';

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
const PRIOR_WITH_NONE = -1;
const PRIOR_WITH_ALL = 4;
const ROUNDS = 2;
/** A rival that is this alike may be the partner under another name, so it is no example of a miss. */
const ALIAS_LIKENESS = 0.6;
/** Rows that are this alike, and contradict each other nowhere, match however many rivals they have. */
const SURE_LIKENESS = 0.7;
/** A share above this hardly speaks against a pair. */
const SURE_SHARE = 0.7;
/** Log-odds this close are a tie. */
const TIED = 0.01;
/** More than any log-odds, so that an equal row comes before one that only contains it. */
const EQUAL_MERIT = 1000;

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

/** The model, and what a row's first choice gains in log-odds. */
async function learnModel(study: Study, exclusive: boolean): Promise<{ model: Model; priorLogOdds: number }> {
  const { corpus, evidence, signal } = study;
  const { count, repeats, sides } = corpus;
  const { lefts, rights } = evidence.graph;
  const margins = marginsOf(count, evidence);
  const { edges } = choose(evidence, margins, repeats, exclusive);
  const seekers = Math.min(...sides.slice(0, exclusive ? 2 : 1).map(({ from, to }) => to - from));
  const partnered = Math.min(1, edges.filter((edge) => margins[edge] >= CLEAR_MARGIN).length / seekers || 0);
  const leastMargin = Math.min(STRICTEST_MARGIN, MARGIN_PER_LONE_SHARE * (1 - partnered));
  let matches = edges.filter((edge) => margins[edge] >= leastMargin);

  const offsets = margins.map((margin) => LOG_ODDS_PER_MARGIN * margin);
  const model = new Model(evidence, EVEN_LIKENESS, offsets);
  for (let round = 1; ; round++) {
    study.report(round / (ROUNDS + 1));
    await pause(signal);
    // Only the rivals of a match are known to be misses. Other edges may be matches that have not been found yet.
    const [matched, taken] = [new Uint8Array(margins.length), new Uint8Array(count)];
    for (const edge of matches) {
      matched[edge] = taken[lefts[edge]] = 1;
      taken[rights[edge]] = Number(exclusive);
    }
    const isMiss = (edge: number): boolean =>
      taken[lefts[edge]] + taken[rights[edge]] > 0 && (exclusive || evidence.likenesses[edge] <= ALIAS_LIKENESS);
    model.learn({ examples: matches.length, weightOf: (edge) => (matched[edge] === 1 ? 1 : -Number(isMiss(edge))) });
    evidence.likenesses.forEach((likeness, edge) => {
      if (likeness > ALIAS_LIKENESS && evidence.isConsistent(edge))
        model.logOdds[edge] = Math.max(model.logOdds[edge], LIKENESS_SLOPE * (likeness - SURE_LIKENESS));
    });
    await pause(signal);
    const priorLogOdds = model.trust * (PRIOR_WITH_NONE + (PRIOR_WITH_ALL - PRIOR_WITH_NONE) * partnered);
    if (round === ROUNDS) return { model, priorLogOdds };
    matches = choose(evidence, model.logOdds, repeats, exclusive).edges.filter(
      (edge) => model.logOdds[edge] + priorLogOdds >= 0,
    );
  }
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

export async function findPartners(study: Study, { keep, minScore, decisions }: Judging): Promise<Matches> {
  const { corpus, evidence, profile } = study;
  const { lefts, rights } = evidence.graph;
  const exclusive = keep === 'one-to-one';
  const { model, priorLogOdds } = await learnModel(study, exclusive);
  const { logOdds } = model;
  const firsts = Int32Array.from(choose(evidence, logOdds, corpus.repeats, exclusive).edges);
  const lookAlikes = new LookAlikes(
    evidence,
    profile,
    firsts.filter((edge) => logOdds[edge] + priorLogOdds >= 0),
  );
  const shares = logOdds.map((_, edge) => lookAlikes.shareOf(edge));
  const ownMerits = logOdds.map((own, edge) => {
    if (own + priorLogOdds >= 0 && evidence.isEqual(edge)) return own + EQUAL_MERIT;
    // The log-odds of the score. They are left high where the share is, since they still rank what a score rounds to 1.
    return Math.log(shares[edge]) + (shares[edge] > SURE_SHARE ? own : -Math.log(1 - shares[edge] + Math.exp(-own)));
  });
  // What each edge would score as its row's choice. One that is not chosen scores less.
  const untaught = logOdds.map((own, edge) => shares[edge] * chanceOf(own + priorLogOdds));
  const doubt = model.trust * PRIOR_WITH_NONE;
  const decide = (hopeful: Float32Array, merits: Float32Array) => {
    const choices = choose(evidence, merits, corpus.repeats, exclusive);
    const scores = hopeful.map(
      (score, edge) =>
        (score * (1 + Math.exp(-logOdds[edge] - priorLogOdds))) / (1 + Math.exp(-logOdds[edge] - doubt)) || 0,
    );
    for (const edge of choices.edges) scores[edge] = hopeful[edge];
    const reachesCut = (edge: number): boolean => scores[edge] >= minScore;
    return {
      choices,
      scores,
      matches: keep === 'all' ? evidence.edgesWhere(reachesCut) : Int32Array.from(choices.edges).filter(reachesCut),
    };
  };
  const answers = answersOf(study, decisions);
  const correction = new Correction(evidence, untaught, answers);
  const merits = ownMerits.slice();
  for (const { edge, same, whole } of answers) if (whole) merits[edge] = (same ? 2 : -2) * EQUAL_MERIT;
  const { choices, scores, matches } = decide(correction.taught(answers), merits);
  // A rule that cannot be read for sure is an error only for a pair that would match.
  for (const edge of matches) study.allows?.(lefts[edge], rights[edge]);
  const close = { taken: 0, left: 0 };
  choices.edges.forEach((edge, at) => {
    if (Math.abs(scores[edge] - minScore) < CLOSE_CALL)
      close[scores[edge] >= minScore ? 'taken' : 'left'] += choices.counts[at];
  });
  const matched = new Set(matches.map((edge) => lefts[edge]));
  const isLookAlike = (edge: number): boolean =>
    logOdds[edge] + priorLogOdds >= 0 ? shares[edge] < minScore : evidence.isPartlyCopied(edge);
  return {
    model,
    lookAlikes,
    scores,
    matches,
    keptApart: firsts.filter((edge) => !matched.has(lefts[edge]) && isLookAlike(edge)),
    close,
    ties: keep === 'best' ? countTies(study, merits, matches) : 0,
    correction,
    answered: answers.map(({ edge }) => edge),
    changed:
      decisions && answers.length > 0
        ? countChanged(study, decide(untaught, ownMerits).matches, matches, decisions)
        : 0,
    doubtful: () => Int32Array.from(choices.edges).sort(),
  };
}
