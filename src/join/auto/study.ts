/** From one or two tables to the evidence on their likeliest pairs. */
import { FAILS } from '../../text/metrics/pair-scorer.js';
import type { Replacements } from '../../text/replace.js';
import type { Decisions } from '../core/decisions.js';
import { checkJoinOptions, type JoinControl, type Keep, type Signal } from '../core/options.js';
import type { Table } from '../core/table.js';
import { pause, TaskRunner } from '../core/task-runner.js';
import type { CheckedRule } from '../exact/rules/column-rules.js';
import { RuleSet } from '../exact/rules/rule-set.js';
import { chooseColumnPairs } from './column-pairs.js';
import { buildCorpus, type Corpus } from './corpus.js';
import { Evidence } from './evidence.js';
import { buildFeatures } from './features.js';
import { edgesWhere, findGraph } from './graph.js';
import { readQuantities } from './quantities.js';
import { type Profile, profileOf } from './related-pairs.js';
import { type AsideCause, setAside } from './set-aside.js';
import { type Column, type ColumnChoice, readColumns } from './table.js';
import { bestOfVariants, readVariants } from './variants.js';

/** About where the stages end, as shares of the whole time. */
const STAGE_ENDS = { neighbours: 0.45, evidence: 0.75, decisions: 1 };

/** What is asked of a judgement. */
export interface Judging {
  /** Per table. */
  choices: ColumnChoice[];
  minScore: number;
  replace?: Replacements;
  keep: Keep;
  decisions?: Decisions;
  /** Conditions that every match must meet. */
  rules?: readonly CheckedRule[];
  control: JoinControl;
}

export interface Study {
  corpus: Corpus;
  evidence: Evidence;
  profile: Profile;
  /** With variants: for each edge's left end and then its right, the values that it was compared by. */
  names?: (string | undefined)[][];
  /** With rules: whether two rows meet them. */
  allows?(left: number, right: number): boolean;
  signal: Signal | undefined;
  /** Per table. */
  aside: Map<Column, AsideCause>[];
  /** Tells how much of the last stage is done. */
  report(share: number): void;
}

export async function study(tables: readonly Table[], { control, rules, choices, replace }: Judging): Promise<Study> {
  const { signal, onProgress } = control;
  const total = tables.reduce((sum, { count }) => sum + count, 0);
  const reporter = (from: number, to: number) => (share: number) =>
    onProgress?.({ done: Math.floor(total * (from + (to - from) * share)), total });

  const columns: Column[][] = [];
  for (const [side, table] of tables.entries()) columns.push(await readColumns(table, choices[side], replace, signal));
  const aside = choices.map(({ chosen }, side) =>
    chosen === undefined ? setAside(columns[side], columns[1 - side] ?? []) : new Map<Column, AsideCause>(),
  );
  await pause(signal);
  const wanted = columns.map((own, side) => own.filter((column) => !aside[side].has(column)));
  const variants = tables.map((table, side) => readVariants(table, wanted[side], replace));
  const kept = wanted.map((own, side) => variants[side]?.columns ?? own);
  const compared = kept.map((own, side) => readQuantities(own, kept[1 - side] ?? []));
  const [right, left] = tables.toReversed();
  const ruleSet = rules && new RuleSet(rules, { ...checkJoinOptions({}, []).rules, replace }, left, right);
  const corpus = buildCorpus(tables, compared, ruleSet, variants);
  await pause(signal);
  const features = await buildFeatures(corpus, signal);

  const runner = new TaskRunner(control);
  try {
    const graph = await findGraph(corpus, features, runner, reporter(0, STAGE_ENDS.neighbours));
    const columnPairs = chooseColumnPairs(corpus, features, graph);
    const { firstIds } = corpus;
    const allowed = ruleSet ? edgesWhere(graph, (a, b) => ruleSet.mayPass(firstIds[a], firstIds[b])) : graph;
    let evidence = new Evidence(features, allowed, columnPairs, tables.length === 1);
    await evidence.gather(features, runner, reporter(STAGE_ENDS.neighbours, STAGE_ENDS.evidence));
    const { mainRows, aliases } = corpus;
    let names: Study['names'];
    if (mainRows && aliases) {
      evidence = new Evidence(features, bestOfVariants(corpus, evidence), columnPairs, tables.length === 1);
      await evidence.gather(features, runner, () => {});
      const ends = [evidence.graph.lefts, evidence.graph.rights];
      names = ends.map((rows) => Array.from(rows, (row) => aliases[row]));
      for (const rows of ends) rows.set(rows.map((row) => mainRows[row]));
    }
    return {
      corpus,
      names,
      evidence,
      profile: profileOf(corpus, features, columnPairs),
      allows: ruleSet && ((a, b) => ruleSet.scoreOf(firstIds[a], firstIds[b]) !== FAILS),
      signal,
      aside,
      report: reporter(STAGE_ENDS.evidence, STAGE_ENDS.decisions),
    };
  } finally {
    await runner.close();
  }
}
