/** From one or two tables to the evidence on their likeliest pairs. */

import type { CheckedRule } from '../join/column-rules.js';
import { Crew, pause } from '../join/crew.js';
import { checkJoinOptions, type JoinControl, type Signal } from '../join/options.js';
import { RuleSet } from '../join/rule-set.js';
import { FAILS } from '../metrics/pair-scorer.js';
import { buildCorpus, type Corpus } from './corpus.js';
import { Evidence } from './evidence.js';
import { buildFeatures } from './features.js';
import { edgesWhere, findGraph } from './graph.js';
import { readQuantities } from './quantities.js';
import { type Profile, profileOf } from './related-pairs.js';
import { type AsideCause, setAside } from './set-aside.js';
import { chooseSlots } from './slots.js';
import { type Column, readColumns, type Table } from './table.js';

/** About where the stages end, as shares of the whole time. */
const STAGE_ENDS = { neighbours: 0.45, evidence: 0.75, decisions: 1 };

/** What is asked of a judgement. */
export interface Judging {
  minScore: number;
  /** Conditions that every match must meet. */
  rules?: readonly CheckedRule[];
  control: JoinControl;
}

export interface Study {
  corpus: Corpus;
  evidence: Evidence;
  profile: Profile;
  /** With rules: whether two rows meet them. */
  allows?(left: number, right: number): boolean;
  signal: Signal | undefined;
  /** Per table. */
  aside: Map<Column, AsideCause>[];
  /** Tells how much of the last stage is done. */
  report(share: number): void;
}

function ruleSetOf(tables: readonly Table[], rules: readonly CheckedRule[]): RuleSet {
  const [right, left] = tables.toReversed();
  return new RuleSet(rules, { ...checkJoinOptions({}, []).rules, replace: right.replace }, left, right);
}

export async function study(tables: readonly Table[], { control, rules }: Judging): Promise<Study> {
  const { signal, onProgress } = control;
  const total = tables.reduce((sum, { count }) => sum + count, 0);
  const reporter = (from: number, to: number) => (share: number) =>
    onProgress?.({ done: Math.floor(total * (from + (to - from) * share)), total });

  const columns: Column[][] = [];
  for (const table of tables) columns.push(await readColumns(table, signal));
  const aside = tables.map(({ chosen }, side) =>
    chosen === undefined ? setAside(columns[side], columns[1 - side] ?? []) : new Map<Column, AsideCause>(),
  );
  await pause(signal);
  const kept = columns.map((own, side) => own.filter((column) => !aside[side].has(column)));
  const compared = kept.map((own, side) => readQuantities(own, kept[1 - side] ?? []));
  const ruleSet = rules && ruleSetOf(tables, rules);
  const corpus = buildCorpus(tables, compared, ruleSet);
  await pause(signal);
  const features = await buildFeatures(corpus, signal);

  const crew = new Crew(control);
  try {
    const graph = await findGraph(corpus, features, crew, reporter(0, STAGE_ENDS.neighbours));
    const slots = chooseSlots(corpus, features, graph);
    const { firstIds } = corpus;
    const allowed = ruleSet ? edgesWhere(graph, (a, b) => ruleSet.mayPass(firstIds[a], firstIds[b])) : graph;
    const evidence = new Evidence(features, allowed, slots, tables.length === 1);
    await evidence.gather(features, crew, reporter(STAGE_ENDS.neighbours, STAGE_ENDS.evidence));
    return {
      corpus,
      evidence,
      profile: profileOf(corpus, features, slots),
      allows: ruleSet && ((a, b) => ruleSet.scoreOf(firstIds[a], firstIds[b]) !== FAILS),
      signal,
      aside,
      report: reporter(STAGE_ENDS.evidence, STAGE_ENDS.decisions),
    };
  } finally {
    await crew.close();
  }
}
