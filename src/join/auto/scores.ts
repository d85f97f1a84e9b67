/** From tables to the scores of their likeliest pairs, and to the model that gave those. */
import type { JoinControl } from '../core/options.js';
import { runSteps, type Steps } from '../core/steps.js';
import type { Table } from '../core/table.js';
import { TaskRunner } from '../core/task-runner.js';
import { Correction } from './answers.js';
import { NETWORKS } from './fitted.js';
import type { Graph } from './graph.js';
import { drawSample, type Learnt, learn, scorerOf } from './learn.js';
import { FEW_ROWS, MODEL_FORMAT, MODEL_VERSION, type Model } from './model.js';
import { linkParts, scoreByLinks, withLinks } from './part-links.js';
import { type Judging, type Rows, readRows } from './rows.js';
import { compareJob } from './scorer.js';
import { type Study, study } from './study.js';

/** About where the stages end, as shares of the whole time. */
const STAGE_ENDS = { neighbours: 0.5, learning: 0.6, scores: 0.95 };
/** With so many cells, the workers are sure to be needed, and start while the tables are read. */
const CELLS_FOR_WORKERS = 60_000;
/** With fewer, they start after so many milliseconds. Each has to compile the comparisons for itself, which takes half that. */
const SHORT_JUDGEMENT = 1200;

export interface Scores {
  /** As they were read. The study's corpus has no row for an id that is vague. */
  rows: Rows;
  studied: Study;
  learnt: Learnt;
  correction: Correction;
  /** Per edge, with what the answers have taught. */
  logOdds: Float32Array;
  /** A model that has met no word and no row. */
  bareModel(): Model;
}

/** Learns the tables, unless there is a model, and scores their edges. */
export function* scoreTables(tables: readonly Table[], judging: Judging): Steps<Scores> {
  const { control, model, replace, parts, networks = NETWORKS } = judging;
  const total = tables.reduce((sum, { count }) => sum + count, 0);
  const reporter = (from: number, to: number) => (share: number) =>
    control.onProgress?.({ done: Math.floor(total * (from + (to - from) * share)), total });
  const rows = yield* readRows(tables, judging);
  const links = parts && !model ? yield* linkParts(tables[0], rows, parts, judging, scoreTables) : undefined;
  const widen = links && ((graph: Graph) => withLinks(graph, links, rows.corpus.count));
  const studied = yield* study(rows, judging, reporter(0, STAGE_ENDS.neighbours), widen);
  const { corpus, evidence, answers } = studied;
  const isSmall = corpus.count <= FEW_ROWS;
  const sample = model ? undefined : yield* drawSample(corpus, evidence);
  const learnt = sample ? learn(sample, isSmall ? undefined : networks.teacher) : (model as Model);
  const scorers = model?.networks ?? (isSmall ? networks.small : networks.scorer);
  yield* evidence.score(scorerOf(scorers, learnt), sample, reporter(STAGE_ENDS.learning, STAGE_ENDS.scores));
  if (links !== undefined) scoreByLinks(evidence, links, corpus.count);
  yield;
  reporter(0, 1)(1);
  const correction = new Correction(evidence, answers, model?.correction);
  return {
    rows,
    studied,
    learnt,
    correction,
    logOdds: correction.taught(answers),
    bareModel: () => ({
      format: MODEL_FORMAT,
      version: MODEL_VERSION,
      networks: scorers,
      ...(replace && { replace }),
      statistics: learnt.statistics,
      weights: learnt.weights,
      correction: [...correction.weights],
      ...studied.describe(),
      counts: { rows: 0, features: [] },
      crowding: [],
    }),
  };
}

/** Runs steps that judge so many cells, on the workers if that is worth it. */
export async function runJudging<Result>(steps: Steps<Result>, control: JoinControl, cells: number): Promise<Result> {
  const runner = new TaskRunner(control, SHORT_JUDGEMENT);
  try {
    if (cells >= CELLS_FOR_WORKERS) runner.start(compareJob);
    return await runSteps(steps, runner, control.signal);
  } finally {
    await runner.close();
  }
}
