/** From one or two tables to their likeliest pairs, ready to be compared. */
import { FAILS } from '../../text/metrics/pair-scorer.js';
import type { Replacements } from '../../text/replace.js';
import type { Decisions } from '../core/decisions.js';
import { checkJoinOptions, type JoinControl, type Keep } from '../core/options.js';
import type { Table } from '../core/table.js';
import { pause, type TaskRunner } from '../core/task-runner.js';
import type { CheckedRule } from '../exact/rules/column-rules.js';
import { RuleSet } from '../exact/rules/rule-set.js';
import { type Answer, answersOf } from './answers.js';
import { chooseColumnPairs } from './column-pairs.js';
import { buildCorpus, type Corpus, NO_ROW } from './corpus.js';
import { measureCrowding, RIVALS, recallCrowding } from './crowding.js';
import { Evidence } from './evidence.js';
import { buildFeatures } from './features.js';
import { edgesWhere, findGraph, type Graph } from './graph.js';
import { findVagueRows } from './identity.js';
import { quantilesOf } from './learn.js';
import { findScripts } from './lexicon.js';
import type { Layout, Model, Networks } from './model.js';
import { chooseReadings, type Reading, readQuantities } from './quantities.js';
import { setAside } from './set-aside.js';
import { type Column, type ColumnChoice, readColumns } from './table.js';
import { bestOfVariants, readVariants, type Variants } from './variants.js';
import { saveCounts } from './word-counts.js';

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
  /** With one, nothing is learnt. */
  model?: Model;
  /** In place of those that ship, to measure others. */
  networks?: Networks;
  control: JoinControl;
}

export interface Study {
  corpus: Corpus;
  evidence: Evidence;
  answers: Answer[];
  /** Per table. */
  layouts: Layout[];
  /** The first column of the first table that is set aside as an id. */
  id?: Column;
  /** With variants: for each edge's left end and then its right, the values that it was compared by. */
  names?: (string | undefined)[][];
  /** With rules: whether two rows meet them. */
  allows?(left: number, right: number): boolean;
  /** The part of a model that reads and compares rows as here. */
  save(): Pick<Model, 'tables' | 'columnPairs' | 'scripts' | 'counts' | 'typicalRivals' | 'crowding'>;
}

/** The tables' columns as they are compared: as a model lays them out, or else as their values suggest. */
async function readTables(
  tables: readonly Table[],
  { choices, replace, model, control: { signal } }: Judging,
): Promise<{ compared: Column[][]; id?: Column; variants: (Variants | undefined)[]; layouts: Layout[] }> {
  const saved = tables.map((_, side) => model && (model.tables[side] ?? model.tables[0]));
  const columns: Column[][] = [];
  for (const [side, table] of tables.entries()) columns.push(await readColumns(table, choices[side], replace, signal));
  const aside = choices.map(({ chosen }, side) =>
    chosen ? new Map() : setAside(columns[side], columns[1 - side] ?? []),
  );
  await pause(signal);
  const wanted = columns.map((own, side) => own.filter((column) => !aside[side].has(column)));
  const variants = tables.map((table, side) => readVariants(table, wanted[side], replace, saved[side]?.hosts));
  const kept = wanted.map((own, side) => variants[side]?.columns ?? own);
  const layouts = kept.map(
    (own, side): Layout =>
      saved[side] ?? {
        readings: chooseReadings(own, kept[1 - side] ?? []),
        hosts: variants[side]?.hosts ?? [],
        aside: [...aside[side]]
          .sort(([a], [b]) => a.number - b.number)
          .map(([{ name }, cause]) => ({ column: name, cause })),
      },
  );
  const compared = layouts.map(({ readings }, side) => readings.map((reading) => readQuantities(kept[side], reading)));
  return { compared, id: columns[0].find((column) => aside[0].get(column) === 'id'), variants, layouts };
}

