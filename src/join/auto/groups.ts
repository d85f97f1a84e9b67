/**
 * Which rows of one table are one thing. Those that stand out from their neighbours teach the model what is no stranger,
 * and then the look-alikes are taken out.
 */
import type { Decisions } from '../core/decisions.js';
import { NO_CLASS, splitClasses } from '../core/row-classes.js';
import { pause } from '../core/task-runner.js';
import { answersOf, Correction } from './answers.js';
import { NO_ROW } from './corpus.js';
import type { Evidence } from './evidence.js';
import { buildTree, groupsOf, type Tree } from './linkage.js';
import { LookAlikes } from './look-alikes.js';
import type { Matches, MemberLink } from './matches.js';
import { CLOSE_CALL, CUT, Model, type TrainingSet } from './model.js';
import { chanceOf } from './regression.js';
import type { Judging, Study } from './study.js';

/** How alike rows must be when nothing is known about the table. */
const EVEN_LIKENESS = 0.55;
/** A group is a first example if its likeness, less this part of its likeness to the next group, reaches the bar. */
const CROWDING = 0.25;
const EXAMPLE_LIKENESS = 0.5;
/** Where most rows have a duplicate, a look-alike is more often one, so the bar falls by up to this. */
const MOST_LIKENESS_DISCOUNT = 0.3;
/** Weaker edges and links are far below any bar, and would only cost time. */
const LEAST_LIKENESS = 0.08;
const LEAST_LINK = 0.15;
/** Each round learns from the groups of the one before. Rows that joined through others teach what else a match may look like. */
const FEWEST_ROUNDS = 3;
/** More rounds follow, up to a limit, until one changes less than this share of the matches. */
const SETTLED = 0.1;
const MOST_ROUNDS = 6;
/** From this many rows on, only about so many teach, and only the rows around those are grouped. That is quick, so every round is run. */
const MANY_ROWS = 100_000;
const TEACHING_ROWS = 5000;
/** The first examples are the easy matches, so the others look like misses, and a match counts for this many of those. */
const MATCH_WEIGHT = 2;

/** A pair with a lower share than this is taken for look-alikes, and pushes their groups apart with up to this strength. */
const LOOK_ALIKE_SHARE = 0.3;
const REPULSION = 0.5;

/** Strangers with a lower score than this are not worth a question. */
const LEAST_DOUBTFUL = 0.01;

/** The disjoint nodes that clear the bar and have the most rows times height: the gap to the node that they join. */
function standingOut(tree: Tree, bar: number): Int32Array {
  const { rows, count, parents, sizes, levels } = tree;
  const below = new Float64Array(count);
  const chosen = new Uint8Array(count);
  for (let node = rows; node < count; node++) {
    const joinsAt = parents[node] === node ? 0 : levels[parents[node]];
    const worth = levels[node] - CROWDING * joinsAt >= bar ? sizes[node] * (levels[node] - joinsAt) : -1;
    chosen[node] = Number(worth >= below[node]);
    if (parents[node] !== node) below[parents[node]] += Math.max(worth, below[node]);
  }
  return groupsOf(tree, (node) => chosen[node] === 1);
}

function firstExamples(rows: number, { graph, likenesses }: Evidence): { groups: Int32Array; grouped: number } {
  const strengths = likenesses.map((likeness) => (likeness < LEAST_LIKENESS ? 0 : likeness));
  const tree = buildTree(rows, graph, { strengths, link: 'mean', floor: LEAST_LINK });
  const grouped = standingOut(tree, EXAMPLE_LIKENESS).reduce((share, group) => share + Number(group >= rows) / rows, 0);
  return { groups: standingOut(tree, EXAMPLE_LIKENESS - MOST_LIKENESS_DISCOUNT * grouped), grouped };
}

