/** Judges all of a matcher's records at once, as `findDuplicateRecords` does, and stores their rows. */
import { cellText } from '../auto/cell-text.js';
import { NO_ROW } from '../auto/corpus.js';
import { findGroups } from '../auto/groups.js';
import type { Model } from '../auto/model.js';
import { chanceOf } from '../auto/regression.js';
import type { Judging } from '../auto/rows.js';
import { columnsNeeded, underModel } from '../auto/saved-model.js';
import { scoreTables } from '../auto/scores.js';
import { isMereKey } from '../auto/set-aside.js';
import type { Decisions } from '../core/decisions.js';
import type { JoinControl } from '../core/options.js';
import type { Steps } from '../core/steps.js';
import type { Table } from '../core/table.js';
import type { CheckedRule } from '../exact/rules/column-rules.js';
import { readingsOf } from '../exact/rules/distance-rule.js';
import type { RuleSet } from '../exact/rules/rule-set.js';
import { chooseColumns } from '../library/columns.js';
import { VAGUE } from './feature-index.js';
import { NONE } from './postings.js';
import { type Links, linksAt } from './regroup.js';
import { blockOf, type Settings, shapeOf } from './settings.js';
import { StoredRows } from './stored-rows.js';

/** So many keys show what kind they are. */
const SAMPLED_KEYS = 1000;

export interface TableToLearn {
  settings: Settings;
  table: Table;
  /** For each of the table's rows, its record's id. */
  ids: Int32Array;
  decisions?: Decisions;
  model?: Model;
  control: JoinControl;
}

function judgingOf({ settings, table, decisions, model, control }: TableToLearn): Judging {
  const { primaryKey, minScore, rules, replace } = settings;
  const [choice] = chooseColumns([table], settings, shapeOf(settings));
  const column = table.columns.indexOf(primaryKey);
  const keys = Array.from({ length: Math.min(table.count, SAMPLED_KEYS) }, (_, id) => table.cells(id)[column]);
  if (isMereKey(primaryKey, keys)) choice.stamps = new Map([[column, 'id']]);
  return underModel([table], { choices: [choice], minScore, rules, replace, keep: 'all', decisions, model, control });
}

/** A few records cannot show whether days come first, so the whole table says it for them. */
function withReadings({ rules, sides: [{ count, cellsOf }] }: RuleSet): CheckedRule[] {
  return rules.map((rule, at) => {
    if (!('unit' in rule.bound)) return rule;
    const texts = new Set(Array.from({ length: count }, (_, id) => cellsOf(id, at)[0].trim()).filter(Boolean));
    return { ...rule, bound: { ...rule.bound, readings: readingsOf(rule.bound.unit, [...texts]) } };
  });
}

function uniformIn(table: Table, { tables: [{ aside }] }: Model): [string, string][] {
  return aside
    .filter(({ cause }) => cause === 'empty' || cause === 'constant')
    .map(({ column }) => [column, cellText(table.cells(0)[table.columns.indexOf(column)].trim())]);
}

export function* learnRows(given: TableToLearn): Steps<{ stored: StoredRows; links: Links }> {
  const { settings, table, ids } = given;
  const judging = judgingOf(given);
  const { rows, studied, logOdds, bareModel } = yield* scoreTables([table], judging);
  const { corpus, features, isVague, ruleSet } = rows;
  const model = given.model ?? bareModel();
  const learning = {
    model,
    columns: columnsNeeded(model.tables[0]).sort((a, b) => table.columns.indexOf(a) - table.columns.indexOf(b)),
    rules: ruleSet && withReadings(ruleSet),
    uniform: given.model ? [] : uniformIn(table, model),
    learntFrom: ids.length,
  };
  const stored = new StoredRows(settings, learning);
  const storedOf = new Int32Array(corpus.count).fill(NONE);
  corpus.sides[0].rowOf.forEach((row, at) => {
    if (row !== NO_ROW && storedOf[row] === NONE)
      storedOf[row] = stored.addRow(isVague[row] ? VAGUE : blockOf(settings, table, at));
    stored.attach(ids[at], storedOf[row] ?? NONE);
  });
  yield;
  stored.index.count(features, 1, true);
  stored.index.list(rows, (row) => storedOf[corpus.mainRows?.[row] ?? row] ?? NONE);
  yield;
  const scores = logOdds.map(chanceOf);
  const { count, lefts, rights, cosines } = studied.evidence.graph;
  for (let edge = 0; edge < count; edge++)
    stored.neighbours.link(storedOf[lefts[edge]], storedOf[rights[edge]], cosines[edge], scores[edge]);
  yield;
  return { stored, links: linksAt({ lefts, rights, scores }, findGroups(studied, judging, scores).matches, storedOf) };
}