/** The edges between the rows themselves; and between their variants, in an order that does not depend on the tables. */
function endsOf({ mainRows, hashes }: Corpus, graph: Graph, sided: boolean): [rows: Graph, variants: Graph] {
  const mains = (rows: Int32Array): Int32Array => (mainRows ? rows.map((row) => mainRows[row]) : rows);
  const [lefts, rights] = [graph.lefts.slice(), graph.rights.slice()];
  for (let edge = 0; !sided && edge < graph.count; edge++)
    if (hashes[lefts[edge]] > hashes[rights[edge]]) [lefts[edge], rights[edge]] = [rights[edge], lefts[edge]];
  return [
    { ...graph, lefts: mains(graph.lefts), rights: mains(graph.rights) },
    { ...graph, lefts, rights },
  ];
}

export async function study(
  tables: readonly Table[],
  judging: Judging,
  runner: TaskRunner,
  report: (share: number) => void,
): Promise<Study> {
  const { rules, replace, model, control } = judging;
  const { compared, id, variants, layouts } = await readTables(tables, judging);
  const [right, left] = tables.toReversed();
  const ruleSet = rules && new RuleSet(rules, { ...checkJoinOptions({}, []).rules, replace }, left, right);
  const corpus = buildCorpus(tables, compared, ruleSet, variants, model !== undefined);
  const { sides, firstIds, mainRows, aliases } = corpus;
  await pause(control.signal);
  const scripts = model?.scripts ?? findScripts(corpus.values);
  const features = await buildFeatures(corpus, control.signal, scripts, model?.counts);
  const isVague = findVagueRows(corpus, features);
  for (const { rowOf } of sides) rowOf.set(rowOf.map((row) => (isVague[row] ? NO_ROW : row)));

  const found = await findGraph(corpus, features, runner, report);
  const columnPairs = model?.columnPairs ?? chooseColumnPairs(corpus, features, found);
  const allowed = edgesWhere(found, (edge) => {
    const [a, b] = [found.lefts[edge], found.rights[edge]];
    if (isVague[mainRows?.[a] ?? a] || isVague[mainRows?.[b] ?? b]) return false;
    return ruleSet?.mayPass(firstIds[a], firstIds[b]) ?? true;
  });
  const best = mainRows ? bestOfVariants(corpus, allowed) : allowed;
  const sided = (model?.tables ?? tables).length > 1;
  const [graph, pairs] = endsOf(corpus, best, sided);
  const answers = answersOf(corpus, graph, judging.decisions);
  const crowding = model?.crowding ?? measureCrowding(corpus, features, graph, answers);
  const rivals = recallCrowding(crowding, corpus, features, sided);
  // Only a model's rows can be unmet.
  const typicalRivals = model?.typicalRivals ?? [];
  const natures = columnPairs.map((pair) => {
    const both = [sides[0].columns[pair.left], sides[sides.length - 1].columns[pair.right]];
    return {
      ...pair,
      identifying: both.every(({ reading }) => reading?.identifies),
      ruled: both.every(({ ruled }) => ruled),
    };
  });
  return {
    corpus,
    layouts,
    id,
    answers,
    evidence: new Evidence({ features, columnPairs: natures, sided, rivals, typicalRivals }, graph, pairs),
    names: aliases && [best.lefts, best.rights].map((rows) => Array.from(rows, (row) => aliases[row])),
    allows: ruleSet && ((a, b) => ruleSet.scoreOf(firstIds[a], firstIds[b]) !== FAILS),
    save: () => ({
      tables: layouts.map((layout, side) => ({
        ...layout,
        readings: sides[side].columns.map(({ reading }) => reading as Reading),
      })),
      columnPairs,
      scripts,
      counts: saveCounts(features),
      typicalRivals: Array.from(
        { length: RIVALS },
        (_, rank) => quantilesOf(rivals, 0, sides[0].to, Math.min(rank + 1, RIVALS - 1), [0.5])[0],
      ),
      crowding: Array.from(crowding),
    }),
  };
}
