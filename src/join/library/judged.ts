/** The library's judgements. */
import { checkFraction, checkInteger, checkOptions } from '../../support/checks.js';
import { checkReplace, type ReplaceList } from '../../text/replace.js';
import type { FieldView } from '../auto/fields.js';
import { type Judgement, judge, type Question } from '../auto/judge.js';
import { CUT, type Model, type Networks } from '../auto/model.js';
import { DEFAULT_QUESTIONS, MAX_QUESTIONS } from '../auto/questions.js';
import type { Reason } from '../auto/reasons.js';
import { checkModel } from '../auto/saved-model.js';
import { checkControl, type Keep, type RunOptions } from '../core/options.js';
import type { Table } from '../core/table.js';
import type { Aliased } from '../core/variants.js';
import { type ColumnRule, checkRules } from '../exact/rules/column-rules.js';
import { groupRows } from '../group/group-rows.js';
import { groupScorer } from '../group/weakest-link.js';
import { pairRows } from '../pairs/pair-rows.js';
import { checkColumnLists, chooseColumns, JUDGEMENT_OPTIONS } from './columns.js';
import { type BlockValues, checkSplit, type JoinRow, type RecordDecision, type RowShape } from './input.js';
import {
  GROUP_OPTIONS,
  type Matcher,
  type Matching,
  prepareMatching,
  THIS_MACHINE,
  TWO_TABLE_OPTIONS,
  type TwoTableOptions,
} from './matching.js';
import { type CleanUpOptions, type DuplicateGroup, listResults } from './results.js';

/** Options that all judgements have. */
export interface JudgementOptions extends RunOptions {
  /** The properties to compare. Default: all but those that hold ids, timestamps or one value throughout. */
  columns?: Iterable<string>;
  /** Properties that neither match records nor tell them apart. */
  ignore?: Iterable<string>;
  /** The properties that hold several values, each with its separator. Each value, as of an array of texts, is matched by itself. */
  split?: Readonly<Record<string, string>>;
  /** Conditions that every match must meet, and in a group every pair. */
  rules?: Iterable<ColumnRule>;
  /** The lowest score of a match, from 0 to 1. Default 0.5. */
  minScore?: number;
  /** Words or phrases to replace or drop in every value, as in `FuzzyIndex.build`. */
  replace?: ReplaceList | readonly ReplaceList[];
  /** What a reviewer has settled. It holds for its own rows, and teaches the judgement about the others. */
  decisions?: Iterable<RecordDecision>;
  /** From `learnModel`. Nothing is then learnt, so a pair's score depends on no other row. */
  model?: Model;
}

/** Options of `findDuplicateRecords`. */
export interface RecordOptions extends JudgementOptions, CleanUpOptions {
  blocks?: BlockValues;
}

/** Options of `matchRecords`. Each of its `columns` applies to the tables that have it. */
export interface MatchRecordOptions extends JudgementOptions, TwoTableOptions {}

/** Records that are judged to be one thing. */
export interface RecordGroup extends DuplicateGroup {
  /** That of the group's weakest link, from 0 to 1. */
  score: number;
}

/** A left and a right record that are judged to be one thing, by their positions. */
export interface RecordMatch extends Aliased {
  left: number;
  right: number;
  /** From 0 to 1. */
  score: number;
  rank?: number;
  /** One for each pair of columns that was compared. */
  reasons: Reason[];
}

/** The option by which a benchmark tries networks that were fitted without a table's source. */
export const OTHER_NETWORKS = Symbol.for('gramsieve.networks');
const KEEP_CHOICES: Keep[] = ['best', 'one-to-one', 'all'];