/** Every row counts the same, so that one large group does not outweigh many pairs. */
function trainingSetOf(
  groups: Int32Array,
  { graph: { lefts, rights } }: Evidence,
  edges: Int32Array,
): Required<TrainingSet> {
  const sizes = new Int32Array(2 * groups.length);
  for (const group of groups) sizes[group]++;
  // Each edge stands for those that do not teach.
  const stands = lefts.length / Math.max(1, edges.length);
  return {
    edges,
    examples: sizes.reduce((sum, size) => sum + Number(size > 1), 0),
    weightOf(edge) {
      const a = groups[lefts[edge]];
      const b = groups[rights[edge]];
      return ((a === b ? MATCH_WEIGHT : -1) * 2 * stands) / Math.max(2, sizes[a], sizes[b]);
    },
  };
}

interface Groups {
  /** Per row, the number of its group. */
  groups: Int32Array;
  linksAmong: Matches['linksAmong'];
  /** Merges that were made, and not made, by a narrow margin. */
  close: { taken: number; left: number };
}

/** Each row climbs the tree, below the node `end`, until it meets the path of an earlier one. */
function linksAmong({ parents, levels }: Tree, end: number, rows: readonly number[]): MemberLink[] {
  const climbers = new Map<number, number>();
  return rows.flatMap((row, member): MemberLink[] => {
    for (let node = row; node !== NO_ROW && node < end; node = parents[node]) {
      const earlier = climbers.get(node);
      if (earlier !== undefined) return earlier === member ? [] : [[earlier, member, levels[node]]];
      climbers.set(node, member);
    }
    return [];
  });
}

/** Merges within `margin` of the cut are counted as close. */
function groupBy({ corpus, evidence, allows }: Study, strengths: Float32Array, cut: number, margin: number): Groups {
  const { count: rows, repeats: weights } = corpus;
  const tree = buildTree(rows, evidence.graph, {
    strengths,
    link: 'root mean square',
    floor: cut - margin,
    weights,
    allows,
  });
  const { count, levels } = tree;
  let end = rows;
  while (end < count && levels[end] >= cut) end++;
  const taken = levels.subarray(rows, end).reduce((sum, level) => sum + Number(level < cut + margin), 0);
  return {
    groups: groupsOf(tree, (node) => node < end),
    linksAmong: (members) => linksAmong(tree, end, members),
    close: { taken, left: count - end },
  };
}

/** The rows within two matches of a teaching row. Their edges are enough to tell that row's group. */
function rowsAround({ evidence: { graph }, logOdds }: Model, rows: number, step: number): Uint8Array {
  const { lefts, rights } = graph;
  let near = new Uint8Array(rows);
  for (let row = 0; row < rows; row += step) near[row] = 1;
  for (let hop = 0; hop < 2 && step > 1; hop++) {
    const reached = near.slice();
    for (let edge = 0; edge < lefts.length; edge++)
      if (logOdds[edge] > 0 && near[lefts[edge]] + near[rights[edge]] > 0)
        reached[lefts[edge]] = reached[rights[edge]] = 1;
    near = reached;
  }
  return near;
}

/**
 * The groups that the model makes now, which are right for every `step`th row. A large table has so many near misses
 * that its first examples are only parts of groups. So there, a pair that the model doubts does not count against a group.
 */
function regroup(study: Study, model: Model, step: number): Int32Array {
  const { lefts, rights } = study.evidence.graph;
  const near = rowsAround(model, study.corpus.count, step);
  const squares = new Float32Array(lefts.length);
  for (let edge = 0; edge < squares.length; edge++)
    if (step === 1 || (near[lefts[edge]] & near[rights[edge]] && model.logOdds[edge] > 0))
      squares[edge] = chanceOf(model.logOdds[edge]) ** 2;
  return groupBy({ ...study, allows: undefined }, squares, CUT, 0).groups;
}

/** Of the edges that are a match in either training set, the share that is a miss in the other. */
function shareChanged({ edges, weightOf }: Required<TrainingSet>, before: TrainingSet): number {
  let [either, both] = [0, 0];
  for (let at = 0; at < edges.length; at++) {
    const matches = Number(before.weightOf(edges[at]) > 0) + Number(weightOf(edges[at]) > 0);
    either += Math.min(1, matches);
    both += matches >> 1;
  }
  return either === 0 ? 0 : 1 - both / either;
}

