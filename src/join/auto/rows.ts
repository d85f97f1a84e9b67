/** From one or two tables to their distinct rows and the features of those. */
import type { Replacements } from '../../text/replace.js';
import type { Decisions } from '../core/decisions.js';
import { checkJoinOptions, type JoinControl, type Keep } from '../core/options.js';
import type { Steps } from '../core/steps.js';
import type { Table } from '../core/table.js';
import type { CheckedRule } from '../exact/rules/column-rules.js';
import { RuleSet } from '../exact/rules/rule-set.js';
import { buildCorpus, type Corpus } from './corpus.js';
import { buildFeatures, type Features } from './features.js';
import { findVagueRows } from './identity.js';
import { findScripts, type Scripts } from './lexicon.js';
import type { Layout, Model, Networks } from './model.js';
import { chooseReadings, readQuantities } from './quantities.js';
import { setAside } from './set-aside.js';
import { type Column, type ColumnChoice, readColumns } from './table.js';
import { readVariants, type Variants } from './variants.js';
import { type CountSource, recallCounts } from './word-counts.js';

/** One of the sources of a table: its rows are [from, to) of the whole, and it has these of the columns. */
export interface Part {
  from: number;
  to: number;
  columns: number[];
}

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
  /** If the one table is made of sources with unlike columns. */
  parts?: readonly Part[];
  /** With one, nothing is learnt. */
  model?: Model;
  /** In place of those that ship, to measure others. */
  networks?: Networks;
  control: JoinControl;
}

export interface Rows {
  corpus: Corpus;
  features: Features;
  scripts: Scripts;
  /** Per table. */
  layouts: Layout[];
  /** The first column of the first table that is set aside as an id. */
  id?: Column;
  /** Per row, 1 if it says too little to match anything. */
  isVague: Uint8Array;
  ruleSet?: RuleSet;
}

/** The tables' columns as they are compared: as a model lays them out, or else as their values suggest. */
function* readTables(
  tables: readonly Table[],
  { choices, replace, model }: Judging,
): Steps<{ compared: Column[][]; id?: Column; variants: (Variants | undefined)[]; layouts: Layout[] }> {
  const saved = tables.map((_, side) => model && (model.tables[side] ?? model.tables[0]));
  const columns: Column[][] = [];
  for (const [side, table] of tables.entries()) columns.push(yield* readColumns(table, choices[side], replace));
  const aside = choices.map(({ chosen }, side) =>
    chosen ? new Map() : setAside(columns[side], columns[1 - side] ?? []),
  );
  yield;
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

export function ruleSetOf(tables: readonly Table[], { rules, replace }: Judging): RuleSet | undefined {
  const [right, left] = tables.toReversed();
  return rules && new RuleSet(rules, { ...checkJoinOptions({}, []).rules, replace }, left, right);
}

/** Words are counted in these rows, unless the model or `counts` has them. */
export function* readRows(tables: readonly Table[], judging: Judging, counts?: CountSource): Steps<Rows> {
  const { model } = judging;
  const { compared, id, variants, layouts } = yield* readTables(tables, judging);
  const ruleSet = ruleSetOf(tables, judging);
  const corpus = buildCorpus(tables, compared, ruleSet, variants, model !== undefined);
  yield;
  const scripts = model?.scripts ?? findScripts(corpus.values);
  const features = yield* buildFeatures(corpus, scripts, counts ?? (model && recallCounts(model.counts)));
  return { corpus, features, scripts, layouts, id, isVague: findVagueRows(corpus, features), ruleSet };
}