/** Judges one table, or two. A `view` of one table is judged in its place. */
export function judgeRecords(
  tables: Record<string, Iterable<JoinRow>>,
  options: (RecordOptions | MatchRecordOptions) & { [OTHER_NETWORKS]?: Networks },
  view?: (table: Table) => FieldView,
): Promise<Matching & { judgement: Judgement }> {
  checkOptions(options, [...JUDGEMENT_OPTIONS, ...('right' in tables ? TWO_TABLE_OPTIONS : GROUP_OPTIONS)]);
  const rules = options.rules === undefined ? undefined : checkRules(options.rules);
  const shape: RowShape = { rows: 'either', split: checkSplit(options.split), rules };
  const minScore = checkFraction('minScore', options.minScore === undefined ? CUT : options.minScore);
  const judging = {
    minScore,
    rules,
    replace: checkReplace(options.replace),
    control: checkControl(options),
    model: options.model === undefined ? undefined : checkModel(options.model),
    networks: options[OTHER_NETWORKS],
  };
  const match: Matcher['match'] = async (opened, keep, decisions) => {
    const choices = chooseColumns(opened, checkColumnLists(options), shape);
    const shown = view?.(opened[0]);
    const own = shown ? [shown.choose(choices[0], judging.model)] : choices;
    const judgement = await judge(shown ? [shown.table] : opened, {
      ...judging,
      choices: own,
      parts: shown?.parts,
      keep,
      decisions,
    });
    return { source: judgement, judgement };
  };
  const judged = prepareMatching(THIS_MACHINE, { shape, keepModes: KEEP_CHOICES, match }, tables, options)();
  return judged as ReturnType<typeof judgeRecords>;
}

/**
 * The groups of two or more records that seem to be one thing, in the order of their first records. This is a judgement
 * from all their properties, and can be wrong; `findDuplicates` is exact within a bound.
 */
export async function findDuplicateRecords(
  records: Iterable<JoinRow>,
  options: RecordOptions = {},
): Promise<RecordGroup[]> {
  return listGroups(await judgeRecords({ records }, options));
}

export async function listGroups(judged: Matching & { judgement: Judgement }): Promise<RecordGroup[]> {
  const found = await groupRows(judged.tables[0], judged.source, judged);
  const scoreOf = groupScorer(judged.judgement, judged);
  const scores = new Map(found.groups.map(({ ids }) => [ids[0], scoreOf(ids)]));
  return listResults(judged, found).map((group) => ({ ...group, score: scores.get(group.ids[0]) ?? 1 }));
}

/**
 * The pairs of a left and a right record that seem to be one thing, sorted by left and then right. The two sides need
 * not name their properties alike. This is a judgement, and can be wrong; `joinPairs` is exact within a bound.
 */
export async function matchRecords(
  left: Iterable<JoinRow>,
  right: Iterable<JoinRow>,
  options: MatchRecordOptions = {},
): Promise<RecordMatch[]> {
  const { judgement, ...keeping } = await judgeRecords({ left, right }, options);
  const matches: RecordMatch[] = [];
  for await (const edges of pairRows(judgement, keeping)) {
    for (let edge = 0; edge < edges.length; edge++) {
      const pair = edges.pairAt(edge);
      matches.push({
        ...pair,
        ...judgement.aliasesOf?.(pair.left, pair.right),
        reasons: judgement.reasons(pair.left, pair.right),
      });
    }
  }
  return matches;
}

/** Options of `learnModel`: those of `findDuplicateRecords`, or with `right`, of `matchRecords`. */
export type ModelOptions = (RecordOptions | MatchRecordOptions) & { right?: Iterable<JoinRow> };

/** What a judgement of these records learns, for the `model` option of later ones. */
export async function learnModel(records: Iterable<JoinRow>, options: ModelOptions = {}): Promise<Model> {
  checkOptions(
    options,
    Object.keys(options ?? {}).filter((name) => name !== 'model'),
  );
  const { right, ...rest } = options;
  const { judgement } = await judgeRecords(right === undefined ? { records } : { left: records, right }, rest);
  return judgement.model();
}

/** Options of `findQuestions`: those of `findDuplicateRecords`, or with `right`, of `matchRecords`. */
export type QuestionOptions = (RecordOptions | MatchRecordOptions) & {
  right?: Iterable<JoinRow>;
  /** The most questions. Default 25. */
  limit?: number;
};

/** The pairs whose answers, given back as `decisions`, would teach the judgement most. The most telling come first. */
export async function findQuestions(records: Iterable<JoinRow>, options: QuestionOptions = {}): Promise<Question[]> {
  checkOptions(options, Object.keys(options ?? {}));
  const { right, limit = DEFAULT_QUESTIONS, ...rest } = options;
  checkInteger('limit', limit, 0, MAX_QUESTIONS);
  const { judgement } = await judgeRecords(right === undefined ? { records } : { left: records, right }, rest);
  return judgement.questions(limit);
}