async function learnModel(study: Study): Promise<Model> {
  const { corpus, evidence, signal } = study;
  const { lefts, rights } = evidence.graph;
  const { groups, grouped } = firstExamples(corpus.count, evidence);
  const model = new Model(evidence, EVEN_LIKENESS - MOST_LIKENESS_DISCOUNT * grouped);
  const step = corpus.count < MANY_ROWS ? 1 : Math.floor(corpus.count / TEACHING_ROWS);
  const edges = evidence.edgesWhere((edge) => lefts[edge] % step === 0 || rights[edge] % step === 0);
  let trainingSet = trainingSetOf(groups, evidence, edges);
  for (let round = 1, changed = 1; ; round++) {
    study.report(round / (round + FEWEST_ROUNDS));
    await pause(signal);
    model.learn(trainingSet);
    await pause(signal);
    if (round === MOST_ROUNDS || (step === 1 && round >= FEWEST_ROUNDS && changed < SETTLED)) return model;
    const before = trainingSet;
    trainingSet = trainingSetOf(regroup(study, model, step), evidence, edges);
    changed = shareChanged(trainingSet, before);
  }
}

/** Ids that no decision names, and whose group has other rows in one grouping than in the other. */
function countChanged({ corpus }: Study, before: Int32Array, after: Int32Array, { lefts }: Decisions): number {
  const sizesOf = (groups: Int32Array): Int32Array => {
    const sizes = new Int32Array(2 * groups.length);
    for (const group of groups) sizes[group]++;
    return groups.map((group) => sizes[group]);
  };
  const [old, now, common] = [before, after, splitClasses(before, after)].map(sizesOf);
  const hasChanged = (row: number): boolean => old[row] !== common[row] || now[row] !== common[row];
  return corpus.sides[0].rowOf.filter((row, id) => row !== NO_ROW && lefts.classes[id] === NO_CLASS && hasChanged(row))
    .length;
}

export async function findGroups(study: Study, { minScore, decisions }: Judging): Promise<Matches> {
  const { evidence, profile } = study;
  const model = await learnModel(study);
  const related = evidence.edgesWhere((edge) => model.logOdds[edge] > 0);
  const lookAlikes = new LookAlikes(evidence, profile, related);
  const shares = model.logOdds.map((_, edge) => lookAlikes.shareOf(edge));
  const untaught = shares.map((share, edge) => share * chanceOf(model.logOdds[edge]));
  const groupAt = (scores: Float32Array): Groups => {
    const repels = (edge: number): boolean => shares[edge] < LOOK_ALIKE_SHARE && scores[edge] < LOOK_ALIKE_SHARE;
    const strengths = scores.map((score, edge) => (repels(edge) ? -REPULSION * (1 - shares[edge]) : score ** 2));
    return groupBy(study, strengths, minScore, CLOSE_CALL);
  };
  const answers = answersOf(study, decisions);
  const correction = new Correction(evidence, untaught, answers);
  const scores = correction.taught(answers);
  const { groups, linksAmong, close } = groupAt(scores);
  const { lefts, rights } = evidence.graph;
  const isInside = (edge: number): boolean => groups[lefts[edge]] === groups[rights[edge]];
  const isLookAlike = (edge: number): boolean =>
    model.logOdds[edge] > 0 ? shares[edge] < minScore : evidence.isPartlyCopied(edge);
  return {
    model,
    lookAlikes,
    scores,
    // The tree holds scores in single precision, and the edge that made a merge must be among the matches.
    matches: evidence.edgesWhere((edge) => isInside(edge) && scores[edge] >= minScore - 1e-6),
    keptApart: evidence.edgesWhere((edge) => scores[edge] < minScore && !isInside(edge) && isLookAlike(edge)),
    close,
    ties: 0,
    correction,
    answered: answers.map(({ edge }) => edge),
    changed: decisions && answers.length > 0 ? countChanged(study, groupAt(untaught).groups, groups, decisions) : 0,
    doubtful: () => evidence.edgesWhere((edge) => scores[edge] > LEAST_DOUBTFUL || model.logOdds[edge] > 0),
    linksAmong,
  };
}
